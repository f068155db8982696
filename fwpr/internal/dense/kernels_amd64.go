//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F

	microAVX2   = microKernel{4, 12, tileAVX2}
	microAVX512 = microKernel{8, 24, tileAVX512}

	micro = widestKernel()
)

// widestKernel returns the best micro-kernel that the processor runs, or the zero
// value if it runs none.
func widestKernel() microKernel {
	switch {
	case hasAVX512:
		return microAVX512
	case hasAVX2:
		return microAVX2
	}
	return microKernel{}
}

// Dot returns the inner product of x and the first len(x) values of y.
// BenchmarkVector compares it with gonum's.
func Dot(x, y []float64) float64 {
	if !hasAVX2 {
		return dotPortable(x, y)
	}
	return dotAVX2(x, y[:len(x)])
}

// Axpy adds alpha times the first len(y) values of x to y. BenchmarkVector
// compares it with gonum's.
func Axpy(y []float64, alpha float64, x []float64) {
	if !hasAVX2 {
		axpyPortable(y, alpha, x)
		return
	}
	axpyAVX2(y, alpha, x[:len(y)])
}

// combine sets y = scale·(y + Σ coef[k]·row k), where row k starts at
// rows[k·stride].
func combine(y, rows []float64, stride int, coef []float64, scale float64) {
	if !hasAVX2 {
		combinePortable(y, rows, stride, coef, scale)
		return
	}
	if len(coef) > 0 {
		rows = rows[:(len(coef)-1)*stride+len(y)]
	}
	combineAVX2(y, rows, stride, coef, scale)
}

// transposeStrip writes the transpose of an n×4 block of src to dst. n is a
// positive multiple of 4.
func transposeStrip(dst []float64, dstStride int, src []float64, srcStride, n int) {
	if !hasAVX2 {
		transposeStripPortable(dst, dstStride, src, srcStride, n)
		return
	}
	transposeAVX2(dst[:3*dstStride+n], dstStride, src[:(n-1)*srcStride+4], srcStride, n)
}

//go:noescape
func tileAVX2(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)

//go:noescape
func tileAVX512(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(y []float64, alpha float64, x []float64)

//go:noescape
func combineAVX2(y, rows []float64, stride int, coef []float64, scale float64)

//go:noescape
func transposeAVX2(dst []float64, dstStride int, src []float64, srcStride, n int)

// reflectRows does the pass of r on lanes rows of a matrix, from row i on, right of their diagonal block. Row i
// starts at rows[0], and a positive multiple of lanes columns is left.
func reflectRows(rows []float64, stride int, r *reflection, i int) {
	size := len(r.p)
	rows, v, w, u := rows[:(lanes-1)*stride+size], &r.v[:size][0], &r.w[:size][0], &r.u[:size][0]
	switch {
	case hasAVX512:
		reflectAVX512(rows, stride, v, w, u, r.p, i)
	case hasAVX2:
		reflectAVX2(rows, stride, v, w, u, r.p, i, i+lanes)
		reflectAVX2(rows[2*stride:], stride, v, w, u, r.p, i+2, i+lanes)
	default:
		reflectRowsPortable(rows, stride, r, i)
	}
}

// countBelow counts the eigenvalues below each shift, for the matrix of a sturm.
func countBelow(diagonal, coupling []float64, shifts *[shiftLanes]float64, below *[shiftLanes]int64) {
	if !hasAVX2 {
		countBelowPortable(diagonal, coupling, shifts, below)
		return
	}
	countBelowAVX2(diagonal, coupling[:len(diagonal)], shifts, below)
}

//go:noescape
func countBelowAVX2(diagonal, coupling []float64, shifts *[shiftLanes]float64, below *[shiftLanes]int64)

//go:noescape
func reflectAVX512(rows []float64, stride int, v, w, u *float64, p []float64, i int)

//go:noescape
func reflectAVX2(rows []float64, stride int, v, w, u *float64, p []float64, i, from int)

// FirstBelow returns the first j ≥ from whose Least with v[j] is below a limit, or else len(v).
// BenchmarkFirstBelow compares it with the portable loop.
func (p *Parabolas) FirstBelow(limit float64, v []float64, tilt, bend float64, from int) int {
	if n := len(v); hasAVX2 && from < n {
		from = skipParabolasAVX2(&p.Curvature[:n][0], &p.Slope[:n][0], &p.Constant[:n][0],
			&p.Lower[:n][0], &p.Upper[:n][0], v, limit, tilt, bend, from)
	}
	return p.firstBelowPortable(limit, v, tilt, bend, from)
}

// skipParabolasAVX2 advances from by steps of four, while no value among those four is below the limit.
//
//go:noescape
func skipParabolasAVX2(
	curvature, slope, constant, lower, upper *float64, v []float64, limit, tilt, bend float64, from int,
) int
