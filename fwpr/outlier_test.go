package fwpr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// withOutlier returns a problem with one more asset, which no portfolio can hold: its mean or a coefficient is wild, or
// its variance is and its u is 0. The optimum stays as it is.
func withOutlier(rng *rand.Rand, p *fwpr.Problem) *fwpr.Problem {
	p, n, size := p.Clone(), p.N(), math.Pow(10, float64(4+rng.IntN(12)))
	p.Mean, p.MinWeight, p.MaxWeight = append(p.Mean, 0), append(p.MinWeight, 0.05), append(p.MaxWeight, 1)
	p.Covariance = append(p.Covariance, make([]float64, n))
	for i := range p.Covariance {
		p.Covariance[i] = append(p.Covariance[i], 0)
	}
	for k := range p.Limits {
		p.Limits[k].Coefficients = append(p.Limits[k].Coefficients, 0)
	}
	p.Covariance[n][n] = 0.01
	switch l, kind := p.Limits[0], rng.IntN(3); {
	case kind == 0 && !math.IsInf(p.MinReturn, -1):
		p.Mean[n] = -size
	case kind < 2 && !math.IsInf(l.Max, 1):
		l.Coefficients[n] = size
	case kind < 2:
		l.Coefficients[n] = -size
	default:
		p.Covariance[n][n], p.MinWeight[n], p.MaxWeight[n] = size, 0, 0
	}
	return p
}

func TestAnOutlierChangesNothing(t *testing.T) {
	eachSeed(t, sized(200, 5000), func(t *testing.T, rng *rand.Rand) {
		plain := randomProblem(rng, 3+rng.IntN(5))
		addRandomLimits(rng, plain)
		ctx, p, optimum := t.Context(), withOutlier(rng, plain), bruteForce(plain)
		for _, certify := range []bool{false, true} {
			s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Gap: 1e-6, Certificate: certify}))
			if (s.Status == fwpr.Infeasible) != math.IsInf(optimum, 1) ||
				s.Status != fwpr.Infeasible &&
					(s.Status != fwpr.Optimal || math.Abs(s.Objective-optimum) > 1e-6*optimum+1e-11*scaleOf(plain)) {
				t.Fatalf("the optimum is %g, but: %v", optimum, s)
			}
		}
		if math.IsInf(optimum, 1) {
			return
		}
		r := first(t, p)
		if rounded := fwpr.Must(p.Round(ctx, r)); rounded.X != nil {
			checkPortfolio(t, p, rounded)
		}
		best, want := fwpr.Must(
			p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true}),
		), fwpr.Must(
			plain.Best(ctx, fwpr.BestOptions{DiagonalOnly: true}),
		).Bound()
		checkAtMost(t, "the bounds ≤ optimum", max(r.Bound, best.Bound()), optimum, 1e-12*scaleOf(plain))
		// A decomposition is of all of Q, and a variance of 1e12 times the others hides those in its rounding.
		if best.Status == fwpr.Optimal || scaleOf(p) < 1e10*scaleOf(plain) {
			checkClose(t, "the best diagonal's bound", best.Bound(), want, 1e-3*want+1e-5*scaleOf(plain))
		}
	})
}

// Without thresholds the outlier can be held, in a weight too small to matter.
func TestFrontierBesideAnOutlier(t *testing.T) {
	plain := open("gen:8-n-a")
	for _, mean := range []float64{-999, -1e10, -1e15} {
		p := plain.Clone()
		plain.MaxWeight[0], plain.MinWeight[0], p.Mean[0], p.MinWeight[0], p.MaxWeight[0] = 0, 0, mean, 0.1, 1
		opts := fwpr.FrontierOptions{Returns: []float64{slices.Min(plain.Mean), 0.007}}
		if first := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 2})).Points[0].MinReturn; first < 0 {
			t.Errorf("the frontier starts at the return %g", first)
		}
		want := fwpr.Must(plain.Frontier(t.Context(), opts))
		for k, point := range fwpr.Must(p.Frontier(t.Context(), opts)).Points {
			checkClose(
				t,
				"the variance",
				point.Solution.Objective,
				want.Points[k].Solution.Objective,
				1e-4*point.Solution.Objective,
			)
			checkClose(t, "the continuous variance", point.Continuous, want.Points[k].Continuous, 1e-4*point.Continuous)
		}
	}
}
