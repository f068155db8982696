package admm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// A projection is at least as near as every lottery between two weights, which are the points of the hull.
func TestProjectionsAreNearest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		ends := []float64{rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64()}
		slices.Sort(ends)
		arcs := []model.Arc{
			{Lower: ends[0], Upper: ends[1]}, {Lower: ends[2], Upper: ends[2]}, {Lower: ends[3], Upper: ends[4]},
		}
		for k := range arcs {
			arcs[k].Slope, arcs[k].Fixed = 0.1*rng.NormFloat64(), 0.1*rng.NormFloat64()
		}
		x0, w0, weight := rng.NormFloat64(), 0.5*rng.NormFloat64(), 0.1+3*rng.Float64()
		allowed := problem.Mask(2 + rng.IntN(14))
		_, _, minimum := nearestOfRanges(x0, w0, weight, arcs, allowed)
		if a := arcs[allowed.First()]; (allowed &^ problem.Out).Decided() {
			m := asset{a.Lower, a.Upper, allowed.Held()}.nearest(x0-a.Slope/weight, w0, weight, a.Fixed)
			closed := weight*(m.x-x0)*(m.x-x0) + (m.w-w0)*(m.w-w0) + 2*(a.Slope*m.x+a.Fixed*m.y)
			if math.Abs(closed-minimum) > 1e-7 {
				t.Fatalf("the closed form has the distance %g, and the general one %g", closed, minimum)
			}
		}
		draw := func() (weight, cost float64) {
			for {
				if slot := rng.IntN(len(arcs)+1) - 1; allowed.Has(slot) && slot == problem.OutSlot {
					return 0, 0
				} else if allowed.Has(slot) {
					a := arcs[slot]
					weight = min(a.Upper, max(a.Lower, a.Lower+(1.4*rng.Float64()-0.2)*(a.Upper-a.Lower)))
					return weight, a.Slope*weight + a.Fixed
				}
			}
		}
		least := math.Inf(1)
		for range 3000 {
			a, costA := draw()
			b, costB := draw()
			p := min(1, 1.2*rng.Float64())
			x, w := p*a+(1-p)*b, max(w0, p*a*a+(1-p)*b*b)
			least = min(least, weight*(x-x0)*(x-x0)+(w-w0)*(w-w0)+2*(p*costA+(1-p)*costB))
		}
		if minimum > least+1e-7 || minimum < least-0.01 {
			t.Fatalf("the projection has the distance %g, and the nearest lottery %g", minimum, least)
		}
	}
}

// For Q = I + 11ᵀ and K holdings the relaxation is exact, at 1 + 1/K, and so it is on any assets that are kept.
func TestConvergesToAClosedForm(t *testing.T) {
	const k = 3
	ofSize := func(n int) *problem.Problem {
		q := dense.New(n, n)
		floats.AddConst(1, q.Data)
		q.AddDiagonal(1)
		return problem.Unconstrained(problem.Stored(q)).WithHoldings(0, k)
	}
	check := func(s *Solver) {
		s.Iterate(t.Context(), t.Context(), 500)
		x, y := s.Point()
		if math.Abs(s.Value()-1-1.0/k) > 1e-4 || math.Abs(floats.Sum(x)-1) > 1e-4 || math.Abs(floats.Sum(y)-k) > 1e-3 {
			t.Errorf("the value is %g, at x = %v and y = %v", s.Value(), x, y)
		}
		if n := s.Multipliers().Terms(nil).Nonnegative; slices.Min(n.Data) < 0 {
			t.Errorf("N has the entry %g", slices.Min(n.Data))
		}
	}
	s := New(ofSize(10), true)
	check(s)
	check(Resume(ofSize(5), true, s.Save(), []int{0, 2, 3, 7, 9}))
}
