//go:build !noasm

#include "textflag.h"

// Kernels of the symmetric eigenproblem.

// REFLECT updates four entries of one row, whose v, w and u are broadcast, and adds
// their products with u to the row's sum and to p. Y8–Y11 hold v, w, u and p.
#define REFLECT(row, v, w, u, sum, t) \
	VMOVUPD      (row)(AX*8), t \
	VFNMADD231PD Y9, v, t \
	VFNMADD231PD Y8, w, t \
	VMOVUPD      t, (row)(AX*8) \
	VFMADD231PD  Y10, t, sum \
	VFMADD231PD  u, t, Y11

// func reflectSIMD(rows []float64, stride int, v, w, u *float64, p []float64, i int)
TEXT ·reflectSIMD(SB), NOSPLIT, $0-88
	MOVQ rows_base+0(FP), SI
	MOVQ stride+24(FP), DX
	MOVQ v+32(FP), R8
	MOVQ w+40(FP), R9
	MOVQ u+48(FP), R10
	MOVQ p_base+56(FP), R11
	MOVQ p_len+64(FP), CX
	MOVQ i+80(FP), BX
	CMPB ·hasAVX512(SB), $0
	JEQ  narrow
	JMP  reflectAVX512<>(SB)

narrow:
	LEAQ 4(BX), R12 // the first column

	// AVX2 has the registers for two rows at once.
pair:
	LEAQ         (SI)(DX*8), DI
	MOVQ         R12, AX
	VBROADCASTSD (R8)(BX*8), Y0
	VBROADCASTSD (R9)(BX*8), Y1
	VBROADCASTSD (R10)(BX*8), Y2
	VBROADCASTSD 8(R8)(BX*8), Y3
	VBROADCASTSD 8(R9)(BX*8), Y4
	VBROADCASTSD 8(R10)(BX*8), Y5
	VXORPD       Y6, Y6, Y6
	VXORPD       Y7, Y7, Y7

	PCALIGN $32
four:
	VMOVUPD (R8)(AX*8), Y8
	VMOVUPD (R9)(AX*8), Y9
	VMOVUPD (R10)(AX*8), Y10
	VMOVUPD (R11)(AX*8), Y11
	REFLECT(SI, Y0, Y1, Y2, Y6, Y12)
	REFLECT(DI, Y3, Y4, Y5, Y7, Y13)
	VMOVUPD Y11, (R11)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     four

	VHADDPD      Y7, Y6, Y6
	VEXTRACTF128 $1, Y6, X7
	VADDPD       X7, X6, X6
	VADDPD       (R11)(BX*8), X6, X6
	VMOVUPD      X6, (R11)(BX*8)
	LEAQ         (DI)(DX*8), SI
	ADDQ         $2, BX
	CMPQ         BX, R12
	JLT          pair
	VZEROUPPER
	RET

// REFLECT512 is REFLECT for eight entries, of which K1 selects some. Z16–Z19 hold v, w, u and p.
#define REFLECT512(row, v, w, u, sum, t) \
	VMOVUPD.Z      (row)(AX*8), K1, t \
	VFNMADD231PD.Z Z17, v, K1, t \
	VFNMADD231PD.Z Z16, w, K1, t \
	VMOVUPD        t, K1, (row)(AX*8) \
	VFMADD231PD    Z18, t, sum \
	VFMADD231PD    u, t, Z19

#define BROADCAST(at, v, w, u, sum) \
	VBROADCASTSD at(R8)(BX*8), v \
	VBROADCASTSD at(R9)(BX*8), w \
	VBROADCASTSD at(R10)(BX*8), u \
	VPXORQ       sum, sum, sum

// FOLD adds the upper half of a vector to the lower one.
#define FOLD(z, y) \
	VEXTRACTF64X4 $1, z, Y0 \
	VADDPD        Y0, y, y

// reflectAVX512 continues reflectSIMD, with the arguments in its registers.
TEXT reflectAVX512<>(SB), NOSPLIT, $0
	LEAQ (SI)(DX*8), DI
	LEAQ (DI)(DX*8), R12
	LEAQ (R12)(DX*8), R13
	BROADCAST(0, Z0, Z1, Z2, Z12)
	BROADCAST(8, Z3, Z4, Z5, Z13)
	BROADCAST(16, Z6, Z7, Z8, Z14)
	BROADCAST(24, Z9, Z10, Z11, Z15)

	// The first vector may begin with the diagonal block, which is left out.
	LEAQ  4(BX), AX
	MOVL  $0xff, DX
	TESTQ $4, AX
	JZ    whole
	MOVL  $0xf0, DX
	SUBQ  $4, AX

