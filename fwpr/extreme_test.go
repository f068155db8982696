package fwpr_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// extremeProblem takes some numbers of a random problem to the edge of what is
// valid.
func extremeProblem(rng *rand.Rand) *fwpr.Problem {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	for {
		p := randomProblem(rng, 1+rng.IntN(6))
		risk, gain := pick(1, 1, 1e-90, 1e90), pick(1, 1, 1e-200, 1e90)
		for i, row := range p.Covariance {
			p.Mean[i] *= gain
			for j := range row {
				row[j] *= risk
			}
		}
		p.MinReturn *= gain
		for range 1 + rng.IntN(3) {
			switch i := rng.IntN(p.N()); rng.IntN(4) {
			case 0:
				p.MinWeight[i] = pick(1e-300, 1e-14, 1e-7, p.MaxWeight[i]*(1-1e-11), p.MaxWeight[i]*(1-1e-15))
			case 1:
				p.MaxWeight[i] = pick(0, 1e-300, 1e-12, 1e-5, 1, 1e99)
				p.MinWeight[i] = p.MaxWeight[i] * pick(0, 0.5, 1)
			case 2:
				factor := pick(1e-9, 1e-4, 1e3)
				for j := range p.N() {
					p.Covariance[i][j] *= factor
					p.Covariance[j][i] *= factor
				}
			case 3:
				p.MinReturn = pick(p.Mean[i], -1e99)
			}
		}
		if p.Validate() == nil {
			return p
		}
	}
}

// The block of an asset that cannot be held is a billion times the objective, and the solver's terms are larger still.
func TestHugeBlockGivesAValidBound(t *testing.T) {
	for _, u := range []float64{0, 1e-300, 1e-12} {
		p := &fwpr.Problem{
			Covariance: fwpr.Matrix{
				{1.04e-18, 6.99e-10, 8.52e-15},
				{6.99e-10, 7.6, 1.82e-4},
				{8.52e-15, 1.82e-4, 1.3e-8},
			},
			MinReturn: math.Inf(-1),
			MinWeight: []float64{0.14, 0, 0},
			MaxWeight: []float64{0.52, u, 0.99},
		}
		optimum := 0.52*0.52*1.04e-18 + 2*0.52*0.48*8.52e-15 + 0.48*0.48*1.3e-8
		best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{})).Bound()
		checkAtMost(t, "bound ≤ optimum", best, optimum, 1e-9*optimum)
		if u == 0 {
			checkClose(t, "the best bound", best, optimum, 1e-4*optimum)
		}
	}
}

func TestExtremeNumbersGiveValidBounds(t *testing.T) {
	eachSeed(t, sized(150, 3000), func(t *testing.T, rng *rand.Rand) {
		ctx, p, plane := t.Context(), extremeProblem(rng), rng.IntN(2) == 0
		run, err := p.FrankWolfe(
			ctx,
			fwpr.Options{
				MaxIterations: 2,
				Plane:         plane,
				Direction:     fwpr.DirectionOptions{Stabilize: float64(rng.IntN(2)) * 1e-3},
			},
		)
		if err != nil {
			t.Fatal(err)
		}
		best, err := p.Best(ctx, fwpr.BestOptions{Plane: plane})
		if err != nil {
			t.Fatal(err)
		}
		s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{}))
		// JSON has no NaN and no infinity.
		if _, err := json.Marshal(stored{Trace: run, Best: best, Solution: s}); err != nil {
			t.Fatal(err)
		}
		// An optimum that drowns in the rounding of Q may stay unproved.
		if s.Status != fwpr.Optimal && s.Status != fwpr.Infeasible && !(s.X != nil && s.Objective < 1e-10*scaleOf(p)) {
			t.Errorf("not proved: %v", s)
		}
		// Brute force takes its pivots as they come, so it may miss the optimum here,
		// but any value that it gives is a portfolio's.
		upper := math.Inf(1)
		if s.X != nil {
			checkPortfolio(t, p, s)
			upper = s.Objective
		}
		if scaleOf(p) > 1e-3 && scaleOf(p) < 1e9 && math.Abs(p.Mean[0]) > 1e-100 {
			upper = min(upper, bruteForce(p))
		}
		checkAtMost(t, "bounds ≤ a portfolio", max(run.Bound(), best.Bound(), s.Bound), upper, 1e-9*scaleOf(p))
	})
}
