package page

// Table is rows of text under a header. The script sorts it by any column.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
	// Folded hides the rows until the reader opens the caption.
	Folded bool
}

func (t Table) write(w *writer) {
	w.tabled = w.tabled || len(t.Rows) > 1
	switch {
	case t.Folded:
		w.printf(`<details><summary>%s…</summary>`, t.Caption)
	case t.Caption != "":
		w.printf(`<p style="margin:8px 0 2px"><b>%s</b></p>`, t.Caption)
	}
	w.WriteString(`<div class="pv-table"><table><thead><tr>`)
	for _, name := range t.Header {
		w.printf(`<th scope="col">%s</th>`, name)
	}
	w.WriteString(`</tr></thead><tbody>`)
	for _, row := range t.Rows {
		w.WriteString(`<tr>`)
		for _, cell := range row {
			w.printf(`<td>%s</td>`, cell)
		}
		w.WriteString(`</tr>`)
	}
	w.WriteString(`</tbody></table></div>`)
	if t.Folded {
		w.WriteString(`</details>`)
	}
}
