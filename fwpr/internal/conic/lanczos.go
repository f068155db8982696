package conic

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

const maxLanczosSteps = 40

// lanczos estimates the step to the boundary of the PSD cone in O(n²), where
// eigenvalues would take O(n³). A Cholesky factorisation then confirms it.
type lanczos struct {
	basis       dense.Mat // row 0 is a fixed random start
	v, w        []float64
	alpha, beta [maxLanczosSteps]float64
}

func newLanczos(n int) lanczos {
	l := lanczos{basis: dense.New(min(n, maxLanczosSteps)+1, n)}
	l.v, l.w = make([]float64, n, n+1), make([]float64, n, n+1)
	rng, start := rand.New(rand.NewPCG(1, 2)), l.basis.Row(0)
	for i := range start {
		start[i] = rng.NormFloat64()
	}
	floats.Scale(1/floats.Norm(start, 2), start)
	return l
}

// maxStep returns about the largest α ≤ limit with UᵀU + α·D ⪰ 0, where mul
// multiplies by D. That is −1/λ for the least eigenvalue λ of U⁻ᵀDU⁻¹.
func (l *lanczos) maxStep(ctx context.Context, u dense.Mat, mul func(out, v []float64), limit, tolerance float64) float64 {
	var least float64
	for k := 0; k < l.basis.Rows-1 && ctx.Err() == nil; k++ {
		copy(l.v, l.basis.Row(k))
		dense.Backward(u, l.v)
		mul(l.w, l.v)
		dense.Forward(u, l.w)
		l.alpha[k] = dense.Dot(l.w, l.basis.Row(k))
		for j := k; j >= 0; j-- {
			dense.Axpy(l.w, -dense.Dot(l.w, l.basis.Row(j)), l.basis.Row(j))
		}
		l.beta[k] = math.Sqrt(dense.Dot(l.w, l.w))
		exhausted := !(l.beta[k] > 1e-10) || k == l.basis.Rows-2
		if exhausted || k >= 5 && k%2 == 1 {
			ritz, residual := leastRitz(l.alpha[:k+1], l.beta[:k+1])
			least = ritz - residual
			if exhausted || residual <= tolerance*max(-ritz, 1/limit) || k >= 9 && least-residual > -1/limit {
				break
			}
		}
		floats.ScaleTo(l.basis.Row(k+1), 1/l.beta[k], l.w)
	}
	if least*limit < -1 {
		return -1 / least
	}
	return limit
}

// leastRitz returns the least eigenvalue of the tridiagonal matrix with
// diagonal alpha and off-diagonal beta, and the norm of its Ritz residual.
func leastRitz(alpha, beta []float64) (value, residual float64) {
	// lastPivot returns the last pivot of T − x·I and its derivative in x, if
	// all pivots are positive: that is, if x is below the spectrum.
	lastPivot := func(x float64) (slope float64, below bool) {
		pivot := alpha[0] - x
		slope = -1
		for i := 1; i < len(alpha) && pivot > 0; i++ {
			ratio := beta[i-1] / pivot
			pivot, slope = alpha[i]-x-beta[i-1]*ratio, ratio*ratio*slope-1
		}
		return slope, pivot > 0
	}
	high := floats.Min(alpha)
	low := high - 2*floats.Max(beta) - 1e-12
	for i := 0; i < 60 && high-low > 1e-8*max(1, -low); i++ {
		mid := (low + high) / 2
		if _, below := lastPivot(mid); below {
			low = mid
		} else {
			high = mid
		}
	}
	// The eigenvector's last component, squared, is −1/slope.
	slope, _ := lastPivot(low)
	return low, beta[len(beta)-1] / math.Sqrt(-slope)
}
