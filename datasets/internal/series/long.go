package series

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// findTicker finds the columns that say whose values a row has. A table is long if such a column tells apart two rows
// of one date.
func (l *Layout) findTicker() (err error) {
	const mostCandidates = 8
	var candidates []int // with words, or with whole numbers that are headed as names or recur
	for j, cells := range l.cells {
		isCode := func() bool {
			return !heading.IsField(l.Heading(j)) && !l.isCounter(j) && 2*len(lo.Uniq(cells)) <= len(cells)
		}
		switch {
		case l.has(j) || !l.Dated || !l.isText(j) && whole(cells) == nil:
		case l.Identifier(j) < heading.Code && text.Most(cells, l.isField) && !lo.EveryBy(cells, heading.LikeTicker):
			l.FieldColumn = j
		case l.isText(j) && !grid.IsDate(cells[0]), whole(cells) != nil && (isCode() || l.Identifier(j) > 0):
			candidates = append(candidates, j)
		}
	}
	slices.SortStableFunc(candidates, func(a, b int) int {
		return cmp.Or(cmp.Compare(l.Identifier(b), l.Identifier(a)), len(whole(l.cells[a]))-len(whole(l.cells[b])))
	})
	if l.TickerColumn != "" {
		l.Ticker, err = l.find(l.TickerColumn)
	} else if candidates != nil {
		l.Ticker = l.tellsApart(lo.Slice(candidates, 0, mostCandidates))
	}
	for _, j := range slices.Backward(candidates) {
		isBetter := l.Identifier(l.Ticker) == heading.Permanent && l.Identifier(j) == heading.Ticker
		isOwn := l.Identifier(j) > 0 && (l.isText(j) || len(lo.Uniq(l.cells[j])) == 1)
		if isBetter || l.Ticker < 0 && isOwn {
			l.Alias = j
		}
	}
	return err
}

// tellsApart returns the first of some columns that differs in two rows of one date, or −1.
func (l *Layout) tellsApart(columns []int) int {
	seen := map[string][]string{}
	for row := range l.Rows {
		when, cells := l.label(row), text.Map(columns, row.Cell)
		for k, cell := range seen[when] {
			if cell != cells[k] && cell != "" && cells[k] != "" {
				return columns[k]
			}
		}
		if text.HasDigit(when) && len(seen) < text.MaxRows {
			seen[when] = cells
		}
	}
	return -1
}

// fieldsInRows returns the column of values once for each field that the rows name.
func (l *Layout) fieldsInRows(values Column) (columns []Column) {
	seen := map[string]bool{"": true}
	for row := range l.Rows {
		values.Asset, values.Title = "", row.Cell(l.FieldColumn)
		if !seen[values.Title] {
			columns, seen[values.Title] = append(columns, values), true
		}
	}
	return columns
}
