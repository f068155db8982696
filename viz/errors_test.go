package viz_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// The property tests are seeded, unless -rapid.seed says otherwise.
func init() { _ = flag.Set("rapid.seed", "1") }

func TestForeignResults(t *testing.T) {
	r := small().renamed("other")
	r.p.MinReturn /= 2
	for _, v := range slices.Concat(r.views(), r.pages()) {
		if v.name == "problem" || v.name == "ladder" || v.name == "split" { // nothing stamped goes in
			continue
		}
		if err := v.build().Err(); !errors.Is(err, fwpr.ErrForeign) {
			t.Errorf("%s: got %v, want ErrForeign", v.name, err)
		}
	}
	if err := viz.Runs(small().plain, tiny().plain).Err(); !errors.Is(err, fwpr.ErrForeign) {
		t.Errorf("runs on two problems: got %v", err)
	}
}

func TestNoViewTakesANilProblem(t *testing.T) {
	r := tiny()
	pair := fwpr.Pair{K: 1}
	r.p, r.plain.Problem = nil, nil
	for _, v := range []viz.View{
		viz.Hull(nil), viz.IndexSet(nil, r.before, r.it.Set), viz.Supergradient(nil, r.it.Gradient),
		viz.Direction(nil, r.it.Direction), viz.LineSearch(nil, r.it.Step), viz.Split(nil, fwpr.Split{Pair: pair}),
		viz.SplitNorm(nil, r.before, pair), viz.ByCount(nil, r.byCount), viz.Ladder(r.rungs()), viz.Slider(r.plain),
	} {
		if err := v.Err(); err == nil || !strings.Contains(err.Error(), "it is nil") {
			t.Errorf("got %v", err)
		}
	}
}

