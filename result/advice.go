package result

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

const (
	// poorGap is the relative gap from which a bound is called poor.
	poorGap = 0.03
	// noDiagonal is the share of a variance below which a diagonal counts as none.
	noDiagonal = 1e-3
	// asideTime caps each piece of work that the user did not ask for, and hurriedTime
	// any that comes after the time limit.
	asideTime, hurriedTime = 2 * time.Second, 200 * time.Millisecond
	// proofTime is the part of asideTime that goes to proving the optimum.
	proofTime = 500 * time.Millisecond
)

// Advise says what would raise a poor bound that has no nonnegative term. It is empty for any other bound,
// and if ctx was cancelled. Past ctx's deadline it only looks at the rank of Q.
func Advise(ctx context.Context, p *fwpr.Problem, r fwpr.Relaxation) string {
	if errors.Is(ctx.Err(), context.Canceled) || r.Decomposition.Nonnegative != nil || !isPoor(ctx, p, r) {
		return ""
	}
	wait, hurried := asideTime, ctx.Err() != nil
	if hurried {
		ctx, wait = context.WithoutCancel(ctx), hurriedTime
	}
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	// Two null vectors combine to one on the budget plane, and D must vanish on it.
	var nullity int
	q := p.Excess()
	if !hasDiagonal(q, r) {
		nullity = correlationNullity(ctx, q.Covariance)
	}
	// A few null vectors may involve only a few assets, which the plane then shows.
	if !r.Decomposition.Plane && !hurried && 2*nullity < p.N() {
		plane, err := p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Plane: true})
		if err == nil && hasDiagonal(q, plane.Relaxation) {
			if plane.Bound()-r.Bound <= poorGap*math.Abs(plane.Bound()) {
				return ""
			}
			return fmt.Sprintf(
				"this bound is poor, and the budget plane would help: --plane --method best-diagonal gives %.6g",
				plane.Bound())
		}
	}
	if nullity < 2 {
		return ""
	}
	return "this bound is poor because the rank of Q, the covariance, is too low to split off a diagonal: " +
		"try --method best-diagonal --nonnegative"
}

// Upper returns p's known upper bound, or else the optimum if that is proved within half a second, or else the
// objective of a portfolio that is rounded from r. It is the zero value if none is found within two seconds.
func Upper(ctx context.Context, p *fwpr.Problem, r fwpr.Relaxation) fwpr.UpperBound {
	if upper, known := p.KnownUpper(); known || ctx.Err() != nil {
		return upper
	}
	ctx, cancel := context.WithTimeout(ctx, asideTime)
	defer cancel()
	proving, stop := context.WithTimeout(ctx, proofTime)
	defer stop()
	s, _ := p.Bounded().Solve(proving, fwpr.SolveOptions{}) // an error leaves no portfolio
	if s.Status != fwpr.Optimal {
		r.Fingerprint, r.Decomposition.Fingerprint = "", ""
		s, _ = p.Bounded().Round(ctx, r)
	}
	s.Fingerprint = p.Fingerprint()
	return s.Upper()
}

// isPoor reports whether the bound is far below the best portfolio at hand. With
// none, it goes by what rounding y at random would add to the objective.
func isPoor(ctx context.Context, p *fwpr.Problem, r fwpr.Relaxation) bool {
	var loss float64
	q := p.Excess()
	for _, i := range r.Fractional() {
		loss += (q.Variance(i) - r.Decomposition.Diagonal[i]) * r.X[i] * r.X[i] * (1/r.Y[i] - 1)
	}
	// A bound that was stopped before its first solve has no y.
	suspect := loss > poorGap*r.Bound || r.Bound <= 0
	if _, known := p.KnownUpper(); !known && !suspect {
		return false
	}
	upper := Upper(ctx, p, r)
	return upper.Source == "" || upper.Gap(r.Bound) >= poorGap
}

// hasDiagonal reports whether the assets that the relaxation holds have a diagonal
// worth the name, in D or in the blocks. Each counts by the variance of its position.
func hasDiagonal(p *fwpr.Problem, r fwpr.Relaxation) bool {
	var diagonal, variance float64
	for i, x := range r.X {
		diagonal += r.Decomposition.Diagonal[i] * x * x
		variance += p.Variance(i) * x * x
	}
	for _, b := range r.Decomposition.Blocks {
		diagonal += b.HH*r.X[b.H]*r.X[b.H] + b.KK*r.X[b.K]*r.X[b.K]
	}
	return diagonal > noDiagonal*variance
}

// correlationNullity counts the risky assets of which the others explain all but
// noDiagonal of the variance, by a pivoted Cholesky factorisation of the
// correlations. So the scale of an asset, such as cash, does not count. It returns 0
// if ctx ends first, which is why it does not use LAPACK's routine.
func correlationNullity(ctx context.Context, q fwpr.Matrix) int {
	var open []int
	unexplained, factor := make([]float64, len(q)), make([][]float64, len(q))
	for i, row := range q {
		if row[i] > 0 {
			open, unexplained[i] = append(open, i), 1
		}
	}
	for len(open) > 0 && ctx.Err() == nil {
		pivot := floats.MaxIdx(unexplained)
		if unexplained[pivot] <= noDiagonal {
			return len(open)
		}
		open = slices.DeleteFunc(open, func(i int) bool { return i == pivot })
		for _, i := range open {
			correlation := q[i][pivot] / (math.Sqrt(q[i][i]) * math.Sqrt(q[pivot][pivot]))
			entry := (correlation - floats.Dot(factor[i], factor[pivot])) / math.Sqrt(unexplained[pivot])
			factor[i], unexplained[i] = append(factor[i], entry), unexplained[i]-entry*entry
		}
		unexplained[pivot] = 0
	}
	return 0
}
