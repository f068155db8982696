// Package tabular has the project's one table, and writes it as text, Markdown, CSV and LaTeX.
// Whatever a cell says, it stays text in each.
package tabular

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	// Blank stands for a value that is missing.
	Blank = "–"
	// Mark follows a figure that is incomplete, such as the bound of a run that was cut short.
	Mark = "†"
)

// Cell is text for a reader. Exact is the number that it rounds, if any, as from [Number].
type Cell struct{ Text, Exact string }

// Text returns a cell that is only text.
func Text[T ~string](s T) Cell { return Cell{Text: string(s)} }

// Count returns the cell of a whole number.
func Count(n int) Cell { return Text(strconv.Itoa(n)) }

// Number returns a cell that shows the finite v as text. If that ends in %, v is in percent.
func Number(text string, v float64) Cell {
	c := Cell{text, strconv.FormatFloat(v, 'g', -1, 64)}
	if strings.HasSuffix(text, "%") {
		c.Exact += "%"
	}
	return c
}

// MarkedIf returns the cell with a [Mark], if it has a number and that is incomplete.
func (c Cell) MarkedIf(incomplete bool) Cell {
	if incomplete && c.Exact != "" {
		c.Text += Mark
	}
	return c
}

// Marked reports whether the cell has a number that is incomplete.
func (c Cell) Marked() bool { return c.Exact != "" && strings.HasSuffix(c.Text, Mark) }

func (c Cell) missing() bool { return c.Text == "" || c.Text == Blank }

// Table is rows of text under a heading for each column. A missing value is an empty cell.
type Table struct {
	Title   string     `json:"title"`
	Columns []string   `json:"columns"`
	Rows    [][]string `json:"rows"`
	// Note explains the columns, and credits any figures that are not ours.
	Note string `json:"note,omitempty"`

	// added has the rows as Add got them, with their numbers before rounding.
	added [][]Cell
}

// Add appends a row, and keeps all the digits of its numbers for [Table.CSV].
func (t *Table) Add(cells ...Cell) {
	t.Rows, t.added = append(t.Rows, texts(cells)), append(t.added, cells)
}

func texts(cells []Cell) []string {
	row := make([]string, len(cells))
	for j, c := range cells {
		row[j] = c.Text
	}
	return row
}

// Cells returns the rows, with a cell for each column. A row keeps its exact numbers if the
// rows were sorted or thinned, and is only text if it was edited.
func (t Table) Cells() [][]Cell {
	rows := make([][]Cell, len(t.Rows))
	for i, row := range t.Rows {
		rows[i] = make([]Cell, max(len(row), len(t.Columns)))
		shows := func(cells []Cell) bool { return slices.Equal(texts(cells), row) }
		if i < len(t.added) && shows(t.added[i]) {
			copy(rows[i], t.added[i])
		} else if k := slices.IndexFunc(t.added, shows); k >= 0 {
			copy(rows[i], t.added[k])
		} else {
			for j, text := range row {
				rows[i][j].Text = text
			}
		}
	}
	return rows
}

// numeral matches a number as a program or a view writes it: its sign, digits, exponent and suffix.
var numeral = regexp.MustCompile(`^([-−+]?)(\d+(?:\.\d+)?)(?:e([-−+]?\d+))?(%?` + Mark + `?)$`)

// numeric reports whether a column has only numbers, which are aligned on the right.
func (t Table) numeric(j int) bool {
	return !slices.ContainsFunc(t.Rows, func(row []string) bool {
		return j < len(row) && !Text(row[j]).missing() && !numeral.MatchString(row[j])
	})
}

// oneLine replaces line breaks and other control characters by spaces.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}