whole:
	KMOVW DX, K1

	PCALIGN $32
eight:
	VMOVUPD (R8)(AX*8), Z16
	VMOVUPD (R9)(AX*8), Z17
	VMOVUPD (R10)(AX*8), Z18
	VMOVUPD (R11)(AX*8), Z19
	REFLECT512(SI, Z0, Z1, Z2, Z12, Z20)
	REFLECT512(DI, Z3, Z4, Z5, Z13, Z21)
	REFLECT512(R12, Z6, Z7, Z8, Z14, Z22)
	REFLECT512(R13, Z9, Z10, Z11, Z15, Z23)
	VMOVUPD Z19, (R11)(AX*8)
	KXNORW  K0, K0, K1
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     eight

	FOLD(Z12, Y12)
	FOLD(Z13, Y13)
	FOLD(Z14, Y14)
	FOLD(Z15, Y15)
	VHADDPD    Y13, Y12, Y12
	VHADDPD    Y15, Y14, Y14
	VPERM2F128 $0x20, Y14, Y12, Y0
	VPERM2F128 $0x31, Y14, Y12, Y1
	VADDPD     Y1, Y0, Y0
	VADDPD     (R11)(BX*8), Y0, Y0
	VMOVUPD    Y0, (R11)(BX*8)
	VZEROUPPER
	RET

// MINOR takes four shifts' minors on by a row, whose diagonal entry and coupling are in Y12 and Y13.
#define MINOR(at, minor, last, changes) \
	VSUBPD      at(R8), Y12, Y14 \
	VMULPD      last, Y13, Y15 \
	VMOVAPD     minor, last \
	VFMSUB213PD Y15, Y14, minor \
	VXORPD      minor, last, Y14 \
	VPSRLQ      $63, Y14, Y14 \
	VPADDQ      Y14, changes, changes

// RESCALE needs the mask of a magnitude in Y12.
#define RESCALE(minor, last) \
	VANDPD Y12, minor, Y14 \
	VANDPD Y12, last, Y15 \
	VADDPD Y15, Y14, Y14 \
	VDIVPD Y14, minor, minor \
	VDIVPD Y14, last, last

#define BEGIN(minor, last, changes) \
	VMOVAPD Y12, minor \
	VXORPD  last, last, last \
	VPXOR   changes, changes, changes

// func countBelowSIMD(diagonal, coupling []float64, shifts *[shiftLanes]float64, below *[shiftLanes]int64)
TEXT ·countBelowSIMD(SB), NOSPLIT, $0-64
	MOVQ         diagonal_base+0(FP), SI
	MOVQ         diagonal_len+8(FP), CX
	MOVQ         coupling_base+24(FP), DI
	MOVQ         shifts+48(FP), R8
	MOVQ         $0x3ff0000000000000, AX // 1
	VMOVQ        AX, X12
	VBROADCASTSD X12, Y12
	BEGIN(Y0, Y4, Y8)
	BEGIN(Y1, Y5, Y9)
	BEGIN(Y2, Y6, Y10)
	BEGIN(Y3, Y7, Y11)
	XORQ         AX, AX
	JMP          test

	PCALIGN $32
row:
	VBROADCASTSD (SI)(AX*8), Y12
	VBROADCASTSD (DI)(AX*8), Y13
	MINOR(0, Y0, Y4, Y8)
	MINOR(32, Y1, Y5, Y9)
	MINOR(64, Y2, Y6, Y10)
	MINOR(96, Y3, Y7, Y11)
	INCQ         AX
	TESTQ        $7, AX // rescaledRows − 1
	JNZ          test
	VPCMPEQQ     Y12, Y12, Y12
	VPSRLQ       $1, Y12, Y12
	RESCALE(Y0, Y4)
	RESCALE(Y1, Y5)
	RESCALE(Y2, Y6)
	RESCALE(Y3, Y7)

test:
	CMPQ AX, CX
	JLT  row

	MOVQ    below+56(FP), DI
	VMOVDQU Y8, (DI)
	VMOVDQU Y9, 32(DI)
	VMOVDQU Y10, 64(DI)
	VMOVDQU Y11, 96(DI)
	VZEROUPPER
	RET
