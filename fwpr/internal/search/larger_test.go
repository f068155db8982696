package search

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// These tests have enough assets for the nonnegative term, its trial and the root's stages to take part.

// newLarger draws a market of n assets, of which at most k are held. Some have a limit on a sector.
func newLarger(rng *rand.Rand, n, k int) sample {
	p := certificate.Problem{
		MinWeight: slices.Repeat([]float64{[]float64{0.01, 0.1}[rng.IntN(2)]}, n),
		MaxWeight: slices.Repeat([]float64{1}, n), MaxAssets: k,
	}
	q, returns, market := dense.New(n, n), make([]float64, n), []float64{0.2, 0.6, 1}[rng.IntN(3)]
	for range n/2 + rng.IntN(2*n) {
		common := market * rng.NormFloat64()
		for i := range returns {
			returns[i] = common + (1+float64(i%7)/10)*rng.NormFloat64()
		}
		for i, v := range returns {
			dense.Axpy(q.Row(i), v, returns)
		}
	}
	sector := certificate.Limit{Coefficients: make([]float64, n), Min: math.Inf(-1), Max: 0.3}
	for i := range n {
		p.Covariance, sector.Coefficients[i] = append(p.Covariance, q.Row(i)), float64(rng.IntN(2))
	}
	if rng.IntN(3) == 0 {
		p.Limits = append(p.Limits, sector)
	}
	return sample{compile(p, 1), p, optimumBySupports(p)}
}

func eachLarger(t *testing.T, property func(*testing.T, sample)) {
	sizes := [][2]int{{22, 5}, {24, 4}, {26, 5}, {30, 5}, {34, 4}, {42, 5}, {45, 4}, {50, 4}, {60, 4}, {80, 4}}
	if os.Getenv("PERSPECTIVE_LONG") != "" {
		sizes = slices.Repeat(append(sizes, [2]int{60, 5}, [2]int{80, 5}), 10)
	} else if testing.Short() {
		sizes = sizes[:2]
	}
	for seed, size := range sizes {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			property(t, newLarger(rand.New(rand.NewPCG(uint64(seed), 7)), size[0], size[1]))
		})
	}
}

// With the incumbent frozen above the optimum, the search must reach the optimal support, and every bound on the
// way there must hold. A checker must then find the same bound in the proof.
func TestFrozenIncumbentHidesNoWrongPruning(t *testing.T) {
	eachLarger(t, func(t *testing.T, p sample) {
		spec, format := p.statement()
		for _, settings := range []Settings{{}, {Record: format}, {firstOrder: true}, {enumerate: true}} {
			settings.NodeBytes = 1 << 30
			s := p.newTree(settings)
			s.freeze(s.subproblem, 1.002*p.optimum)
			s.progress = func(s *tree) { p.checkBound(t, s.bound()) }
			s.run(t.Context(), t.Context())
			p.checkBound(t, s.bound())
			if s.bound() < p.optimum*(1-1e-8) {
				t.Errorf("%+v: the bound ends at %.12g, and the optimum is %.12g", settings, s.bound(), p.optimum)
			}
			if settings.Record != nil {
				c := certificate.Certificate{
					Version: certificate.Version, Parts: []certificate.Part{s.proof().part(format)},
				}
				if r, err := certificate.Check(t.Context(), spec, &c); err != nil || r.Bound < p.optimum*(1-1e-8) ||
					r.Bound > p.optimum {
					t.Errorf("the proof gives %.12g and %v, and the optimum is %.12g", r.Bound, err, p.optimum)
				}
			}
		}
	})
}

// With as many holdings as assets but one, the best diagonal is nearly exact. The trial of the nonnegative
// term then fails, and must leave a bound.
func TestDiscardedTrialLeavesABound(t *testing.T) {
	var discarded int
	for seed := range uint64(10) {
		p := newLarger(rand.New(rand.NewPCG(seed, 8)), 9, 8)
		s := p.newTree(Settings{}).newSubtree()
		s.freeze(s.subproblem, 2*p.optimum)
		n := s.newRoot(s.quickDiagonal(t.Context(), problem.Indices(p.N())))
		n.plan.needs = nonnegativeTerm
		if s.solve(t.Context(), &n) &&
			s.tryNonnegative(t.Context(), t.Context(), &n) && n.plan.needs == bestDiagonal {
			discarded++
		}
		p.checkBound(t, s.unit*min(s.closed, n.bound.value))
	}
	if discarded == 0 {
		t.Error("no trial was discarded")
	}
}

