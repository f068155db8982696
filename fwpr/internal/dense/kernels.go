package dense

import "gonum.org/v1/gonum/floats"

// The vector kernels. Each checks its slices, and then calls its assembly if hasSIMD is set, or else runs a plain
// loop. The assembly has one name and one contract on every processor.

// Dot returns the inner product of x and the first len(x) values of y.
// BenchmarkVector compares it with gonum's.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if hasSIMD {
		return dotSIMD(x, y)
	}
	return floats.Dot(x, y)
}

//go:noescape
func dotSIMD(x, y []float64) float64

// Axpy adds alpha times the first len(y) values of x to y. BenchmarkVector
// compares it with gonum's.
func Axpy(y []float64, alpha float64, x []float64) {
	x = x[:len(y)]
	if hasSIMD {
		axpySIMD(y, alpha, x)
		return
	}
	for i, v := range x { // a call of gonum here would move every caller's arrays to the heap
		y[i] += alpha * v
	}
}

//go:noescape
func axpySIMD(y []float64, alpha float64, x []float64)

// combine sets y = scale·(y + Σ coef[k]·row k), where row k starts at
// rows[k·stride].
func combine(y, rows []float64, stride int, coef []float64, scale float64) {
	if len(coef) > 0 {
		rows = rows[:(len(coef)-1)*stride+len(y)]
	}
	if hasSIMD {
		combineSIMD(y, rows, stride, coef, scale)
		return
	}
	for k, c := range coef {
		Axpy(y, c, rows[k*stride:])
	}
	if scale != 1 {
		floats.Scale(scale, y)
	}
}

//go:noescape
func combineSIMD(y, rows []float64, stride int, coef []float64, scale float64)

// transposeSIMD writes the transpose of an n×4 block of src to dst. n is a positive multiple of 4.
//
//go:noescape
func transposeSIMD(dst []float64, dstStride int, src []float64, srcStride, n int)

// reflectRows does the pass of r on lanes rows of a matrix, from row i on, right of their diagonal block. Row i
// starts at rows[0], and a positive multiple of lanes columns is left.
func reflectRows(rows []float64, stride int, r *reflection, i int) {
	from, size := i+lanes, len(r.p)
	if hasSIMD {
		reflectSIMD(rows[:(lanes-1)*stride+size], stride, &r.v[:size][0], &r.w[:size][0], &r.u[:size][0], r.p, i)
		return
	}
	for k := range lanes {
		row := rows[k*stride:][from:size]
		Axpy(row, -r.v[i+k], r.w[from:])
		Axpy(row, -r.w[i+k], r.v[from:])
		r.p[i+k] += Dot(row, r.u[from:])
		Axpy(r.p[from:], r.u[i+k], row)
	}
}

//go:noescape
func reflectSIMD(rows []float64, stride int, v, w, u *float64, p []float64, i int)
