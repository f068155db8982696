//go:build !noasm

#include "textflag.h"

// Vector kernels in AVX2. Each takes wide steps, then steps of four values,
// then single ones; CX counts the values left.

// func dotSIMD(x, y []float64) float64
TEXT ·dotSIMD(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

wide:
	CMPQ        CX, $16
	JLT         four
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $16, CX
	JMP         wide

four:
	CMPQ        CX, $4
	JLT         reduce
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $4, CX
	JMP         four

reduce:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0

one:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      (SI), X4
	VFMADD231SD (DI), X4, X0
	ADDQ        $8, SI
	ADDQ        $8, DI
	DECQ        CX
	JMP         one

done:
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

#define AXPY(at, r) \
	VMOVUPD at(SI), r \
	VFMADD213PD at(DI), Y15, r \
	VMOVUPD r, at(DI)

// func axpySIMD(y []float64, alpha float64, x []float64)
TEXT ·axpySIMD(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD alpha+24(FP), Y15
	MOVQ         x_base+32(FP), SI

wide:
	CMPQ CX, $16
	JLT  four
	AXPY(0, Y0)
	AXPY(32, Y1)
	AXPY(64, Y2)
	AXPY(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JMP  wide

four:
	CMPQ CX, $4
	JLT  one
	AXPY(0, Y0)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JMP  four

one:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      (SI), X0
	VFMADD213SD (DI), X15, X0
	VMOVSD      X0, (DI)
	ADDQ        $8, SI
	ADDQ        $8, DI
	DECQ        CX
	JMP         one

done:
	VZEROUPPER
	RET

// EACHROW starts a loop over the rows: AX points into row BX, whose
// coefficient is in Y14.
#define EACHROW(loop, end) \
	MOVQ SI, AX \
	XORQ BX, BX \
loop: \
	CMPQ BX, R10 \
	JGE  end \
	VBROADCASTSD (R9)(BX*8), Y14

#define NEXTROW(loop) \
	ADDQ R8, AX \
	INCQ BX \
	JMP  loop

#define PUT(at, r) \
	VMULPD  Y15, r, r \
	VMOVUPD r, at(DI)

#define ADVANCE(values) \
	ADDQ $(8*values), SI \
	ADDQ $(8*values), DI \
	SUBQ $values, CX

// func combineSIMD(y, rows []float64, stride int, coef []float64, scale float64)
TEXT ·combineSIMD(SB), NOSPLIT, $0-88
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	MOVQ         rows_base+24(FP), SI
	MOVQ         stride+48(FP), R8
	MOVQ         coef_base+56(FP), R9
	MOVQ         coef_len+64(FP), R10
	VBROADCASTSD scale+80(FP), Y15
	SHLQ         $3, R8

wide:
	CMPQ        CX, $24
	JLT         four
	VMOVUPD     (DI), Y0
	VMOVUPD     32(DI), Y1
	VMOVUPD     64(DI), Y2
	VMOVUPD     96(DI), Y3
	VMOVUPD     128(DI), Y4
	VMOVUPD     160(DI), Y5
	EACHROW(wideRow, wideEnd)
	VFMADD231PD (AX), Y14, Y0
	VFMADD231PD 32(AX), Y14, Y1
	VFMADD231PD 64(AX), Y14, Y2
	VFMADD231PD 96(AX), Y14, Y3
	VFMADD231PD 128(AX), Y14, Y4
	VFMADD231PD 160(AX), Y14, Y5
	NEXTROW(wideRow)

wideEnd:
	PUT(0, Y0)
	PUT(32, Y1)
	PUT(64, Y2)
	PUT(96, Y3)
	PUT(128, Y4)
	PUT(160, Y5)
	ADVANCE(24)
	JMP wide

four:
	CMPQ        CX, $4
	JLT         one
	VMOVUPD     (DI), Y0
	EACHROW(fourRow, fourEnd)
	VFMADD231PD (AX), Y14, Y0
	NEXTROW(fourRow)

fourEnd:
	PUT(0, Y0)
	ADVANCE(4)
	JMP four

one:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      (DI), X0
	EACHROW(oneRow, oneEnd)
	VFMADD231SD (AX), X14, X0
	NEXTROW(oneRow)

oneEnd:
	VMULSD X15, X0, X0
	VMOVSD X0, (DI)
	ADVANCE(1)
	JMP    one

done:
	VZEROUPPER
	RET

// func transposeSIMD(dst []float64, dstStride int, src []float64, srcStride, n int)
TEXT ·transposeSIMD(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), R8
	MOVQ src_base+32(FP), SI
	MOVQ srcStride+56(FP), R10
	MOVQ n+64(FP), CX
	SHLQ $3, R8
	SHLQ $3, R10
	LEAQ (R8)(R8*2), R9
	LEAQ (R10)(R10*2), R11

block:
	VMOVUPD    (SI), Y0
	VMOVUPD    (SI)(R10*1), Y1
	VMOVUPD    (SI)(R10*2), Y2
	VMOVUPD    (SI)(R11*1), Y3
	VUNPCKLPD  Y1, Y0, Y4
	VUNPCKHPD  Y1, Y0, Y5
	VUNPCKLPD  Y3, Y2, Y6
	VUNPCKHPD  Y3, Y2, Y7
	VPERM2F128 $0x20, Y6, Y4, Y0
	VPERM2F128 $0x20, Y7, Y5, Y1
	VPERM2F128 $0x31, Y6, Y4, Y2
	VPERM2F128 $0x31, Y7, Y5, Y3
	VMOVUPD    Y0, (DI)
	VMOVUPD    Y1, (DI)(R8*1)
	VMOVUPD    Y2, (DI)(R8*2)
	VMOVUPD    Y3, (DI)(R9*1)
	LEAQ       (SI)(R10*4), SI
	ADDQ       $32, DI
	SUBQ       $4, CX
	JG         block
	VZEROUPPER
	RET

// func skipParabolasSIMD(curvature, slope, constant, lower, upper *float64, v []float64, limit, tilt, bend float64, from int) int
TEXT ·skipParabolasSIMD(SB), NOSPLIT, $0-104
	MOVQ         curvature+0(FP), R8
	MOVQ         slope+8(FP), R9
	MOVQ         constant+16(FP), R10
	MOVQ         lower+24(FP), R11
	MOVQ         upper+32(FP), R12
	MOVQ         v_base+40(FP), SI
	MOVQ         v_len+48(FP), CX
	VBROADCASTSD limit+64(FP), Y15
	VBROADCASTSD tilt+72(FP), Y14
	VBROADCASTSD bend+80(FP), Y13
	MOVQ         from+88(FP), AX
	SUBQ         $4, CX
	JMP          test

	PCALIGN $32
four:
	VMOVUPD      (SI)(AX*8), Y0
	VMULPD       Y0, Y0, Y1
	VFMADD213PD  (R8)(AX*8), Y13, Y1  // the curvature
	VFNMSUB213PD (R9)(AX*8), Y14, Y0  // minus the slope
	VDIVPD       Y1, Y0, Y2
	VMAXPD       (R11)(AX*8), Y2, Y2
	VMINPD       (R12)(AX*8), Y2, Y2  // t
	VADDPD       Y0, Y0, Y0
	VFMSUB213PD  Y0, Y2, Y1
	VFMADD213PD  (R10)(AX*8), Y2, Y1
	VCMPPD       $1, Y15, Y1, Y1      // value < limit
	VTESTPD      Y1, Y1
	JNZ          done
	ADDQ         $4, AX

test:
	CMPQ AX, CX
	JLE  four

done:
	VZEROUPPER
	MOVQ AX, ret+96(FP)
	RET

// func copySIMD(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
TEXT ·copySIMD(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), R8
	MOVQ dstStride+24(FP), R9
	MOVQ src_base+32(FP), R10
	MOVQ srcStride+56(FP), R11
	MOVQ rows+64(FP), BX
	MOVQ cols+72(FP), DX

row:
	MOVQ R8, DI
	MOVQ R10, SI
	MOVQ DX, CX

wide:
	CMPQ    CX, $12
	JLT     four
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1
	VMOVUPD 64(SI), Y2
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	ADVANCE(12)
	JNZ     wide
	JMP     next

four:
	CMPQ    CX, $4
	JLT     one
	VMOVUPD (SI), Y0
	VMOVUPD Y0, (DI)
	ADVANCE(4)
	JMP     four

one:
	TESTQ CX, CX
	JZ    next
	MOVQ  (SI), AX
	MOVQ  AX, (DI)
	ADVANCE(1)
	JMP   one

next:
	LEAQ (R8)(R9*8), R8
	LEAQ (R10)(R11*8), R10
	DECQ BX
	JG   row
	VZEROUPPER
	RET
