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

// limitTable lists the problem's limits and counts, if it has any, and how they stand at x unless that is nil.
func (s subject) limitTable(x []float64) page.Block {
	t := newTable(plural.Count(len(s.Limits)+len(s.Counts), "limit"), "limit", "minimum", "maximum", "applies to")
	if x != nil {
		t.Columns = slices.Insert(t.Columns, 3, "value", "stands")
	}
	add := func(name, scope string, least, most, value float64, status fwpr.Standing) {
		row := numberRow(name, fullDigits, least, most)
		if x != nil {
			row = append(row, numberCell(value, fullDigits), textCell(status.String()))
		}
		t.Add(append(row, textCell(scope))...)
	}
	var groups []int
	for k, l := range s.Limits {
		a := l.Coefficients
		scope := "a sum with coefficients from " + brief(slices.Min(a)) + " to " + brief(slices.Max(a))
		if !slices.ContainsFunc(a, func(v float64) bool { return v != 0 && v != 1 }) {
			groups, scope = append(groups, k), "the weight of "+plural.Count(int(floats.Sum(a)), "asset")
		}
		add(s.limitName(k), scope, l.Min, l.Max, l.Value(x), l.Standing(x))
	}
	for k, c := range s.Counts {
		least, most := c.Sides()
		scope := "the number held of " + plural.Count(len(c.Assets), "asset")
		add(s.countName(k), scope, least, most, float64(c.Value(x)), c.Standing(x))
	}
	// Only groups share a unit, and one alone says no more than its row.
	if x == nil || len(groups) < 2 || len(groups) > drawnLimits {
		return unlessEmpty(t)
	}
	t.Folded = len(groups) == len(t.Rows)
	return page.Arranged(page.Plain, filling(s.groupWeights(groups, x)), t)
}

func (s subject) countName(k int) string { return cmp.Or(s.Counts[k].Name, fmt.Sprintf("count %d", k)) }

// groupWeights draws the weight of each group within its range.
func (s subject) groupWeights(groups []int, x []float64) chart.Chart {
	c := rowChart("Weight of each group", "total weight", len(groups))
	c.X.Zero = true
	least, most := -fwpr.Shorts(x), max(1, floats.Sum(x)+fwpr.Shorts(x)) // no group has more of either side
	for row, k := range groups {
		l, y := s.Limits[k], float64(row)
		status, color := "binding", chart.Orange
		switch l.Standing(x) {
		case fwpr.Slack:
			status, color = "slack", chart.Blue
		case fwpr.Broken:
			status, color = "broken", chart.Red
		}
		allowed := band("allowed", min(most, max(least, l.Min)), max(least, min(most, l.Max)), y, 0.3)
		c.Add(allowed, spot(status, color, l.Value(x), y))
		c.Row(s.limitName(k), brief(l.Value(x))+", "+status)
	}
	return c
}
