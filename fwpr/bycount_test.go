package fwpr_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// With Q = I and weights from 0.4, the relaxation holds 2.5 assets and has the bound
// 0.4. Two assets have the variance 0.5, and three do not fit.
func TestByCountInClosedForm(t *testing.T) {
	p := identityProblem()
	checkClose(t, "the bound over all counts", fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{})).Bound(), 0.4, 1e-7)
	b := fwpr.Must(p.BestByCount(t.Context(), fwpr.BestOptions{}))
	checkClose(t, "the bound by count", b.Bound(), 0.5, 1e-7)
	if len(b.Parts) != 2 || b.Least().MaxAssets != 2 || !b.Parts[1].Infeasible || b.Status != fwpr.Optimal {
		t.Errorf("got %v", b)
	}
}

func TestEachPartBoundsItsOwnCounts(t *testing.T) {
	eachSeed(t, sized(60, 2000), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), randomProblem(rng, 9)
		opts := fwpr.BestOptions{Plane: rng.IntN(3) > 0, DiagonalOnly: rng.IntN(2) == 0}
		b := fwpr.Must(p.BestByCount(ctx, opts))
		for _, part := range b.Parts {
			within := p.Clone()
			within.MinAssets, within.MaxAssets = part.MinAssets, part.MaxAssets
			if optimum := bruteForce(
				within,
			); part.Infeasible && !math.IsInf(optimum, 1) ||
				part.Relaxation.Bound > optimum+rounding*scaleOf(p) {
				t.Errorf("%v, and its optimum is %g", part, optimum)
			}
		}
		checkClose(t, "the bound afresh", fwpr.Must(p.RelaxByCount(ctx, b.Parts)).Bound(), b.Bound(), 1e-9*scaleOf(p))
		if whole := fwpr.Must(p.Best(ctx, opts)).Bound(); b.Status == fwpr.Optimal {
			checkAtMost(t, "the unsplit bound ≤ by count", whole, b.Bound(), 1e-5*math.Abs(whole)+1e-12*scaleOf(p))
		}
	})
}

func TestRelaxByCountChecksItsParts(t *testing.T) {
	p := open("gen:16-n-a")
	b := fwpr.Must(p.BestByCount(t.Context(), fwpr.BestOptions{Plane: true, DiagonalOnly: true}))
	least := slices.IndexFunc(b.Parts, func(c fwpr.CountPart) bool { return c.MinAssets == b.Least().MinAssets })
	for want, spoil := range map[string]func([]fwpr.CountPart) []fwpr.CountPart{
		"none is for 1 holding": func(parts []fwpr.CountPart) []fwpr.CountPart { return parts[1:] },
		"none is for 16 holdings": func(parts []fwpr.CountPart) []fwpr.CountPart {
			parts[len(parts)-1].MaxAssets--
			return parts
		},
		"no range of counts": func(parts []fwpr.CountPart) []fwpr.CountPart { parts[0].MaxAssets = 0; return parts },
		"marked infeasible": func(parts []fwpr.CountPart) []fwpr.CountPart {
			parts[least].Infeasible = true
			return parts
		},
		"0 values for 16 assets": func(parts []fwpr.CountPart) []fwpr.CountPart {
			parts[least].Relaxation = fwpr.Relaxation{}
			return parts
		},
	} {
		_, err := p.RelaxByCount(t.Context(), spoil(slices.Clone(b.Parts)))
		checkError(t, err, want)
	}
	inflated := slices.Clone(b.Parts)
	inflated[least].Relaxation.Bound *= 2
	checkClose(t, "the bound afresh", fwpr.Must(p.RelaxByCount(t.Context(), inflated)).Bound(), b.Bound(), 0)
}

func TestByCountCancelled(t *testing.T) {
	p := open("gen:16-n-a")
	optimum := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Objective
	for after := 1; after < 120; after += 17 {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		b := fwpr.Must(p.BestByCount(fwpr.WithProgress(ctx, func(fwpr.Progress) {
			reports++
			if reports == after {
				cancel()
			}
		}), fwpr.BestOptions{Plane: true}))
		cancel()
		checkAtMost(
			t,
			"bound ≤ its parts afresh",
			b.Bound(),
			fwpr.Must(p.RelaxByCount(t.Context(), b.Parts)).Bound(),
			1e-7*optimum,
		)
		checkAtMost(t, "bound ≤ optimum", b.Bound(), optimum, 0)
		if reports >= after && b.Status != fwpr.Interrupted {
			t.Errorf("after %d reports: %v", after, b)
		}
	}
}
