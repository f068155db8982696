package fwpr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// sampleProblem draws a problem whose covariance is like one that a person saves: a
// sample that may have fewer rows than assets, with risks of very different sizes or a
// cash-like asset, and often rounded to eight decimals.
func sampleProblem(rng *rand.Rand, n int) *fwpr.Problem {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	for {
		rows, market, spread := 1+rng.IntN(n+2), pick(0, 0, 1), pick(0, 1, 3)
		common, sample := make([]float64, rows), make([][]float64, n)
		for k := range common {
			common[k] = market * rng.NormFloat64()
		}
		l := pick(0, 0.01, 0.05, 0.1, 0.1, 0.2, 1.0/3, 0.5)
		p := &fwpr.Problem{
			Covariance: fwpr.NewMatrix(n), MinReturn: pick(math.Inf(-1), 0.06),
			MinWeight: slices.Repeat([]float64{l}, n), MaxWeight: slices.Repeat([]float64{pick(1, 1, 0.6, 0.5)}, n),
		}
		for i := range sample {
			risk := 0.2 * math.Pow(10, -spread*rng.Float64())
			if rng.IntN(2*n) == 0 {
				risk = pick(1e-3, 1e-4, 0)
			}
			for _, shared := range common {
				sample[i] = append(sample[i], risk*(shared+rng.NormFloat64()))
			}
			p.Mean = append(p.Mean, pick(0.02, 0.05, 0.07, 0.1))
		}
		rounded := rng.IntN(3) > 0
		for i, row := range p.Covariance {
			for j := range row {
				for k := range rows {
					row[j] += sample[i][k] * sample[j][k] / float64(rows)
				}
				if rounded {
					row[j] = math.Round(row[j]*1e8) / 1e8
				}
			}
		}
		if rng.IntN(2) == 0 {
			p.MaxAssets = 1 + rng.IntN(n)
		}
		if p.Validate() == nil {
			return p
		}
	}
}

// rounding is what one evaluation in double precision can be off by, as a share of the
// largest variance.
const rounding = 1e-14

// checkSolve holds a solution to the optimum: its bound always, and its objective and
// gap as far as its status claims.
func checkSolve(t *testing.T, p *fwpr.Problem, s fwpr.Solution, gap, optimum float64) {
	t.Helper()
	if (s.Status == fwpr.Infeasible) != math.IsInf(optimum, 1) {
		t.Fatalf("the optimum is %g, and Solve gives %v", optimum, s)
	}
	if s.Status == fwpr.Infeasible {
		return
	}
	checkPortfolio(t, p, s)
	checkAtMost(t, "bound ≤ optimum", s.Bound, optimum, rounding*scaleOf(p))
	if s.Status == fwpr.Optimal {
		checkAtMost(
			t,
			"the gap of an optimal solution",
			s.Objective-s.Bound,
			max(gap*math.Abs(s.Objective), 1e-12*scaleOf(p)),
			0,
		)
	}
}

func TestSolveOnSavedCovariances(t *testing.T) {
	var unproved, solved atomic.Int64
	t.Cleanup(func() {
		t.Logf("%d of %d are not proved", unproved.Load(), solved.Load())
		if unproved.Load() > solved.Load()/200 {
			t.Error("that is too many")
		}
	})
	eachSeed(t, sized(400, 10000), func(t *testing.T, rng *rand.Rand) {
		p := sampleProblem(rng, 2+rng.IntN(8))
		s, optimum := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-6})), bruteForce(p)
		checkSolve(t, p, s, 1e-6, optimum)
		solved.Add(1)
		if s.Status != fwpr.Optimal && s.Status != fwpr.Infeasible {
			t.Log(s, optimum)
			unproved.Add(1)
		}
	})
}

