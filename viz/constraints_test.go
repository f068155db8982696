package viz_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// market has a singular Q, limits, a least count and a benchmark, and its best
// decomposition has blocks and a nonnegative term.
var market = sync.OnceValue(func() results {
	ctx, p := context.Background(), fwpr.Must(datasets.Open("gen:12-f-a"))
	p.MinAssets, p.MaxAssets, p.Benchmark = 3, 4, hostile
	for g, name := range []string{hostile, "銀行", ""} {
		group := make([]float64, p.N())
		for i := g; i < p.N(); i += 3 {
			group[i] = 1
		}
		p.Limits = append(p.Limits, fwpr.Limit{Name: name, Coefficients: group, Min: 0.1, Max: 0.45})
	}
	p.Limits = append(p.Limits, fwpr.Limit{Name: "yield", Coefficients: p.Mean, Min: math.Inf(-1), Max: 1})
	return results{
		p: p, best: fwpr.Must(p.Best(ctx, fwpr.BestOptions{Nonnegative: true})),
		byCount:  fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true})),
		solution: fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{})),
		frontier: fwpr.Must(p.Frontier(ctx, fwpr.FrontierOptions{Points: 6})),
	}
})

func checkText(t *testing.T, v viz.View, parts ...string) {
	t.Helper()
	got := text(t, v)
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("want %q in %q", part, got)
		}
	}
}

// four returns uncorrelated assets of unit variance, with means 1 to 4.
func four() *fwpr.Problem {
	p := &fwpr.Problem{
		Covariance: fwpr.NewMatrix(4), Mean: []float64{1, 2, 3, 4}, MinReturn: math.Inf(-1),
		MinWeight: slices.Repeat([]float64{0.1}, 4), MaxWeight: slices.Repeat([]float64{1}, 4),
	}
	for i := range 4 {
		p.Covariance[i][i] = 1
	}
	return p
}

func TestEveryPageTakesLimitsTrackingAndN(t *testing.T) {
	t.Parallel()
	r := market()
	start := r.best.Relaxation.Decomposition
	run := fwpr.Must(r.p.FrankWolfe(t.Context(), fwpr.Options{Start: &start, MaxIterations: 1}))
	for name, v := range map[string]viz.View{
		"best": viz.BestPage(r.p, r.best), "by count": viz.ByCountPage(r.p, r.byCount),
		"solution": viz.SolutionPage(r.p, r.solution),
		"frontier": viz.FrontierPage(r.p, r.frontier),
		"run":      viz.Stack(viz.RunPage(run), viz.Direction(r.p, run.Last().Direction)),
	} {
		html := markup(t, v)
		for _, bad := range []string{`class="injected"`, "NaN", "Inf", "%!", "volatility", " variance ("} {
			if strings.Contains(html, bad) {
				t.Errorf("the %s page has %q", name, bad)
			}
		}
		checkText(t, v, "from 3 to 4 held", "limit 2 0.1 0.45 the weight of 4 assets", "yield – 1 a sum with",
			"against &lt;/script&gt;")
	}
	checkText(t, viz.Portfolio(r.p, r.solution), "squared tracking error (proved)", "mean excess return")
	checkCharts(t, "blocks and N", viz.Decomposition(r.p, start), 7, "nonnegative N", "blocks ΣX")
}

func TestLimitsSayHowTheyStand(t *testing.T) {
	p, first, open := four(), []float64{1, 0, 0, 0}, math.Inf(1)
	p.Limits = []fwpr.Limit{
		{Name: "a", Coefficients: first, Min: -open, Max: 0.4}, {Name: "b", Coefficients: first, Min: 0.4, Max: open},
		{Name: "c", Coefficients: first, Min: 0.4, Max: 0.4},
		{Name: "d", Coefficients: []float64{0, 1, 1, 0}, Min: 0, Max: 0.3},
		{Name: "e", Coefficients: []float64{1e-9, 0, 0, 0}, Min: 0, Max: 1e-9},
	}
	p.Counts = []fwpr.Count{{Name: "f", Assets: []int{1, 2, 3}, Max: 2}}
	v := viz.Portfolio(p, fwpr.Solution{Status: fwpr.Feasible, X: []float64{0.4, 0.2, 0.2, 0.2}, Objective: 0.25})
	checkText(t, v, "mean return 2.2", "volatility 0.5",
		"a – 0.4 0.4 at its max", "b 0.4 – 0.4 at its min", "c 0.4 0.4 0.4 fixed", "4e−10 slack",
		"d 0 0.3 0.4 broken the weight of 2 assets", "f – 2 3 broken the number held of 3 assets")
	checkCharts(t, "groups", v, 3, "Weight of each group")
}

func TestAnOutlierThatIsNotHeldBindsNoLimit(t *testing.T) {
	p, a := four(), []float64{10, 20, 30, 1e13}
	p.Limits = []fwpr.Limit{{Name: "a", Coefficients: a, Min: 0, Max: 21.5},
		{Name: "b", Coefficients: a, Min: 0, Max: 12}}
	checkText(t, viz.Portfolio(p, fwpr.Solution{Status: fwpr.Feasible, X: []float64{0.5, 0.5, 0, 0}}), "21.5 15 slack",
		"12 15 broken")
}

