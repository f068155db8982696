package export_test

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/internal/bruteforce"
	"github.com/perspective/perspective/internal/peer"
)

// needSCIP skips a test unless PERSPECTIVE_SCIP asks for it.
func needSCIP(t *testing.T) {
	if os.Getenv("PERSPECTIVE_SCIP") == "" {
		t.Skip("this takes scip and a minute: set PERSPECTIVE_SCIP=1")
	}
}

// checkWithSCIP solves p's LP file, whose optimum must be want.
func checkWithSCIP(t *testing.T, what string, p *fwpr.Problem, d *fwpr.Decomposition, want float64) {
	t.Helper()
	needSCIP(t)
	var model strings.Builder
	fwpr.Must(0, export.LP(t.Context(), &model, p, d))
	// SCIP's linear relaxation may stay unbounded while weights are, so they get a box that holds any optimum here.
	boxed := regexp.MustCompile(`(?m)^ (x\d+) free$`).ReplaceAllString(model.String(), " -1000 <= $1 <= 1000")
	path := filepath.Join(t.TempDir(), "model.lp")
	fwpr.Must(0, os.WriteFile(path, []byte(boxed), 0o600))
	// SCIP lets each row be off by 1e-6.
	got, err := peer.SCIP(t.Context(), path, 1e-6, time.Minute)
	zero := math.Abs(want) < 1e-12 && math.Abs(got) <= 1e-6
	if err != nil || got != want && !(math.Abs(got/want-1) <= 1e-4 || zero) {
		t.Errorf("%s: SCIP gives %.9g (%v), want %.9g", what, got, err, want)
	}
}

func TestSCIPAgrees(t *testing.T) {
	for _, name := range []string{"gen:4-o-a", "gen:5-n-a"} {
		ctx, p := t.Context(), fwpr.Must(datasets.Open(name))
		p.MaxAssets, p.Name = 3, `a \ name: [with] x^2`
		want := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Gap: 1e-6})).Objective
		checkWithSCIP(t, name+" plain", p, nil, want)
		for what, opts := range map[string]fwpr.BestOptions{
			"diagonal": {DiagonalOnly: true}, "pairs": {}, "pairs on the plane": {Plane: true},
			"a nonnegative term": {DiagonalOnly: true, Nonnegative: true},
		} {
			best := fwpr.Must(p.Best(ctx, opts))
			checkWithSCIP(t, name+" "+what, p, &best.Relaxation.Decomposition, want)
		}
	}
	p, d := withLargeTerm()
	checkWithSCIP(t, "a large nonnegative term", p, d, 3)
}

// optimumOfFile is what enumeration expects of p's LP file, and whether p has a portfolio.
func optimumOfFile(p *fwpr.Problem) (float64, bool) {
	best, found := bruteforce.Best(fwpr.Must(p.Dense()).Statement())
	switch {
	case !found || p.Goal.MaxSharpe && best <= 0:
		return math.Inf(1), found
	case p.Goal.MaxSharpe:
		return 1 / (best * best), true
	}
	return best, true
}

func TestSCIPAgreesOnEveryProblemAndGoal(t *testing.T) {
	for seed := range 48 {
		p := randomProblem(seed)
		if p.Goal.MaxSharpe && p.BenchmarkWeights != nil {
			continue // SCIP may find no bound on a singular Q with unbounded variables
		}
		want, _ := optimumOfFile(p)
		for _, d := range decompositions(t, p, seed) {
			checkWithSCIP(t, fmt.Sprint("seed ", seed), p, d, want)
		}
	}
}

