package fwpr_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// always returns a rule with one answer.
func always[T any](answer T) fwpr.Rule[T] {
	return func(context.Context, fwpr.State) (T, error) { return answer, nil }
}

// reportsRules spells out the report's steps as rules. Each calls after on its
// state once it has its answer.
func reportsRules(p *fwpr.Problem, after func(fwpr.State)) fwpr.Variant {
	return fwpr.Variant{
		Patience: 1, Options: fwpr.Options{MaxIterations: 4},
		Pairs: func(_ context.Context, s fwpr.State) ([]fwpr.Pair, error) {
			defer after(s)
			return slices.Clone(s.Pairs), nil
		},
		Supergradient: func(_ context.Context, s fwpr.State) (fwpr.Supergradient, error) {
			defer after(s)
			return p.SupergradientOn(s.Relaxation, s.Pairs)
		},
		Direction: func(ctx context.Context, s fwpr.State) (fwpr.Decomposition, error) {
			defer after(s)
			d, err := p.Direction(ctx, s.Relaxation.Decomposition, s.Gradient, fwpr.DirectionOptions{})
			return d.To, err
		},
		Step: func(ctx context.Context, s fwpr.State) (float64, error) {
			defer after(s)
			step, err := p.LineSearch(ctx, s.Relaxation, s.Direction, fwpr.SearchOptions{})
			return step.Alpha, err
		},
	}
}

// scribble overwrites every number that can be reached from v.
func scribble(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		scribble(v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			scribble(v.Field(i))
		}
	case reflect.Slice:
		for i := range v.Len() {
			scribble(v.Index(i))
		}
	case reflect.Float64:
		v.SetFloat(1e9)
	case reflect.Int:
		v.SetInt(-7)
	default:
	}
}

func untimed(t fwpr.Trace) fwpr.Trace {
	for k := range t.Iterations {
		it := &t.Iterations[k]
		it.DirectionTime, it.SearchTime, it.Elapsed = 0, 0, 0
	}
	return t
}

func TestReportsStepsAsRulesGiveItsRun(t *testing.T) {
	p := open("gen:10-o-a")
	want := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 4}))
	got := fwpr.Must(reportsRules(p, func(s fwpr.State) {
		if len(s.Run.Iterations) != s.Number || s.Run.Last().Bound() != s.Relaxation.Bound ||
			s.Run.Problem.Fingerprint() != p.Fingerprint() {
			t.Errorf("iteration %d is shown the run\n%v", s.Number, s.Run)
		}
	}).Run(t.Context(), p))
	if len(got.Iterations) != 5 || len(want.Iterations) != 5 {
		t.Fatalf("got\n%v\nwant\n%v", got, want)
	}
	for k, bound := range want.Bounds() {
		checkClose(t, "the bound", got.Iterations[k].Bound(), bound, 1e-6*bound)
	}
	if got.Name != "own pairs, supergradient, direction, step" || want.Name != "" {
		t.Errorf("the runs are named %q and %q", got.Name, want.Name)
	}
	checkRoundTrip(t, got)
}

func TestRulesCannotEditTheRun(t *testing.T) {
	p := open("gen:10-o-a")
	want := fwpr.Must(reportsRules(p, func(fwpr.State) {}).Run(t.Context(), p))
	callers := p.Clone()
	got := fwpr.Must(reportsRules(p, func(s fwpr.State) {
		scribble(reflect.ValueOf(&s))
		scribble(reflect.ValueOf(callers))
	}).Run(t.Context(), callers))
	if !reflect.DeepEqual(untimed(got), untimed(want)) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestArbitraryRulesKeepTheBoundValid(t *testing.T) {
	eachSeed(t, sized(24, 1000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 2+rng.IntN(4))
		v := fwpr.Variant{Options: fwpr.Options{MaxIterations: 4, Plane: rng.IntN(2) == 0}}
		v.Pairs = func(context.Context, fwpr.State) ([]fwpr.Pair, error) {
			return fwpr.PairsOf(rng.Perm(p.N())[:rng.IntN(p.N()+1)]), nil
		}
		v.Step = func(context.Context, fwpr.State) (float64, error) { return float64(rng.IntN(5)) / 4, nil }
		if rng.IntN(2) == 0 {
			v.Supergradient = func(_ context.Context, s fwpr.State) (fwpr.Supergradient, error) {
				return s.Gradient.Average(s.Run.Last().Gradient, 4*rng.Float64()-2), nil
			}
		} else {
			v.Direction = func(_ context.Context, s fwpr.State) (fwpr.Decomposition, error) {
				return randomDecomposition(t, rng, p, s.Pairs, v.Options.Plane), nil
			}
		}
		run := fwpr.Must(v.Run(t.Context(), p))
		checkAtMost(t, "bound ≤ optimum", run.Bound(), bruteForce(p), 1e-9*scaleOf(p))
		if run.Bound() != slices.Max(run.Bounds()) || run.Summary().Final != run.Bound() ||
			run.Last().Stop == fwpr.Converged {
			t.Errorf("the run is summed up wrongly:\n%v", run)
		}
	})
}

