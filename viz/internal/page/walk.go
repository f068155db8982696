package page

import (
	"cmp"
	"slices"

	"github.com/perspective/perspective/viz/internal/chart"
)

// Omitted is charts that say too little to be drawn. They keep their place among [AllCharts].
type Omitted Charts

func (Omitted) write(*writer) {}

// inner returns the blocks that b holds.
func inner(b Block) []Block {
	switch b := b.(type) {
	case Slider:
		return []Block{b.Frames[b.Start].Charts}
	case Section:
		return b
	case Fold:
		return b.Blocks
	case Columns:
		return b
	}
	return nil
}

// AllCharts returns the charts among the blocks, in reading order.
func AllCharts(blocks []Block) (charts []chart.Chart) {
	for _, b := range blocks {
		switch b := b.(type) {
		case Charts:
			charts = append(charts, b...)
		case Omitted:
			charts = append(charts, b...)
		default:
			charts = append(charts, AllCharts(inner(b))...)
		}
	}
	return charts
}

// Rows returns the charts that are drawn, in rows.
func Rows(blocks ...Block) (rows chart.Sheet) {
	for _, b := range blocks {
		switch b := b.(type) {
		case Charts:
			rows = append(rows, b)
		case Columns:
			if joined := slices.Concat(Rows(b...)...); len(joined) > 0 {
				rows = append(rows, joined)
			}
		default:
			rows = append(rows, Rows(inner(b)...)...)
		}
	}
	return rows
}

// Tables returns the tables among the blocks, in reading order. One without a title takes
// the nearest heading above it.
func Tables(blocks []Block, heading string) (tables []Table) {
	for _, b := range blocks {
		switch b := b.(type) {
		case Heading:
			heading = string(b)
		case Table:
			b.Title = cmp.Or(b.Title, heading)
			tables = append(tables, b)
		case Fold:
			tables = append(tables, Tables(b.Blocks, b.Summary)...)
		default:
			tables = append(tables, Tables(inner(b), heading)...)
		}
	}
	return tables
}

// Edited returns a copy of the blocks, in which edit has replaced each that holds no others.
func Edited(blocks []Block, edit func(Block) Block) Section {
	blocks = slices.Clone(blocks)
	for i, b := range blocks {
		switch b := b.(type) {
		case Section:
			blocks[i] = Edited(b, edit)
		case Fold:
			blocks[i] = Fold{b.Summary, Edited(b.Blocks, edit)}
		case Columns:
			blocks[i] = Columns(Edited(b, edit))
		default:
			blocks[i] = edit(b)
		}
	}
	return blocks
}
