package fwpr_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

// checkCeilings holds each ceiling of a run against the best bound, found directly.
func checkCeilings(t *testing.T, p *fwpr.Problem, run fwpr.Trace, tolerance float64) {
	t.Helper()
	opts := fwpr.BestOptions{Plane: run.Options.Plane}
	best, last := fwpr.Must(p.Best(t.Context(), opts)).Bound(), run.Last()
	for _, it := range run.Iterations {
		if it.Ceiling > 0 {
			checkAtMost(t, "the best bound ≤ a ceiling", best, it.Ceiling, tolerance)
			checkAtMost(t, "the ceiling on the pairs ≤ that on all", it.PairCeiling, it.Ceiling, 0)
		}
	}
	for _, pair := range last.Gradient.Pairs {
		opts.Pairs = append(opts.Pairs, pair.Pair)
	}
	opts.DiagonalOnly = opts.Pairs == nil
	if last.PairCeiling > 0 {
		checkAtMost(
			t,
			"the best on the pairs ≤ their ceiling",
			fwpr.Must(p.Best(t.Context(), opts)).Bound(),
			last.PairCeiling,
			tolerance,
		)
	}
}

func TestAnyMeanOfPlanesGivesACeiling(t *testing.T) {
	eachSeed(t, sized(60, 2000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 2+rng.IntN(7))
		v := fwpr.Variant{Options: fwpr.Options{MaxIterations: 6, Plane: rng.IntN(2) == 0}}
		v.Pairs = func(context.Context, fwpr.State) ([]fwpr.Pair, error) {
			return fwpr.PairsOf(rng.Perm(p.N())[:rng.IntN(p.N()+1)]), nil
		}
		v.Planes = func(_ context.Context, s fwpr.State) (weights []float64, _ error) {
			for k, plane := range s.Planes {
				own := s.Run.Iterations[k].Step.Relaxation
				checkClose(
					t,
					"a plane where it touches",
					plane.At(own.Decomposition),
					own.Shares.Total(),
					1e-9*scaleOf(p),
				)
				checkAtMost(t, "φ ≤ a plane", s.Relaxation.Bound, plane.At(s.Relaxation.Decomposition), 1e-7*scaleOf(p))
				weights = append(weights, rng.ExpFloat64())
			}
			return weights, nil
		}
		v.Step = func(context.Context, fwpr.State) (float64, error) { return rng.Float64(), nil }
		checkCeilings(t, p, fwpr.Must(v.Run(t.Context(), p)), 1e-9*scaleOf(p))
	})
}

// On many assets the direction leaves out those without a slope. The stabilised direction
// does not, and with a tiny t it has the same maximum.
func TestIdleAssetsChangeNoDirection(t *testing.T) {
	t.Parallel()
	skipIfRaced(t)
	for _, plane := range []bool{false, true} {
		p := open("gen:60-p-a")
		run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 2, Plane: plane}))
		it := run.Last()
		full := fwpr.Must(
			p.Direction(t.Context(), it.Direction.From, it.Gradient, fwpr.DirectionOptions{Stabilize: 1e-12}),
		)
		checkClose(t, "the Frank-Wolfe gap", it.Direction.Gap, full.Gap, 1e-6*it.Bound())
		checkAtMost(t, "the residual is PSD", 0, fwpr.Must(p.Margin(it.Direction.To)), 1e-12*scaleOf(p))
		if !slices.Contains(it.Direction.To.Diagonal, 0) || it.Ceiling == 0 {
			t.Errorf("no asset was left out, or there is no ceiling: %v", run)
		}
		checkAtMost(
			t,
			"the best bound ≤ the ceiling",
			fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: plane, MaxPairs: 300})).Bound(),
			it.Ceiling,
			0,
		)
	}
}