// Without thresholds the best ratio of uncorrelated unit assets is ‖μ‖, at x = μ/Σμ.
func TestFrontierMarksTheBestRatio(t *testing.T) {
	p := four()
	p.MinReturn = 100 // which a frontier ignores
	f := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Returns: []float64{2.5, 3, 3.5, 3.95}}))
	v := viz.FrontierPage(p, f)
	checkText(t, v, fmt.Sprintf("highest return/risk of these points %.4g at ρ = 3 ", math.Sqrt(30)),
		"portfolio with the highest return/risk", "minimum return ρ –")

	p.Mean = []float64{-1, -2, -3, -4}
	f = fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 2}))
	if got := text(t, viz.FrontierPage(p, f)); strings.Contains(got, "highest return/risk") {
		t.Errorf("no return is positive, yet one is marked: %s", got)
	}
}

func TestARoundThatWasNotPricedCountsNoViolatedPairs(t *testing.T) {
	r := tiny()
	r.best.Rounds = []fwpr.Round{{Pairs: 7}, {Pairs: 8, Priced: true}, {Pairs: 9, Violated: 2}}
	checkText(t, viz.Best(r.p, r.best), " 7 – ", " 8 0 ", " 9 2 ")
}

// The eigenvalues of a diagonal Q are its entries.
func TestAPageSamplesTheEigenvaluesOfALargeQ(t *testing.T) {
	t.Parallel()
	const n = 1001
	p := &fwpr.Problem{Covariance: fwpr.NewMatrix(n), MinWeight: make([]float64, n)}
	for i := range n {
		p.Covariance[i][i] = float64(i + 1)
	}
	checkText(t, viz.SolutionPage(p, fwpr.Solution{Status: fwpr.NotFound}), "Q on 1000 of its assets 1 to 1001")
}

func TestByCountShowsEachRange(t *testing.T) {
	p := four()
	r := fwpr.Must(p.Relax(t.Context(), fwpr.Decomposition{Diagonal: make([]float64, 4)}))
	low, high := r, r
	low.Bound, high.Bound = 0.2, 0.5
	b := fwpr.ByCount{Parts: []fwpr.CountPart{
		{MinAssets: 3, MaxAssets: 4, Relaxation: low}, {MinAssets: 1, MaxAssets: 1, Infeasible: true},
		{MinAssets: 2, MaxAssets: 2, Relaxation: high},
	}}
	p.Upper = fwpr.UpperBound{Value: 0.25, Source: fwpr.Proved}
	checkText(t, viz.ByCount(p, b), "lower bound 0.2 ", "gap 20%", "lowest bound at 3 to 4 holdings",
		"1 infeasible – – – 2 0.5 ")
}

func TestNonnegativeTerm(t *testing.T) {
	p := four()
	p.Covariance[0][1], p.Covariance[1][0] = 1, 1
	d := fwpr.Decomposition{Diagonal: []float64{1, 1, 1, 1},
		Nonnegative: fwpr.Matrix{{0, 1, 0, 0}, {1, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}}}
	checkText(t, viz.Decomposition(p, d), "largest entry of N 1", "feasible yes")
	checkText(t, viz.Relaxation(p, fwpr.Must(p.Relax(t.Context(), d))), "xᵀNx, left out of φ 0.125")
}

func TestBadPartsPointsAndN(t *testing.T) {
	p := four()
	r := fwpr.Must(p.Relax(t.Context(), fwpr.Decomposition{Diagonal: make([]float64, 4)}))
	with := func(edit func(fwpr.Matrix) fwpr.Matrix) fwpr.Relaxation {
		edited := r
		edited.Decomposition.Nonnegative = edit(fwpr.NewMatrix(4))
		return edited
	}
	entry := func(v float64) fwpr.Relaxation {
		return with(func(m fwpr.Matrix) fwpr.Matrix { m[1][2] = v; return m })
	}
	parts := func(parts ...fwpr.CountPart) viz.View { return viz.ByCountPage(p, fwpr.ByCount{Parts: parts}) }
	point := func(x ...float64) viz.View {
		return viz.FrontierPage(p, fwpr.Frontier{Points: []fwpr.FrontierPoint{{Solution: fwpr.Solution{X: x}}}})
	}
	for want, v := range map[string]viz.View{
		"N has 3 values for 4 assets": viz.Relaxation(p, with(func(m fwpr.Matrix) fwpr.Matrix { return m[:3] })),
		"row 2 of":                    viz.Relaxation(p, with(func(m fwpr.Matrix) fwpr.Matrix { m[2] = nil; return m })),
		"Nonnegative[1][2] is NaN":    viz.RelaxationPage(p, entry(nan)),
		"[1][2] of the":               viz.Decomposition(p, entry(-1).Decomposition),
		"not symmetric":               viz.Decomposition(p, entry(1).Decomposition),
		"no feasible part":            parts(),
		"3 to 2 holdings":             parts(fwpr.CountPart{MinAssets: 3, MaxAssets: 2}),
		"part 0 (1 holding)":          parts(fwpr.CountPart{MinAssets: 1, MaxAssets: 1}),
		"X has 1 value":               point(1),
		"X[3] is NaN":                 point(1, 0, 0, nan),
	} {
		if err := v.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// BenchmarkNonnegative476 has a dense N at the size of the S&P 500.
func BenchmarkNonnegative476(b *testing.B) {
	p := fwpr.Must(datasets.Open("gen:476-f-a"))
	best := fwpr.Must(p.Best(b.Context(), fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true}))
	for _, v := range []namedView{
		{"decomposition", func() viz.View { return viz.Decomposition(p, best.Relaxation.Decomposition) }},
		{"bestpage", func() viz.View { return viz.BestPage(p, best) }},
	} {
		b.Run(v.name, v.benchmark)
	}
}
