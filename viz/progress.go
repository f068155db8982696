package viz

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
)

// loopTolerance is the default of [fwpr.Options.Tolerance]. A logarithmic chart of
// gains ends there, since below it they are the solver's noise.
const loopTolerance = 1e-6

// resolution returns the least change of a bound that counts, for runs that reach
// the given bound. It is positive even where that is 0.
func (s subject) resolution(bound, tolerance float64) float64 {
	return max(tolerance*max(math.Abs(bound), loopTolerance*s.largestVariance()), 1/largest)
}

// gains sets the gain that each direction predicted, its Frank-Wolfe gap, against what its
// step gained, and draws what is left between the best bound so far and the ceiling. That
// falls in a run that converges. A large prediction with no gain is a run that stalls at a kink.
func (s subject) gains(t fwpr.Trace) chart.Chart {
	floor := s.resolution(t.Bound(), cmp.Or(max(0, t.Options.Tolerance), loopTolerance))
	predicted, gained := chart.Style(1, "predicted (Frank-Wolfe gap)"), chart.Style(0, "actual")
	lost := dots("loss", chart.Purple)
	left, onPairs := line("left to the ceiling", chart.Green), line("left with the present pairs", chart.Green)
	onPairs.Dash = chart.Dotted
	bounds := t.Bounds()
	for _, at := range evenly(every(len(bounds))[1:], drawnIterations) {
		it, highest := t.Iterations[at], slices.Max(bounds[:at+1])
		if !stepped(it) {
			continue
		}
		k, change := float64(it.Number), it.Bound()-it.Step.Start.Bound
		if it.Ceiling != 0 {
			left.At(k, max(floor, it.Ceiling-highest))
		}
		if it.PairCeiling != 0 {
			onPairs.At(k, max(floor, it.PairCeiling-highest))
		}
		predicted.At(k, max(floor, it.Direction.Gap))
		if change < -floor {
			lost.At(k, -change)
		} else {
			gained.At(k, max(floor, change))
		}
	}
	if slices.EqualFunc(left.Points, onPairs.Points, func(a, b chart.Point) bool { return a.Y < 2*b.Y }) {
		onPairs.Points = nil // it would hide behind the other
	}
	if len(lost.Points) > 0 {
		gained.Kind = chart.Points
	}
	c := newChart("Gain in each iteration", "iteration", "gain in the bound φ",
		level("tolerance or less", floor), predicted, gained, lost, left, onPairs)
	c.X.Whole, c.Y.Log = true, true
	return c
}
