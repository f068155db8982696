package viz

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// drawnLimits is the most limits in a chart.
const drawnLimits = 30

func (s subject) limitName(k int) string { return cmp.Or(s.Limits[k].Name, fmt.Sprintf("limit %d", k)) }

// limitTable lists the problem's limits, if it has any: what they apply to, or how they stand at any weights x.
func (s subject) limitTable(x []float64) page.Block {
	t := newTable(plural.Count(len(s.Limits), "limit"), "limit", "minimum", "maximum", "applies to")
	if x != nil {
		t.Columns = append(t.Columns[:3], "value", "stands")
	}
	var groups []int
	for k, l := range s.Limits {
		a, row := l.Coefficients, numberRow(s.limitName(k), fullDigits, l.Min, l.Max)
		scope := "a sum with coefficients from " + brief(slices.Min(a)) + " to " + brief(slices.Max(a))
		if !slices.ContainsFunc(a, func(v float64) bool { return v != 0 && v != 1 }) {
			groups, scope = append(groups, k), "the weight of "+plural.Count(int(floats.Sum(a)), "asset")
		}
		if x == nil {
			t.Add(append(row, textCell(scope))...)
		} else {
			t.Add(append(row, numberCell(l.Value(x), fullDigits), textCell(l.Standing(x).String()))...)
		}
	}
	// Only groups share a unit, and one alone says no more than its row.
	if x == nil || len(groups) < 2 || len(groups) > drawnLimits {
		return unlessEmpty(t)
	}
	t.Folded = len(groups) == len(s.Limits)
	return page.Arranged(page.Plain, filling(s.groupWeights(groups, x)), t)
}

func (s subject) countName(k int) string { return cmp.Or(s.Counts[k].Name, fmt.Sprintf("count %d", k)) }

// countTable lists the problem's counts, if it has any, and how they stand at x unless that is nil.
func (s subject) countTable(x []float64) page.Block {
	t := newTable("Holdings in "+plural.Count(len(s.Counts), "group"), "group", "assets", "fewest", "most")
	if x != nil {
		t.Columns = append(t.Columns, "held", "stands")
	}
	for k, c := range s.Counts {
		row := []cell{textCell(s.countName(k)), countCell(len(c.Assets)), countCell(c.Min),
			countCell(min(c.Max, len(c.Assets)))}
		if x != nil {
			row = append(row, countCell(c.Value(x)), textCell(c.Standing(x).String()))
		}
		t.Add(row...)
	}
	return unlessEmpty(t)
}

// groupWeights draws the weight of each group within its range.
func (s subject) groupWeights(groups []int, x []float64) chart.Chart {
	c := rowChart("Weight of each group", "total weight", len(groups))
	c.X.Zero = true
	ranges := boxes("allowed", chart.Sky)
	free, binding, outside := dots("slack", chart.Blue), dots("binding", chart.Orange), dots("broken", chart.Red)
	ranges.Fade, free.Size, binding.Size, outside.Size = 0.7, 9, 11, 11
	least, most := -fwpr.Shorts(x), max(1, floats.Sum(x)+fwpr.Shorts(x)) // no group has more of either side
	for row, k := range groups {
		l, y := s.Limits[k], float64(row)
		value := l.Value(x)
		series, stands := &binding, l.Standing(x)
		switch stands {
		case fwpr.Slack:
			series = &free
		case fwpr.Broken:
			series = &outside
		}
		ranges.Box(min(most, max(least, l.Min)), y-0.3, max(least, min(most, l.Max)), y+0.3, "")
		series.At(value, y)
		c.Row(s.limitName(k), brief(value)+", "+stands.String())
	}
	c.Add(ranges, free, binding, outside)
	return c
}
