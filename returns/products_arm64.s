//go:build !noasm

#include "textflag.h"

// ADD_PRODUCT adds the vector in register b, times the scalar in F20, to the vector in register sum. It fuses
// nothing. Go's assembler lacks the two instructions, so they are encoded, and take the numbers of their registers.
#define ADD_PRODUCT(b, sum) \
	WORD $(0x4fc09000 | 20<<16 | (b)<<5 | 21)      /* fmul v21.2d, b.2d, v20.d[0] */ \
	WORD $(0x4e60d400 | 21<<16 | (sum)<<5 | (sum)) /* fadd sum.2d, sum.2d, v21.2d */

// ADD_ROW adds the entry of a at the offset, times b's row in V16–V19, to the four sums from a register on.
#define ADD_ROW(offset, sums) \
	FMOVD offset(R5), F20   \
	ADD_PRODUCT(16, sums+0) \
	ADD_PRODUCT(17, sums+1) \
	ADD_PRODUCT(18, sums+2) \
	ADD_PRODUCT(19, sums+3)

#define CLEAR(s0, s1, s2, s3) \
	VMOVI $0, s0.B16 \
	VMOVI $0, s1.B16 \
	VMOVI $0, s2.B16 \
	VMOVI $0, s3.B16

// func multiplyNEON(out *tile, a, b panel)
TEXT ·multiplyNEON(SB), NOSPLIT, $0-56
	MOVD out+0(FP), R0
	MOVD a_base+8(FP), R1
	MOVD $2, R2           // the halves of the tile, of four rows each

half:
	MOVD a_len+16(FP), R3
	MOVD b_base+32(FP), R4
	MOVD R1, R5
	CLEAR(V0, V1, V2, V3)
	CLEAR(V4, V5, V6, V7)
	CLEAR(V8, V9, V10, V11)
	CLEAR(V12, V13, V14, V15)

row:
	VLD1.P 64(R4), [V16.D2, V17.D2, V18.D2, V19.D2]
	ADD_ROW(0, 0)
	ADD_ROW(8, 4)
	ADD_ROW(16, 8)
	ADD_ROW(24, 12)
	ADD    $64, R5
	SUBS   $1, R3
	BGT    row

	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R0)
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R0)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], 64(R0)
	ADD    $32, R1
	SUBS   $1, R2
	BNE    half
	RET
