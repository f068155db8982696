//go:build !noasm

#include "textflag.h"

// Entrywise products in AVX2. DI is y, and SI, DX and BX are the factors. AX is the index, and CX counts the
// values left.

// EACH applies a step to sixteen values at a time, then to four, then to single ones.
#define EACH(FOUR, ONE) \
	XORQ AX, AX \
	SUBQ $16, CX \
	JLT  rest \
wide: \
	FOUR(0, Y0, Y4) \
	FOUR(32, Y1, Y5) \
	FOUR(64, Y2, Y6) \
	FOUR(96, Y3, Y7) \
	ADDQ $128, AX \
	SUBQ $16, CX \
	JGE  wide \
rest: \
	ADDQ $16, CX \
four: \
	CMPQ CX, $4 \
	JLT  one \
	FOUR(0, Y0, Y4) \
	ADDQ $32, AX \
	SUBQ $4, CX \
	JMP  four \
one: \
	TESTQ CX, CX \
	JZ    done \
	ONE \
	ADDQ $8, AX \
	DECQ CX \
	JMP  one \
done: \
	VZEROUPPER \
	RET

// ADD4 and ADD1 add r times the last factor, DX, to y.
#define ADD4(at, r, sum) \
	VMOVUPD     at(DI)(AX*1), sum \
	VFMADD231PD at(DX)(AX*1), r, sum \
	VMOVUPD     sum, at(DI)(AX*1)

#define ADD1 \
	VMOVSD      (DI)(AX*1), X4 \
	VFMADD231SD (DX)(AX*1), X0, X4 \
	VMOVSD      X4, (DI)(AX*1)

#define PRODUCT4(at, r, sum) \
	VMULPD at(SI)(AX*1), Y15, r \
	ADD4(at, r, sum)

#define PRODUCT1 \
	VMULSD (SI)(AX*1), X15, X0 \
	ADD1

#define TRIPLE4(at, r, sum) \
	VMULPD at(SI)(AX*1), Y15, r \
	VMULPD at(BX)(AX*1), r, r \
	ADD4(at, r, sum)

#define TRIPLE1 \
	VMULSD (SI)(AX*1), X15, X0 \
	VMULSD (BX)(AX*1), X0, X0 \
	ADD1

// func addProductSIMD(y []float64, alpha float64, a, b []float64)
TEXT ·addProductSIMD(SB), NOSPLIT, $0-80
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD alpha+24(FP), Y15
	MOVQ         a_base+32(FP), SI
	MOVQ         b_base+56(FP), DX
	EACH(PRODUCT4, PRODUCT1)

// func addTripleSIMD(y []float64, alpha float64, a, b, c []float64)
TEXT ·addTripleSIMD(SB), NOSPLIT, $0-104
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD alpha+24(FP), Y15
	MOVQ         a_base+32(FP), SI
	MOVQ         b_base+56(FP), BX
	MOVQ         c_base+80(FP), DX
	EACH(TRIPLE4, TRIPLE1)