// A reformulation's objective never exceeds the variance at a portfolio, whatever shift an early iterate needs.
func TestFirstOrderPaysForItsShift(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for _, size := range []int{30, 45, 80} {
		s := newLarger(rng, size, 3).newTree(Settings{}).newSubtree()
		s.freeze(s.subproblem, math.Inf(1))
		n := s.newRoot(s.quickDiagonal(t.Context(), problem.Indices(size)))
		s.stage(t.Context(), t.Context(), &n)
		for k, i := range n.assets { // one holding has no product to drop, so there the two agree
			got, want := n.hessian.At(k, k)/2+n.linear[k]+n.diagonal[k]+n.Cost.Constant, s.Q.Diagonal(i)/s.unit
			if len(s.Rows) == 0 && got > want*(1+1e-12) {
				t.Fatalf("at asset %d alone, of %d, the objective is %.12g and the variance %.12g", i, size, got, want)
			}
		}
	}
}

// Three holdings of 0.1 fill a sector of 0.3, though their rounded sum is a little more.
func TestSectorThatIsExactlyFull(t *testing.T) {
	for _, c := range []struct{ l, room float64 }{{0.1, 0.3}, {0.2, 0.6}, {0.07, 0.21}, {0.14, 0.42}} {
		p := certificate.Problem{
			MinWeight: slices.Repeat([]float64{c.l}, 6), MaxWeight: slices.Repeat([]float64{1}, 6), MaxAssets: 5,
			Limits: []certificate.Limit{{Coefficients: []float64{1, 1, 1, 1, 0, 0}, Min: math.Inf(-1), Max: c.room}},
		}
		for i := range 6 {
			p.Covariance = append(p.Covariance, make([]float64, 6))
			p.Covariance[i][i] = 1 + 0.01*float64(i)
		}
		in := sample{compile(p, 1), p, bruteForce(p)}
		s := in.newTree(Settings{NodeBytes: 1 << 30, noHeuristic: true})
		s.freeze(s.subproblem, 1.5*in.optimum)
		s.run(t.Context(), t.Context())
		in.checkBound(t, s.bound())
	}
}

func TestNaNPrunesNothingInEnumeration(t *testing.T) {
	nan := slices.Repeat([]float64{math.NaN()}, 3)
	e := enumeration{subtree: new(subtree), most: 2, cost: nan, levels: []level{{schur: nan, one: nan, a: nan}}}
	e.subproblem = asItStands(problem.Unconstrained(problem.Stored(dense.New(3, 3))))
	if end := e.candidates(0, 0); end != len(nan) || e.nextPromising(0, end) != 0 || e.prunes(floats.Sum(nan)) {
		t.Errorf("the candidates end at %d, and the first promising one is %d", end, e.nextPromising(0, end))
	}
}

// optimumBySupports is brute force for more assets, if Q is positive definite on every MaxCount of them. It
// solves a support only if its least variance under the budget alone, 1/(1ᵀQ⁻¹1), is the best so far.
func optimumBySupports(p certificate.Problem) float64 {
	const maxSupport, slack = 18, 1e-12
	best := math.Inf(1)
	// Row k of factor, and ones[k], extend the Cholesky factor L of Q on the support, and L⁻¹1.
	var factor [maxSupport][maxSupport]float64
	var ones [maxSupport]float64
	var extend func(support []int, first int, sum float64)
	extend = func(support []int, first int, sum float64) {
		k := len(support)
		for i := first; i < len(p.Covariance); i++ {
			row := factor[k][:]
			for c, j := range support {
				row[c] = (p.Covariance[i][j] - floats.Dot(row[:c], factor[c][:c])) / factor[c][c]
			}
			row[k] = math.Sqrt(p.Covariance[i][i] - floats.Dot(row[:k], row[:k]))
			ones[k] = (1 - floats.Dot(row[:k], ones[:k])) / row[k]
			if grown := sum + ones[k]*ones[k]; k+1 < p.MaxAssets {
				extend(append(support, i), i+1, grown)
			} else if !(1/grown > best*(1+slack)) {
				best = min(best, bruteForce(restricted(p, append(support, i))))
			}
		}
	}
	extend(make([]int, 0, p.MaxAssets), 0, 0)
	return best
}

// restricted returns the problem on some assets.
func restricted(p certificate.Problem, assets []int) certificate.Problem {
	pick := func(values []float64) (picked []float64) {
		for _, i := range assets {
			picked = append(picked, values[i])
		}
		return picked
	}
	on := certificate.Problem{MinWeight: pick(p.MinWeight), MaxWeight: pick(p.MaxWeight), MinAssets: p.MinAssets, MaxAssets: p.MaxAssets}
	for _, i := range assets {
		on.Covariance = append(on.Covariance, pick(p.Covariance[i]))
	}
	for _, r := range p.Limits {
		on.Limits = append(on.Limits, certificate.Limit{Coefficients: pick(r.Coefficients), Min: r.Min, Max: r.Max})
	}
	return on
}
