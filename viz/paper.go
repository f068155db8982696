package viz

import (
	"cmp"

	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Length is a length on paper, in millimetres.
type Length float64

// The units, and the usual widths of a figure in a journal of two columns.
const (
	Millimetre Length = 1
	Inch       Length = 25.4
	// Point is TeX's, in which \the\columnwidth is given.
	Point = Inch / 72.27

	OneColumn  Length = 85
	TwoColumns Length = 175
)

// The range of a figure's sides.
const shortestSide, longestSide Length = 10, 1000

// Sized returns the view's charts as one figure of exactly this size, with text of 7 to
// 10 points. Several charts share the room as they share the page. It is an error if the
// legend and the labels leave a chart no room.
func (v View) Sized(width, height Length) View {
	if !(min(width, height) >= shortestSide && max(width, height) <= longestSide) {
		return Stack(v, failure("the size is %.4g × %.4g mm: each side must be from %g to %g mm", width, height,
			shortestSide, longestSide))
	}
	return v.redrawn(page.Rows(v.content).OnPaper(float64(width/Inch), float64(height/Inch)))
}

// XRange returns the view's charts with the x axis from low to high. What lies beyond is
// cut off. It is an error for a heat map, and for an axis of names.
func (v View) XRange(low, high float64) View {
	return v.eachChart(func(c *chart.Chart) error { return c.Limit(&c.X, low, high) })
}

// YRange is [View.XRange] for the y axis.
func (v View) YRange(low, high float64) View {
	return v.eachChart(func(c *chart.Chart) error { return c.Limit(&c.Y, low, high) })
}

// Labelled returns the view's charts with another title and other names for the axes. An
// empty one is left out, as a title is where the paper has a caption.
func (v View) Labelled(title, x, y string) View {
	return v.eachChart(func(c *chart.Chart) error {
		c.Title, c.X.Label, c.Y.Label = title, x, y
		return nil
	})
}

// eachChart returns a view of copies of the charts, each after the change.
func (v View) eachChart(change func(*chart.Chart) error) View {
	sheet := page.Rows(v.content)
	for _, row := range sheet {
		for j := range row {
			v.err = cmp.Or(v.err, change(&row[j]))
		}
	}
	return v.redrawn(sheet)
}

// redrawn returns a view of some charts that were made from v's.
func (v View) redrawn(sheet chart.Sheet) View {
	if len(sheet) == 0 {
		return v.lacking("chart", 0, 0)
	}
	var rows []page.Block
	for _, row := range sheet {
		rows = append(rows, page.Charts(row))
	}
	return v.with(rows...)
}