func TestStepDownIsTakenAndTheBestBoundKept(t *testing.T) {
	p := open("gen:10-o-a")
	v := fwpr.Variant{
		Direction: always(fwpr.Decomposition{Diagonal: make([]float64, p.N())}),
		Step:      always(0.5),
		Options:   fwpr.Options{MaxIterations: 4},
	}
	run := fwpr.Must(v.Run(t.Context(), p))
	if start := first(
		t,
		p,
	); run.Bound() != start.Bound || run.Highest().Number != 0 || run.Last().Bound() >= start.Bound ||
		run.Last().Stop != fwpr.IterationLimit {
		t.Errorf("got\n%v", run)
	}
}

func TestOnlyTheReportsGapProvesConvergence(t *testing.T) {
	p := open("gen:10-o-a")
	flat := func(_ context.Context, s fwpr.State) (fwpr.Supergradient, error) {
		return s.Gradient.Average(fwpr.Supergradient{Diagonal: make([]float64, p.N())}, 1), nil
	}
	for name, v := range map[string]fwpr.Variant{
		"zero slopes":  {Supergradient: flat},
		"no direction": {Direction: always(first(t, p).Decomposition)},
		"no step":      {Step: always(0.0)},
	} {
		if last := fwpr.Must(v.Run(t.Context(), p)).Last(); last.Stop != fwpr.Stalled || last.Number != 1 {
			t.Errorf("%s: %s at iteration %d, want stalled at 1", name, last.Stop, last.Number)
		}
	}
	// For Q = I the first diagonal is all of Q, and nothing is better.
	v := fwpr.Variant{Pairs: always([]fwpr.Pair{{H: 0, K: 1}}), Patience: 2}
	if last := fwpr.Must(
		v.Run(t.Context(), identityProblem()),
	).Last(); last.Stop != fwpr.Converged ||
		last.Number != 2 {
		t.Errorf("own pairs: %s at iteration %d, want converged at 2", last.Stop, last.Number)
	}
}

func TestWrongAnswersOfRulesAreErrors(t *testing.T) {
	p := identityProblem()
	ones := []float64{1, 1, 1}
	withBlock := &fwpr.Decomposition{Diagonal: make([]float64, 3), Blocks: []fwpr.Block{{H: 0, K: 1, HH: 1, KK: 1}}}
	for want, v := range map[string]fwpr.Variant{
		"the rule for the pairs: the list has the pair (1, 1)": {Pairs: always([]fwpr.Pair{{H: 1, K: 1}})},
		"the pair (0, 3)":  {Pairs: always([]fwpr.Pair{{H: 3, K: 0}})},
		"the pair (-1, 0)": {Pairs: always([]fwpr.Pair{{H: -1, K: 0}})},
		"the rule for the supergradient: the supergradient's diagonal": {Supergradient: always(fwpr.Supergradient{})},
		"the supergradient's block (0, 1) is": {
			Supergradient: always(fwpr.Supergradient{
				Diagonal: ones, Pairs: []fwpr.PairGradient{{Pair: fwpr.Pair{K: 1}, HK: math.NaN()}},
			}),
		},
		"lacks the pair (0, 1)": {
			Supergradient: always(fwpr.Supergradient{Diagonal: ones}), Options: fwpr.Options{Start: withBlock},
		},
		"the rule for the direction: the decomposition is infeasible": {
			Direction: always(fwpr.Decomposition{Diagonal: []float64{9, 9, 9}}),
		},
		"result of another problem": {
			Direction: always(fwpr.Decomposition{Stamp: fwpr.Stamp{Fingerprint: "other"}, Diagonal: ones}),
		},
		"iteration 1, the rule for the step: α is 1.5": {Step: always(1.5)},
		"α is NaN":       {Step: always(math.NaN())},
		"α is -1":        {Step: always(-1.0)},
		"Patience is -1": {Patience: -1},
	} {
		_, err := v.Run(t.Context(), p)
		checkError(t, err, want)
	}
	own := errors.New("no idea")
	run, err := fwpr.Variant{
		Step: func(context.Context, fwpr.State) (float64, error) { return 0, own },
	}.Run(
		t.Context(),
		p,
	)
	if !errors.Is(err, own) || len(run.Iterations) != 1 {
		t.Errorf("got %v and the run\n%v", err, run)
	}
	_, err = fwpr.Variant{Step: always(1.0)}.Run(t.Context(), nil)
	checkError(t, err, "problem")
}

