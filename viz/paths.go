package viz

import (
	"cmp"
	"errors"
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
	if err := checkPaths(paths); err != nil {
		return failed(err)
	}
	first := paths[0]
	periods := chart.Axis{Label: "periods", Whole: true}
	if n := len(first.Dates); n > 0 {
		periods.Label = fmt.Sprintf("periods, ending %s to %s", first.Dates[0], first.Dates[n-1])
	}
	value := chart.Chart{Title: "Value", X: periods, Y: chart.Axis{Label: "value of 100"}}
	lead := chart.Chart{Title: "Lead over the benchmark", X: periods,
		Y: chart.Axis{Label: "difference in value", Zero: true}}
	benchmark := returns.Growth(first.Benchmark)
	for k, path := range paths {
		name, growth := cmp.Or(path.Name, fmt.Sprint("portfolio ", k+1)), returns.Growth(path.Returns)
		value.Add(pathLine(k, name, growth))
		if len(first.Benchmark) > 0 {
			floats.Sub(growth, benchmark)
			lead.Add(pathLine(k, name, growth))
		}
	}
	if len(first.Benchmark) == 0 {
		value.Width = chart.Whole
		return newView("", page.Charts{value})
	}
	index := pathLine(0, "benchmark", benchmark)
	index.Color, index.Width = chart.Ink, 1
	value.Add(index)
	return newView("", page.Charts{value, lead})
}

// pathLine draws values for a start of 100, in the k-th style.
func pathLine(k int, name string, values []float64) chart.Series {
	return byIndex(dashed(k, name), floats.ScaleTo(slices.Clone(values), 100, values))
}

func checkPaths(paths []returns.Path) error {
	if len(paths) == 0 || len(paths[0].Returns) == 0 {
		return errors.New("there are no paths to show: give at least one that has returns")
	}
	first := paths[0]
	for k, path := range paths {
		what := fmt.Sprintf("path %d", k+1)
		err := cmp.Or(checkNumbers("the growth of "+what, returns.Growth(path.Returns)),
			checkNumbers("the growth of the benchmark", returns.Growth(path.Benchmark)))
		if err != nil {
			return err
		}
		if n := len(path.Benchmark); n > 0 && n != len(path.Returns) {
			return fmt.Errorf("%s has %d returns, and its benchmark %d", what, len(path.Returns), n)
		}
		samePeriods := len(path.Returns) == len(first.Returns) && slices.Equal(path.Dates, first.Dates)
		if !samePeriods || !slices.Equal(path.Benchmark, first.Benchmark) {
			return fmt.Errorf("%s has other periods or another benchmark than the first: show it in a view of its own",
				what)
		}
	}
	return nil
}
