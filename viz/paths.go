package viz

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/returns"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Paths shows what 100 grows to in some portfolios over the same periods. If they have
// a benchmark, it shows that too, and how far each portfolio is ahead of it.
func Paths(paths ...returns.Path) View {
	if len(paths) == 0 || len(paths[0].Returns) == 0 {
		return failure("there are no paths to show: give at least one that has returns")
	}
	first, periods := paths[0], "periods"
	if n := len(first.Dates); n > 0 {
		periods += ", ending " + first.Dates[0] + " to " + first.Dates[n-1]
	}
	if n := len(first.Benchmark); n > 0 && n != len(first.Returns) {
		return failure("the first path has %d returns, and its benchmark %d", len(first.Returns), n)
	}
	value := newChart("Value", periods, "value, starting from 100")
	lead := newChart("Lead over the benchmark", periods, "difference in value")
	value.X.Whole, lead.X.Whole, lead.Y.Zero = true, true, true
	benchmark := grown(first.Benchmark)
	for k, path := range paths {
		name, growth := cmp.Or(path.Name, fmt.Sprint("portfolio ", k+1)), grown(path.Returns)
		if err := checkNumbers("a value", slices.Max(slices.Concat(growth, benchmark))); err != nil {
			return failure("path %d or its benchmark: %w", k+1, err)
		}
		samePeriods := len(path.Returns) == len(first.Returns) && slices.Equal(path.Dates, first.Dates)
		if !samePeriods || !slices.Equal(path.Benchmark, first.Benchmark) {
			return failure("path %d has other periods or another benchmark than the first: show it on its own", k+1)
		}
		value.Add(dashed(k, name, growth...))
		if len(first.Benchmark) > 0 {
			floats.Sub(growth, benchmark)
			lead.Add(dashed(k, name, growth...))
		}
	}
	if len(first.Benchmark) == 0 {
		return newView("", filling(value))
	}
	index := dashed(0, "benchmark", benchmark...)
	index.Color, index.Width = chart.Ink, 1
	value.Add(index)
	return newView("", page.Charts{value, lead})
}

// grown returns what 100 has grown to after each of some returns, and before the first.
func grown(periods []float64) []float64 {
	growth := returns.Growth(periods)
	floats.Scale(100, growth)
	return growth
}
