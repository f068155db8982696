package moments

import (
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// fromList returns the names and the matrix of a list, or nil. In a long table each row ends with two names and their
// entry. A list of factors and their risks gives the identity, as the correlations that those risks then scale.
func fromList(t *grid.Table, body []grid.Row, opts option.Set) (names []string, matrix []grid.Row) {
	last, kind := t.Width()-1, heading.StatisticOf(t.Heading(1))
	isRisks := last == 1 && opts.Kind == option.Exposures && (kind == heading.Variance || kind == heading.Volatility)
	if isRisks && len(body) <= fwpr.MaxFactors {
		opts.Notef("the file lists only the factors' risks, so they are taken to be uncorrelated")
		return grid.Column(body, 0), lo.Times(len(body), func(i int) grid.Row {
			cells := slices.Repeat([]string{"0"}, len(body))
			cells[i] = "1"
			return grid.Row{Cells: cells}
		})
	}
	names = lo.Uniq(append(grid.Column(body, last-2), grid.Column(body, last-1)...))
	if last < 2 || 2*len(body) <= len(names)*len(names) { // too few for a triangle
		return nil, nil
	}
	index := grid.Index(names)
	matrix = text.Map(names, func(string) grid.Row { return grid.Row{Cells: make([]string, len(names))} })
	for _, row := range body {
		t.CheckWidth(row)
		i, j := index.Written(row.Cell(last-2)), index.Written(row.Cell(last-1))
		if min(i, j) < 0 || matrix[i].Cells[j] != "" || !text.IsNumber(row.Cell(last)) {
			t.FailAt(row.Line, "each row must end with two names and a number, and give its pair only once")
		}
		matrix[i].Cells[j] = row.Cell(last)
	}
	return names, matrix
}
