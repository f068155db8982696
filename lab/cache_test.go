package lab

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

// stored returns the files of the cache.
func stored() []string {
	return fwpr.Must(filepath.Glob(filepath.Join(os.Getenv("GONB_TMP_DIR"), "lab-results", "*")))
}

// computes reports whether f makes any solver work.
func computes(f func()) bool {
	before := len(stored())
	current.out.report(fwpr.Progress{})
	f()
	return current.out.work.last.Stage != "" || len(stored()) > before
}

func TestStepsAreComputedOncePerInput(t *testing.T) {
	newKernel(t)
	p, opts := open("gen:5-n-a"), fwpr.Options{MaxIterations: 2}
	for i, change := range []func(){
		func() {},
		func() { p.MinWeight[0] /= 2 },
		func() { opts.Search.Wolfe = 0.5 },
		func() { opts.Plane = true },
		func() { opts.Direction.Stabilize = 1e-3 },
		func() { opts.Start = &fwpr.Decomposition{Diagonal: make([]float64, 5)} },
		func() { opts.Start.Diagonal[0] = 1 },
	} {
		change()
		want := fwpr.Must(p.FrankWolfe(t.Context(), opts))
		for _, fresh := range []bool{true, false} {
			var got fwpr.Trace
			if computes(func() { got = Must(p.FrankWolfe(Context(), opts)) }) != fresh {
				t.Errorf("after change %d, computing the run is not %v", i, fresh)
			}
			if !reflect.DeepEqual(got.Last().Step, want.Last().Step) || got.Last().Ceiling != want.Last().Ceiling {
				t.Errorf("after change %d the run is\n%v\nand without the cache\n%v", i, got, want)
			}
		}
	}
}

func TestEveryStepIsStored(t *testing.T) {
	newKernel(t)
	ctx, p := Context(), open("gen:8-o-a")
	run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 1}))
	for _, fresh := range []bool{true, false} {
		if computes(func() {
			r := Must(p.Relax(ctx, Must(p.Decompose(ctx, fwpr.DecomposeOptions{}))))
			d := Must(p.Direction(ctx, r.Decomposition, run.Last().Gradient, fwpr.DirectionOptions{}))
			if got := Must(p.LineSearch(ctx, r, d, fwpr.SearchOptions{})).Relaxation.Bound; got != run.Bound() {
				t.Errorf("the steps give %v, and the run %v", got, run.Bound())
			}
			Must(p.Sample(ctx, d, 0.5))
			Must(p.Round(ctx, r))
			Must(p.Best(ctx, fwpr.BestOptions{}))
			Must(p.RelaxByCount(ctx, Must(p.BestByCount(ctx, fwpr.BestOptions{})).Parts))
			Must(p.Frontier(ctx, fwpr.FrontierOptions{Points: 2}))
		}) != fresh {
			t.Errorf("computing the steps is not %v", fresh)
		}
	}
	p.Assets = []string{"a", "b", "c", "d", "e", "f", "g", "h"}
	if name := Must(p.Solve(ctx, fwpr.SolveOptions{})).Holdings[0].Name; !slices.Contains(p.Assets, name) {
		t.Errorf("after renaming, a holding is called %q", name)
	}
}

// Closures of one literal differ only in what they capture, and a map gives them in any order.
func TestRulesAlwaysRun(t *testing.T) {
	newKernel(t)
	p := open("gen:6-o-a")
	fixed := func(a float64) fwpr.Variant {
		step := func(context.Context, fwpr.State) (float64, error) { return a, nil }
		return fwpr.Variant{Options: fwpr.Options{MaxIterations: 3}, Step: step}
	}
	for pass, steps := range [][]float64{{0.1, 0.2, 0.5}, {0.5, 0.1, 0.2}} {
		nextCell(t).connect()
		for _, a := range steps {
			var got fwpr.Trace
			if computes(func() { got = Must(fixed(a).Run(Context(), p)) }) != (pass == 0) {
				t.Errorf("pass %d with the step %g does the wrong work", pass, a)
			}
			want := fwpr.Must(fixed(a).Run(t.Context(), p)).Bounds()
			if !slices.Equal(got.Bounds(), want) || !slices.Equal(Compare(p, fixed(a))[1].Bounds(), want) {
				t.Errorf("pass %d with the step %g gives %v, want %v", pass, a, got.Bounds(), want)
			}
		}
	}
}

func TestReadyMadeVariantsAreStored(t *testing.T) {
	newKernel(t)
	p := open("gen:6-n-a")
	for _, v := range variant.All() {
		v.Options.MaxIterations = 8
		want := Must(v.Run(Context(), p))
		if computes(func() {
			if got := Must(v.Run(Context(), p)); !slices.Equal(got.Bounds(), want.Bounds()) {
				t.Errorf("%s gave %v, and then %v", v.Name, want.Bounds(), got.Bounds())
			}
		}) {
			t.Errorf("%s was computed again", v.Name)
		}
	}
}

