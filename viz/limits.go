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

// isGroup reports whether a limit is on the total weight of some assets.
func isGroup(l fwpr.Limit) bool {
	return !slices.ContainsFunc(l.Coefficients, func(a float64) bool { return a != 0 && a != 1 })
}

func (s subject) limitName(k int) string { return cmp.Or(s.Limits[k].Name, fmt.Sprintf("limit %d", k)) }

// limitTable returns a table with a row for each limit: its name, its range and more.
func (s subject) limitTable(header []string, more func(fwpr.Limit) []cell) page.Table {
	t := newTable(plural.Count(len(s.Limits), "limit"), append([]string{"limit", "minimum", "maximum"}, header...)...)
	for k, l := range s.Limits {
		t.Add(append([]cell{textCell(s.limitName(k)), numberCell(l.Min, 6), numberCell(l.Max, 6)}, more(l)...)...)
	}
	return t
}

// limitList lists the problem's limits, if it has any.
func (s subject) limitList() page.Block {
	if len(s.Limits) == 0 {
		return nil
	}
	return s.limitTable([]string{"applies to"}, func(l fwpr.Limit) []cell {
		if isGroup(l) {
			return []cell{textCell("the weight of " + plural.Count(int(floats.Sum(l.Coefficients)), "asset"))}
		}
		return []cell{textCell("a sum with coefficients " + spread(l.Coefficients))}
	})
}

// limitStandings shows how each limit stands at the weights x, if there are any.
func (s subject) limitStandings(x []float64) page.Block {
	if len(s.Limits) == 0 {
		return nil
	}
	table := s.limitTable([]string{"value", "stands"}, func(l fwpr.Limit) []cell {
		return []cell{numberCell(l.Value(x), 6), textCell(l.Standing(x).String())}
	})
	// Only groups share a unit, and one alone says no more than its row.
	groups := where(len(s.Limits), func(k int) bool { return isGroup(s.Limits[k]) })
	if len(groups) < 2 || len(groups) > drawnLimits {
		return table
	}
	table.Folded = len(groups) == len(s.Limits)
	return page.Section{page.Charts{s.groupWeights(groups, x)}, table}
}

func (s subject) countName(k int) string { return cmp.Or(s.Counts[k].Name, fmt.Sprintf("count %d", k)) }

// countTable lists the problem's counts, if it has any, and how they stand at x unless that is nil.
func (s subject) countTable(x []float64) page.Block {
	if len(s.Counts) == 0 {
		return nil
	}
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
	return t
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
		text := brief(value) + ", " + stands.String()
		ranges.Box(min(most, max(least, l.Min)), y-0.3, max(least, min(most, l.Max)), y+0.3, "")
		series.Noted(value, y, s.limitName(k)+": "+text)
		c.Row(legible(k, s.limitName(k)), text)
	}
	c.Add(ranges, free, binding, outside)
	return c
}
