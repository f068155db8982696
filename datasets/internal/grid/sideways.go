package grid

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/text"
)

// leastDates in a row make a header of dates.
const leastDates = 3

// datesAcross returns the column, after the first, from which a row has only dates, or 0.
func datesAcross(row Row) int {
	cells := lo.DropRightWhile(row.Cells, lo.IsEmpty)
	before := lo.DropRightWhile(cells, func(cell string) bool { return IsDate(cell) || dates.IsCompact(cell) })
	if first := max(1, len(before)); len(cells)-first >= leastDates {
		return first
	}
	return 0
}

var year = regexp.MustCompile(`^(19|20)\d\d$`)

// Upright returns the table with a row a date if its dates run across the top, and else t itself. A line of the
// new table is a column of t.
func (t *Table) Upright() (*Table, error) {
	first, record := datesAcross(t.Header), t.Sample[0]
	hasYears := len(t.Header.Cells) > leastDates && lo.EveryBy(t.Header.Cells[1:], year.MatchString)
	if first == 0 && hasYears && IsWord(record.Cell(0)) {
		first = 1
	}
	if first == 0 || record.Has(IsDate) && !IsWord(record.Cell(0)) {
		return t, nil
	}
	label := min(slices.IndexFunc(record.Cells, isFilled), first-1)
	for j := range first {
		if t.Identifier(j) > t.Identifier(label) {
			label = j
		}
	}
	body, err := t.Load(t.Rows)
	body = text.Filter(body, Row.HasNumber)
	if err := cmp.Or(err, cmp.Or(text.Map(body, t.CheckWidth)...)); err != nil {
		return nil, err
	}
	lines := text.Map(Turn(t.Header, body), func(row Row) []string { return row.Cells })
	names := append([]string{"Date"}, lines[label][1:]...)
	clear(lines[:first])
	lines[first-1] = names
	turned := Sheet{text.File{Name: t.Name + ", transposed", Text: Join(lines)}, t.Tab, '\t'}
	tables, err := turned.Tables([]int{first})
	return lo.FirstOrEmpty(tables), err
}
