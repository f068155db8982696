package viz_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// twoFactors has the variances 5, 10 and 18, of which 1, 1 and 1 are specific.
func twoFactors() *fwpr.Problem {
	return &fwpr.Problem{
		Factors: &fwpr.Factors{
			Names: []string{"market", hostile}, Exposures: [][]float64{{1, 0}, {0, 1}, {1, 1}},
			Covariance: fwpr.Matrix{{4, 2}, {2, 9}}, SpecificVariance: []float64{1, 1, 1},
		},
		Mean: []float64{1, 2, 3}, MinWeight: []float64{0.3, 0.3, 0.3}, MinReturn: math.Inf(-1),
	}
}

func TestAFactorModelShowsItsSourcesOfRisk(t *testing.T) {
	p := twoFactors()
	checkText(t, viz.Problem(p), "factors 2", "specific share of the variance 9.09%")
	// The exposures are (1, 0.5), so Fe = (5, 6.5), and the variance is 5 + 3.25 + 0.5.
	v := viz.Portfolio(p, fwpr.Solution{Status: fwpr.Feasible, X: []float64{0.5, 0, 0.5}, Objective: 8.75})
	checkText(t, v, "volatility from factors 2.872", "specific volatility 0.7071", "market 1 57.1%", "0.5 37.1%",
		"computed with the factor model")
	if strings.Contains(markup(t, v), `class="injected"`) {
		t.Error("a factor's name got through as markup")
	}
}

func TestAFactorModelHasTheFiguresOfItsFullMatrix(t *testing.T) {
	p := twoFactors()
	p.BenchmarkWeights = []float64{0.2, 0.3, 0.5}
	sol := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	sol.Stamp = fwpr.Stamp{}
	got, want := text(t, viz.Portfolio(p, sol).Table(0)), text(t, viz.Portfolio(fwpr.Must(p.Dense()), sol).Table(0))
	if got != want {
		t.Errorf("the holdings are %q, and with the full matrix %q", got, want)
	}
}

func TestEveryViewTakesAFactorModel(t *testing.T) {
	t.Parallel()
	r := compute("gen:8-k2-a", 2)
	for _, v := range slices.Concat(r.views(), r.pages()) {
		if err := v.build().Err(); err != nil {
			t.Errorf("%s: %v", v.name, err)
		}
	}
}

func TestALargeFactorModelHasSmallPages(t *testing.T) {
	t.Parallel()
	ctx, p := t.Context(), fwpr.Must(datasets.Open("gen:6000-k3-a"))
	p.MaxAssets, p.MinReturn = 4, math.Inf(-1)
	r := fwpr.Must(p.Relax(ctx, fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{}))))
	sol := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Gap: 0.5, Certificate: true}))
	index := p.Clone()
	index.Trading.Current = slices.Repeat([]float64{1.0 / 6000}, 6000)
	views := []viz.View{viz.RelaxationPage(p, r), viz.ProofPage(p, sol.Certificate),
		viz.SolutionPage(index, fwpr.Solution{Status: fwpr.Feasible, X: sol.X})}
	for k, v := range views {
		if err := v.Err(); err != nil {
			t.Fatal(err)
		}
		for _, c := range viz.AllCharts(v) {
			for _, s := range c.Series {
				if len(s.Points) >= p.N() || len(c.X.Names) >= p.N() {
					t.Errorf("view %d: the chart %q has every asset", k, c.Title)
				}
			}
		}
	}
	if rows := strings.Count(markup(t, viz.WithoutCharts(viz.Stack(views...))), "<tr>"); rows > 2000 {
		t.Errorf("the pages list %d rows", rows)
	}
	r.Decomposition.Diagonal[0] *= 2
	if err := viz.Decomposition(p, r.Decomposition).Err(); err == nil || !strings.Contains(err.Error(), "at most 5000") {
		t.Errorf("a diagonal beyond the specific variances gave %v", err)
	}
}
