//go:build !noasm

#include "textflag.h"

// ADD_ROW adds the entry of a at the offset, times b's row in Y8 and Y9, to two sums. It fuses nothing.
#define ADD_ROW(offset, low, high) \
	VBROADCASTSD offset(SI)(AX*1), Y10; \
	VMULPD       Y10, Y8, Y11;          \
	VMULPD       Y10, Y9, Y12;          \
	VADDPD       Y11, low, low;         \
	VADDPD       Y12, high, high

// func multiplyAVX(out *tile, a, b panel)
TEXT ·multiplyAVX(SB), NOSPLIT, $0-56
	MOVQ out+0(FP), DI
	MOVQ a_base+8(FP), SI
	MOVQ a_len+16(FP), CX
	MOVQ b_base+32(FP), DX
	SHLQ $6, CX            // the bytes of a panel
	MOVQ $2, BX            // the halves of the tile, of four rows each

half:
	VZEROALL
	XORQ AX, AX

row:
	VMOVUPD (DX)(AX*1), Y8
	VMOVUPD 32(DX)(AX*1), Y9
	ADD_ROW(0, Y0, Y1)
	ADD_ROW(8, Y2, Y3)
	ADD_ROW(16, Y4, Y5)
	ADD_ROW(24, Y6, Y7)
	ADDQ    $64, AX
	CMPQ    AX, CX
	JLT     row

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, 128(DI)
	VMOVUPD Y5, 160(DI)
	VMOVUPD Y6, 192(DI)
	VMOVUPD Y7, 224(DI)
	ADDQ    $256, DI
	ADDQ    $32, SI
	DECQ    BX
	JNZ     half
	VZEROUPPER
	RET
