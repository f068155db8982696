package viz_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// The best ratio of uncorrelated unit assets is ‖μ‖, at x = μ/Σμ.
func TestAGoalHasItsOwnBound(t *testing.T) {
	p := four()
	p.Goal.MaxSharpe = true
	sol := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8}))
	for _, v := range []viz.View{viz.Portfolio(p, sol), viz.Closing(p, sol)} {
		checkText(t, v, fmt.Sprintf("Sharpe ratio (proved) %.5g", math.Sqrt(30)),
			fmt.Sprintf("upper bound %.5g", math.Sqrt(30)))
		if got := text(t, v); strings.Contains(got, "lower bound") {
			t.Errorf("the bound on the variance is shown: %s", got)
		}
	}
	best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{}))
	run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 1}))
	rungs := viz.Bounds(p, viz.Named("best", best.Bound()))
	for _, v := range []viz.View{viz.Best(p, best), viz.Relaxation(p, best.Relaxation), viz.Run(run), viz.Ladder(rungs),
		viz.Ladder(rungs, rungs)} {
		checkText(t, v, "leaves out: the goal of the best Sharpe ratio")
	}
}

// Against b = (1, 0, 0, 0), asset 3 has an excess return of 3 and a tracking error of √2.
func TestFiguresAreRelativeToBenchmarkWeights(t *testing.T) {
	p := four()
	p.BenchmarkWeights = []float64{1, 0, 0, 0}
	checkText(t, viz.Portfolio(p, fwpr.Solution{Status: fwpr.Feasible, X: []float64{0, 0, 0, 1}, Objective: 2}),
		"mean excess return 3 ", "3 1 0.1 1 3 1.414")
	// Q has the eigenvalues 0, 1, 1 and 4, and so no room for a diagonal on asset 0.
	checkText(t, viz.Problem(p), " to 4 ")
	checkText(t, viz.Decomposition(p, fwpr.Decomposition{Diagonal: []float64{0.5, 0, 0, 0}}), "feasible no")
}

func TestRebalancing(t *testing.T) {
	p, sol := four(), fwpr.Solution{Status: fwpr.Feasible, X: []float64{0, 0.5, 0.25, 0.25}}
	if err := viz.Rebalancing(p, sol).Err(); err == nil || !strings.Contains(err.Error(), "no current weights") {
		t.Errorf("got %v", err)
	}
	p.Assets, p.Goal.RiskAversion = []string{"<A>", "B", "C", "D"}, 2
	p.Trading = fwpr.Trading{Current: []float64{0.5, 0.5, 0, 0}, MaxTrades: fwpr.AtMost(3), Cost: 0.1, Fee: 0.05}
	checkText(t, viz.Rebalancing(p, sol), "trades 3 of at most 3", "turnover 1 ", "costs and fees 0.25",
		"after costs 1.5 2.5 ", "volatility 0.7071 0.6124", "holdings 2 3", "utility 1 2.125",
		"&lt;A&gt; 0.5 0 −0.5 C 0 0.25 +0.25")
	checkText(t, viz.Rebalancing(p, fwpr.Solution{Status: fwpr.Infeasible}), "No portfolio meets")
}
