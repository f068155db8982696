package conic

import (
	"context"
	"sync"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// matrixCone is the large PSD cone. It holds the variable Y and its multiplier
//
//	Z = C + 𝒜ᵀ(λ) + θ·I,
//
// where θ·I is the dual residual, which shrinks with each step.
// Z is defined by λ and θ, so its direction dZ is always sparse. The direction of
// Y is that of Helmberg, Rendl, Vanderbei and Wolkowicz (1996), Kojima, Shindoh
// and Hara (1997) and Monteiro (1997), known as HKM:
//
//	dY = μ·Z⁻¹ − Y − sym(Z⁻¹·T),   T = dZ·Y + (second-order term),
//
// where sym(X) = (X + Xᵀ)/2, and the second-order term is the predictor's dZ·dY.
// T is a sum of sparse products, so a direction costs one dense product.
//
// For each lift (see Model.Lifts), the dense matrices other than C and the factors
// have one more row and column. A model without a large matrix has a cone of side 0.
type matrixCone struct {
	c       dense.Mat
	lifts   [][]float64
	entries []entry // ascending by row
	n       int     // the side of Y without the lifts

	y, zInv          dense.Mat
	yFactor, zFactor dense.Mat // their Cholesky factors
	theta            float64
	complementarity  float64 // ⟨Y, Z⟩

	dy   dense.Mat
	dz   sparseSym
	t    dense.Mat // T
	work dense.Mat

	yStep, zStep lanczos
}

// sparseSym is the symmetric matrix 𝒜ᵀ(λ) + θ·I.
type sparseSym struct {
	lambda []float64
	theta  float64
}

func newMatrixCone(m *Model) *matrixCone {
	n := m.Matrix.Rows
	side := n + len(m.Lifts)
	x := &matrixCone{c: m.Matrix, lifts: m.Lifts, entries: m.entries, n: n}
	x.y, x.zInv, x.dy = dense.New(side, side), dense.New(side, side), dense.New(side, side)
	x.t, x.work = dense.New(side, side), dense.New(side, side)
	x.yFactor, x.zFactor = dense.New(n, n), dense.New(n, n)
	x.dz.lambda = make([]float64, len(m.rhs))
	x.yStep, x.zStep = newLanczos(n, side), newLanczos(n, side)
	return x
}

// unlifted returns m without the lifts' rows and columns.
func (x *matrixCone) unlifted(m dense.Mat) dense.Mat { return m.View(0, 0, x.n, x.n) }

// Extend fills in the last rows and columns of m, one for each lift; see Model.Lifts.
func Extend(m dense.Mat, lifts [][]float64) {
	n := m.Rows - len(lifts)
	for k, lift := range lifts {
		row := m.Row(n + k)
		m.View(0, 0, n, n).MulVec(row, lift)
		for l, earlier := range lifts[:k+1] {
			row[n+l] = dense.Dot(earlier, row)
		}
		for i, v := range row[:n+k] {
			m.Set(i, n+k, v)
		}
	}
}

// startTheta keeps the first Z well inside its cone, for a C of unit diagonal. At 1 a solve takes longer.
const startTheta = 0.3

// initialise places Y on the central path, Y = μ·Z⁻¹, at the first θ. It reports
// whether Y and Z are positive definite.
func (x *matrixCone) initialise(ctx context.Context, lambda []float64, mu float64) bool {
	x.theta = startTheta
	if !x.factorZ(ctx, sparseSym{lambda: lambda}) {
		return false
	}
	x.invertZ(ctx)
	if ctx.Err() != nil {
		return false
	}
	for i := range x.y.Rows {
		dense.Axpy(x.y.Row(i), mu, x.zInv.Row(i))
	}
	x.yFactor.CopyFrom(x.y)
	x.complementarity = mu * float64(x.n)
	return dense.Cholesky(ctx, x.yFactor)
}

// factorZ factors C + θ·I + s, and reports whether it is positive definite.
func (x *matrixCone) factorZ(ctx context.Context, s sparseSym) bool {
	z := x.zFactor
	z.CopyFrom(x.c)
	z.AddDiagonal(x.theta + s.theta)
	borders := dense.New(len(x.lifts), x.n) // Z gains each border·liftᵀ and its transpose
	for _, e := range x.entries {
		i, j, v := min(e.i, e.j), max(e.i, e.j), s.lambda[e.row]
		switch {
		case i >= x.n:
			dense.Axpy(borders.Row(j-x.n), v/2, x.lifts[i-x.n])
		case j >= x.n:
			borders.Add(j-x.n, i, v/2)
		case i == j:
			z.Add(i, i, v)
		default:
			z.Add(i, j, v/2)
		}
	}
	for k, lift := range x.lifts {
		border := borders.Row(k)
		for i := range border {
			dense.Axpy(z.Row(i)[i:], border[i], lift[i:])
			dense.Axpy(z.Row(i)[i:], lift[i], border[i:])
		}
	}
	return dense.Cholesky(ctx, z)
}

// invertZ sets zInv from the factor of Z.
func (x *matrixCone) invertZ(ctx context.Context) {
	dense.Inverse(ctx, x.unlifted(x.zInv), x.zFactor, x.unlifted(x.work))
	Extend(x.zInv, x.lifts)
}

// inner returns ⟨s, m⟩.
func (x *matrixCone) inner(s sparseSym, m dense.Mat) float64 {
	var sum float64
	for i := range x.n {
		sum += s.theta * m.At(i, i)
	}
	for _, e := range x.entries {
		sum += s.lambda[e.row] * m.At(e.i, e.j)
	}
	return sum
}

// innerZ returns ⟨Z, m⟩.
func (x *matrixCone) innerZ(lambda []float64, m dense.Mat) float64 {
	return dense.Inner(x.c, m) + x.inner(sparseSym{lambda, x.theta}, m)
}

// schurColumns is the number of columns of the Schur complement in one task.
const schurColumns = 192

// gathered holds work space for addSchur.
var gathered = sync.Pool{New: func() any { return new([]float64) }}

// addSchur adds the Schur complement M = 𝒜(Y·𝒜ᵀ(·)·Z⁻¹) to the upper triangle of m. Each row reads one entry of
// Y, so an entry of M is a sum of four products (Fujisawa, Kojima and Nakata, 1997). A task first gathers the
// four factors of each of its columns, by row of Y, and those products are then of whole vectors.
func (x *matrixCone) addSchur(m dense.Mat) {
	dense.Bands(true, len(x.entries), schurColumns, func(first, end int) {
		own := x.entries[first:end]
		from, to := own[0].row, own[len(own)-1].row+1
		space, size := gathered.Get().(*[]float64), 4*x.y.Rows*(to-from)
		defer gathered.Put(space)
		*space = append((*space)[:0], make([]float64, size)...)
		factors := table{*space, to - from}
		for i := range x.y.Rows {
			y, z := x.y.Row(i), x.zInv.Row(i)
			yi, yj, zi, zj := factors.row(4*i), factors.row(4*i+1), factors.row(4*i+2), factors.row(4*i+3)
			for _, f := range own {
				at := f.row - from
				yi[at], yj[at], zi[at], zj[at] = y[f.i], y[f.j], z[f.i], z[f.j]
			}
		}
		for _, e := range x.entries[:end] {
			skip := max(0, e.row-from)
			row := m.Row(e.row)[from+skip : to]
			for k := range 4 {
				dense.AddProduct(row, 0.25, factors.row(4*e.i + k)[skip:], factors.row(4*e.j + 3 - k)[skip:])
			}
		}
	})
}
