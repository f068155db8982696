package dense

import (
	"context"
	"math"
)

const (
	choleskyPanel = 240 // rows eliminated between threaded updates
	leafRows      = 24  // rows handled without the matrix product
)

// Cholesky overwrites the upper triangle of a with U such that a = UᵀU, and
// reports whether a is positive definite. Only the upper triangle is read; the
// lower one becomes unspecified. BenchmarkCholesky compares it with gonum's.
func Cholesky(ctx context.Context, a Mat) bool {
	return factor(ctx, a, nil)
}

// CholeskyRegularised is Cholesky for a matrix that is positive semidefinite but
// for rounding, as an interior-point method's is near the optimum. Its pivots go
// through RegularisePivot, so it fails only on data that are not finite or when
// the context is done. gonum has no such factorisation.
func CholeskyRegularised(ctx context.Context, a Mat) bool {
	return factor(ctx, a, a.Diagonal())
}

const (
	// negativePivotFactor multiplies the size of a negative pivot. That size is a
	// sample of the rounding error, and the new pivot must stand clear of the error.
	negativePivotFactor = 10
	// relativeRegularisation is a few units of roundoff: the error to expect in a
	// pivot, relative to the diagonal entry that it was computed from.
	relativeRegularisation = 1e-15
	// minPivot keeps the pivot of a zero row positive. The square of its
	// reciprocal is still finite.
	minPivot = 0x1p-500
)

// RegularisePivot returns the positive pivot to use in place of a computed one,
// given the diagonal entry that it was computed from. This is dynamic
// regularisation: the factor becomes that of a matrix with a slightly larger
// diagonal. Iterative refinement can undo so small a change, which it could not
// if the unknown were dropped.
func RegularisePivot(pivot, diagonal float64) float64 {
	if pivot < 0 {
		pivot *= -negativePivotFactor
	}
	return pivot + relativeRegularisation*diagonal + minPivot
}

// factor is the blocked, right-looking Cholesky factorisation (Golub and Van Loan,
// Matrix Computations). It factors a leading block recursively, solves for the
// rest of that block's rows, and subtracts their Gram matrix from what remains.
// If diagonal is not nil, it holds a's original diagonal entries, and
// the pivots are regularised.
func factor(ctx context.Context, a Mat, diagonal []float64) bool {
	for a.Rows > leafRows {
		h := choleskyPanel
		if a.Rows < 2*choleskyPanel {
			h = half(a.Rows)
		}
		rest := a.Rows - h
		u, panel := a.View(0, 0, h, h), a.View(0, h, h, rest)
		if !factor(ctx, u, diagonal) || ctx.Err() != nil {
			return false
		}
		SolveTransposed(ctx, u, panel)
		a = a.View(h, h, rest, rest)
		RankUpdate(ctx, a, -1, panel)
		if diagonal != nil {
			diagonal = diagonal[h:]
		}
	}
	return factorLeaf(a, diagonal)
}

// half splits n > leafRows at a multiple of the tile width.
func half(n int) int { return max(1, n/2/tileCols) * tileCols }

// factorLeaf is factor for at most leafRows rows, a row at a time.
func factorLeaf(a Mat, diagonal []float64) bool {
	var coef [leafRows]float64
	for i := range a.Rows {
		row := a.Row(i)[i:]
		for k := range i {
			coef[k] = -a.Data[k*a.Stride+i]
		}
		combine(row, a.Data[i:], a.Stride, coef[:i], 1)
		if diagonal != nil {
			row[0] = RegularisePivot(row[0], math.Abs(diagonal[i]))
		}
		if !(row[0] > 0) || math.IsInf(row[0], 1) {
			return false
		}
		pivot := math.Sqrt(row[0])
		combine(row, nil, 0, nil, 1/pivot)
		row[0] = pivot
	}
	return true
}