// checkEveryBound runs every method that gives a bound. It checks that Relax takes each
// decomposition again, and that no bound beats one that is called optimal or converged.
func checkEveryBound(t *testing.T, p *fwpr.Problem, optimum float64) {
	t.Helper()
	ctx, floor := t.Context(), 1e-12*scaleOf(p)
	check := func(what string, r fwpr.Relaxation, err error) float64 {
		t.Helper()
		if err == nil {
			_, err = p.Relax(ctx, r.Decomposition)
		}
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		checkAtMost(t, what+" ≤ optimum", r.Bound, optimum, rounding*scaleOf(p))
		return r.Bound
	}
	best := func(what string, opts fwpr.BestOptions, beaten float64) float64 {
		t.Helper()
		b, err := p.Best(ctx, opts)
		check(what, b.Relaxation, err)
		if b.Status == fwpr.Optimal {
			checkAtMost(t, "another bound ≤ the optimal "+what, beaten, b.Bound(), max(1e-5*math.Abs(b.Bound()), floor))
		}
		return b.Bound()
	}
	highest := math.Inf(-1) // of the bounds that the next Best covers
	for _, plane := range []bool{false, true} {
		run, err := p.FrankWolfe(ctx, fwpr.Options{Plane: plane, MaxIterations: 6})
		last := run.Last()
		reached := check("Frank-Wolfe", last.Step.Relaxation, err)
		if last.Stop == fwpr.Converged {
			opts := fwpr.BestOptions{Plane: plane, DiagonalOnly: len(last.Gradient.Pairs) == 0}
			for _, g := range last.Gradient.Pairs {
				opts.Pairs = append(opts.Pairs, g.Pair)
			}
			checkAtMost(
				t,
				"best on its pairs ≤ a converged run",
				best("best on pairs", opts, reached),
				reached,
				max(1e-6*math.Abs(reached), floor),
			)
		}
		diagonal := best("best diagonal", fwpr.BestOptions{Plane: plane, DiagonalOnly: true}, run.Summary().First)
		highest = max(highest, reached, diagonal)
		highest = max(highest, best("best", fwpr.BestOptions{Plane: plane}, highest))
	}
	best("best with N", fwpr.BestOptions{Nonnegative: true}, highest)
	split, err := p.BestByCount(ctx, fwpr.BestOptions{Plane: true})
	if err == nil {
		_, err = p.RelaxByCount(ctx, split.Parts)
	}
	if err != nil {
		t.Fatalf("by count: %v", err)
	}
	checkAtMost(t, "by count ≤ optimum", split.Bound(), optimum, rounding*scaleOf(p))
}

func TestBoundsOnSavedCovariances(t *testing.T) {
	eachSeed(t, sized(80, 10000), func(t *testing.T, rng *rand.Rand) {
		p := sampleProblem(rng, 1+rng.IntN(8))
		checkEveryBound(t, p, bruteForce(p))
	})
}

// Two observations leave most portfolios of 40 assets without risk, so the optimum is
// that of a nonconvex problem in the rounding errors alone.
func TestAnOpenProofIsNotCalledOptimal(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	const n = 40
	p := &fwpr.Problem{
		Covariance: fwpr.NewMatrix(n),
		Mean:       make([]float64, n),
		MinWeight:  make([]float64, n),
		MaxWeight:  slices.Repeat([]float64{0.1}, n),
	}
	for i, row := range p.Covariance {
		for j := range row {
			row[j] = math.Round(0.3*math.Cos(float64(i*i-j*j))*1e8) / 1e8
		}
	}
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	checkSolve(t, p, s, 1e-4, s.Objective)
	if s.Status != fwpr.Feasible || s.Objective > 0 {
		t.Errorf("got %v", s)
	}
}

func openCase(name string) *fwpr.Problem { return open("testdata/statuses/" + name + ".json") }

func TestRoundedOptimaAreProved(t *testing.T) {
	for name, want := range map[string]float64{"optimal-with-open-gap": math.Inf(1), "optimal-but-beaten": 9.15e-10} {
		p := openCase(name)
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-6}))
		checkSolve(t, p, s, 1e-6, min(want, s.Objective))
		if s.Status != fwpr.Optimal || s.Objective > want {
			t.Errorf("%s: %v", name, s)
		}
	}
}

