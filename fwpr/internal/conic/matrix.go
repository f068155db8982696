package conic

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// matrixCone is the large PSD cone. It holds the variable Y and its multiplier
//
//	Z = C + 𝒜ᵀ(λ) + θ·I,
//
// where θ·I is the dual residual, which starts at I and shrinks with each step.
// Z is defined by λ and θ, so its direction dZ is always sparse. The direction of
// Y is that of Helmberg, Rendl, Vanderbei and Wolkowicz (1996), Kojima, Shindoh
// and Hara (1997) and Monteiro (1997), known as HKM:
//
//	dY = μ·Z⁻¹ − Y − sym(Z⁻¹·T),   T = dZ·Y + (second-order term),
//
// where sym(X) = (X + Xᵀ)/2, and the second-order term is the predictor's dZ·dY.
// T is a sum of sparse products, so a direction costs one dense product.
//
// For each lift (see Model.Matrix), the dense matrices other than C and the factors
// have one more row and column.
type matrixCone struct {
	c       dense.Mat
	lifts   [][]float64
	entries []entry // ascending by row
	runs    []int   // how many entries from each on have consecutive rows and lie side by side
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
	n := m.matrix.Rows
	side := n + len(m.lifts)
	x := &matrixCone{c: m.matrix, lifts: m.lifts, entries: m.entries, n: n}
	x.y, x.zInv, x.dy = dense.New(side, side), dense.New(side, side), dense.New(side, side)
	x.t, x.work = dense.New(side, side), dense.New(side, side)
	x.yFactor, x.zFactor = dense.New(n, n), dense.New(n, n)
	x.dz.lambda = make([]float64, len(m.rhs))
	x.runs = slices.Repeat([]int{1}, len(x.entries))
	for at := len(x.runs) - 2; at >= 0; at-- {
		if e := x.entries[at]; x.entries[at+1] == (entry{e.row + 1, e.i, e.j + 1}) {
			x.runs[at] += x.runs[at+1]
		}
	}
	x.yStep, x.zStep = newLanczos(n, side), newLanczos(n, side)
	return x
}

// unlifted returns m without the liftsed row and column.
func (x *matrixCone) unlifted(m dense.Mat) dense.Mat { return m.View(0, 0, x.n, x.n) }

// Extend fills in the last rows and columns of m, one for each lift; see Model.Matrix.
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

// initialise places Y on the central path, Y = μ·Z⁻¹, at θ = 1. It reports
// whether Y and Z are positive definite.
func (x *matrixCone) initialise(ctx context.Context, lambda []float64, mu float64) bool {
	x.theta = 1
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

// cost returns ⟨C, m⟩.
func (x *matrixCone) cost(m dense.Mat) float64 { return dense.Inner(x.c, m) }

// addEntries adds 𝒜(Y) to the rows.
func (x *matrixCone) addEntries(rows []float64) {
	for _, e := range x.entries {
		rows[e.row] += x.y.At(e.i, e.j)
	}
}

// schurRow writes row r of the Schur complement M = 𝒜(Y·𝒜ᵀ(·)·Z⁻¹), from the
// diagonal on. Each row reads one entry of Y, so an entry of M is a sum of four
// products (Fujisawa, Kojima and Nakata, 1997).
func (x *matrixCone) schurRow(out []float64, r int) {
	at, linked := slices.BinarySearchFunc(x.entries, r, func(e entry, r int) int { return e.row - r })
	// The rows that read Y are nearly always all the rows, and then none needs clearing.
	if !linked || len(x.entries)-at < len(out)-r {
		clear(out[r:])
	}
	if !linked {
		return
	}
	// Pairs come sorted, so most entries follow others along a row of Y. Each such run
	// is a sum of four vectors.
	e := x.entries[at]
	yi, yj, zi, zj := x.y.Row(e.i), x.y.Row(e.j), x.zInv.Row(e.i), x.zInv.Row(e.j)
	for at < len(x.entries) {
		f, length := x.entries[at], x.runs[at]
		a, b, c, d := yi[f.i]/4, zj[f.i]/4, yj[f.i]/4, zi[f.i]/4
		to := out[f.row:][:length]
		p, q, s, t := zj[f.j:][:len(to)], yi[f.j:][:len(to)], zi[f.j:][:len(to)], yj[f.j:][:len(to)]
		for k := range to {
			to[k] = (a*p[k] + b*q[k]) + (c*s[k] + d*t[k])
		}
		at += length
	}
}
