package model

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Residual returns R = Q − share·(D + ΣX + N).
func (t Terms) Residual(q problem.Quadratic, share float64) dense.Mat {
	r := q.Dense().Clone()
	for i, v := range t.Diagonal {
		r.Add(i, i, -share*v)
	}
	for _, b := range t.Blocks {
		r.Add(b.H, b.H, -share*b.HH)
		r.Add(b.K, b.K, -share*b.KK)
		r.Add(b.H, b.K, -share*b.HK)
		r.Add(b.K, b.H, -share*b.HK)
	}
	for i := range t.Nonnegative.Rows {
		dense.Axpy(r.Row(i), -share, t.Nonnegative.Row(i))
	}
	return r
}

// diagonalDot returns the product of v with the diagonal of D + ΣX.
func (t Terms) diagonalDot(v []float64) float64 {
	sum := floats.Dot(t.Diagonal, v)
	for _, b := range t.Blocks {
		sum += b.HH*v[b.H] + b.KK*v[b.K]
	}
	return sum
}

// pairs returns those of the blocks.
func (t Terms) pairs() []Pair {
	pairs := make([]Pair, len(t.Blocks))
	for i, b := range t.Blocks {
		pairs[i] = Pair{b.H, b.K}
	}
	return pairs
}

const (
	// leastShift is the least shift tried, as a share of the limit.
	leastShift = 1e-9
	// Every shift is found to within the factor shiftFactor. From largeSize rows on, where each trial takes long,
	// it is found no better than that.
	shiftFactor, largeSize = 1.1, 500
	// eigenvalueRounding is the relative error of an eigenvalue in double precision.
	eigenvalueRounding = 1e-15
)

// The accuracies that may be asked of a shift beyond shiftFactor, as shares of the limit.
const (
	FineShift  = 1e-8
	RoughShift = 1
)

// Shift returns about the least δ ≥ 0 for which m + δI is positive definite. It
// reports false if δ = limit does not suffice or the context is done.
func Shift(ctx context.Context, m dense.Mat, limit float64) (float64, bool) {
	return WeightedShift(ctx, m, nil, limit, FineShift)
}

// WeightedShift is Shift for m + δ·diag(weights), to the given accuracy. Nil weights are all 1.
func WeightedShift(ctx context.Context, m dense.Mat, weights []float64, limit, accuracy float64) (float64, bool) {
	definite := definiteAfter(ctx, m, weights)
	if definite(0) {
		return 0, true
	}
	if !definite(limit) {
		return 0, false
	}
	low, high := limit*leastShift, limit
	if weights == nil && definite(low) { // as for most matrices that are singular
		return low, true
	}
	for high > shiftFactor*low || m.Rows < largeSize && high-low > accuracy*limit {
		if mid := math.Sqrt(low) * math.Sqrt(high); definite(mid) {
			high = mid
		} else {
			low = mid
		}
	}
	return high, ctx.Err() == nil
}

// LeastEigenvalue returns a lower bound on the least eigenvalue of m, tight to
// the given relative precision or to rounding. It bisects with Cholesky
// factorisations, which run many times faster than a reduction to tridiagonal
// form.
func LeastEigenvalue(ctx context.Context, m dense.Mat, precision float64) float64 {
	low, high, size := math.Inf(1), math.Inf(1), 0.0
	for i := range m.Rows {
		sum, d := floats.Norm(m.Row(i), 1), m.At(i, i)
		low, high, size = min(low, d+math.Abs(d)-sum), min(high, d), max(size, sum)
	}
	definite := definiteAfter(ctx, m, nil)
	for high-low > max(eigenvalueRounding*size, precision*min(math.Abs(low), math.Abs(high))) && ctx.Err() == nil {
		if mid := (low + high) / 2; definite(-mid) {
			low = mid
		} else {
			high = mid
		}
	}
	return low
}

// definiteAfter returns the test of whether m + shift·diag(weights) is positive definite.
func definiteAfter(ctx context.Context, m dense.Mat, weights []float64) func(shift float64) bool {
	work := dense.New(m.Rows, m.Rows)
	return func(shift float64) bool {
		if ctx.Err() != nil {
			return false
		}
		work.CopyFrom(m)
		if weights == nil {
			work.AddDiagonal(shift)
		}
		for i, w := range weights {
			work.Add(i, i, shift*w)
		}
		return dense.Cholesky(ctx, work)
	}
}
