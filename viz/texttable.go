package viz

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/perspective/perspective/internal/tabular"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// TextTable shows cells that are already written out, such as a table of package
// experiment, with an optional note below. Where scripts run, a click on a
// heading sorts the rows.
func TextTable(title string, columns []string, rows [][]string, note string) View {
	t := newTable("", columns...)
	t.Note, t.Listed = note, nil
	for i, row := range rows {
		if len(row) != len(columns) {
			return failure("row %d of the table has %d cells for %d columns", i, len(row), len(columns))
		}
		t.Rows = append(t.Rows, slices.Clone(row))
	}
	return newView(title, t)
}

// Dots draws a table that has a row for each instance and a column for each method, such as
// experiment.Gains or experiment.Closed, on an axis that fits its figures. A missing figure has
// no dot, and one that was cut short has a hollow one. The table is folded below.
func Dots(t tabular.Table) View {
	if len(t.Columns) < 2 {
		return noResults(t.Title)
	}
	c := newChart(t.Title, "", "", baseline())
	c.Y.Zero = true
	table, rows := stepTable(t.Title, t.Columns...), t.Cells()
	table.Note, table.Listed = t.Note, nil
	for _, row := range rows {
		table.Add(row...)
		c.X.Names = append(c.X.Names, row[0].Text)
	}
	for j, method := range t.Columns[1:] {
		finished := chart.Style(j, method)
		finished.Kind = chart.Points
		cut := finished
		cut.Name, cut.Hollow = method+" (cut short)", true
		offset := 0.6 * (float64(j+1)/float64(len(t.Columns)) - 0.5) // so that equal figures do not hide each other
		for i, row := range rows {
			figure, series := row[j+1], &finished
			if figure.Marked() {
				series = &cut
			}
			if v, err := strconv.ParseFloat(cmp.Or(figure.Exact, figure.Text), 64); err == nil {
				series.Noted(float64(i)+offset, v, row[0].Text+": "+figure.Text)
			}
		}
		c.Add(finished, cut)
	}
	return newView("", page.Charts{c}, table)
}

// noResults stands in for a chart that has nothing to draw.
func noResults(title string) View { return newView(title, page.Note("There are no results to draw.")) }
