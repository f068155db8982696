package page

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/perspective/perspective/viz/internal/chart"
)

// Arrangement is the way in which a group shows its blocks.
type Arrangement int

// The arrangements.
const (
	// Plain has one block after another.
	Plain Arrangement = iota
	// Stacked has some space after each, and Whole is that under the title of a page.
	Stacked
	Whole
	// Columns has them side by side, as far as the page is wide enough.
	Columns
	// Folded hides them until the reader opens the title.
	Folded
)

// Group is blocks under a title, which may be empty.
type Group struct {
	Title  string
	Blocks []Block
	Arrangement
}

// Arranged returns a group without a title.
func Arranged(a Arrangement, blocks ...Block) Group {
	return Group{"", slices.DeleteFunc(blocks, func(b Block) bool { return b == nil }), a}
}

func (g Group) write(w *writer) {
	switch {
	case g.Arrangement == Folded:
		w.printf(`<details><summary>%s…</summary>`, g.Title)
		defer w.WriteString(`</details>`)
	case g.Title == "":
	case g.Arrangement == Whole:
		w.printf(`<h1>%s</h1>`, g.Title)
	default: // A notebook would list an HTML heading among its own sections.
		w.printf(`<p class="pv-heading" style="margin:0 0 6px;font-size:16px"><b>%s</b></p>`, g.Title)
	}
	for _, b := range g.Blocks {
		switch g.Arrangement {
		case Stacked, Whole:
			w.WriteString(`<div class="pv-section" style="margin:0 0 18px">`)
		case Columns:
			width := "auto" // A column is as wide as its charts, so that its text wraps under them.
			if sheet := Rows(b); len(sheet) > 0 {
				width = strconv.Itoa(sheet.Width()) + "px"
			}
			w.printf(`<div style="display:inline-block;vertical-align:top;max-width:100%%;width:%s">`, width)
		default:
			b.write(w)
			continue
		}
		b.write(w)
		w.WriteString(`</div>`)
	}
}

// Omitted is charts that say too little to be drawn. They keep their place among [AllCharts].
type Omitted Charts

func (Omitted) write(*writer) {}

// AllCharts returns the charts in a block, in reading order.
func AllCharts(b Block) (charts []chart.Chart) {
	switch b := b.(type) {
	case Omitted:
		return b
	case Group:
		for _, inner := range b.Blocks {
			charts = append(charts, AllCharts(inner)...)
		}
		return charts
	}
	return slices.Concat(Rows(b)...)
}

// Rows returns copies of the charts that are drawn in a block, in rows.
func Rows(b Block) (rows chart.Sheet) {
	switch b := b.(type) {
	case Charts:
		return chart.Sheet{slices.Clone(b)}
	case Slider:
		return Rows(b.Frames[b.Start].Charts)
	case Group:
		for _, inner := range b.Blocks {
			rows = append(rows, Rows(inner)...)
		}
		if b.Arrangement == Columns && len(rows) > 0 {
			return chart.Sheet{slices.Concat(rows...)}
		}
	}
	return rows
}

// Tables returns the tables in the group, in reading order. One without a title takes the nearest above it.
func (g Group) Tables() (tables []Table) {
	for _, b := range g.Blocks {
		switch b := b.(type) {
		case Table:
			b.Title = cmp.Or(b.Title, g.Title)
			tables = append(tables, b)
		case Group:
			b.Title = cmp.Or(b.Title, g.Title)
			tables = append(tables, b.Tables()...)
		}
	}
	return tables
}

// Edited returns a copy of the group, in which edit has replaced each block that is no group.
func (g Group) Edited(edit func(Block) Block) Group {
	g.Blocks = slices.Clone(g.Blocks)
	for i, b := range g.Blocks {
		if inner, ok := b.(Group); ok {
			g.Blocks[i] = inner.Edited(edit)
		} else {
			g.Blocks[i] = edit(b)
		}
	}
	return g
}
