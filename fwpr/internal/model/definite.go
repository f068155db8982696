package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Definite is a positive definite Q, factored.
type Definite struct {
	// Least is about its least eigenvalue, or less.
	Least float64
	// Solve overwrites x with Q⁻¹x.
	Solve func(x []float64)
	// InverseDiagonal returns the diagonal of Q⁻¹, or more.
	InverseDiagonal func() []float64
}

// NewDefinite reports whether Q stays positive definite without a share of its diagonal. A factor model whose
// specific variances do not show that is multiplied out, if it may be.
func NewDefinite(ctx context.Context, q problem.Quadratic, share float64, mayMultiplyOut bool) (Definite, bool) {
	n := q.N()
	if f, factored := q.(*problem.Factored); factored {
		slight := func(i int) bool { return f.Specific(i) <= share*f.Diagonal(i) }
		if !slices.ContainsFunc(problem.Indices(n), slight) {
			return woodbury(ctx, f)
		} else if !mayMultiplyOut {
			return Definite{}, false
		}
	}
	const precision = 1e-2
	factor := q.Dense().Clone()
	lowered, least := factor.Clone(), LeastEigenvalue(ctx, factor, precision)
	for i := range n {
		lowered.Add(i, i, -share*q.Diagonal(i))
	}
	solve := func(x []float64) {
		dense.Forward(factor, x)
		dense.Backward(factor, x)
	}
	inverseDiagonal := func() []float64 {
		inverse := dense.New(n, n)
		dense.Inverse(context.WithoutCancel(ctx), inverse, factor, lowered)
		return inverse.Diagonal()
	}
	definite := least > 0 && dense.Cholesky(ctx, lowered) && dense.Cholesky(ctx, factor)
	return Definite{least, solve, inverseDiagonal}, definite
}

// woodbury uses Q⁻¹ = D^−½·(I − A·(I + AᵀA)⁻¹·Aᵀ)·D^−½, where A = D^−½·L.
func woodbury(ctx context.Context, q *problem.Factored) (Definite, bool) {
	n, k := q.N(), q.K()
	a, inner := dense.New(n, k), dense.New(k, k)
	inverse, roots := make([]float64, n), make([]float64, n)
	for i := range n {
		inverse[i], roots[i] = 1/q.Specific(i), 1/math.Sqrt(q.Specific(i))
		q.AddLoadings(a.Row(i), roots[i], i)
	}
	inner.AddDiagonal(1)
	dense.RankUpdate(ctx, inner, 1, a)
	solve := func(x []float64) {
		w, image := make([]float64, k), make([]float64, n)
		floats.Mul(x, roots)
		a.AddMulVecT(w, x)
		dense.Forward(inner, w)
		dense.Backward(inner, w)
		a.MulVec(image, w)
		floats.Sub(x, image)
		floats.Mul(x, roots)
	}
	return Definite{1 / slices.Max(inverse), solve, func() []float64 { return inverse }}, dense.Cholesky(ctx, inner)
}
