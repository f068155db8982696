//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// Vector kernels in NEON. Each takes wide steps, then steps of four values,
// then single ones. R0 and R1 point into its two operands, and R2 counts the values left.

#define ADVANCE(values) \
	ADD $(8*values), R0 \
	ADD $(8*values), R1 \
	SUB $values, R2

// DOT adds the products of four values to two sums.
#define DOT(at, low, high) \
	FLDPQ at(R0), (F16, F17) \
	FLDPQ at(R1), (F18, F19) \
	VFMLA V16.D2, V18.D2, low.D2 \
	VFMLA V17.D2, V19.D2, high.D2

// func dotSIMD(x, y []float64) float64
TEXT ·dotSIMD(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD y_base+24(FP), R1
	ZERO(V0); ZERO(V1); ZERO(V2); ZERO(V3); ZERO(V4); ZERO(V5); ZERO(V6); ZERO(V7)

wide:
	CMP $16, R2
	BLT four
	DOT(0, V0, V1)
	DOT(32, V2, V3)
	DOT(64, V4, V5)
	DOT(96, V6, V7)
	ADVANCE(16)
	B   wide

four:
	CMP $4, R2
	BLT reduce
	DOT(0, V0, V1)
	ADVANCE(4)
	B   four

reduce:
	FADD2(2, 0, 0)
	FADD2(3, 1, 1)
	FADD2(6, 4, 4)
	FADD2(7, 5, 5)
	FADD2(4, 0, 0)
	FADD2(5, 1, 1)
	FADD2(1, 0, 0)
	FADDP2(0, 0, 0)

one:
	CBZ    R2, done
	FMOVD  (R0), F16
	FMOVD  (R1), F18
	FMADDD F16, F0, F18, F0
	ADVANCE(1)
	B      one

done:
	FMOVD F0, ret+48(FP)
	RET

// AXPY updates four values. F31 holds alpha.
#define AXPY(at) \
	FLDPQ at(R0), (F0, F1) \
	FLDPQ at(R1), (F2, F3) \
	FMLAS2(31, 2, 0) \
	FMLAS2(31, 3, 1) \
	FSTPQ (F0, F1), at(R0)

// func axpySIMD(y []float64, alpha float64, x []float64)
TEXT ·axpySIMD(SB), NOSPLIT, $0-56
	MOVD  y_base+0(FP), R0
	MOVD  y_len+8(FP), R2
	FMOVD alpha+24(FP), F31
	MOVD  x_base+32(FP), R1

wide:
	CMP $16, R2
	BLT four
	AXPY(0)
	AXPY(32)
	AXPY(64)
	AXPY(96)
	ADVANCE(16)
	B   wide

four:
	CMP $4, R2
	BLT one
	AXPY(0)
	ADVANCE(4)
	B   four

one:
	CBZ    R2, done
	FMOVD  (R0), F0
	FMOVD  (R1), F2
	FMADDD F31, F0, F2, F0
	FMOVD  F0, (R0)
	ADVANCE(1)
	B      one

done:
	RET

// EACHROW starts a loop over the rows: R6 points into row R7, whose coefficient is in F30.
#define EACHROW(loop, end) \
	MOVD  R1, R6 \
	MOVD  ZR, R7 \
	CBZ   R5, end \
loop: \
	FMOVD (R4)(R7<<3), F30

#define NEXTROW(loop) \
	ADD R3, R6 \
	ADD $1, R7 \
	CMP R5, R7 \
	BLT loop

// TERM adds four values of the row, times its coefficient, to the vectors sum and sum + 1.
#define TERM(at, sum) \
	FLDPQ at(R6), (F16, F17) \
	FMLAS2(30, 16, sum) \
	FMLAS2(30, 17, sum+1)

// PUT stores those vectors, times the scale in F31.
#define PUT(at, sum) \
	FMULS2(31, sum, 16) \
	FMULS2(31, sum+1, 17) \
	FSTPQ (F16, F17), at(R0)

// func combineSIMD(y, rows []float64, stride int, coef []float64, scale float64)
TEXT ·combineSIMD(SB), NOSPLIT, $0-88
	MOVD  y_base+0(FP), R0
	MOVD  y_len+8(FP), R2
	MOVD  rows_base+24(FP), R1
	MOVD  stride+48(FP), R3
	MOVD  coef_base+56(FP), R4
	MOVD  coef_len+64(FP), R5
	FMOVD scale+80(FP), F31
	LSL   $3, R3

wide:
	CMP   $24, R2
	BLT   four
	FLDPQ (R0), (F0, F1)
	FLDPQ 32(R0), (F2, F3)
	FLDPQ 64(R0), (F4, F5)
	FLDPQ 96(R0), (F6, F7)
	FLDPQ 128(R0), (F8, F9)
	FLDPQ 160(R0), (F10, F11)
	EACHROW(wideRow, wideEnd)
	TERM(0, 0)
	TERM(32, 2)
	TERM(64, 4)
	TERM(96, 6)
	TERM(128, 8)
	TERM(160, 10)
	NEXTROW(wideRow)

wideEnd:
	PUT(0, 0)
	PUT(32, 2)
	PUT(64, 4)
	PUT(96, 6)
	PUT(128, 8)
	PUT(160, 10)
	ADVANCE(24)
	B wide

four:
	CMP   $4, R2
	BLT   one
	FLDPQ (R0), (F0, F1)
	EACHROW(fourRow, fourEnd)
	TERM(0, 0)
	NEXTROW(fourRow)

fourEnd:
	PUT(0, 0)
	ADVANCE(4)
	B four

one:
	CBZ    R2, done
	FMOVD  (R0), F0
	EACHROW(oneRow, oneEnd)
	FMOVD  (R6), F16
	FMADDD F30, F0, F16, F0
	NEXTROW(oneRow)

oneEnd:
	FMULD F31, F0
	FMOVD F0, (R0)
	ADVANCE(1)
	B     one

done:
	RET

// COLUMN writes one value from each of four vectors to the row of dst at R5, and moves on to the next row.
#define COLUMN(zip, r0, r1, r2, r3) \
	zip   r1.D2, r0.D2, V16.D2 \
	zip   r3.D2, r2.D2, V17.D2 \
	FSTPQ (F16, F17), (R5) \
	ADD   R3, R5

// func transposeSIMD(dst []float64, dstStride int, src []float64, srcStride, n int)
TEXT ·transposeSIMD(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dstStride+24(FP), R3
	MOVD src_base+32(FP), R1
	MOVD srcStride+56(FP), R4
	MOVD n+64(FP), R2
	LSL  $3, R3
	LSL  $3, R4

block:
	VLD1.P (R1)(R4), [V0.D2, V1.D2]
	VLD1.P (R1)(R4), [V2.D2, V3.D2]
	VLD1.P (R1)(R4), [V4.D2, V5.D2]
	VLD1.P (R1)(R4), [V6.D2, V7.D2]
	MOVD   R0, R5
	COLUMN(VZIP1, V0, V2, V4, V6)
	COLUMN(VZIP2, V0, V2, V4, V6)
	COLUMN(VZIP1, V1, V3, V5, V7)
	COLUMN(VZIP2, V1, V3, V5, V7)
	ADD    $32, R0
	SUBS   $4, R2
	BGT    block
	RET

// BELOW sets the vector mask to all ones where one of the next two parabolas goes below the limit.
// V29, F30 and F31 hold the limit, the tilt and the bend.
#define BELOW(mask) \
	FMOVQ.P 16(R5), F0 \
	FMOVQ.P 16(R0), F1 \
	FMOVQ.P 16(R1), F2 \
	FMOVQ.P 16(R2), F3 \
	FMOVQ.P 16(R3), F4 \
	FMOVQ.P 16(R4), F5 \
	FMUL2(0, 0, 6) \
	FMLAS2(31, 6, 1)             /* the curvature */ \
	FMLAS2(30, 0, 2)             /* the slope */ \
	FNEG2(2, 6) \
	FDIV2(1, 6, 6) \
	FMAXNM2(4, 6, 6) \
	FMINNM2(5, 6, 6)             /* t */ \
	FADD2(2, 2, 2) \
	VFMLA V1.D2, V6.D2, V2.D2 \
	VFMLA V2.D2, V6.D2, V3.D2    /* the least value */ \
	FCMGT2(3, 29, mask)

// func skipParabolasSIMD(curvature, slope, constant, lower, upper *float64, v []float64, limit, tilt, bend float64, from int) int
TEXT ·skipParabolasSIMD(SB), NOSPLIT, $0-104
	MOVD  curvature+0(FP), R0
	MOVD  slope+8(FP), R1
	MOVD  constant+16(FP), R2
	MOVD  lower+24(FP), R3
	MOVD  upper+32(FP), R4
	MOVD  v_base+40(FP), R5
	MOVD  v_len+48(FP), R6
	FMOVD limit+64(FP), F29
	FMOVD tilt+72(FP), F30
	FMOVD bend+80(FP), F31
	MOVD  from+88(FP), R8
	VDUP  V29.D[0], V29.D2
	ADD   R8<<3, R0
	ADD   R8<<3, R1
	ADD   R8<<3, R2
	ADD   R8<<3, R3
	ADD   R8<<3, R4
	ADD   R8<<3, R5
	SUB   $4, R6
	B     test

four:
	BELOW(16)
	BELOW(17)
	VORR  V17.B16, V16.B16, V16.B16
	VADDP V16.D2, V16.D2, V16.D2
	FMOVD F16, R9
	CBNZ  R9, done
	ADD   $4, R8

test:
	CMP R6, R8
	BLE four

done:
	MOVD R8, ret+96(FP)
	RET

#define COPY(at) \
	FLDPQ at(R1), (F0, F1) \
	FSTPQ (F0, F1), at(R0)

// func copySIMD(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
TEXT ·copySIMD(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R3
	MOVD dstStride+24(FP), R4
	MOVD src_base+32(FP), R5
	MOVD srcStride+56(FP), R6
	MOVD rows+64(FP), R7
	MOVD cols+72(FP), R8

row:
	MOVD R3, R0
	MOVD R5, R1
	MOVD R8, R2

wide:
	CMP  $12, R2
	BLT  four
	COPY(0)
	COPY(32)
	COPY(64)
	ADVANCE(12)
	CBNZ R2, wide
	B    next

four:
	CMP $4, R2
	BLT one
	COPY(0)
	ADVANCE(4)
	B   four

one:
	CBZ  R2, next
	MOVD (R1), R9
	MOVD R9, (R0)
	ADVANCE(1)
	B    one

next:
	ADD  R4<<3, R3
	ADD  R6<<3, R5
	SUBS $1, R7
	BGT  row
	RET
