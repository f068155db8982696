package viz

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
)

// farAbove is the multiple of the largest weight from which the maxima u would
// flatten the chart of weights.
const farAbove = 2

// rangeAt returns the weights at which an asset may be held, on the side of a given weight. They are cut to what the
// budget leaves, and may still be open.
func (s subject) rangeAt(i int, weight float64) fwpr.Range {
	if weight < 0 && s.MaxShort > 0 {
		l := s.MinShortWeight[i]
		return fwpr.Range{Min: -max(l, min(s.MaxShortWeight[i], s.MaxShort)), Max: -l}
	}
	l := s.MinWeight[i]
	return fwpr.Range{Min: l, Max: max(l, min(s.MaxWeight[i], s.Sum().Max+s.MaxShort))}
}

// ranges returns an asset's long range, and then any short one.
func (s subject) ranges(i int) []fwpr.Range {
	return slices.Compact([]fwpr.Range{s.rangeAt(i, 1), s.rangeAt(i, -1)})
}

// span returns the least range that has all of an asset's.
func (s subject) span(i int) fwpr.Range {
	return fwpr.Range{Min: s.rangeAt(i, -1).Min, Max: s.rangeAt(i, 1).Max}
}

// drawn returns a range with its open ends beyond the weights x.
func drawn(r fwpr.Range, x ...float64) fwpr.Range {
	size := math.Sqrt(negligible)
	for _, v := range append(slices.Clip(x), r.Min, r.Max) {
		if !math.IsInf(v, 0) {
			size = max(size, math.Abs(v))
		}
	}
	return fwpr.Range{Min: max(r.Min, -farAbove*size), Max: min(r.Max, farAbove*size)}
}

// addRanges adds the ranges of some assets to a chart of the weights x, as pale columns. It lets them run off
// the chart if one is open, or if it may cut them and all are far beyond the weights.
func (s subject) addRanges(c *chart.Chart, assets []int, x []float64, mayCut bool) {
	columns, top := boxes("allowed if held: l to u", chart.Sky), floats.Norm(x, math.Inf(1))
	columns.Fade = 0.7
	var reaches []float64
	for k, i := range assets {
		reaches = append(reaches, max(s.span(i).Max, -s.span(i).Min))
		for _, r := range s.ranges(i) {
			r = drawn(r, top)
			column(&columns, k, len(assets), r.Min, r.Max)
		}
	}
	isFar := mayCut && len(assets) > 0 && slices.Min(reaches) >= farAbove*top
	if isFar || slices.Contains(reaches, math.Inf(1)) {
		columns.Loose, c.Y.Room = true, 0.25
		c.Y.Label += " (u is off the chart)"
	}
	c.Add(columns)
	if s.MaxShort > 0 {
		c.Add(baseline())
	}
}
