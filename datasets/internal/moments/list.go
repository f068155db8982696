package moments

import (
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// fromList returns the names and the matrix of a table that is a list, given its columns of numbers, or else nil.
func fromList(t *grid.Table, body []grid.Row, numeric []int, opts option.Set) (names []string, matrix []grid.Row) {
	words := text.Which(t.Width(), func(j int) bool { return text.Most(t.Cells(j), grid.IsWord) })
	at := append(words, numeric...)
	if len(at) == 3 || len(at) > 3 && len(numeric) == 1 {
		names, matrix = fromPairs(t, body, at[0], at[1], lo.LastOrEmpty(at))
	}
	if matrix != nil || words == nil || len(numeric) > 1 || opts.Kind != option.Exposures {
		return names, matrix
	}
	// A list of factors and their risks gives the identity, as the correlations that those risks then scale. But a
	// heading that is also a row's name, as Volatility may be, shows a matrix that lacks columns.
	names = grid.Column(body, words[0])
	if !text.Distinct(slices.Concat(names, t.Header.Filled())) || len(names) > fwpr.MaxFactors {
		return nil, nil
	}
	opts.Notef("the file lists only the factors' risks, so they are taken to be uncorrelated")
	return names, lo.Times(len(names), func(i int) grid.Row {
		cells := slices.Repeat([]string{"0"}, len(names))
		cells[i] = "1"
		return grid.Row{Cells: cells}
	})
}

// fromPairs reads a long table, which has two names and their entry in each row. The matrix is nil if the rows are too
// few for a triangle.
func fromPairs(t *grid.Table, body []grid.Row, first, second, entry int) (names []string, matrix []grid.Row) {
	names = lo.UniqBy(append(grid.Column(body, first), grid.Column(body, second)...), grid.Fold)
	if 2*len(body) <= len(names)*len(names) {
		return nil, nil
	}
	index := grid.Index(names)
	matrix = text.Map(names, func(string) grid.Row { return grid.Row{Cells: make([]string, len(names))} })
	for _, row := range body {
		t.CheckWidth(row)
		i, j := index.Written(row.Cell(first)), index.Written(row.Cell(second))
		if min(i, j) < 0 || matrix[i].Cells[j] != "" {
			t.FailAt(row.Line, "each row needs two names and a number, and each pair may come only once")
		}
		matrix[i].Cells[j] = row.Cell(entry)
	}
	return names, matrix
}
