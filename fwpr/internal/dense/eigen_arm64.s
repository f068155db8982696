//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// Kernels of the symmetric eigenproblem.

// BROADCAST loads the next of the rows' own v, w and u, and clears that row's sum.
#define BROADCAST(v, w, u, sum) \
	VLD1R.P 8(R4), [v.D2] \
	VLD1R.P 8(R5), [w.D2] \
	VLD1R.P 8(R6), [u.D2] \
	ZERO(sum)

// REFLECT updates four entries of one row, and adds their products with u to the row's sum and to p.
// V16–V23 hold v, w, u and p, in two vectors each.
#define REFLECT(row, v, w, u, sum) \
	FLDPQ   (row), (F24, F25) \
	VFMLS   V18.D2, v.D2, V24.D2 \
	VFMLS   V19.D2, v.D2, V25.D2 \
	VFMLS   V16.D2, w.D2, V24.D2 \
	VFMLS   V17.D2, w.D2, V25.D2 \
	FSTPQ.P (F24, F25), 32(row) \
	VFMLA   V20.D2, V24.D2, sum.D2 \
	VFMLA   V21.D2, V25.D2, sum.D2 \
	VFMLA   u.D2, V24.D2, V22.D2 \
	VFMLA   u.D2, V25.D2, V23.D2

// func reflectSIMD(rows []float64, stride int, v, w, u *float64, p []float64, i int)
TEXT ·reflectSIMD(SB), NOSPLIT, $0-88
	MOVD rows_base+0(FP), R0
	MOVD stride+24(FP), R9
	MOVD v+32(FP), R4
	MOVD w+40(FP), R5
	MOVD u+48(FP), R6
	MOVD p_base+56(FP), R7
	MOVD p_len+64(FP), R8
	MOVD i+80(FP), R10
	ADD  R10<<3, R4
	ADD  R10<<3, R5
	ADD  R10<<3, R6
	ADD  R10<<3, R7, R11 // the rows' own p
	BROADCAST(V0, V1, V2, V12)
	BROADCAST(V3, V4, V5, V13)
	BROADCAST(V6, V7, V8, V14)
	BROADCAST(V9, V10, V11, V15)

	// R0–R3 point into the rows and R4–R7 into v, w, u and p, right of the diagonal block. R8 counts the columns left.
	ADD $4, R10
	ADD R10<<3, R0
	ADD R9<<3, R0, R1
	ADD R9<<3, R1, R2
	ADD R9<<3, R2, R3
	ADD R10<<3, R7
	SUB R10, R8

	PCALIGN $32
four:
	FLDPQ.P 32(R4), (F16, F17)
	FLDPQ.P 32(R5), (F18, F19)
	FLDPQ.P 32(R6), (F20, F21)
	FLDPQ   (R7), (F22, F23)
	REFLECT(R0, V0, V1, V2, V12)
	REFLECT(R1, V3, V4, V5, V13)
	REFLECT(R2, V6, V7, V8, V14)
	REFLECT(R3, V9, V10, V11, V15)
	FSTPQ.P (F22, F23), 32(R7)
	SUBS    $4, R8
	BGT     four

	FLDPQ (R11), (F22, F23)
	FADDP2(13, 12, 12)
	FADDP2(15, 14, 14)
	FADD2(12, 22, 22)
	FADD2(14, 23, 23)
	FSTPQ (F22, F23), (R11)
	RET

// The count takes eight shifts at once, in V16–V19. V0–V3 and V4–V7 hold the latest two minors, in turns, and V8–V11
// the changes of sign.

// MINOR replaces two shifts' last minors by the next ones. V20 holds the row's diagonal entry, and F21 minus its coupling.
#define MINOR(shift, minor, last, changes) \
	FSUB2(shift, 20, 22) \
	FMULS2(21, last, last) \
	FMLA2(22, minor, last) \
	EOR2(minor, last, 22) \
	VUSRA $63, V22.D2, changes.D2

// ROW goes on by a row, or to done if there is none.
#define ROW(minor, last) \
	CMP     R2, R5 \
	BGE     done \
	VLD1R.P 8(R6), [V20.D2] \
	FMOVD   (R1)(R5<<3), F21 \
	FNEGD   F21, F21 \
	MINOR(16, minor+0, last+0, V8) \
	MINOR(17, minor+1, last+1, V9) \
	MINOR(18, minor+2, last+2, V10) \
	MINOR(19, minor+3, last+3, V11) \
	ADD     $1, R5

// RESCALE needs ones in V31.
#define RESCALE(minor, last) \
	FABS2(minor, 22) \
	FABS2(last, 23) \
	FADD2(23, 22, 22) \
	FDIV2(22, 31, 22) \
	FMUL2(22, minor, minor) \
	FMUL2(22, last, last)

#define BEGIN(minor, last, changes) \
	VMOV V31.B16, minor.B16 \
	ZERO(last) \
	ZERO(changes)

// func countBelowSIMD(diagonal, coupling []float64, shifts *[shiftLanes]float64, below *[shiftLanes]int64)
TEXT ·countBelowSIMD(SB), NOSPLIT, $0-64
	MOVD  diagonal_base+0(FP), R0
	MOVD  diagonal_len+8(FP), R2
	MOVD  coupling_base+24(FP), R1
	MOVD  shifts+48(FP), R3
	MOVD  below+56(FP), R4
	MOVD  $2, R7                   // shiftLanes/8
	FMOVD $1.0, F31
	VDUP  V31.D[0], V31.D2

eight:
	VLD1.P 64(R3), [V16.D2, V17.D2, V18.D2, V19.D2]
	BEGIN(V0, V4, V8)
	BEGIN(V1, V5, V9)
	BEGIN(V2, V6, V10)
	BEGIN(V3, V7, V11)
	MOVD   ZR, R5
	MOVD   R0, R6

rows:
	ROW(0, 4)
	ROW(4, 0)
	TST $7, R5 // rescaledRows − 1
	BNE rows
	RESCALE(0, 4)
	RESCALE(1, 5)
	RESCALE(2, 6)
	RESCALE(3, 7)
	B   rows

done:
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R4)
	SUBS   $1, R7
	BNE    eight
	RET
