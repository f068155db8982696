package fwpr_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// anyProblem draws a problem that the steps take, with any of their constraints.
func anyProblem(rng *rand.Rand, n int) *fwpr.Problem {
	for {
		p := randomProblem(rng, n)
		if rng.IntN(3) > 0 {
			p = signedProblem(rng, n)
		}
		if withEquations(rng, p); p.Validate() == nil {
			return p
		}
	}
}

func TestAnyAssetsGiveACeilingOrNone(t *testing.T) {
	eachSeed(t, sized(60, 3000), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), anyProblem(rng, 3+rng.IntN(4))
		opts := fwpr.BestOptions{Plane: rng.IntN(2) == 0, Nonnegative: rng.IntN(4) == 0}
		best := fwpr.Must(p.Best(ctx, opts))
		size := scaleOf(p) + math.Abs(best.Bound())
		for range 4 {
			assets := slices.Sorted(slices.Values(rng.Perm(p.N())[:1+rng.IntN(p.N())]))
			checkAtMost(t, "the best bound ≤ a restricted one", best.Bound(), p.CeilingOn(ctx, assets, opts), 1e-8*size)
		}
		opts.MaxPairs, opts.Gap = 1+rng.IntN(3), []float64{0, 1e-8, 0.01}[rng.IntN(3)]
		few := fwpr.Must(p.Best(ctx, opts))
		if few.Ceiling != 0 {
			checkAtMost(t, "the best bound ≤ the ceiling", best.Bound(), few.Ceiling, 1e-8*size)
		}
		if few.Status == fwpr.Optimal {
			checkAtMost(t, "the best bound ≤ one that is proved best", best.Bound(), few.Bound(), 1e-5*size)
		}
	})
}

func TestTooFewAssetsGiveNoCeiling(t *testing.T) {
	p := open("gen:10-o-a").Clone()
	p.MinReturn, p.MaxWeight = math.Inf(-1), slices.Repeat([]float64{0.3}, p.N())
	if ceiling := p.CeilingOn(t.Context(), []int{0, 1, 2}, fwpr.BestOptions{}); !math.IsInf(ceiling, 1) {
		t.Errorf("three weights of at most 0.3 give the ceiling %g", ceiling)
	}
}

func TestCeilingMeetsTheReferenceValues(t *testing.T) {
	eachReference(t, "small-values.csv", sized(3, 1), func(t *testing.T, p *fwpr.Problem, row reference.Row) {
		for column, plane := range map[string]bool{"best": false, "best_plane": true} {
			if want, ok := row.Value[column]; ok {
				best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: plane, Gap: 0.1}))
				checkAtMost(t, column+" ≤ the ceiling", want, best.Ceiling, 1e-5*want)
				checkAtMost(t, "the ceiling ≤ "+column+" and the gap", best.Ceiling, want, 0.1*want)
			}
		}
	})
}

func TestBestStopsAtItsCeiling(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	ctx, p := t.Context(), open("gen:80-z-a")
	best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{}))
	if best.Status != fwpr.Optimal || len(best.Rounds) < 2 {
		t.Fatalf("after %d rounds: %v", len(best.Rounds), best)
	}
	checkClose(t, "the ceiling", best.Ceiling, best.Bound(), 1e-5*best.Bound())

	loose := fwpr.Must(p.Best(ctx, fwpr.BestOptions{Gap: 0.01}))
	if loose.Status != fwpr.GapLimit || len(loose.Rounds) != 1 {
		t.Errorf("with a gap of 1%%, after %d rounds: %v", len(loose.Rounds), loose)
	}
	checkClose(t, "the first round's ceiling", loose.Ceiling, best.Ceiling, 1e-5*best.Bound())
	_, err := p.Best(ctx, fwpr.BestOptions{Gap: -1})
	checkError(t, err, "the option Gap is -1")

	it := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1})).Last()
	checkClose(t, "Frank-Wolfe's first ceiling", it.Ceiling, best.Ceiling, 1e-5*best.Bound())
	checkAtMost(t, "its ceiling on its pairs ≤ that", it.PairCeiling, it.Ceiling, 0)

	for _, calls := range []int{1, 30, 50, 65, 90} {
		running, stop := context.WithCancel(ctx)
		cut := fwpr.Must(p.Best(fwpr.WithProgress(running, func(fwpr.Progress) {
			if calls--; calls == 0 {
				stop()
			}
		}), fwpr.BestOptions{}))
		stop()
		if cut.Ceiling != 0 {
			checkAtMost(t, "the best bound ≤ the ceiling of an interrupted search", best.Bound(), cut.Ceiling, 0)
		}
	}
}
