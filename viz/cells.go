package viz

import (
	"math"
	"slices"
	"time"

	"github.com/perspective/perspective/internal/tabular"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

func newTable(title string, columns ...string) page.Table {
	return page.Table{Table: tabular.Table{Title: title, Columns: slices.Clone(columns)}}
}

// A cell shows a number rounded, and keeps all its digits for a CSV file.
type cell = tabular.Cell

// blank is the cell of a value that is missing.
var blank = textCell(tabular.Blank)

func textCell[T ~string](s T) cell { return tabular.Text(s) }
func countCell(n int) cell         { return tabular.Count(n) }

func numberCell(v float64, digits int) cell { return tabular.Number(chart.Number(v, digits), v) }
func preciseCell(v float64) cell            { return tabular.Number(precise(v), v) }
func timeCell(d time.Duration) cell         { return numberCell(d.Seconds(), 3) }
func percentCell(share float64) cell        { return tabular.Number(percent(share), 100*share) }

// briefCell is blank for the open end of a range.
func briefCell(v float64) cell {
	if math.IsInf(v, 0) {
		return blank
	}
	return tabular.Number(brief(v), v)
}

func briefCells(values ...float64) (cells []cell) {
	for _, v := range values {
		cells = append(cells, briefCell(v))
	}
	return cells
}

// briefRow returns the labels, and then the values.
func briefRow(labels []cell, values ...float64) []cell {
	return append(labels, briefCells(values...)...)
}
