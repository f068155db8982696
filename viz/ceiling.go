package viz

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
)

// top is a level that some runs cannot pass. The zero value means that none is known.
type top struct {
	name  string
	value float64
	// tolerance is the relative distance to it that counts as none.
	tolerance float64
}

const (
	bestName = "best bound"
	// bestTolerance is how close an optimal [fwpr.Best] is to the true best bound.
	bestTolerance = 1e-5
)

// topOf returns the best bound if that is proved for all the runs, and otherwise the lesser
// of their ceiling and the upper bound.
func (s subject) topOf(best fwpr.Best, traces []fwpr.Trace) (t top) {
	kind := func(t fwpr.Trace) fwpr.Decomposition { return t.Last().Step.Relaxation.Decomposition }
	o := best.Options
	if best.Status == fwpr.Optimal && !o.DiagonalOnly && len(o.Pairs) == 0 && !slices.ContainsFunc(traces, func(t fwpr.Trace) bool {
		return kind(t).Plane && !o.Plane || len(kind(t).Nonnegative) > 0 && !o.Nonnegative
	}) {
		return top{bestName, best.Bound(), bestTolerance}
	}
	// A run's ceiling holds for another that has its N, unless only that one is on the plane.
	ceiling := math.Inf(-1)
	for _, run := range traces {
		own := math.Inf(1)
		for _, other := range traces {
			a, b := kind(run), kind(other)
			if c, proved := other.Ceiling(); proved && (b.Plane || !a.Plane) && slices.EqualFunc(a.Nonnegative, b.Nonnegative, slices.Equal) {
				own = min(own, c)
			}
		}
		ceiling = max(ceiling, own)
	}
	if s.knowsUpper() && s.upper.Value < ceiling {
		return top{upperName(s.upper), s.upper.Value, loopTolerance}
	} else if !math.IsInf(ceiling, 1) {
		return top{"ceiling", ceiling, loopTolerance}
	}
	return top{}
}

// shortfalls draws how far each run is below a level that none can pass. On a logarithmic
// scale, that parts runs whose bounds look alike. Without such a level it draws the bounds.
func (s subject) shortfalls(traces []fwpr.Trace, top top) chart.Chart {
	if top.name == "" {
		return s.boundChart(traces, byTime, top)
	}
	floor := s.resolution(top.value, top.tolerance)
	c := runChart("Distance to the "+top.name+", by time", top.name+" − φ", traces, byTime, func(it fwpr.Iteration) float64 { return max(floor, top.value-it.Bound()) })
	c.Y.Log = true
	if slices.ContainsFunc(traces, func(t fwpr.Trace) bool { return top.value-t.Bound() <= floor }) {
		c.Series = append([]chart.Series{level("tolerance or less", floor)}, c.Series...)
	}
	return c
}

// ceilingLine draws a run's ceiling. It starts far above the bounds, so it does not widen the axes.
func ceilingLine(t fwpr.Trace, x clock) chart.Series {
	ceiling := line("ceiling", chart.Green)
	for _, it := range evenly(t.Iterations, drawnIterations) {
		if it.Ceiling > 0 {
			ceiling.At(x.at(it), it.Ceiling)
		}
	}
	ceiling.Loose = true
	return ceiling
}

// boundRange returns the range for a chart of bounds. It leaves out the iterations that fall
// far below the start, and a ceiling that stays far above the end.
func (s subject) boundRange(traces []fwpr.Trace, top top) (low, high float64) {
	first, lowest := math.Inf(1), math.Inf(1)
	high = math.Inf(-1)
	for _, t := range traces {
		first, lowest, high = min(first, t.Iterations[0].Bound()), min(lowest, slices.Min(t.Bounds())), max(high, t.Bound())
	}
	if top.name == bestName {
		high = max(high, top.value)
	}
	if s.knowsUpper() {
		high = max(high, s.upper.Value)
	}
	if ceiling, proved := traces[0].Ceiling(); proved && len(traces) == 1 && ceiling < 2*high-first {
		high = max(high, ceiling+(ceiling-first)/4)
	}
	low = max(lowest, first-(high-first)/2)
	const margin = 0.05
	return low - margin*(high-low), high + margin*(high-low)
}