func TestCachedAs(t *testing.T) {
	k := newKernel(t)
	p, calls := open("gen:5-n-a"), 0
	count := func(key []any) int { return CachedAs(key, func() int { calls++; return calls }) }
	got := []int{count([]any{"a", p}), count([]any{"a", p.Clone()}), count([]any{"b", p})}
	p.MinWeight[0] /= 2
	got = append(got, count([]any{"a", p}))
	if !slices.Equal(got, []int{1, 1, 2, 3}) {
		t.Errorf("the calls gave %v", got)
	}
	if got := CachedAs([]any{"a", p}, func() string { return "text" }); got != "text" {
		t.Errorf("a result of another type gave %q", got)
	}
	wantExit(t, "no function", func() { CachedAs[int, int](0, nil) })
	wantExit(t, "not a plain value", func() { count([]any{count}) })
	CachedAs("lossy", func() struct{ A, b int } { return struct{ A, b int }{1, 2} })
	k.wantShown(t, "a part of it would be lost")
	CachedAs("cut", func() int { k.interrupt(); return 1 })
	nextCell(t)
	if got := CachedAs("cut", func() int { return 2 }); got != 2 {
		t.Error("a result was kept after an interrupt")
	}
}

func TestDamagedResultIsComputedAgain(t *testing.T) {
	newKernel(t)
	want := Solved(open("gen:5-p-a")).Upper
	for _, path := range stored() {
		if err := os.Truncate(path, 20); err != nil {
			t.Fatal(err)
		}
	}
	if got := Solved(open("gen:5-p-a")).Upper; got != want || got.Source != fwpr.Proved {
		t.Errorf("got %v, and before the damage %v", got, want)
	}
}

func TestSolved(t *testing.T) {
	newKernel(t)
	wantExit(t, "nil", func() { Solved(nil) })
	// Two assets at a half each are best, and all three at a third once l allows that.
	identity := fwpr.Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	p := Solved(&fwpr.Problem{Covariance: identity, MinWeight: []float64{0.4, 0.4, 0.4}})
	q := p.Clone()
	clear(q.MinWeight)
	wantExit(t, "edited", func() { Must(q.Gap(1.0 / 3)) })
	before, after := Must(p.Gap(1.0/3)), Must(Solved(q).Gap(1.0/3))
	if !Near(before, 1.0/3) || !Near(1+after, 1) || p.MaxWeight[2] != 1 {
		t.Errorf("the gaps are %g and %g, and the maximum weights %v", before, after, p.MaxWeight)
	}
	q.MinWeight, q.MaxWeight = []float64{0.6, 0.6, 0.6}, []float64{0.7, 0.7, 0.7}
	wantExit(t, "infeasible: no choice of assets", func() { Solved(q) })
	q.MinReturn = 1
	wantExit(t, "cannot be reached", func() { Solved(q) })
}

func TestUnfinishedSearchIsKept(t *testing.T) {
	k := newKernel(t)
	hard := func() *fwpr.Problem { return open("gen:300-n-a") }
	want := SolvedWithin(hard(), time.Nanosecond).Upper
	k.wantShown(t, "SolvedWithin gives it longer")
	if computes(func() {
		if got := SolvedWithin(hard(), time.Nanosecond).Upper; got != want || got.Source == fwpr.Proved {
			t.Errorf("got %v, and before %v", got, want)
		}
	}) {
		t.Error("the search was repeated")
	}
}

func TestSolvedStoresTheLeastVarianceUnderAGoal(t *testing.T) {
	newKernel(t)
	p := &fwpr.Problem{Covariance: fwpr.Matrix{{1, 0}, {0, 1}}, Mean: []float64{1, 2}, MinWeight: []float64{0.1, 0.1}}
	p.Goal.MaxVolatility = 1
	least := Must(Solved(p).UpperValue())
	if !Near(least, 0.5) || p.Upper.Source != fwpr.Proved || p.Goal.MaxVolatility != 1 {
		t.Errorf("the upper bound is %v, and the goal %v", p.Upper, p.Goal)
	}
	p.Goal.MaxVolatility = 0.7
	wantExit(t, "volatility of at least 0.7071", func() { Solved(p) })
}

// A limit of 0 is behind a pointer, and must not be taken for none.
func TestGoalsTradesAndCertificatesAreStored(t *testing.T) {
	newKernel(t)
	p, opts := open("gen:5-n-a"), fwpr.SolveOptions{}
	for i, change := range []func(){
		func() {},
		func() { opts.Certificate = true },
		func() { p.Goal.MaxSharpe = true },
		func() { p.Trading.Current = []float64{0.2, 0.2, 0.2, 0.2, 0.2} },
		func() { p.Trading.MaxTrades = fwpr.AtMost(0) },
		func() { *p.Trading.MaxTrades = 2 },
	} {
		change()
		want := fwpr.Must(p.Solve(t.Context(), opts))
		for _, fresh := range []bool{true, false} {
			var got fwpr.Solution
			if computes(func() { got = Must(p.Solve(Context(), opts)) }) != fresh {
				t.Errorf("after change %d, solving is not %v", i, fresh)
			}
			sameProof := bytes.Equal(Must(json.Marshal(got.Certificate)), Must(json.Marshal(want.Certificate)))
			if got.String() != want.String() || !sameProof {
				t.Errorf("after change %d the solution is\n%v\nand without the cache\n%v", i, got, want)
			}
		}
	}
}
