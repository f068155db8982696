package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// At every slope, the envelope and the ranges themselves have the same supporting line.
func TestEnvelopeHasTheConjugateOfItsRanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 3000 {
		ends := make([]float64, 5)
		for k := range ends {
			ends[k] = float64(rng.IntN(11)) / 10 // so that ends often meet
		}
		slices.Sort(ends)
		arcs := []Arc{
			{Lower: ends[0], Upper: ends[1]},
			{Lower: ends[2], Upper: ends[2]},
			{Lower: ends[3], Upper: ends[4]},
		}
		for k := range arcs {
			arcs[k].Slope, arcs[k].Fixed = float64(
				rng.IntN(2),
			)*rng.NormFloat64(), float64(
				rng.IntN(2),
			)*0.3*rng.NormFloat64()
		}
		d, allowed, slope := float64(rng.IntN(3))*rng.Float64(), problem.Mask(1+rng.IntN(15)), 2*rng.NormFloat64()
		cost := func(slot int, x float64) float64 {
			if slot == problem.OutSlot {
				return 0
			}
			return (d*x+arcs[slot].Slope-slope)*x + arcs[slot].Fixed
		}
		want := math.Inf(1)
		for slot := problem.OutSlot; slot < len(arcs); slot++ {
			if a := arcs[max(0, slot)]; allowed.Has(slot) {
				want = min(want, cost(slot, min(a.Upper, max(a.Lower, (slope-a.Slope)/(2*d)))))
			}
		}
		pieces := Envelope(nil, d, arcs, allowed)
		x := pieces[0].End
		for k := 1; k < len(pieces) && pieces[k].Rate(d, x) < slope; k++ {
			x = pieces[k].End
			if pieces[k].Rate(d, x) > slope {
				x = (slope - pieces[k].Slope) / (2 * d)
				break
			}
		}
		l := Locate(pieces, x)
		if got := l.Share*cost(l.To, l.High) + (1-l.Share)*cost(l.From, l.Low); math.Abs(got-want) > 1e-12 {
			t.Fatalf(
				"%+v with d = %g and the ranges %b: at the slope %g the envelope gives %g, want %g",
				arcs,
				d,
				allowed,
				slope,
				got,
				want,
			)
		}
	}
}
