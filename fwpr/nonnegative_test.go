package fwpr_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

var withN = fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true}

// Q = 11ᵀ + 2I splits into R = (1 − c)·11ᵀ, D = (2 + c)·I and N = c(11ᵀ − I). With two
// holdings, φ is 1 − c for R and (2 + c)/2 for D.
func TestNonnegativeTermInClosedForm(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{3, 1, 1}, {1, 3, 1}, {1, 1, 3}}, Mean: make([]float64, 3), MaxAssets: 2,
		MinWeight: []float64{0.1, 0.1, 0.1}, MaxWeight: []float64{1, 1, 1},
	}
	for _, c := range []float64{0.25, 1} {
		d := fwpr.Decomposition{
			Diagonal:    []float64{2 + c, 2 + c, 2 + c},
			Nonnegative: fwpr.Matrix{{0, c, c}, {c, 0, c}, {c, c, 0}},
		}
		r := fwpr.Must(p.Relax(t.Context(), d))
		checkClose(t, "φ", r.Bound, (1-c)+(2+c)/2, 1e-8)
		checkClose(t, "the sum of the shares", r.Shares.Total(), r.Bound, 1e-8)
		checkClose(t, "an entry of the residual", fwpr.Must(p.Residual(d))[0][1], 1-c, 0)
	}
}

func TestBadNonnegativeTerms(t *testing.T) {
	for want, n := range map[string]fwpr.Matrix{
		"N has 2 rows for 3 assets":       {{0, 0}, {0, 0}},
		"row 1 has 2 entries":             {{0, 0, 0}, {0, 0}, {0, 0, 0}},
		"[0][2] of the decomposition's n": {{0, 0, -1e-30}, {0, 0, 0}, {-1e-30, 0, 0}},
		"is NaN":                          {{0, 0, math.NaN()}, {0, 0, 0}, {0, 0, 0}},
		"[0][1] is 0.1, but [1][0] is 0":  {{0, 0.1, 0}, {0, 0, 0}, {0, 0, 0}},
		"Q − D − ΣX − N is not positive":  {{0, 2, 0}, {2, 0, 0}, {0, 0, 0}},
	} {
		_, err := identityProblem().Relax(t.Context(), fwpr.Decomposition{Diagonal: make([]float64, 3), Nonnegative: n})
		checkError(t, err, want)
	}
}

func TestBoundsWithNAreBelowTheOptimum(t *testing.T) {
	eachSeed(t, sized(40, 4000), func(t *testing.T, rng *rand.Rand) {
		n := 4 + rng.IntN(7)
		p := fwpr.Must(datasets.Generate(n, datasets.Family(fmt.Sprint("f", 2+rng.IntN(n-2))), rng.Uint64()))
		p.MaxAssets = 1 + rng.IntN(4)
		best, optimum := fwpr.Must(p.Best(t.Context(), withN)), bruteForce(p)
		start := best.Relaxation.Decomposition
		run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{Start: &start, MaxIterations: 2}))
		checkAtMost(t, "bounds ≤ optimum", max(best.Bound(), run.Bound()), optimum, rounding*scaleOf(p))
		for i, row := range run.Last().Step.Relaxation.Decomposition.Nonnegative {
			for j, v := range row {
				checkClose(t, "an entry of N after the run", v, start.Nonnegative[i][j], 0)
			}
		}
	})
}

func TestNClosesTheGapOfASingularMarket(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	ctx, p := t.Context(), open("gen:90-f40-a")
	s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{}))
	checkPortfolio(t, p, s)
	if s.Status != fwpr.Optimal {
		t.Fatalf("not proved: %v", s)
	}
	without := fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Plane: true})).Bound()
	diagonal := fwpr.Must(p.Best(ctx, withN))
	blocks := fwpr.Must(p.Best(ctx, fwpr.BestOptions{Nonnegative: true, MaxPairs: 60}))
	checkAtMost(t, "the gap with N ≤ a third of that without", s.Objective-diagonal.Bound(), (s.Objective-without)/3, 0)
	checkAtMost(t, "diagonal ≤ blocks", diagonal.Bound(), blocks.Bound(), 0)
	checkAtMost(t, "blocks ≤ optimum", blocks.Bound(), s.Objective, 0)
	checkClose(
		t,
		"the bound afresh",
		fwpr.Must(p.Relax(ctx, blocks.Relaxation.Decomposition)).Bound,
		blocks.Bound(),
		1e-7*s.Objective,
	)
	if diagonal.Status == fwpr.Optimal || blocks.Status == fwpr.Optimal {
		t.Errorf("the first-order method proves nothing best: %v; %v", diagonal, blocks)
	}

	stopped, cancel := context.WithCancel(ctx)
	early := fwpr.Must(p.Best(fwpr.WithProgress(stopped, func(fwpr.Progress) { cancel() }), withN))
	checkAtMost(t, "the plain bound < an interrupted one", 1.01*without, early.Bound(), 0)
	checkAtMost(
		t,
		"an interrupted bound ≤ its φ",
		early.Bound(),
		fwpr.Must(p.Relax(ctx, early.Relaxation.Decomposition)).Bound,
		1e-8*s.Objective,
	)
	if early.Status != fwpr.Interrupted {
		t.Errorf("got %v", early)
	}
}

func TestMarketsAreProved(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	l := 0.01
	p, _, err := datasets.Read(
		reference.Path(t, "markets/Cov476.txt"),
		datasets.Options{Means: reference.Path(t, "markets/MRet476.txt"), MinWeight: &l},
	)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range reference.Table(t, "markets-values.csv") {
		if !long && i%8 != 2 {
			continue
		}
		p.MaxAssets, p.MinReturn = int(row.Value["max_assets"]), row.Value["min_return"]
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
		checkPortfolio(t, p, s)
		if known := row.Value["known"]; s.Status != fwpr.Optimal || s.Objective > known*(1+1e-4) ||
			s.Bound > known*(1+1e-7) {
			t.Errorf("%s: the known value is %g, and we have %v", row.Text["instance"], known, s)
		}
	}
}

// The checker confirms each proof. A long run takes 225 stocks, whose known portfolio is from a separate tabu search.
func TestTrackingIsProved(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	file, known := "indtrack4.txt", 2.3804395e-5
	if long {
		row := reference.Table(t, "tracking-values.csv")[0]
		file, known = row.Text["file"], row.Value["known"]
	}
	p, _, err := datasets.Read(reference.Path(t, "markets/"+file),
		datasets.Options{Benchmark: "Index", MinWeight: datasets.Is(0.01), MaxAssets: 10})
	if err != nil {
		t.Fatal(err)
	}
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
	checkCertificate(t, p, s)
	checkPortfolio(t, p, s)
	if s.Status != fwpr.Optimal || s.Objective > known*(1+1e-7) || s.Bound > known {
		t.Errorf("%s: the known value is %g, and we have %v", file, known, s)
	}
}
