package page

import "github.com/perspective/perspective/viz/internal/chart"

// Outline is a tree of lines, which the reader folds and unfolds without a script.
type Outline []Line

// Line is one entry of an outline. It has a dot of each colour, then its title, text and remark.
type Line struct {
	Colors              []chart.Color
	Title, Text, Remark string
	// Below is hidden at first, unless Open is set.
	Below Outline
	Open  bool
}

func (o Outline) write(w *writer) {
	w.WriteString(`<div class="pv-outline" style="margin:2px 0 6px 5px;padding-left:12px;` +
		`border-left:2px solid #8886;font-size:13px;line-height:22px">`)
	for _, l := range o {
		before, after := `<details><summary>`, `</summary>`
		if len(l.Below) == 0 {
			before, after = `<p style="margin:0">`, `</p>`
		} else if l.Open {
			before = `<details open><summary>`
		}
		w.WriteString(before)
		for _, c := range l.Colors {
			w.printf(`<span style="color:%s">●</span>`, c.String())
		}
		w.printf(` <b>%s</b>&ensp;%s&ensp;<small style="opacity:.7">%s</small>`+after, l.Title, l.Text, l.Remark)
		if len(l.Below) > 0 {
			l.Below.write(w)
			w.WriteString(`</details>`)
		}
	}
	w.WriteString(`</div>`)
}
