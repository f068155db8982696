package dense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file reduces a symmetric matrix to tridiagonal form by Householder
// reflections (Golub and Van Loan, Matrix Computations, §8.3.1). Each step applies
// the last reflection and multiplies by the next in one pass over the matrix.

const (
	// negligibleNorm is the norm of a vector that cannot be normalised.
	negligibleNorm = 0x1p-1000
	// lanes is the number of rows that the vector kernel takes at once. The matrix is padded to a multiple of
	// twice that, the widest vector.
	lanes = 4
	// threadRows is the size of the remaining matrix from which a second thread pays.
	threadRows = 400
)

// tridiagonal is the reduction A = Q·T·Qᵀ, with Q a product of reflections
// I − 2vvᵀ. It keeps its storage from one matrix to the next.
type tridiagonal struct {
	n int
	// diagonal and offDiagonal are T's. The last off-diagonal entry is 0.
	diagonal, offDiagonal []float64
	// a holds, right of the diagonal in row k, the unit vector of reflection k, or 0.
	a Mat
}

// reflection holds the vectors of one pass: it subtracts vwᵀ + wvᵀ from the matrix,
// and adds the result times u to p.
type reflection struct{ v, w, u, p []float64 }

// reduce reads the upper triangle of the square m.
func (t *tridiagonal) reduce(ctx context.Context, m Mat) {
	n, size := m.Rows, ceilDiv(m.Rows, 2*lanes)*2*lanes
	if t.n != n {
		*t = tridiagonal{n, make([]float64, n), make([]float64, n), New(size, size)}
	}
	for i := range n {
		copy(t.a.Row(i)[i:], m.Row(i)[i:])
	}
	r := reflection{make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)}
	second := make([]float64, size)
	for k := 0; k < n && ctx.Err() == nil; k++ {
		row := t.a.Row(k)
		Axpy(row[k:], -r.v[k], r.w[k:])
		Axpy(row[k:], -r.w[k], r.v[k:])
		t.diagonal[k], t.offDiagonal[k] = row[k], householder(row[k+1:n])
		clear(r.u[:k+1])
		copy(r.u[k+1:], row[k+1:])
		r.v[k], r.w[k] = 0, 0
		clear(r.p)
		if size-k < threadRows {
			t.pass(r, k+1, 0, 1)
		} else {
			clear(second)
			parts := [2]reflection{r, {r.v, r.w, r.u, second}}
			Parallel(2, func(part int) { t.pass(parts[part], k+1, part, 2) })
			Axpy(r.p, 1, second)
		}
		// With p = Au, the reflection subtracts uwᵀ + wuᵀ for w = 2(p − (u·p)u).
		Axpy(r.p, -Dot(r.p, r.u), r.u)
		floats.Scale(2, r.p)
		clear(r.p[:k+1])
		r.v, r.w, r.u, r.p = r.u, r.p, r.v, r.w
	}
}

// householder overwrites x with the unit vector of the reflection that takes x to
// a multiple of the first coordinate, and returns that multiple.
func householder(x []float64) float64 {
	norm := floats.Norm(x, 2)
	if norm < negligibleNorm {
		clear(x)
		return 0
	}
	image := -math.Copysign(norm, x[0])
	length := math.Sqrt(2*norm) * math.Sqrt(norm+math.Abs(x[0]))
	x[0] -= image
	floats.Scale(1/length, x)
	return image
}

// pass works on one of several interleaved parts of the rows from first on. Rows go
// in groups of lanes; those of the first group that come before first have zeros in
// r, and stay as they are.
func (t *tridiagonal) pass(r reflection, first, part, parts int) {
	for group := (first/lanes/parts*parts + part) * lanes; group < t.n; group += parts * lanes {
		right := group + lanes
		if right <= first {
			continue
		}
		v, w := (*[lanes]float64)(r.v[group:]), (*[lanes]float64)(r.w[group:])
		u, p := (*[lanes]float64)(r.u[group:]), (*[lanes]float64)(r.p[group:])
		for i := max(0, first-group); i < lanes; i++ {
			row := (*[lanes]float64)(t.a.Row(group + i)[group:])
			row[i] -= 2 * v[i] * w[i]
			sum := row[i] * u[i]
			for j := i + 1; j < lanes; j++ {
				row[j] -= v[i]*w[j] + w[i]*v[j]
				sum += row[j] * u[j]
				p[j] += row[j] * u[i]
			}
			p[i] += sum
		}
		if right < t.a.Cols {
			reflectRows(t.a.Data[group*t.a.Stride:], t.a.Stride, &r, group)
		}
	}
}

// blockReflections is the number of reflections applied in one matrix product.
const blockReflections = 32

// backTransform multiplies the columns of z, eigenvectors of T, by Q. A block of
// reflections, with their vectors as the rows of V, subtracts VᵀC, where C solves a
// triangular system in VVᵀ for the right-hand side 2Vz.
func (t *tridiagonal) backTransform(ctx context.Context, z Mat) {
	// One part of the columns for each thread, or a single one if that does not pay.
	parts := 1 + min(1, t.n*t.n*z.Cols/(4*threadWork))
	width := tileCols * ceilDiv(z.Cols, parts*tileCols)
	Bands(true, z.Cols, width, func(from, to int) {
		cols := to - from
		vectors, coefficients := New(blockReflections, t.n), New(blockReflections, cols)
		for end := t.n - 1; end > 0 && ctx.Err() == nil; end -= blockReflections {
			first := max(0, end-blockReflections)
			v, c := vectors.View(0, 0, end-first, t.n-first-1), coefficients.View(0, 0, end-first, cols)
			for k := range v.Rows {
				clear(v.Row(k)[:k])
				copy(v.Row(k)[k:], t.a.Row(first + k)[first+k+1:])
			}
			tail := z.View(first+1, from, v.Cols, cols)
			c.Zero()
			product{alpha: 2, a: v, b: tail, c: c}.do(ctx, false)
			for k := v.Rows - 2; k >= 0; k-- {
				for later := k + 1; later < v.Rows; later++ {
					Axpy(c.Row(k), -2*Dot(v.Row(k), v.Row(later)), c.Row(later))
				}
			}
			product{alpha: -1, a: v, transA: true, b: c, c: tail}.do(ctx, false)
		}
	})
}
