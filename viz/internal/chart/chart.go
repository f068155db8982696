// Package chart describes a chart once and renders it twice: as an image, on
// gonum/plot's canvases, and as data for ECharts. Both renderings share one
// layout, so the second can take the place of the first.
//
// Sizes are in CSS pixels. The package knows shapes, not portfolios.
package chart

import (
	"cmp"
	"fmt"
	"math"
)

// The widths of a chart: two halves or one whole fill a notebook's column.
const (
	Half  = 440
	Whole = 2 * Half
)

// DefaultHeight is that of a chart that sets none.
const DefaultHeight = 280

// Chart is one pair of axes and what is drawn on them.
type Chart struct {
	Title string
	// Alt says in words what the chart shows. If it is empty, that is read off the series.
	Alt string
	// Width and Height default to Half and DefaultHeight.
	Width, Height int
	// Paper, if set, is the exact size, into which the legend and the labels must fit too.
	Paper Extent
	X, Y  Axis
	// Square makes the plotting area square, and Height follows from that.
	Square bool
	// Series are drawn in order, over Heat.
	Series []Series
	// Heat is a grid of values that fills the axes, by rows in the direction of Y. NaN is an empty cell.
	Heat [][]float64
	// Scale gives the colours of Heat, and Bar shows it as a colour bar on the right.
	Scale Scale
	Bar   bool
}

// Kind is the way in which a series is drawn.
type Kind string

// The kinds of series. Boxes and Segments take their points two at a time.
const (
	Line     Kind = "line"
	Points   Kind = "points"
	Boxes    Kind = "boxes"
	Segments Kind = "segments"
	Polygon  Kind = "polygon"
	// Level and Upright cross the whole chart at their point's Y or X.
	Level   Kind = "level"
	Upright Kind = "upright"
)

// Shape is a marker. The names are those of ECharts.
type Shape string

// The markers.
const (
	Circle   Shape = "circle"
	Diamond  Shape = "diamond"
	Triangle Shape = "triangle"
	Square   Shape = "rect"
)

// Dash is a line's pattern. The zero value is solid.
type Dash string

// The patterns.
const (
	Dashed Dash = "dashed"
	Dotted Dash = "dotted"
)

// Side is where a label stands, seen from its point. The zero value is wherever there is room.
type Side string

// The other sides. The labels Above, as of bars, all show or none does, and turn upright if they must.
const (
	Right  Side = "right"
	Above  Side = "above"
	Inside Side = "inside"
)

// Point is one point of a series.
type Point struct {
	X, Y float64
	// Label is written beside the point, if there is room.
	Label string
	// Note replaces the tooltip, which otherwise gives the coordinates, or a box's ranges.
	Note string
}

// Series is a set of marks in one style.
type Series struct {
	// Name puts the series in the legend. Series of one name share an entry.
	Name   string
	Kind   Kind
	Points []Point
	Color  Color
	// Fade mixes the colour with the background: 0 is solid, 1 invisible.
	Fade float64
	Dash Dash
	// Width is that of a line, and Size that of a marker; zero means a default, which
	// for a marker is smaller where they are many.
	Width, Size float64
	// Shape marks the points. Points with no shape show only their labels.
	Shape  Shape
	Hollow bool
	Side   Side
	// Contrast writes the labels in the background's colour, over a strong fill.
	Contrast bool
	// Loose keeps the series from widening the axes; it is clipped to them.
	Loose bool
}

// MostMarkers is the most points of a line that has markers.
const MostMarkers = 32

// Add appends those of the series that have points. A line loses markers that would crowd it.
func (c *Chart) Add(series ...Series) {
	for _, s := range series {
		if s.Kind == Line && len(s.Points) > MostMarkers {
			s.Shape = ""
		}
		if len(s.Points) > 0 {
			c.Series = append(c.Series, s)
		}
	}
}

// Row appends a category to the Y axis, below the others, and to Alt what the chart says of it.
func (c *Chart) Row(name, text string) {
	c.Y.Names, c.Alt = append(c.Y.Names, name), c.Alt+name+": "+text+". "
	c.Y.Reversed = true
}

// Description returns Alt, or else what the series show.
func (c Chart) Description() string {
	text := fmt.Sprintf("%s against %s.", cmp.Or(c.Y.Label, "Values"), cmp.Or(c.X.Label, "x"))
	for _, s := range c.Series {
		_, y := Chart{}.covered(s)
		if s.Kind == Line {
			y = interval{s.Points[0].Y, s.Points[len(s.Points)-1].Y}
		}
		if s.Name != "" && s.Kind == Level {
			text += fmt.Sprintf(" %s is at %s.", s.Name, Number(y.Lo, 7))
		} else if s.Kind == Line || s.Kind == Boxes || s.Shape != "" {
			text += fmt.Sprintf(" %s: from %s to %s.", cmp.Or(s.Name, "Values"), Number(y.Lo, 7), Number(y.Hi, 7))
		}
	}
	return cmp.Or(c.Alt, text)
}

// Narrowed returns the chart for a narrower place, and whether that differs.
func (c Chart) Narrowed(width int) (Chart, bool) {
	wide, _ := c.Size()
	c.Width, c.Paper = width, Extent{}
	return c, wide > width
}

// At appends a point.
func (s *Series) At(x, y float64) { s.Noted(x, y, "") }

// Noted appends a point with a note for its tooltip.
func (s *Series) Noted(x, y float64, note string) {
	s.Points = append(s.Points, Point{X: x, Y: y, Note: note})
}

// Labelled appends a point with a label beside it.
func (s *Series) Labelled(x, y float64, label string) {
	s.Points = append(s.Points, Point{X: x, Y: y, Label: label})
}

// leastPlot is the shortest side of a plotting area that can still be read.
const leastPlot = 40

// Check reports numbers that the axes cannot show, or paper that is too small.
func (c Chart) Check() error {
	if x, y := c.covered(c.Series...); !c.X.takes(x) || !c.Y.takes(y) {
		return fmt.Errorf("the chart %q has a number that its axes cannot show", c.Title)
	}
	if !c.onPaper() {
		return nil
	}
	if l := c.layout(); min(l.X.Pixels.span(), l.Y.Pixels.span()) < leastPlot {
		return fmt.Errorf("the size is too small: the legend and the labels leave the chart %q no room", c.Title)
	}
	return nil
}

func (s Series) lineWidth() float64 {
	if s.Kind == Line {
		return cmp.Or(s.Width, 2)
	}
	return cmp.Or(s.Width, 1.25)
}

func (s Series) markerSize() float64 {
	size := cmp.Or(s.Size, max(3, min(7, 40/math.Sqrt(float64(len(s.Points)+1)))))
	if s.Shape == Diamond || s.Shape == Triangle {
		size *= 1.25 // to look as large as a circle
	}
	return size
}

// covered returns what some series cover on each axis.
func (c Chart) covered(series ...Series) (x, y interval) {
	x = interval{math.Inf(1), math.Inf(-1)}
	y = x
	for _, s := range series {
		for _, p := range s.Points {
			if s.Kind != Level {
				x.cover(c.X.transform(p.X))
			}
			if s.Kind != Upright {
				y.cover(c.Y.transform(p.Y))
			}
		}
	}
	return x, y
}