// Daily variances are near 1e-5, which is hardly above a solver's tolerances.
func TestSCIPAgreesOnDailyPrices(t *testing.T) {
	needSCIP(t)
	for name, edit := range map[string]func(*fwpr.Problem){
		"variance":   func(*fwpr.Problem) {},
		"min-return": func(p *fwpr.Problem) { p.MinReturn = 0.7 * slices.Max(p.Mean) },
		"tracking":   func(p *fwpr.Problem) { p.BenchmarkWeights = slices.Repeat([]float64{1 / float64(p.N())}, p.N()) },
		"utility":    func(p *fwpr.Problem) { p.Goal.RiskAversion = 10 },
		"volatility": func(p *fwpr.Problem) { p.Goal.MaxVolatility = 0.012 },
		"sharpe":     func(p *fwpr.Problem) { p.Goal = fwpr.Goal{MaxSharpe: true, RiskFree: 1e-4} },
		"basis points": func(p *fwpr.Problem) {
			for _, row := range p.Covariance {
				floats.Scale(1e8, row)
			}
		},
		"trades": func(p *fwpr.Problem) {
			p.Goal.RiskAversion, p.Trading = 5, fwpr.Trading{Current: make([]float64, p.N()), Cost: 1e-4, Fee: 1e-5}
			p.Trading.Current[0], p.Trading.Current[1] = 0.5, 0.5
		},
	} {
		t.Run(name, func(t *testing.T) {
			p, _, err := datasets.Read("../notebooks/data/prices.csv", datasets.Options{
				MinWeight: datasets.Is(0.05), MaxAssets: 3, Exclude: []string{"Oak", "Pine", "Rowan", "Willow"},
			})
			if err != nil {
				t.Fatal(err)
			}
			edit(p)
			s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-7}))
			want := cmp.Or(s.Goal.Value, s.Objective)
			if p.Goal.MaxSharpe {
				checkWithSCIP(t, "plain", p, nil, 1/(want*want))
				return
			}
			checkWithSCIP(t, "plain", p, nil, want)
			for what, opts := range map[string]fwpr.BestOptions{
				"diagonal": {DiagonalOnly: true}, "plane": {DiagonalOnly: true, Plane: true},
				"pairs": {Pairs: fwpr.PairsOf([]int{0, 1, 2, 3, 4})}, "nonnegative": {DiagonalOnly: true, Nonnegative: true},
			} {
				best := fwpr.Must(p.Best(t.Context(), opts))
				checkWithSCIP(t, what, p, &best.Relaxation.Decomposition, want)
			}
		})
	}
}

// With Q = 100·I and the last asset barred, each optimum is plain to see.
func TestSCIPReadsTheOddCases(t *testing.T) {
	first := []float64{1, 0, 0}
	for what, test := range map[string]struct {
		edit func(*fwpr.Problem)
		want float64
	}{
		"a zero maximum":  {func(*fwpr.Problem) {}, 50},
		"no risk":         {func(p *fwpr.Problem) { p.Covariance = fwpr.NewMatrix(3) }, 0},
		"no returns":      {func(p *fwpr.Problem) { p.MinReturn = 0.1 }, math.Inf(1)},
		"one holding":     {func(p *fwpr.Problem) { p.MaxAssets = 1 }, 100},
		"a band":          {func(p *fwpr.Problem) { p.Limits = []fwpr.Limit{{Coefficients: first, Min: 0.2, Max: 0.3}} }, 58},
		"an equation":     {func(p *fwpr.Problem) { p.Limits = []fwpr.Limit{{Coefficients: first, Min: 0.8, Max: 0.8}} }, 68},
		"a forced second": {func(p *fwpr.Problem) { p.Covariance[1][1], p.MinAssets = 1e4, 2 }, 181},
	} {
		p := &fwpr.Problem{
			Covariance: fwpr.Matrix{{100, 0, 0}, {0, 100, 0}, {0, 0, 100}}, Mean: make([]float64, 3),
			MinWeight: []float64{0.1, 0.1, 0}, MaxWeight: []float64{1, 1, 0},
		}
		test.edit(p)
		checkWithSCIP(t, what, p, nil, test.want)
	}
}

func TestSCIPReportsItsTimeLimit(t *testing.T) {
	needSCIP(t)
	p, path := fwpr.Must(datasets.Open("gen:100-n-a")), filepath.Join(t.TempDir(), "model.lp")
	fwpr.Must(0, atomicfile.Write(path, func(w io.Writer) error { return export.LP(t.Context(), w, p, nil) }))
	_, err := peer.SCIP(t.Context(), path, 1e-6, 300*time.Millisecond)
	if stopped := (peer.TimeLimitError{}); !errors.As(err, &stopped) || stopped.Bound > fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Objective {
		t.Errorf("got %v", err)
	}
}
