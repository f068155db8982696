//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// Entrywise products in NEON. R0 is y, and R1, R2 and R3 are the factors, of which R3 is the last. F31 holds alpha,
// and R4 counts the values left.

// EACH applies a step to eight values at a time, then to four, then to single ones.
#define EACH(FOUR, ONE) \
	SUBS $8, R4 \
	BLT  four \
wide: \
	FOUR \
	FOUR \
	SUBS $8, R4 \
	BGE  wide \
four: \
	TBZ  $2, R4, rest \
	FOUR \
rest: \
	ANDS $3, R4 \
	BEQ  done \
one: \
	ONE \
	SUBS $1, R4 \
	BNE  one \
done: \
	RET

// SCALE4 and SCALE1 set V0 and V1, or F0, to alpha times the first factor.
#define SCALE4 \
	FLDPQ.P 32(R1), (F0, F1) \
	FMULS2(31, 0, 0) \
	FMULS2(31, 1, 1)

#define SCALE1 \
	FMOVD.P 8(R1), F0 \
	FMULD   F31, F0

// ADD4 and ADD1 add those times the last factor to y.
#define ADD4 \
	FLDPQ.P 32(R3), (F2, F3) \
	FLDPQ   (R0), (F4, F5) \
	VFMLA   V0.D2, V2.D2, V4.D2 \
	VFMLA   V1.D2, V3.D2, V5.D2 \
	FSTPQ.P (F4, F5), 32(R0)

#define ADD1 \
	FMOVD.P 8(R3), F2 \
	FMOVD   (R0), F4 \
	FMADDD  F0, F4, F2, F4 \
	FMOVD.P F4, 8(R0)

#define PRODUCT4 SCALE4; ADD4
#define PRODUCT1 SCALE1; ADD1

#define TRIPLE4 \
	SCALE4 \
	FLDPQ.P 32(R2), (F2, F3) \
	FMUL2(2, 0, 0) \
	FMUL2(3, 1, 1) \
	ADD4

#define TRIPLE1 \
	SCALE1 \
	FMOVD.P 8(R2), F2 \
	FMULD   F2, F0 \
	ADD1

// func addProductSIMD(y []float64, alpha float64, a, b []float64)
TEXT ·addProductSIMD(SB), NOSPLIT, $0-80
	MOVD  y_base+0(FP), R0
	MOVD  y_len+8(FP), R4
	FMOVD alpha+24(FP), F31
	MOVD  a_base+32(FP), R1
	MOVD  b_base+56(FP), R3
	EACH(PRODUCT4, PRODUCT1)

// func addTripleSIMD(y []float64, alpha float64, a, b, c []float64)
TEXT ·addTripleSIMD(SB), NOSPLIT, $0-104
	MOVD  y_base+0(FP), R0
	MOVD  y_len+8(FP), R4
	FMOVD alpha+24(FP), F31
	MOVD  a_base+32(FP), R1
	MOVD  b_base+56(FP), R2
	MOVD  c_base+80(FP), R3
	EACH(TRIPLE4, TRIPLE1)
