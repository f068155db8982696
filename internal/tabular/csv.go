package tabular

import (
	"cmp"
	"encoding/csv"
	"slices"
	"strings"
)

// CSV gives the headings and the rows, with each number in full precision and a missing one
// empty. A column of percentages has the sign in its heading, whatever words it also holds. If
// any figure has a [Mark], a last column, "incomplete", names those of each row. Text that a
// spreadsheet would take for a formula gets an apostrophe in front.
func (t Table) CSV() string {
	rows := t.Cells()
	var header []string
	for j, name := range t.Columns {
		percent := func(row []Cell) bool { return strings.HasSuffix(row[j].Exact, "%") }
		plain := func(row []Cell) bool { return !percent(row) && numeral.MatchString(row[j].Text) }
		if slices.ContainsFunc(rows, percent) && !slices.ContainsFunc(rows, plain) {
			name += " (%)"
			for _, row := range rows {
				row[j].Exact = strings.TrimSuffix(row[j].Exact, "%")
			}
		}
		header = append(header, inert(name))
	}
	anyMarked := slices.ContainsFunc(slices.Concat(rows...), Cell.Marked)
	if anyMarked {
		header = append(header, "incomplete")
	}
	records := [][]string{header}
	for _, row := range rows {
		record := make([]string, len(row))
		var marked []string
		for j, c := range row {
			if !c.missing() {
				record[j] = cmp.Or(c.Exact, inert(c.Text))
			}
			if c.Marked() && j < len(t.Columns) {
				marked = append(marked, header[j])
			}
		}
		if anyMarked {
			record = append(record, strings.Join(marked, "; "))
		}
		records = append(records, record)
	}
	var out strings.Builder
	_ = csv.NewWriter(&out).WriteAll(records) // a Builder cannot fail
	return out.String()
}

// inert returns text in which a spreadsheet finds no formula.
func inert(text string) string {
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 && !numeral.MatchString(text) {
		return "'" + text
	}
	return text
}