func TestInterruptInsideAnyRuleKeepsTheRun(t *testing.T) {
	p := open("gen:10-o-a")
	for calls := 5; calls <= 8; calls++ { // the four rules of iteration 2
		ctx, cancel := context.WithCancel(t.Context())
		left := calls
		run, err := reportsRules(p, func(fwpr.State) {
			left--
			if left == 0 {
				cancel()
			}
		}).Run(ctx, p)
		cancel()
		if err != nil || run.Last().Stop != fwpr.Interrupted || run.Last().Number != 2 ||
			run.Bound() != run.Iterations[1].Bound() {
			t.Errorf("cancelled in call %d: %v\n%v", calls, err, run)
		}
	}
}

func TestAverageTreatsAMissingPairAsNew(t *testing.T) {
	p := open("gen:10-o-a")
	r := first(t, p)
	wide := fwpr.Must(p.SupergradientOn(r, []fwpr.Pair{{H: 4, K: 2}, {H: 0, K: 1}, {H: 2, K: 4}}))
	narrow := fwpr.Must(p.SupergradientOn(r, nil))
	if len(wide.Pairs) != 2 || !reflect.DeepEqual(wide.Average(narrow, 0.5), wide) ||
		!reflect.DeepEqual(wide.Average(fwpr.Supergradient{}, 0.5), wide) {
		t.Errorf("averaging %+v at one point changed it", wide)
	}
	g := fwpr.Supergradient{
		Diagonal: []float64{4, 8},
		Pairs:    []fwpr.PairGradient{{Pair: fwpr.Pair{K: 1}, HH: 4, HK: 8, KK: 12}},
	}
	other := fwpr.Supergradient{
		Diagonal: []float64{0, 4},
		Pairs:    []fwpr.PairGradient{{Pair: fwpr.Pair{K: 1}, HH: 8, HK: -8}},
	}
	want := fwpr.Supergradient{
		Diagonal: []float64{3, 7},
		Pairs:    []fwpr.PairGradient{{Pair: fwpr.Pair{K: 1}, HH: 5, HK: 4, KK: 9}},
	}
	if got := g.Average(other, 0.25); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func ExampleVariant() {
	ctx, p := context.Background(), open("gen:25-o-b")
	mine := fwpr.Variant{
		Name: "averaged",
		Pairs: func(_ context.Context, s fwpr.State) ([]fwpr.Pair, error) {
			return fwpr.PairsOf(s.Relaxation.Fractional()), nil
		},
		Supergradient: func(_ context.Context, s fwpr.State) (fwpr.Supergradient, error) {
			return s.Gradient.Average(s.Run.Last().Gradient, 0.5), nil
		},
		Step: func(_ context.Context, s fwpr.State) (float64, error) { return 2 / float64(s.Number+2), nil },
	}
	ours, theirs := fwpr.Must(mine.Run(ctx, p)), fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{}))
	fmt.Printf("%s %.1f, the report %.1f\n", ours.Name, ours.Bound(), theirs.Bound())
	// Output:
	// averaged 21.9, the report 21.9
}
