package model

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Residual returns R = Q − share·(D + ΣX).
func (d *Data) Residual(t Terms, share float64) dense.Mat {
	r := d.Q.Clone()
	for i, v := range t.Diagonal {
		r.Add(i, i, -share*v)
	}
	for _, b := range t.Blocks {
		r.Add(b.H, b.H, -share*b.HH)
		r.Add(b.K, b.K, -share*b.KK)
		r.Add(b.H, b.K, -share*b.HK)
		r.Add(b.K, b.H, -share*b.HK)
	}
	return r
}

// Form is the function xᵀPx + Linear·x + Constant.
type Form struct {
	P        dense.Mat
	Linear   []float64
	Constant float64
}

// NewForm returns xᵀRx, and takes over r's storage.
//
// On the plane it returns a form that agrees with xᵀRx wherever Σx = 1. The
// eigenvalues of its P are those of R on {Σv = 0}, and normal > 0.
func NewForm(r dense.Mat, plane bool, normal float64) Form {
	n := r.Rows
	f := Form{P: r, Linear: make([]float64, n)}
	if !plane {
		return f
	}
	means := make([]float64, n)
	for i := range means {
		means[i] = floats.Sum(r.Row(i)) / float64(n)
	}
	mean, weight := floats.Sum(means)/float64(n), normal/float64(n)
	for i, m := range means {
		row := r.Row(i)
		for j := range row {
			row[j] += mean + weight - (m + means[j])
		}
		f.Linear[i] = 2 * (m - mean)
	}
	f.Constant = mean - weight
	return f
}

// Shift returns a δ ≥ 0 for which m + δI is positive definite, within a factor
// of 1.5 of the least one. It reports false if δ = limit does not suffice or the
// context is done.
func Shift(ctx context.Context, m dense.Mat, limit float64) (float64, bool) {
	work := dense.New(m.Rows, m.Rows)
	if definite(ctx, work, m, 0) {
		return 0, true
	}
	if !definite(ctx, work, m, limit) {
		return 0, false
	}
	low, high := limit*1e-9, limit
	for high > 1.5*low {
		if mid := math.Sqrt(low) * math.Sqrt(high); definite(ctx, work, m, mid) {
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
	work := dense.New(m.Rows, m.Rows)
	for high-low > max(1e-15*size, precision*min(math.Abs(low), math.Abs(high))) && ctx.Err() == nil {
		if mid := (low + high) / 2; definite(ctx, work, m, -mid) {
			low = mid
		} else {
			high = mid
		}
	}
	return low
}

// definite reports whether m + shift·I is positive definite.
func definite(ctx context.Context, work, m dense.Mat, shift float64) bool {
	if ctx.Err() != nil {
		return false
	}
	work.CopyFrom(m)
	work.AddDiagonal(shift)
	return dense.Cholesky(ctx, work)
}