func TestCeilingIsDroppedWhereItNoLongerHolds(t *testing.T) {
	p := open("gen:8-m-b")
	onPlane := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: true})).Relaxation.Decomposition
	run := fwpr.Must(
		fwpr.Variant{
			Options:    fwpr.Options{MaxIterations: 1},
			Correction: always(onPlane),
			Step:       always(1.0),
		}.Run(
			t.Context(),
			p,
		),
	)
	if ceiling, proved := run.Ceiling(); proved {
		t.Errorf("the ceiling %g off the plane is kept on it, at the bound %g", ceiling, run.Bound())
	}
	forged := run.Last()
	forged.Ceiling, forged.PairCeiling = forged.Bound()/2, forged.Bound()/2
	checkCeilings(
		t,
		p,
		fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{Resume: &forged, Plane: true, MaxIterations: 2})),
		0,
	)
}

func TestReadyMadeVariantsConverge(t *testing.T) {
	t.Parallel()
	skipIfRaced(t)
	p := open("gen:15-n-c")
	best, report := fwpr.Must(
		p.Best(t.Context(), fwpr.BestOptions{}),
	).Bound(), fwpr.Must(
		p.FrankWolfe(t.Context(), fwpr.Options{}),
	)
	checkAtMost(t, "the report's method stalls", report.Bound(), 0.999*best, 0)
	for _, v := range []fwpr.Variant{variant.Averaged(), variant.Bundle()} {
		v.Options.Tolerance = 5e-4
		run := fwpr.Must(v.Run(t.Context(), p))
		checkCeilings(t, p, run, 0)
		if run.Last().Stop != fwpr.Converged {
			t.Errorf("%s ends as %s", v.Name, run.Last().Stop)
		}
		checkClose(t, v.Name, run.Bound(), best, 5e-4*best)
		checkRoundTrip(t, run)
	}
}

func TestReadyMadeVariantsOnAwkwardProblems(t *testing.T) {
	eachSeed(t, sized(30, 1000), func(t *testing.T, rng *rand.Rand) {
		p, v := randomProblem(rng, 1+rng.IntN(6)), variant.All()[rng.IntN(3)]
		v.Options.MaxIterations, v.Options.Plane = 12, rng.IntN(2) == 0
		run := fwpr.Must(v.Run(t.Context(), p))
		checkAtMost(t, "bound ≤ optimum", run.Bound(), bruteForce(p), 1e-12*scaleOf(p))
		checkCeilings(t, p, run, 1e-9*scaleOf(p))
	})
}

func TestEachRunHasItsOwnMemory(t *testing.T) {
	problems := []*fwpr.Problem{open("gen:5-n-a"), open("gen:7-o-a"), open("gen:6-z-b")}
	for _, v := range variant.All() {
		v.Options.MaxIterations = 5
		together := make([][]float64, len(problems))
		var group sync.WaitGroup
		for k, p := range problems {
			group.Add(1)
			go func() {
				defer group.Done()
				together[k] = fwpr.Must(v.Run(t.Context(), p)).Bounds()
			}()
		}
		group.Wait()
		for k, p := range problems {
			if alone := fwpr.Must(v.Run(t.Context(), p)).Bounds(); !slices.Equal(alone, together[k]) {
				t.Errorf("%s gives %v alone, and %v beside other runs", v.Name, alone, together[k])
			}
		}
	}
	_, err := variant.Named("newton")
	checkError(t, err, "choose among averaged, pairwise, bundle")
}

