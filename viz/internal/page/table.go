package page

import (
	"fmt"

	"github.com/perspective/perspective/internal/tabular"
)

// Table is rows of text under a header. The script sorts it by any column.
//
// So that no column is out of sight on a laptop's screen, a wide table is set
// tight, sentences wrap, and one that is still too wide is written in parts, each
// with the first column.
type Table struct {
	tabular.Table
	// Listed, unless it is nil, has the only rows that a page shows of a table that has more.
	Listed []int
	// Folded hides the rows until the reader opens the title, as more than openRows always do.
	Folded bool
}

const openRows = 12

// These are in ems of a table that is set tight.
const (
	cellPadding = 0.7
	// roomyWidth is the most that still fits a page without being set tight, and
	// widestPart the most that fits a notebook in a window of 1200 pixels.
	roomyWidth, widestPart = 44, 78
)

func (t Table) write(w *writer) {
	if t.Folded || t.Title != "" && len(t.Rows) > openRows {
		w.printf(`<details><summary>%s…</summary>`, t.Title)
		defer w.WriteString(`</details>`)
	} else if t.Title != "" {
		w.printf(`<p style="margin:8px 0 2px"><b>%s</b></p>`, t.Title)
	}
	if all := t.Rows; t.Listed != nil && len(t.Listed) < len(all) {
		const listed = "%d of the %d rows are listed. A saved table has them all. %s"
		t.Rows, t.Note = nil, fmt.Sprintf(listed, len(t.Listed), len(all), t.Note)
		for _, i := range t.Listed {
			t.Rows = append(t.Rows, all[i])
		}
	}
	w.tabled = w.tabled || len(t.Rows) > 1
	widths, class := t.Widths(), "pv-table"
	if len(widths) > 8 && len(tabular.Parts(widths, cellPadding, roomyWidth)) > 1 {
		class += " pv-tight"
	}
	for _, columns := range tabular.Parts(widths, cellPadding, widestPart) {
		w.printf(`<div class="%s"><table><thead>`, class)
		writeRow := func(tag string, row []string) {
			w.WriteString(`<tr>`)
			for _, j := range columns {
				w.WriteString("<" + tag)
				if widths[j] == tabular.Prose {
					w.WriteString(` class="pv-prose"`)
				}
				w.printf(`>%s</`+tag[:2]+`>`, row[j])
			}
			w.WriteString(`</tr>`)
		}
		writeRow(`th scope="col"`, t.Columns)
		w.WriteString(`</thead><tbody>`)
		for _, row := range t.Rows {
			writeRow("td", row)
		}
		w.WriteString(`</tbody></table></div>`)
	}
	Note(t.Note).write(w)
}
