//go:build !noasm

#include "textflag.h"

// Micro-kernels of the matrix product: C += alpha·A·B on one tile, which stays
// in registers, three vectors a row, while k runs. They share these registers:
//
//	CX  steps left     AX  column k of A     R8, R9  A's row stride, and 3× it
//	SI  row k of B     DI  row of C          R10     A's column stride
//	                                         R11     C's row stride

#define STRIDES \
	SHLQ $3, R8 \
	SHLQ $3, R10 \
	SHLQ $3, R11 \
	LEAQ (R8)(R8*2), R9 \
	MOVQ DI, DX

// FETCH asks for one row of the C tile, which is needed only at the end.
#define FETCH(last) \
	PREFETCHT0 (DX) \
	PREFETCHT0 64(DX) \
	PREFETCHT0 (last-56)(DX) \
	PREFETCHT0 last(DX) \
	ADDQ R11, DX

#define ROW(a, t, b0, b1, b2, c0, c1, c2) \
	VBROADCASTSD a, t \
	VFMADD231PD b0, t, c0 \
	VFMADD231PD b1, t, c1 \
	VFMADD231PD b2, t, c2

#define STORE(alpha, size, c0, c1, c2) \
	VFMADD213PD (DI), alpha, c0 \
	VFMADD213PD size(DI), alpha, c1 \
	VFMADD213PD (2*size)(DI), alpha, c2 \
	VMOVUPD c0, (DI) \
	VMOVUPD c1, size(DI) \
	VMOVUPD c2, (2*size)(DI) \
	ADDQ R11, DI

#define CLEAR256(c0, c1, c2) \
	VXORPD c0, c0, c0 \
	VXORPD c1, c1, c1 \
	VXORPD c2, c2, c2 \
	FETCH(88)

#define CLEAR512(c0, c1, c2) \
	VPXORQ c0, c0, c0 \
	VPXORQ c1, c1, c1 \
	VPXORQ c2, c2, c2 \
	FETCH(184)

// func tileAVX2(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)
TEXT ·tileAVX2(SB), NOSPLIT, $0-64
	MOVQ k+0(FP), CX
	MOVQ a+16(FP), AX
	MOVQ aRow+24(FP), R8
	MOVQ aCol+32(FP), R10
	MOVQ b+40(FP), SI
	MOVQ c+48(FP), DI
	MOVQ cRow+56(FP), R11
	STRIDES
	CLEAR256(Y0, Y1, Y2)
	CLEAR256(Y3, Y4, Y5)
	CLEAR256(Y6, Y7, Y8)
	CLEAR256(Y9, Y10, Y11)

	PCALIGN $32
loop:
	VMOVUPD (SI), Y12
	VMOVUPD 32(SI), Y13
	VMOVUPD 64(SI), Y14
	ROW((AX), Y15, Y12, Y13, Y14, Y0, Y1, Y2)
	ROW((AX)(R8*1), Y15, Y12, Y13, Y14, Y3, Y4, Y5)
	ROW((AX)(R8*2), Y15, Y12, Y13, Y14, Y6, Y7, Y8)
	ROW((AX)(R9*1), Y15, Y12, Y13, Y14, Y9, Y10, Y11)
	ADDQ $96, SI
	ADDQ R10, AX
	DECQ CX
	JNZ  loop

	VBROADCASTSD alpha+8(FP), Y15
	STORE(Y15, 32, Y0, Y1, Y2)
	STORE(Y15, 32, Y3, Y4, Y5)
	STORE(Y15, 32, Y6, Y7, Y8)
	STORE(Y15, 32, Y9, Y10, Y11)
	VZEROUPPER
	RET

// func tileAVX512(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)
TEXT ·tileAVX512(SB), NOSPLIT, $0-64
	MOVQ k+0(FP), CX
	MOVQ a+16(FP), AX
	MOVQ aRow+24(FP), R8
	MOVQ aCol+32(FP), R10
	MOVQ b+40(FP), SI
	MOVQ c+48(FP), DI
	MOVQ cRow+56(FP), R11
	STRIDES
	LEAQ (AX)(R8*4), BX // rows 4 to 7
	CLEAR512(Z0, Z1, Z2)
	CLEAR512(Z3, Z4, Z5)
	CLEAR512(Z6, Z7, Z8)
	CLEAR512(Z9, Z10, Z11)
	CLEAR512(Z12, Z13, Z14)
	CLEAR512(Z15, Z16, Z17)
	CLEAR512(Z18, Z19, Z20)
	CLEAR512(Z21, Z22, Z23)

	PCALIGN $64
loop:
	VMOVUPD (SI), Z24
	VMOVUPD 64(SI), Z25
	VMOVUPD 128(SI), Z26
	PREFETCHT0 64(AX) // the next strip, where A is transposed
	ROW((AX), Z27, Z24, Z25, Z26, Z0, Z1, Z2)
	ROW((AX)(R8*1), Z28, Z24, Z25, Z26, Z3, Z4, Z5)
	ROW((AX)(R8*2), Z29, Z24, Z25, Z26, Z6, Z7, Z8)
	ROW((AX)(R9*1), Z30, Z24, Z25, Z26, Z9, Z10, Z11)
	ROW((BX), Z27, Z24, Z25, Z26, Z12, Z13, Z14)
	ROW((BX)(R8*1), Z28, Z24, Z25, Z26, Z15, Z16, Z17)
	ROW((BX)(R8*2), Z29, Z24, Z25, Z26, Z18, Z19, Z20)
	ROW((BX)(R9*1), Z30, Z24, Z25, Z26, Z21, Z22, Z23)
	ADDQ $192, SI
	ADDQ R10, AX
	ADDQ R10, BX
	DECQ CX
	JNZ  loop

	VBROADCASTSD alpha+8(FP), Z31
	STORE(Z31, 64, Z0, Z1, Z2)
	STORE(Z31, 64, Z3, Z4, Z5)
	STORE(Z31, 64, Z6, Z7, Z8)
	STORE(Z31, 64, Z9, Z10, Z11)
	STORE(Z31, 64, Z12, Z13, Z14)
	STORE(Z31, 64, Z15, Z16, Z17)
	STORE(Z31, 64, Z18, Z19, Z20)
	STORE(Z31, 64, Z21, Z22, Z23)
	VZEROUPPER
	RET
