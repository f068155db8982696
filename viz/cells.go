package viz

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/perspective/perspective/internal/tabular"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// mostRows is the most rows that a page lists of a table that we make. A saved table has them all.
const mostRows = 500

func newTable(title string, columns ...string) page.Table {
	return page.Table{Table: tabular.Table{Title: title, Columns: slices.Clone(columns)}, Listed: every(mostRows)}
}

// A cell shows a number rounded, and keeps all its digits for a CSV file.
type cell = tabular.Cell

// blank is the cell of a value that is missing.
var blank = textCell(tabular.Blank)

var textCell, countCell = tabular.Text[string], tabular.Count

func spokenCell[T ~string](status T) cell { return textCell(spoken(status)) }

// numberCell is blank for a missing value, NaN, and for the open end of a range.
func numberCell(v float64, digits int) cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return blank
	}
	return tabular.Number(chart.Number(v, digits), v)
}

func preciseCell(v float64) cell     { return numberCell(v, preciseDigits) }
func briefCell(v float64) cell       { return numberCell(v, briefDigits) }
func timeCell(d time.Duration) cell  { return numberCell(d.Seconds(), 3) }
func percentCell(share float64) cell { return tabular.Number(percent(share), 100*share) }

// against gives a difference as a share of a value, or as it is if that is 0.
func against(difference, value float64) cell {
	if share := difference / math.Abs(value); math.Abs(share) <= largest {
		return percentCell(share)
	}
	return briefCell(difference)
}

// gapCell gives how far a bound is below an upper bound.
func gapCell(upper, bound float64) cell { return against(upper-bound, upper) }

// numberRow returns a label, and then some values to so many digits.
func numberRow(label string, digits int, values ...float64) []cell {
	row := []cell{textCell(label)}
	for _, v := range values {
		row = append(row, numberCell(v, digits))
	}
	return row
}

// signed puts a plus in front of a number that has no minus.
func signed(c cell) cell {
	if !strings.HasPrefix(c.Text, "−") {
		c.Text = "+" + c.Text
	}
	return c
}
