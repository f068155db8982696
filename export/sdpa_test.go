package export_test

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/peer"
)

// checkWithCSDP solves the file that write makes. Its optimum must be want, with
// the sign that the file's first line announces.
func checkWithCSDP(t *testing.T, what string, want float64, write func(io.Writer) error) {
	t.Helper()
	if !peer.Installed("csdp") {
		t.Skip("csdp is not installed")
	}
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), "problem.dat-s")
	if err := write(&file); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if header, _, _ := bytes.Cut(file.Bytes(), []byte("\n")); bytes.Contains(header, []byte("is minus")) {
		want = -want
	}
	got, err := peer.CSDP.Solve(t.Context(), path, 1e-8)
	if err != nil || !(math.Abs(got-want) <= 1e-5*math.Abs(want)) {
		t.Errorf("%s: CSDP gives %.9g (%v), and we give %.9g", what, got, err, want)
	}
}

func TestCSDPAgrees(t *testing.T) {
	for _, name := range []string{"gen:12-o-a", "gen:20-n-b"} {
		for _, plane := range []bool{false, true} {
			ctx, p := t.Context(), fwpr.Must(datasets.Open(name))
			if plane {
				p.MaxAssets = 6
			}
			run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 2, Plane: plane}))
			var trace float64
			for _, d := range run.Iterations[0].Step.Relaxation.Decomposition.Diagonal {
				trace += d
			}
			checkWithCSDP(t, name+" trace", trace, func(w io.Writer) error { return export.Trace(w, p, plane) })

			last := run.Last()
			value := last.Gradient.Slope(fwpr.Decomposition{Diagonal: make([]float64, p.N())}, last.Direction.To)
			checkWithCSDP(t, name+" direction", value, func(w io.Writer) error {
				return export.Direction(w, p, fwpr.Decomposition{Plane: plane}, last.Gradient)
			})

			for _, members := range [][]int{nil, {0, 3, p.N() - 1}, {0, 1, 2, 3, 4, 5, 6, 7}} {
				pairs := fwpr.IndexSet{Members: members}.Pairs()
				best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: pairs == nil, Pairs: pairs, Plane: plane}))
				checkWithCSDP(t, name+" best", best.Bound(), func(w io.Writer) error { return export.Best(w, p, best.Options) })
			}
		}
	}
}

func TestCSDPAgreesWithANonnegativeTerm(t *testing.T) {
	ctx, p := t.Context(), fwpr.Must(datasets.Open("gen:12-n-a"))
	p.MaxAssets = 4
	for _, members := range [][]int{nil, {0, 3, 5, 11}} {
		pairs := fwpr.IndexSet{Members: members}.Pairs()
		opts := fwpr.BestOptions{DiagonalOnly: pairs == nil, Pairs: pairs, Plane: true}
		without := fwpr.Must(p.Best(ctx, opts))
		opts.Nonnegative = true
		best := fwpr.Must(p.Best(ctx, opts))
		if best.Bound() < without.Bound()*(1+1e-4) {
			t.Fatalf("N raises the bound only from %g to %g, which would test nothing", without.Bound(), best.Bound())
		}
		checkWithCSDP(t, "best", best.Bound(), func(w io.Writer) error { return export.Best(w, p, opts) })

		from := best.Relaxation.Decomposition
		last := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1, Start: &from})).Last()
		value := last.Gradient.Slope(fwpr.Decomposition{Diagonal: make([]float64, p.N())}, last.Direction.To)
		checkWithCSDP(t, "direction", value, func(w io.Writer) error { return export.Direction(w, p, from, last.Gradient) })
	}
}

// For a diagonal Q these constraints leave every y at 1, so the bound is the optimum.
func TestBestKeepsTheLimits(t *testing.T) {
	p := &fwpr.Problem{Covariance: fwpr.Matrix{{100, 0}, {0, 1e4}}, Mean: []float64{0, 0}, MinWeight: []float64{0.1, 0.1}, MaxWeight: []float64{1, 1}}
	write := func(w io.Writer) error { return export.Best(w, p, fwpr.BestOptions{DiagonalOnly: true}) }
	p.Limits = []fwpr.Limit{{Coefficients: []float64{2, 0}, Min: 0.4, Max: 1.6}}
	checkWithCSDP(t, "an upper limit", 100*0.8*0.8+1e4*0.2*0.2, write)
	p.Limits = []fwpr.Limit{{Coefficients: []float64{0, 1}, Min: 0.3, Max: math.Inf(1)}}
	checkWithCSDP(t, "a lower limit", 100*0.7*0.7+1e4*0.3*0.3, write)
	p.Limits, p.MinAssets = nil, 2
	checkWithCSDP(t, "two holdings", 100*0.9*0.9+1e4*0.1*0.1, write)
	p.MinAssets, p.Counts = 0, []fwpr.Count{{Assets: []int{1}, Min: 1, Max: 1}}
	checkWithCSDP(t, "a count", 181, write)
	p.Linear, p.FixedCost, p.Constant = []float64{10, 20}, []float64{0, 5}, 3
	checkWithCSDP(t, "costs", 181+11+5+3, write)
	p.Linear, p.FixedCost, p.Constant, p.Mean, p.Goal.RiskAversion = nil, nil, 0, []float64{10, 20}, 4
	checkWithCSDP(t, "a utility", 181-11.0/2, write)
}

func TestBadInput(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:5-p-a"))
	for what, err := range map[string]error{
		"a pair out of range": export.Best(io.Discard, p, fwpr.BestOptions{Pairs: []fwpr.Pair{{H: 1, K: 5}}}),
		"a short gradient":    export.Direction(io.Discard, p, fwpr.Decomposition{}, fwpr.Supergradient{}),
		"an empty problem":    export.Trace(io.Discard, &fwpr.Problem{}, false),
		"an infeasible split": export.LP(t.Context(), io.Discard, p, &fwpr.Decomposition{Diagonal: []float64{1e3, 0, 0, 0, 0}}),
	} {
		if err == nil {
			t.Errorf("%s was accepted", what)
		}
	}
}

func TestCSDPAgreesOnAFactorModel(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:6-k2-a"))
	p.BenchmarkWeights, p.MinReturn = []float64{0.1, 0.1, 0.1, 0.2, 0.2, 0.3}, 1e-4
	for _, row := range append(p.Factors.Covariance, p.Factors.SpecificVariance) {
		floats.Scale(1e4, row) // for CSDP's absolute tolerance
	}
	best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true}))
	checkWithCSDP(t, "a factor model", best.Bound(), func(w io.Writer) error { return export.Best(w, p, best.Options) })
}
