package fwpr_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestReplayAndResumeGiveTheRunsNumbers(t *testing.T) {
	for _, stabilize := range []float64{0, 0.05} {
		ctx, p := t.Context(), open("gen:14-n-c")
		opts := fwpr.Options{MaxIterations: 6, Direction: fwpr.DirectionOptions{Stabilize: stabilize}}
		run := fwpr.Must(p.FrankWolfe(ctx, opts))
		if len(run.Iterations) < 3 {
			t.Fatalf("too short a run to test: %v", run)
		}
		for k, it := range run.Iterations[1:] {
			before := run.Iterations[k]
			r := fwpr.Must(p.Relax(ctx, before.Step.Relaxation.Decomposition))
			set := fwpr.Must(p.IndexSet(r, opts.Index))
			g := fwpr.Must(p.Supergradient(r, set))
			dir := fwpr.Must(p.Direction(ctx, r.Decomposition, g, it.Direction.Options))
			step := fwpr.Must(p.LineSearch(ctx, r, dir, opts.Search))
			if !reflect.DeepEqual(set, it.Set) || !reflect.DeepEqual(g, it.Gradient) ||
				!reflect.DeepEqual(dir, it.Direction) ||
				!reflect.DeepEqual(step, it.Step) {
				t.Errorf(
					"t = %g: replaying iteration %d gives %v, and the run had %v",
					stabilize,
					it.Number,
					step,
					it.Step,
				)
			}
			opts.Resume = &before
			if rest := fwpr.Must(
				p.FrankWolfe(ctx, opts),
			).Last(); rest.Bound() != run.Bound() ||
				rest.Number != run.Last().Number {
				t.Errorf("t = %g: resuming after %d ends at %v, and the run at %v", stabilize, k, rest, run.Last())
			}
		}
	}
}

func TestStabilisationFallsTenfold(t *testing.T) {
	run := fwpr.Must(
		open(
			"gen:16-o-a",
		).FrankWolfe(
			t.Context(),
			fwpr.Options{MaxIterations: 6, Direction: fwpr.DirectionOptions{Stabilize: 10}},
		),
	)
	for k, want := range []float64{10, 1, 0.1} {
		checkClose(t, "t", run.Iterations[k+1].Direction.Options.Stabilize, want, 1e-15)
	}
	checkAtMost(t, "the run gains once t is small", 1.001*run.Summary().First, run.Bound(), 0)
}

func TestIndexSet(t *testing.T) {
	p := open("gen:6-p-a")
	r := fwpr.Relaxation{Y: []float64{1, 0, 1, 0.5, 0.1, 0.3}, Decomposition: fwpr.Decomposition{
		Diagonal: make([]float64, 6), Blocks: []fwpr.Block{{H: 0, K: 1, HH: 1, KK: 1}, {H: 0, K: 2}},
	}}
	for _, y := range r.Y {
		r.X = append(r.X, 0.2*y)
	}
	for _, b := range r.Decomposition.Blocks {
		r.Splits = append(r.Splits, fwpr.Must(r.MinNormSplit(b.Pair())))
	}
	set := fwpr.Must(p.IndexSet(r, fwpr.IndexOptions{MaxPairs: 6}))
	got := [][]int{set.Members, set.Assets(fwpr.Entered), set.Assets(fwpr.Left), set.Assets(fwpr.KeptOut)}
	if want := [][]int{{0, 1, 3, 5}, {3, 5}, {2}, {4}}; !reflect.DeepEqual(got, want) {
		t.Errorf("members, entered, left and kept out are %v, want %v", got, want)
	}
}