func TestBadInput(t *testing.T) {
	r := small()
	p, inf := r.p, math.Inf(1)
	poisoned, short := r.before, r.before
	poisoned.X, short.Y = slices.Clone(poisoned.X), short.Y[:3]
	poisoned.X[3] = nan
	zeros := make([]float64, p.N())
	x := viz.Plot{X: []float64{1, 2}}
	for _, c := range []struct {
		view viz.View
		want string
	}{
		{viz.Problem(nil), "it is nil"},
		{viz.Problem(&fwpr.Problem{}), "no assets"},
		{viz.Relaxation(p, poisoned), "relaxation.X[3] is NaN"},
		{viz.Relaxation(p, short), "y has 3 values for 25 assets"},
		{viz.RelaxationPage(p, fwpr.Relaxation{}), "x has 0 values"},
		{viz.Decomposition(p, fwpr.Decomposition{}), "diagonal has 0 values"},
		{viz.Decomposition(p, fwpr.Decomposition{Diagonal: zeros, Blocks: []fwpr.Block{{H: 1, K: 25}}}), "asset 25"},
		{viz.IndexSet(p, r.before, fwpr.IndexSet{Members: []int{-1}}), "asset -1"},
		{viz.Supergradient(p, fwpr.Supergradient{Diagonal: zeros, Pairs: []fwpr.PairGradient{{}}}), "with itself"},
		{viz.Direction(p), "no direction"},
		{viz.Direction(p, fwpr.Direction{}), "diagonal has 0 values"},
		{viz.LineSearch(p, r.plain.Iterations[0].Step), "no line search"},
		{viz.LineSearch(p, r.it.Step, fwpr.Trial{Bound: inf}), "samples[0].Bound is +Inf"},
		{viz.Run(fwpr.Trace{}), "no problem"},
		{viz.Slider(fwpr.Trace{Problem: p}), "no iterations"},
		{viz.RunPage(fwpr.Trace{Problem: p, Iterations: make([]fwpr.Iteration, 1)}), "iteration 0"},
		{viz.Runs(), "no run"},
		{viz.Runs(r.plain, fwpr.Trace{}), "run 2 of 2"},
		{viz.Gaps(0, r.plain), "reference bound is 0"},
		{viz.Best(p, fwpr.Best{}), "x has 0 values"},
		{viz.Ladder(), "no instance"},
		{viz.Ladder(viz.Bounds(p)), "no bounds"},
		{viz.Ladder(viz.Bounds(p, viz.Named("a", 1), viz.Named("a", 2))), `named "a"`},
		{viz.Portfolio(p, fwpr.Solution{}), "no status"},
		{viz.Closing(p, fwpr.Solution{Status: fwpr.Optimal, X: []float64{1}}), "x has 1 value"},
		{viz.Frontier(p, fwpr.Frontier{}), "no points"},
		{viz.Envelope(0.4, 0.1), "l ≤ u"},
		{viz.Envelope(nan, 1), "l ≤ u"},
		{viz.Hull(p), "two assets"},
		{viz.Split(p, fwpr.Split{Pair: fwpr.Pair{K: 1}, Both: fwpr.Scenario{Y: 2}}), "infeasible"},
		{viz.SplitNorm(tiny().p, fwpr.Relaxation{X: []float64{0.5, 0.5}, Y: []float64{1, 1}}, fwpr.Pair{K: 1}),
			"cannot vary"},
		{viz.SplitNorm(tiny().p, fwpr.Relaxation{X: []float64{0.9, 0.1}, Y: []float64{0.5, 0.5}}, fwpr.Pair{K: 1}),
			"break"},
		{viz.Curves(x), "no curves"},
		{viz.Curves(x, viz.Of("a", 1, 2, 3)), `"a" has 3 values for 2 points`},
		{viz.Curves(x, viz.Of("a", 1, nan)), "curves[0].Y[1] is NaN"},
		{viz.Bars("", "", []string{"g"}, viz.Of("a", inf)), "+Inf"},
		{viz.Table("", []string{"x"}, viz.Of("a", 1), viz.Of("b", 1, 2)), `"b" has 2 values`},
		{viz.Profile("", viz.Of("a", 1), viz.Of("b", nan)), `"b" on instance 0`},
		{viz.Profile("", viz.Of("a", 0)), "must be positive"},
		{viz.Claim("c", true, viz.Named("x", math.Inf(1))), "Inf"},
		{viz.Script("absent.js"), "reading ECharts"},
		{viz.Script("doc.go"), "is not ECharts"},
		{viz.Problem(p).Chart(4), "no chart 4"},
		{viz.Beside(viz.Problem(p), viz.Stack(viz.Runs())).Titled("t").Static().Chart(0), "no run"},
	} {
		html, err := c.view.HTML()
		if err == nil || html != "" || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

// Odd but sound instances: one asset, a zero or singular Q, no ρ, fixed weights,
// extreme units and the budget plane.
func TestOddInstances(t *testing.T) {
	t.Parallel()
	scaled := func(c float64) func(*fwpr.Problem) {
		return func(p *fwpr.Problem) {
			for _, row := range p.Covariance {
				for j := range row {
					row[j] *= c
				}
			}
		}
	}
	for name, edit := range map[string]func(*fwpr.Problem){
		"one asset": func(p *fwpr.Problem) {
			*p = fwpr.Problem{Covariance: fwpr.Matrix{{2}}, Mean: []float64{1}, MinWeight: []float64{0.5},
				MaxWeight: []float64{1}}
		},
		"zero Q": scaled(0), "small units": scaled(1e-12), "large units": scaled(1e12),
		"no return": func(p *fwpr.Problem) { p.MinReturn, p.MaxAssets = math.Inf(-1), 3 },
		"fixed weights": func(p *fwpr.Problem) {
			p.MinWeight, p.MaxWeight = slices.Repeat([]float64{0.25}, p.N()), slices.Repeat([]float64{0.25}, p.N())
			p.SetMinReturn(0)
		},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, p := context.Background(), fwpr.Must(datasets.Open("gen:6-m-a"))
			edit(p)
			sol, proved := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{})),
				fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Certificate: true}))
			p.Upper = sol.Upper()
			run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{Plane: true, MaxIterations: 2}))
			it := run.Last()
			got := markup(t, viz.Stack(viz.RunPage(run), viz.Portfolio(p, sol), viz.Closing(p, sol),
				viz.ProofPage(p, proved.Certificate),
				viz.Supergradient(p, it.Gradient), viz.Direction(p, it.Direction), viz.LineSearch(p, it.Step)))
			if strings.Contains(got, "NaN") || strings.Contains(got, "Inf") {
				t.Errorf("not a number in %s", got)
			}
		})
	}
}

func TestAnyNumbersGiveAViewOrAnError(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 3),
		rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 5e-324, 1e100, nan, math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 3).Draw(t, "n")
		x, y := rapid.SliceOfN(number, n, n).Draw(t, "x"), rapid.SliceOfN(number, n, n).Draw(t, "y")
		views := []viz.View{
			viz.Curves(viz.Plot{X: x, LogX: rapid.Bool().Draw(t, "log x"), LogY: rapid.Bool().Draw(t, "log y")},
				viz.Of("a", y...)),
			viz.Bars("", "", make([]string, n), viz.Of("a", x...), viz.Of("b", y...)),
			viz.Profile("", viz.Of("a", x...), viz.Of("b", y...)),
		}
		v := rapid.SampledFrom(views).Draw(t, "view")
		html, err := v.HTML()
		if fmt.Sprint(err) != fmt.Sprint(v.Err()) || strings.Contains(codePattern.ReplaceAllString(html, ""), "NaN") {
			t.Fatalf("got error %v and %s", err, codePattern.ReplaceAllString(html, ""))
		}
	})
}
