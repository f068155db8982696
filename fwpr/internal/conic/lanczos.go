package conic

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

const (
	// maxLanczosSteps limits the basis. An estimate that is still too long by then
	// is caught by backtracking.
	maxLanczosSteps = 40
	// minLanczosSteps come before the first test of convergence. A smaller basis
	// can have a small residual and yet have missed the least eigenvalue.
	minLanczosSteps = 6
	// minStepsToAcceptLimit come before a rough estimate is trusted to show that
	// the boundary lies beyond the limit.
	minStepsToAcceptLimit = 10
	// breakdownTolerance is the norm below which a new basis vector is rounding
	// noise: the basis then spans an invariant subspace.
	breakdownTolerance = 1e-10
	// ritzTolerance is the relative accuracy of a Ritz value. It is far finer than
	// a step needs, because the residual is computed from that value.
	ritzTolerance = 1e-8
	// maxRitzBisections ends the bisection whatever the data.
	maxRitzBisections = 60
	// gershgorinMargin puts the start of the bisection strictly below the spectrum.
	gershgorinMargin = 1e-12
)

// lanczos estimates the step to the boundary of the large PSD cone by the Lanczos
// method with full reorthogonalisation (Toh, 2002). That takes O(n²) operations,
// where gonum's eigenvalues take O(n³); BenchmarkMaxStep compares the two. The
// estimate is no bound, so a Cholesky factorisation must confirm the step.
type lanczos struct {
	basis       dense.Mat // row 0 is a fixed random start
	v, w        []float64
	alpha, beta [maxLanczosSteps]float64 // the diagonal and off-diagonal of the tridiagonal matrix
}

// newLanczos gives the vectors that it multiplies the capacity room.
func newLanczos(n, room int) lanczos {
	l := lanczos{basis: dense.New(min(n, maxLanczosSteps)+1, n)}
	l.v, l.w = make([]float64, n, room), make([]float64, n, room)
	rng, start := rand.New(rand.NewPCG(1, 2)), l.basis.Row(0)
	for i := range start {
		start[i] = rng.NormFloat64()
	}
	floats.Scale(1/floats.Norm(start, 2), start)
	return l
}

// maxStep returns about the largest α ≤ limit with UᵀU + α·D ⪰ 0, where mul
// multiplies by D. That is −1/λ for the least eigenvalue λ of U⁻ᵀDU⁻¹.
func (l *lanczos) maxStep(
	ctx context.Context, u dense.Mat, mul func(out, v []float64), limit, tolerance float64,
) float64 {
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
		exhausted := !(l.beta[k] > breakdownTolerance) || k == l.basis.Rows-2
		if size := k + 1; exhausted || size >= minLanczosSteps && size%2 == 0 {
			ritz, residual := leastRitz(l.alpha[:size], l.beta[:size])
			least = ritz - residual
			converged := residual <= tolerance*max(-ritz, 1/limit)
			beyondLimit := size >= minStepsToAcceptLimit && least-residual > -1/limit
			if exhausted || converged || beyondLimit {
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
// diagonal alpha and off-diagonal beta, and the norm of its Ritz residual. It
// bisects on the signs of the pivots, which finds that one eigenvalue alone.
func leastRitz(alpha, beta []float64) (value, residual float64) {
	// lastPivot reports whether all pivots of T − x·I are positive, which means
	// that x is below the spectrum, and if so the derivative in x of the last one.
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
	low := high - 2*floats.Max(beta) - gershgorinMargin
	for i := 0; i < maxRitzBisections && high-low > ritzTolerance*max(1, -low); i++ {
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
