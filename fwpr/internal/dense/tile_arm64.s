//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// The micro-kernel of the matrix product: C += alpha·A·B on a tile of 4×12, which
// stays in V0–V23, six vectors a row, while k runs. V24–V29 hold row k of B.
//
//	R0  steps left     R1  column k of A     R2, R7, R8  A's row stride, 2× and 3× it
//	R4  row k of B     R5  row of C          R3          A's column stride
//	                                         R6          C's row stride

// CLEAR also asks for one row of the C tile, which is needed only at the end.
#define CLEAR(c0, c1, c2, c3, c4, c5) \
	ZERO(c0); ZERO(c1); ZERO(c2); ZERO(c3); ZERO(c4); ZERO(c5) \
	PRFM (R9), PSTL1KEEP \
	PRFM 48(R9), PSTL1KEEP \
	PRFM 88(R9), PSTL1KEEP \
	ADD  R6, R9

// ROW adds the scalar in register a, times the row of B, to the six vectors from c on.
#define ROW(a, c) \
	FMLAS2(a, 24, c+0) \
	FMLAS2(a, 25, c+1) \
	FMLAS2(a, 26, c+2) \
	FMLAS2(a, 27, c+3) \
	FMLAS2(a, 28, c+4) \
	FMLAS2(a, 29, c+5)

#define LOAD(from) \
	FLDPQ (from), (F24, F25) \
	FLDPQ 32(from), (F26, F27) \
	FLDPQ 64(from), (F28, F29)

// STORE adds alpha, in F30, times the six vectors from c on to a row of C.
#define STORE(c) \
	LOAD(R5) \
	FMLAS2(30, c+0, 24) \
	FMLAS2(30, c+1, 25) \
	FMLAS2(30, c+2, 26) \
	FMLAS2(30, c+3, 27) \
	FMLAS2(30, c+4, 28) \
	FMLAS2(30, c+5, 29) \
	FSTPQ (F24, F25), (R5) \
	FSTPQ (F26, F27), 32(R5) \
	FSTPQ (F28, F29), 64(R5) \
	ADD   R6, R5

// func tileNEON(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)
TEXT ·tileNEON(SB), NOSPLIT, $0-64
	MOVD k+0(FP), R0
	MOVD a+16(FP), R1
	MOVD aRow+24(FP), R2
	MOVD aCol+32(FP), R3
	MOVD b+40(FP), R4
	MOVD c+48(FP), R5
	MOVD cRow+56(FP), R6
	LSL  $3, R2
	LSL  $3, R3
	LSL  $3, R6
	ADD  R2, R2, R7
	ADD  R2, R7, R8
	MOVD R5, R9
	CLEAR(V0, V1, V2, V3, V4, V5)
	CLEAR(V6, V7, V8, V9, V10, V11)
	CLEAR(V12, V13, V14, V15, V16, V17)
	CLEAR(V18, V19, V20, V21, V22, V23)

	PCALIGN $32
loop:
	LOAD(R4)
	FMOVD (R1), F30
	FMOVD (R1)(R2), F31
	ROW(30, 0)
	FMOVD (R1)(R7), F30
	ROW(31, 6)
	FMOVD (R1)(R8), F31
	ROW(30, 12)
	ROW(31, 18)
	ADD   $96, R4
	ADD   R3, R1
	SUBS  $1, R0
	BNE   loop

	FMOVD alpha+8(FP), F30
	STORE(0)
	STORE(6)
	STORE(12)
	STORE(18)
	RET
