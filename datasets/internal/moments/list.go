package moments

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// fromList returns the names, and below them the matrix, of a table that is a list, given its columns of numbers. It
// returns nil for any other table.
func fromList(t *grid.Table, body []grid.Row, numeric []int, opts option.Set) (matrix []grid.Row, err error) {
	words := text.Which(t.Width(), t.HasWords)
	at := append(words, numeric...)
	if len(at) == 3 || len(at) > 3 && len(numeric) == 1 {
		matrix, err = fromPairs(t, at[0], at[1], lo.LastOrEmpty(at))
	}
	hasOnlyStatistics := lo.EveryBy(text.Map(numeric, t.Heading), heading.IsStatistic)
	if matrix != nil || words == nil || !hasOnlyStatistics || opts.Kind != option.Exposures {
		return matrix, err
	}
	// A list of factors and their risks gives the identity, as the correlations that those risks then scale. But a
	// heading that is also a row's name, as Volatility may be, shows a matrix that lacks columns.
	names := grid.Column(body, words[0])
	if !text.Distinct(append(t.Header.Filled(), names...)) || len(names) > fwpr.MaxFactors {
		return nil, err
	}
	opts.Notef("the file lists only the factors' risks, so they are taken to be uncorrelated")
	matrix = square(names, "0")
	for i, row := range matrix[1:] {
		row.Cells[i] = "1"
	}
	return matrix, err
}

// square returns a row of names, and below it a matrix whose entries are all alike.
func square(names []string, entry string) []grid.Row {
	rows := []grid.Row{{Cells: names}}
	for range names {
		rows = append(rows, grid.Row{Cells: slices.Repeat([]string{entry}, len(names))})
	}
	return rows
}

// fromPairs is fromList for a table with two names and their entry in each row, and with enough rows for a triangle.
// It reads to the end of the sheet, as a pair without a number looks like another table's header.
func fromPairs(t *grid.Table, first, second, entry int) ([]grid.Row, error) {
	body, err := t.Load(t.All)
	body = text.Filter(body, func(row grid.Row) bool {
		isNote := row.Comment || len(row.Filled()) < 2
		return row.Line >= t.Sample[0].Line && !isNote && !slices.Equal(row.Cells, t.Header.Cells)
	})
	names := lo.UniqBy(append(grid.Column(body, first), grid.Column(body, second)...), grid.Fold)
	if 2*len(body) <= len(names)*len(names) {
		return nil, err
	}
	index, matrix := grid.Index(names), square(names, "")
	for _, row := range body {
		i, j := index.Written(row.Cell(first)), index.Written(row.Cell(second))
		if min(i, j) < 0 || matrix[1+i].Cells[j] != "" || grid.IsWord(row.Cell(entry)) {
			return nil, t.ErrorAt(row.Line, "each row needs two names and a number, and no pair may come twice")
		}
		matrix[1+i].Cells[j], err = row.Cell(entry), cmp.Or(err, t.CheckWidth(row))
	}
	return matrix, err
}
