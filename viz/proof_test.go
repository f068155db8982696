package viz_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// byHand proves that the best single one of three uncorrelated assets is A. With d = diag(Q),
// nearly, and λ = 2, asset i's term is 0 if out, and Qᵢᵢ − 2 + 1 if held at its only weight of 1.
func byHand() (*fwpr.Problem, *certificate.Certificate) {
	p := &fwpr.Problem{
		Assets: []string{"A", "B", hostile}, Covariance: fwpr.Matrix{{1, 0, 0}, {0, 2, 0}, {0, 0, 4}},
		MinWeight: []float64{1, 1, 1}, MaxAssets: 1, MinReturn: math.Inf(-1),
	}
	leaf := func(why string) certificate.Step {
		return certificate.Step{Rule: certificate.Bound, Rows: []int{certificate.BudgetRow, certificate.HoldingsRow},
			Multipliers: []float64{2, -1}, Why: why}
	}
	split := func(asset int, r certificate.Range) certificate.Step {
		return certificate.Step{Rule: certificate.SplitRanges, Asset: asset, Ranges: []certificate.Range{r}}
	}
	const nearly = 1 - 1e-10
	bound := 0.25 // less than is proved
	return p, &certificate.Certificate{Version: 1, Bound: &bound, X: []float64{1, 0, 0}, Parts: []certificate.Part{{
		Decompositions: []certificate.Decomposition{{Assets: []int{0, 1, 2},
			Diagonal: []float64{nearly, 2 * nearly, 4 * nearly}, Plane: make([]float64, 3)}},
		Points: []certificate.Point{{}},
		Steps: []certificate.Step{split(2, certificate.Bought), leaf("reduced cost"),
			split(1, certificate.Out), leaf("pruned"), leaf("<i>mine")},
	}}}
}

func TestProofShowsWhatIsCheckedAndNotWhatIsClaimed(t *testing.T) {
	p, c := byHand()
	checkText(t, viz.ProofTree(p, c), "proved lower bound 1 ", "steps 5", "leaves 3", "variance ≥ 4 (+300%)", "B out ★",
		"B held &ensp;variance ≥ 2 (+100%)", "&lt;i&gt;mine, step 4")
	checkText(t, viz.ProofAssets(p, c), "can be held 3", "at the end 1", "reduced cost 0 2 B &lt;i&gt;mine 2 1")
	checkText(t, viz.ProofCosts(p, c), " 4 300% B 2 100%", "A 1 no cost proved")
	if html := markup(t, viz.ProofPage(p, c)); strings.Contains(html, `class="injected"`) || strings.Contains(html,
		"<i>") || strings.Contains(html, "0.25") {
		t.Errorf("a name, a label or the claim got through: %s", html)
	}
}

func TestRefusedProofsAreErrors(t *testing.T) {
	for want, edit := range map[string]func(*certificate.Certificate){
		"but only":         func(c *certificate.Certificate) { *c.Bound = 1.5 },
		"before the tree":  func(c *certificate.Certificate) { c.Parts[0].Steps = c.Parts[0].Steps[:4] },
		"no asset 7":       func(c *certificate.Certificate) { c.Parts[0].Steps[0].Asset = 7 },
		"are no portfolio": func(c *certificate.Certificate) { c.X[1] = 1 },
		"has no portfolio": func(c *certificate.Certificate) { c.X = nil },
		"fingerprint":      func(c *certificate.Certificate) { c.Fingerprint = "other" },
	} {
		p, c := byHand()
		edit(c)
		if err := viz.ProofCosts(p, c).Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if err := viz.ProofTree(four(), nil).Err(); err == nil || !strings.Contains(err.Error(), "no certificate") {
		t.Errorf("got %v", err)
	}
}

func TestLargeTreesStayLegible(t *testing.T) {
	p, c := byHand()
	split, leaf := certificate.Step{Rule: certificate.SplitWeight, Weight: 0.5}, c.Parts[0].Steps[1]
	var chain, full []certificate.Step
	for k := range 20000 {
		leaf.Why = fmt.Sprint("label ", k%50)
		chain = append(chain, split, leaf)
	}
	for full = append(full, leaf); len(full) < 20000; {
		full = slices.Concat([]certificate.Step{split}, full, full)
	}
	for name, steps := range map[string][]certificate.Step{"chain": append(chain, leaf), "full": full} {
		c.Parts[0].Steps = steps
		v := viz.ProofPage(p, c)
		checkText(t, v, fmt.Sprint("steps ", len(steps)), "too many to list")
		if html := markup(t, v); len(html) > 600e3 || strings.Count(html, "<details open>") > 16 {
			t.Errorf("the %s tree has %d bytes, and %d open lists", name, len(html),
				strings.Count(html, "<details open>"))
		}
	}
}

func TestEveryKindOfProofIsShown(t *testing.T) {
	t.Parallel()
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	current := []float64{0.3, 0.3, 0.2, 0.1, 0, 0, 0, 0}
	for name, edit := range map[string]func(*fwpr.Problem){
		"Sharpe ratio": func(p *fwpr.Problem) { p.Goal.MaxSharpe = true },
		"utility": func(p *fwpr.Problem) {
			p.Goal.RiskAversion, p.BenchmarkWeights = 5,
				slices.Repeat([]float64{0.125}, 8)
		},
		"after costs": func(p *fwpr.Problem) {
			p.Goal.MaxVolatility, p.Trading = 0.025, fwpr.Trading{Current: current, Fee: 1e-5}
		},
		"of at most 3": func(p *fwpr.Problem) { p.Trading = fwpr.Trading{Current: current, MaxTrades: fwpr.AtMost(3)} },
		"first 2 2 2 fixed the number held of 3 assets": func(p *fwpr.Problem) {
			p.Counts = []fwpr.Count{{Name: "first", Assets: []int{0, 1, 2}, Min: 2, Max: 2}}
		},
		"there is no portfolio": func(p *fwpr.Problem) { p.MaxWeight = slices.Repeat([]float64{0.2}, 8) },
	} {
		p := fwpr.Must(datasets.Open("gen:8-f60-b"))
		p.MaxAssets, p.MinReturn = 3, math.Inf(-1)
		edit(p)
		for _, ctx := range []context.Context{t.Context(), stopped} {
			sol := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Certificate: true}))
			v := viz.Stack(viz.SolutionPage(p, sol), viz.ProofPage(p, sol.Certificate))
			if ctx.Err() == nil {
				checkText(t, v, name)
			}
			if html := markup(t, v); strings.Contains(html, "NaN") || strings.Contains(html,
				"Inf") || strings.Contains(html, "%!") {
				t.Errorf("%s: not a number in %s", name, text(t, v))
			}
		}
	}
}

func TestACutRulesOutManyAssetsInOneStep(t *testing.T) {
	p, c := byHand()
	part := &c.Parts[0]
	part.Cuts = []certificate.Cut{{Assets: []int{1, 2}, Coefficients: []int{1, 1}}}
	part.Steps = []certificate.Step{
		{Rule: certificate.SplitCount, Row: certificate.FirstLimitRow}, part.Steps[3], part.Steps[1],
	}
	checkText(t, viz.ProofTree(p, c), "holdings among 2 assets ≤ 0 ★", "holdings among 2 assets ≥ 1 &ensp;")
	checkText(t, viz.ProofAssets(p, c), "can be held 3", "at the end 1", "2 assets reduced cost 0 1")
}