func TestSavedCovariancesGetHonestBounds(t *testing.T) {
	for _, name := range []string{"rounded-bound-fails", "rounded-plane-fails", "converged-early", "best-but-beaten"} {
		t.Run(name, func(t *testing.T) {
			p := openCase(name)
			checkEveryBound(t, p, bruteForce(p))
		})
	}
}

// With one asset the plane is a point, so any diagonal is feasible.
func TestHugeTermsPayForTheirRounding(t *testing.T) {
	p := openCase("one-asset")
	for size := 1e-3; size < 1e30; size *= 7.767 {
		r := fwpr.Must(p.Relax(t.Context(), fwpr.Decomposition{Plane: true, Diagonal: []float64{size}}))
		checkAtMost(t, "bound ≤ optimum", r.Bound, 0.009, rounding*0.009)
		if size > 1 && r.Repair.Penalty < 0x1p-52*size {
			t.Errorf("a diagonal of %g pays only %g", size, r.Repair.Penalty)
		}
	}
}

func TestEditedBoundsAreNotTrusted(t *testing.T) {
	p := open("gen:12-o-a")
	r := first(t, p)
	d := fwpr.Must(
		p.Direction(
			t.Context(),
			r.Decomposition,
			fwpr.Must(p.Supergradient(r, allAssets(p.N()))),
			fwpr.DirectionOptions{},
		),
	)
	want := fwpr.Must(p.LineSearch(t.Context(), r, d, fwpr.SearchOptions{}))
	edited := r
	edited.Bound *= 10
	checkClose(
		t,
		"the step's bound",
		fwpr.Must(p.LineSearch(t.Context(), edited, d, fwpr.SearchOptions{})).Relaxation.Bound,
		want.Relaxation.Bound,
		0,
	)
	checkClose(t, "Round's bound", fwpr.Must(p.Round(t.Context(), edited)).Bound, r.Bound, 0)
}

func TestFrontierOfEqualMeans(t *testing.T) {
	p := openCase("equal-means")
	for _, mean := range []float64{0.1, 0.07, -0.3, 0, 1e-3 / 3} {
		p.Mean = []float64{mean, mean, mean}
		f := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{}))
		if len(f.Points) != 1 {
			t.Fatalf("at the mean %g: %v", mean, f)
		}
		checkClose(t, "the one point's variance", f.Points[0].Solution.Objective, 1/(1/0.04+1/0.05+1/0.06), 1e-12)
	}
}

// The highest means nearly agree. That makes no outlier of the lowest, and the highest return is still reached.
func TestFrontierWithCloseMeans(t *testing.T) {
	eachSeed(t, sized(40, 5000), func(t *testing.T, rng *rand.Rand) {
		p, top := openCase("equal-means").Clone(), math.Pow(10, -3*rng.Float64())
		low := top * (1 - 20*rng.Float64())
		p.Mean, p.MaxWeight = []float64{low, top * (1 - math.Pow(10, -1-3*rng.Float64())), top}, []float64{1, 1, 1}
		f := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 2}))
		checkClose(t, "the first variance", f.Points[0].Solution.Objective, 1/(1/0.04+1/0.05+1/0.06), 1e-12)
		checkClose(t, "the last variance", f.Points[1].Solution.Objective, 0.06, 1e-8)
	})
}

func TestTheHighestMeanIsReachedBesideALowOne(t *testing.T) {
	for _, mean := range [][]float64{{-0.05, 1e-4, 2e-4}, {-5, 0.1, 0.11}, {-0.1, 0, 1e-5}} {
		p := openCase("equal-means").Clone()
		p.Mean, p.MinReturn, p.MinWeight, p.MaxWeight = mean, mean[2], []float64{0, 0, 0}, []float64{1, 1, 1}
		checkClose(t, "the variance", fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-9})).Objective, 0.06, 1e-10)
	}
}
