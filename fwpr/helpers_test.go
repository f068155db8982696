package fwpr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// long says whether to run the tests at their full size, which takes minutes.
var long = os.Getenv("PERSPECTIVE_LONG") != ""

// raced says whether the race detector is on. It slows the solvers twentyfold, and
// a few cases show a race as well as many do.
var raced = func() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}()

// The random problems keep a few megabytes alive, so by default the collector would run hundreds of times a second.
func TestMain(m *testing.M) {
	debug.SetGCPercent(800)
	m.Run()
}

// sized returns quick, or full if long is set.
func sized(quick, full int) int {
	if long {
		return full
	}
	return quick
}

// skipIfRaced skips a long test whose code the shorter ones also run.
func skipIfRaced(t *testing.T) {
	if raced {
		t.Skip("too slow under the race detector")
	}
}

func open(name string) *fwpr.Problem { return fwpr.Must(datasets.Open(name)) }

// first returns the relaxation at the diagonal of largest trace.
func first(t testing.TB, p *fwpr.Problem) fwpr.Relaxation {
	return fwpr.Must(p.Relax(t.Context(), fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{}))))
}

func checkClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.1g", what, got, want, tolerance)
	}
}

func checkAtMost(t *testing.T, what string, low, high, tolerance float64) {
	t.Helper()
	if !(low <= high+tolerance) {
		t.Errorf("%s fails: %.12g > %.12g", what, low, high)
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %q, want one with %q", fmt.Sprint(err), want)
	}
}

// eachSeed runs a property in parallel for the seeds below count.
func eachSeed(t *testing.T, count int, property func(t *testing.T, rng *rand.Rand)) {
	t.Parallel()
	if raced {
		count = 1 + count/20
	}
	for seed := range uint64(count) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			property(t, rand.New(rand.NewPCG(seed, 0)))
		})
	}
}

// randomProblem draws a problem of n assets whose relaxation is feasible. It
// mixes in the awkward cases: singular Q, duplicate assets, a riskless asset,
// l = 0, l = u, negative means, no return constraint and a limit on holdings.
func randomProblem(rng *rand.Rand, n int) *fwpr.Problem {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	sometimes := func(times int) bool { return rng.IntN(times) == 0 }
	for {
		rank := n + 3
		if sometimes(4) {
			rank = 1 + rng.IntN(n)
		}
		factors, market := make([][]float64, n), between(0, 1)
		p := &fwpr.Problem{Covariance: fwpr.NewMatrix(n), MinReturn: between(-0.02, 0.06)}
		for i := range n {
			risk := math.Exp(between(-1, 1))
			for range rank {
				factors[i] = append(factors[i], risk*(market+rng.NormFloat64()))
			}
			if sometimes(8 * n) {
				clear(factors[i])
			} else if sometimes(6 * n) {
				factors[i] = factors[0]
			}
			l := between(0.5, 1.5) * min(0.6, 0.02*float64(n)+0.04)
			u := min(1.2, l+between(0.05, 0.3+2/float64(n)))
			if sometimes(12) && n < 9 {
				l = 0
			} else if sometimes(12) {
				u = l
			}
			p.Mean, p.MinWeight, p.MaxWeight = append(
				p.Mean,
				between(-0.05, 0.1),
			), append(
				p.MinWeight,
				l,
			), append(
				p.MaxWeight,
				u,
			)
		}
		for i, row := range p.Covariance {
			for j := range row {
				for k := range rank {
					row[j] += factors[i][k] * factors[j][k] / float64(rank)
				}
			}
		}
		if sometimes(5) {
			p.MinReturn = math.Inf(-1)
		}
		if sometimes(3) {
			p.MaxAssets = 1 + rng.IntN(n)
		}
		if p.Validate() == nil {
			return p
		}
	}
}

// scaleOf returns the largest variance, to set absolute tolerances by.
func scaleOf(p *fwpr.Problem) float64 {
	scale := 0.0
	for i, row := range p.Covariance {
		scale = max(scale, row[i])
	}
	if scale == 0 {
		return 1
	}
	return scale
}

// allAssets returns the index set of every asset.
func allAssets(n int) fwpr.IndexSet {
	var set fwpr.IndexSet
	for i := range n {
		set.Members = append(set.Members, i)
	}
	return set
}

// randomDecomposition returns an extreme decomposition on the given pairs: the
// direction of a random PSD gradient.
func randomDecomposition(
	t testing.TB,
	rng *rand.Rand,
	p *fwpr.Problem,
	pairs []fwpr.Pair,
	plane bool,
) fwpr.Decomposition {
	var g fwpr.Supergradient
	for range p.N() {
		g.Diagonal = append(g.Diagonal, rng.Float64())
	}
	for _, pair := range pairs {
		hh, kk := g.Diagonal[pair.H]*(1+0.1*rng.Float64()), g.Diagonal[pair.K]*(1+0.1*rng.Float64())
		g.Pairs = append(
			g.Pairs,
			fwpr.PairGradient{Pair: pair, HH: hh, KK: kk, HK: (4*rng.Float64() - 2) * math.Sqrt(hh*kk)},
		)
	}
	zero := fwpr.Decomposition{Diagonal: make([]float64, p.N()), Plane: plane}
	return fwpr.Must(p.Direction(t.Context(), zero, g, fwpr.DirectionOptions{})).To
}

// checkPortfolio checks a solution's weights against every constraint, and its
// objective against them.
func checkPortfolio(t *testing.T, p *fwpr.Problem, s fwpr.Solution) {
	t.Helper()
	var total, mean, variance float64
	var held int
	for i, x := range s.X {
		if x == 0 {
			continue
		}
		if x < p.MinWeight[i]-1e-9 || x > p.MaxWeight[i]+1e-9 {
			t.Errorf("weight %d is %g, outside [%g, %g]", i, x, p.MinWeight[i], p.MaxWeight[i])
		}
		total, mean, held = total+x, mean+x*p.Mean[i], held+1
		for j, other := range s.X {
			variance += x * p.Covariance[i][j] * other
		}
	}
	checkClose(t, "the sum of the weights", total, 1, 1e-9)
	checkAtMost(t, "ρ ≤ return", p.RequiredReturn(), mean, 1e-9*max(1, math.Abs(mean)))
	checkClose(t, "the objective", s.Objective, variance, 1e-12*scaleOf(p))
	for _, l := range p.Limits {
		var value float64
		for i, x := range s.X {
			value += x * l.Coefficients[i]
		}
		checkAtMost(t, l.String()+", from below", l.Min, value, 1e-9*max(1, math.Abs(value)))
		checkAtMost(t, l.String()+", from above", value, l.Max, 1e-9*max(1, math.Abs(value)))
	}
	if held < p.MinAssets || p.MaxAssets > 0 && held > p.MaxAssets || held != len(s.Holdings) {
		t.Errorf("%d assets are held, with %d holdings listed and K = %d", held, len(s.Holdings), p.MaxAssets)
	}
}
