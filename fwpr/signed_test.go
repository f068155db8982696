package fwpr_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// boundedOptimum returns the least value of what the steps bound, by enumeration.
func boundedOptimum(p *fwpr.Problem) (optimum float64, feasible bool) {
	optimum, feasible = bruteforce.Best(p.Bounded().Statement())
	if gamma := p.Goal.RiskAversion; gamma > 0 {
		optimum *= -2 / gamma
	}
	return optimum, feasible
}

// withEquations adds up to two equations that small weights can meet.
func withEquations(rng *rand.Rand, p *fwpr.Problem) {
	for range max(0, rng.IntN(6)-3) {
		l := fwpr.Limit{Min: 0.1, Max: 0.1}
		for range p.N() {
			l.Coefficients = append(l.Coefficients, rng.NormFloat64()*float64(min(1, rng.IntN(5))))
		}
		p.Limits = append(p.Limits, l)
	}
}

func TestStepsBoundSignedProblems(t *testing.T) {
	eachSeed(t, sized(250, 1000), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), signedProblem(rng, 2+rng.IntN(4))
		withEquations(rng, p)
		if err := p.Validate(); err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
			t.Skip(err) // the weights have no limit
		}
		optimum, feasible := boundedOptimum(p)
		if err := p.Validate(); errors.Is(err, fwpr.ErrInfeasible) {
			if _, reached := bruteforce.Best(p.Statement()); reached {
				t.Fatalf("%v has a portfolio, but: %v", p, err)
			}
			return
		} else if !feasible {
			optimum = math.Inf(1)
		}
		plane := rng.IntN(2) == 0
		run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 3, Plane: plane}))
		best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{Plane: plane}))
		byCount := fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{Plane: plane, Nonnegative: rng.IntN(2) == 0}))
		size := scaleOf(p) + math.Abs(best.Bound())
		checkAtMost(t, "the bounds ≤ the optimum", max(run.Bound(), best.Bound(), byCount.Bound()), optimum, 1e-10*size)
		checkClose(t, "the bound by count again", fwpr.Must(p.RelaxByCount(ctx, byCount.Parts)).Bound(),
			byCount.Bound(), 1e-7*size)
		if best.Status == fwpr.Optimal {
			checkAtMost(t, "Frank-Wolfe ≤ Best", run.Bound(), best.Bound(), 1e-5*size)
		} else if !singular(p) {
			t.Logf("INEXACT %v %v opt %.8g %.8g %.8g %v", t.Name()[28:], plane, optimum, best.Bound(), run.Bound(), best.Rounds[len(best.Rounds)-1].Solver)
		}
		if ceiling, proved := run.Ceiling(); proved {
			checkAtMost(t, "Best ≤ the ceiling", best.Bound(), ceiling, 1e-8*size)
		}

		r, all := run.Last().Step.Relaxation, allAssets(p.N())
		g := fwpr.Must(p.Supergradient(r, all))
		other := fwpr.Must(p.Relax(ctx, randomDecomposition(t, rng, p, all.Pairs(), plane)))
		if r.Solver.Status == fwpr.Optimal {
			checkAtMost(t, "φ ≤ its supporting plane", other.Bound,
				r.Bound+r.Repair.Penalty+g.Slope(r.Decomposition, other.Decomposition), 1e-6*size)
			checkClose(t, "the shares", r.Shares.Total(), r.Bound, 1e-6*size+r.Repair.Penalty)
		} else {
			t.Logf("STALL %v %v %v", t.Name()[28:], r.Solver, p)
		}
		if s := fwpr.Must(p.Round(ctx, r)); s.X != nil {
			checkAtMost(t, "the optimum ≤ the rounded portfolio's value", optimum, s.Upper().Value, 1e-8*size)
		}

		least := math.Inf(1)
		held, out := fwpr.Fixed{}.Branch(rng.IntN(p.N()))
		for _, node := range []fwpr.Fixed{held, out} {
			if child, err := p.RelaxFixed(ctx, r.Decomposition, node); !errors.Is(err, fwpr.ErrInfeasible) {
				least = min(least, fwpr.Must(child, err).Bound)
			}
		}
		checkAtMost(t, "the lesser child ≤ the optimum", least, optimum, 1e-10*size)
	})
}

var _ = slices.Max[[]int]
