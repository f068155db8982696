package viz_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// generalProblems has one that rebalances a long-short portfolio, one without any limit, and one with fixed costs.
func generalProblems() map[string]*fwpr.Problem {
	const cases = "../cmd/fwpr/testdata/"
	read := func(name string, opts datasets.Options) *fwpr.Problem {
		p, _, err := datasets.Read(cases+name, opts)
		return fwpr.Must(p, err)
	}
	open := datasets.Is(math.Inf(1))
	return map[string]*fwpr.Problem{
		"long-short": read("shorts/market.csv", datasets.Options{
			MinWeight: datasets.Is(0.1), MaxWeight: datasets.Is(0.6), MaxAssets: 5, MaxShort: datasets.Is(0.3),
			Current: cases + "shorts/current.csv", MaxTrades: fwpr.AtMost(4), Budget: &fwpr.Range{Min: 0.9, Max: 1},
			Groups: cases + "shorts/sectors.csv", MaxGroup: datasets.Is(0.5),
		}),
		"open": read("shorts/market.csv", datasets.Options{
			MinWeight: datasets.Is(0), MaxAssets: 3, MaxShort: open, RiskAversion: datasets.Is(3),
		}),
		"costs": read("general/thresholds.json", datasets.Options{Budget: fwpr.Unlimited(), MaxShort: open}),
	}
}

func TestGeneralProblems(t *testing.T) {
	ctx := context.Background()
	for name, p := range generalProblems() {
		s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Certificate: true}))
		if slices.Min(s.X) >= 0 {
			t.Fatalf("%s has no short position", name)
		}
		views := map[string]viz.View{"solution": viz.SolutionPage(p, s), "proof": viz.ProofPage(p, s.Certificate)}
		run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 3}))
		r := run.Last().Step.Relaxation
		views["run"], views["gaps"] = viz.RunPage(run), viz.Stack(viz.Runs(run, run), viz.Gaps(s.Upper().Value, run))
		views["bycount"] = viz.ByCount(p, fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{DiagonalOnly: true})))
		if f := r.Fractional(); len(f) > 1 {
			pair := fwpr.Pair{H: f[0], K: f[1]}
			views["split"] = viz.Stack(viz.Split(p, fwpr.Must(r.MinNormSplit(pair))), viz.SplitNorm(p, r, pair))
		}
		for kind, v := range views {
			text, err := v.Static().HTML()
			text = regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(text, "")
			if err != nil || strings.Contains(text, "Inf") || strings.Contains(text, "NaN") {
				t.Errorf("the %s of %s has the error %v, or shows a number that is not finite", kind, name, err)
			}
			if p.HasCosts() && (strings.Contains(text, " variance") || strings.Contains(text, "volatility")) {
				t.Errorf("the %s of %s calls its objective a variance", kind, name)
			}
			if *screenshots != "" {
				fwpr.Must(0, v.Save(filepath.Join(*screenshots, name+"-"+kind+".html")))
			}
		}
		path := filepath.Join(t.TempDir(), "x.csv")
		fwpr.Must(0, viz.Portfolio(p, s).Table(0).Save(path))
		table := string(fwpr.Must(os.ReadFile(path)))
		if rows := strings.Count(table, "\n"); rows != 1+len(s.Holdings) || !strings.Contains(table, ",-") {
			t.Errorf("%s has the holdings %v, and the table\n%s", name, s.Holdings, table)
		}
	}
}

// No case that has the portfolio can be bounded above it.
func TestTheStarFollowsTheLegs(t *testing.T) {
	p := generalProblems()["long-short"]
	tags, starred := regexp.MustCompile(`<[^>]*>`), regexp.MustCompile(`★ &ensp;(impossible|variance ≥ (\S+))`)
	for trades := 3; trades <= 6; trades++ {
		p.Trading.MaxTrades = &trades
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
		text := tags.ReplaceAllString(fwpr.Must(viz.ProofTree(p, s.Certificate).HTML()), " ")
		cases := starred.FindAllStringSubmatch(text, -1)
		for _, c := range cases {
			if bound, err := strconv.ParseFloat(c[2], 64); err != nil || bound > s.Objective*(1+1e-6) {
				t.Errorf("with %d trades, the portfolio of variance %g is in the case %s", trades, s.Objective, c[0])
			}
		}
		if cases == nil {
			t.Errorf("with %d trades, no case has the portfolio", trades)
		}
	}
}

func TestNoGapIsAShareOfZero(t *testing.T) {
	p := four()
	run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 1}))
	p.Upper = fwpr.UpperBound{Source: fwpr.Heuristic}
	r := run.Last().Step.Relaxation
	r.Bound = -0.125
	open := fwpr.Solution{Status: fwpr.TimeLimit, X: make([]float64, 4), Bound: r.Bound}
	open.History = []fwpr.Snapshot{{Found: true, Bound: r.Bound}}
	rungs := viz.Bounds(p, viz.Named("first", r.Bound))
	for k, v := range []viz.View{
		viz.Relaxation(p, r), viz.Portfolio(p, open), viz.Closing(p, open), viz.Ladder(rungs, rungs),
	} {
		if got := text(t, v); !strings.Contains(strings.ReplaceAll(got, "−0.125", ""), "0.125") {
			t.Errorf("view %d does not give the gap as a difference: %s", k, got)
		}
	}
}

func TestThePlaneHasEveryEquation(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:8-o-a"))
	half := fwpr.Limit{Coefficients: []float64{1, 1, 1, 1, 0, 0, 0, 0}, Min: 0.5, Max: 0.5}
	rest := fwpr.Limit{Coefficients: []float64{0, 0, 0, 0, 2, 2, 2, 2}, Min: 1, Max: 1}
	for k, c := range []struct {
		budget     *fwpr.Range
		limits     []fwpr.Limit
		dimensions int
	}{
		{nil, nil, 7}, {nil, []fwpr.Limit{half}, 6}, {nil, []fwpr.Limit{half, rest}, 6},
		{&fwpr.Range{Min: 0.5, Max: 1}, nil, 8}, {&fwpr.Range{Min: 0.5, Max: 1}, []fwpr.Limit{half}, 7},
	} {
		p.Budget, p.Limits = c.budget, c.limits
		d := fwpr.Decomposition{Plane: true, Diagonal: make([]float64, p.N())}
		var values []float64
		for _, series := range viz.AllCharts(viz.Decomposition(p, d).Chart(4))[0].Series {
			for _, point := range series.Points {
				values = append(values, point.Y)
			}
		}
		margin := fwpr.Must(p.Margin(d))
		if len(values) != c.dimensions || math.Abs(slices.Min(values)-margin) > 1e-7*margin {
			t.Errorf("case %d: got the spectrum %v, want %d values from %v", k, values, c.dimensions, margin)
		}
	}
}