func TestCancellingLeavesAValidBound(t *testing.T) {
	p := open("gen:16-o-a")
	optimum := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8})).Objective
	cancelAfter := func(reports int) context.Context {
		ctx, cancel := context.WithCancel(t.Context())
		t.Cleanup(cancel)
		if reports == 0 {
			cancel()
		}
		return fwpr.WithProgress(ctx, func(fwpr.Progress) {
			reports--
			if reports == 0 {
				cancel()
			}
		})
	}
	for _, reports := range []int{0, 1, 3, 7, 15, 25, 35, 45} {
		run := fwpr.Must(p.FrankWolfe(cancelAfter(reports), fwpr.Options{}))
		best := fwpr.Must(p.Best(cancelAfter(reports), fwpr.BestOptions{Plane: true}))
		if run.Last().Stop != fwpr.Interrupted || best.Status != fwpr.Interrupted {
			t.Errorf("after %d reports the statuses are %q and %q", reports, run.Last().Stop, best.Status)
		}
		for _, r := range []fwpr.Relaxation{run.Last().Step.Relaxation, best.Relaxation} {
			checkAtMost(
				t,
				"bound ≤ its decomposition's",
				r.Bound,
				fwpr.Must(p.Relax(t.Context(), r.Decomposition)).Bound,
				0,
			)
			checkAtMost(t, "bound ≤ optimum", r.Bound, optimum, 0)
		}
	}
	if _, err := p.Decompose(cancelAfter(2), fwpr.DecomposeOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled step gave %v", err)
	}
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if stop := fwpr.Must(p.FrankWolfe(late, fwpr.Options{})).Last().Stop; stop != fwpr.TimeLimit {
		t.Errorf("past its deadline the run stopped with %q", stop)
	}
}

func TestInterruptedLargeRunKeepsItsDiagonal(t *testing.T) {
	p := open("gen:520-n-a")
	d := fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{Rule: fwpr.LeastEigenvalue}))
	want := fwpr.Must(p.Relax(t.Context(), d)).Bound
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := fwpr.Must(
		p.FrankWolfe(fwpr.WithProgress(ctx, func(fwpr.Progress) { cancel() }), fwpr.Options{Start: &d}),
	).Last()
	checkAtMost(t, "the interrupted bound ≤ φ", last.Bound(), want, 1e-7*want)
	// On a busy machine the grace period can run out, and the bound is then lower.
	if r := last.Step.Relaxation; math.Abs(r.Shares.Total()-want) < 1e-7*want {
		checkClose(t, "the bound at an optimal point", r.Bound, want, 1e-6*want)
	}
}

func TestGeneratedPairs(t *testing.T) {
	t.Parallel()
	names := []string{"gen:25-p-a", "gen:25-n-a", "gen:25-z-b", "gen:25-o-a"}
	if raced {
		names = names[:1]
	}
	for _, name := range names {
		for _, plane := range []bool{false, true} {
			p := open(name)
			all := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: plane}))
			for _, room := range []int{10, 280} {
				some := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: plane, MaxPairs: room}))
				checkAtMost(t, name+": some pairs ≤ all", some.Bound(), all.Bound(), 1e-6*all.Bound())
				if some.Status == fwpr.Optimal {
					checkClose(t, name+": a bound that is proved best", some.Bound(), all.Bound(), 1e-5*all.Bound())
				} else if room == 280 {
					checkClose(t, name+": the bound with most pairs", some.Bound(), all.Bound(), 1e-3*all.Bound())
				}
				if slices.ContainsFunc(some.Rounds, func(r fwpr.Round) bool { return r.Pairs > room }) {
					t.Errorf("%s: the rounds %v exceed %d pairs", name, some.Rounds, room)
				}
				// Frank-Wolfe can go on from any decomposition.
				start := some.Relaxation.Decomposition
				run := fwpr.Must(
					p.FrankWolfe(
						t.Context(),
						fwpr.Options{Start: &start, MaxIterations: 1, Index: fwpr.IndexOptions{MaxPairs: 10}},
					),
				)
				checkAtMost(t, name+": its start ≤ Frank-Wolfe", some.Bound(), run.Bound(), 0)
			}
		}
	}
}