func TestCombine(t *testing.T) {
	a := fwpr.Decomposition{Diagonal: []float64{4, 0, 8}, Blocks: []fwpr.Block{{H: 1, K: 2, HH: 4, HK: -4, KK: 8}}}
	b := fwpr.Decomposition{
		Plane:    true,
		Diagonal: []float64{0, 4, 4},
		Blocks:   []fwpr.Block{{H: 0, K: 1, HH: 4}, {H: 1, K: 2, KK: 4}},
	}
	want := fwpr.Decomposition{
		Plane:    true,
		Diagonal: []float64{1, 3, 5},
		Blocks:   []fwpr.Block{{H: 0, K: 1, HH: 3}, {H: 1, K: 2, HH: 1, HK: -1, KK: 5}},
	}
	if got := fwpr.Must(fwpr.Combine([]float64{2, 6}, a, b)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for text, weights := range map[string][]float64{
		"has 1 value for 2 decompositions": {1}, "decomposition 1 is -1": {2, -1},
		"is NaN": {math.NaN(), 1}, "no weight is positive": {0, 0},
	} {
		_, err := fwpr.Combine(weights, a, b)
		checkError(t, err, text)
	}
	_, err := fwpr.Combine([]float64{1, 1}, a, fwpr.Decomposition{})
	checkError(t, err, "has 0 assets")
	a.Fingerprint, b.Fingerprint = "one", "another"
	if _, err := fwpr.Combine([]float64{1, 1}, a, b); !errors.Is(err, fwpr.ErrForeign) {
		t.Errorf("two problems' decompositions gave %v", err)
	}
	_, err = fwpr.Variant{Planes: always([]float64{1, 1})}.Run(t.Context(), identityProblem())
	checkError(t, err, "iteration 1, the rule for the planes: the list of weights has 2 values for 1 plane")
}

func TestSearchStartsNearAShortStep(t *testing.T) {
	run := fwpr.Must(open("gen:20-n-a").FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 6}))
	for k, it := range run.Iterations[2:] {
		if last := run.Iterations[k+1].Step.Alpha; last >= 0.1 || it.Step.Trials[0].Alpha > 2*last {
			t.Errorf("after the step %g the search starts at %g", last, it.Step.Trials[0].Alpha)
		}
	}
	// A start that is far too short still reaches the maximum.
	it := run.Iterations[1]
	p, opts := run.Problem, fwpr.SearchOptions{Method: fwpr.NearExact}
	want := fwpr.Must(p.LineSearch(t.Context(), run.Iterations[0].Step.Relaxation, it.Direction, opts)).Relaxation.Bound
	it.Direction.From.LastStep = 1e-7
	checkClose(
		t,
		"the maximum",
		fwpr.Must(p.LineSearch(t.Context(), run.Iterations[0].Step.Relaxation, it.Direction, opts)).Relaxation.Bound,
		want,
		1e-7*want,
	)
}

func TestGapIsChecked(t *testing.T) {
	p := &fwpr.Problem{Covariance: fwpr.Matrix{{1, 0}, {0, 1}}, MinWeight: []float64{0.6, 0.6}}
	_, err := p.Gap(0.5)
	checkError(t, err, "solve it")
	p.Upper = fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Upper()
	checkClose(t, "the gap", fwpr.Must(p.Gap(0.5)), 0.5, 1e-12)
	checkClose(t, "the optimum with the defaults written out", fwpr.Must(p.WithDefaults().UpperValue()), 1, 1e-12)
	p.MinWeight[0] = 0
	if !errors.Is(second(p.Gap(0.5)), fwpr.ErrForeign) {
		t.Error("an edited problem still gives a gap")
	}
	p.Upper = fwpr.UpperBound{Source: fwpr.Proved}
	checkError(t, second(p.Gap(-1)), "no meaning")
}

func second[T any](_ T, err error) error { return err }

func TestOrderOfPairsDoesNotMatter(t *testing.T) {
	g := fwpr.Supergradient{Diagonal: []float64{1, 2, 3}, Pairs: []fwpr.PairGradient{
		{Pair: fwpr.Pair{H: 0, K: 1}, HH: 4, HK: 5, KK: 6}, {Pair: fwpr.Pair{H: 1, K: 2}, HH: 7, HK: 8, KK: 9},
	}}
	first, second, fresh := fwpr.Block{
		H:  0,
		K:  1,
		HH: 1,
		HK: 1,
		KK: 1,
	}, fwpr.Block{
		H:  1,
		K:  2,
		HK: 10,
	}, fwpr.Block{
		H:  0,
		K:  2,
		HH: 100,
		HK: 1,
		KK: 100,
	}
	for _, c := range []struct {
		blocks       []fwpr.Block
		slope, plane float64
	}{
		{[]fwpr.Block{first, second}, 95, 95},
		{[]fwpr.Block{second, first}, 95, 95}, {[]fwpr.Block{second, fresh}, 80, 480},
	} {
		d := fwpr.Decomposition{Diagonal: make([]float64, 3), Blocks: c.blocks}
		checkClose(t, "the slope", g.Slope(fwpr.Decomposition{}, d), c.slope, 0)
		checkClose(t, "the plane", fwpr.SupportingPlane{Slopes: g}.At(d), c.plane, 0)
	}
}
