package viz

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// negligible is a weight that counts as zero in a picture.
const negligible = 1e-7

// newChart returns a chart with a title, the names of its axes and any series.
func newChart(title, x, y string, series ...chart.Series) chart.Chart {
	c := chart.Chart{Title: title, X: chart.Axis{Label: x}, Y: chart.Axis{Label: y}}
	c.Add(series...)
	return c
}

// filling returns a row of charts, in which a single one fills the page. It is nil if there are none.
func filling(charts ...chart.Chart) page.Block {
	switch len(charts) {
	case 0:
		return nil
	case 1:
		charts[0].Width = chart.Whole
	}
	return page.Charts(charts)
}

// rowChart returns a wide chart with room for so many rows, which [chart.Chart.Row] names from the top.
func rowChart(title, x string, rows int) chart.Chart {
	c := newChart(title, x, "")
	c.Width, c.Height = chart.Whole, 115+28*rows
	return c
}

// through returns s with further points, each given by its x and its y.
func through(s chart.Series, coordinates ...float64) chart.Series {
	for p := range slices.Chunk(coordinates, 2) {
		s.At(p[0], p[1])
	}
	return s
}

// level and upright return a dashed line that crosses the chart.
func level(name string, y float64) chart.Series {
	return through(chart.Series{Name: name, Kind: chart.Level, Color: chart.Ink, Dash: chart.Dashed}, y, y)
}

func upright(name string, x float64) chart.Series {
	s := level(name, x)
	s.Kind = chart.Upright
	return s
}

// baseline is a plain line at y = 0.
func baseline() chart.Series {
	return chart.Series{Kind: chart.Level, Color: chart.Grey, Width: 1, Points: []chart.Point{{}}}
}

// shapes gives some colours a marker of their own, so that colour is not all that tells series apart.
var shapes = map[chart.Color]chart.Shape{
	chart.Red: chart.Diamond, chart.Green: chart.Triangle, chart.Orange: chart.Square, chart.Purple: chart.Square,
}

func dots(name string, color chart.Color) chart.Series {
	return chart.Series{Name: name, Kind: chart.Points, Color: color, Shape: cmp.Or(shapes[color], chart.Circle)}
}

// spot returns one point that stands out.
func spot(name string, color chart.Color, x, y float64) chart.Series {
	s := dots(name, color)
	s.Size = 10
	return through(s, x, y)
}

func segments(name string, color chart.Color, dash chart.Dash, width float64) chart.Series {
	return chart.Series{Name: name, Kind: chart.Segments, Color: color, Dash: dash, Width: width}
}

func boxes(name string, color chart.Color) chart.Series {
	return chart.Series{Name: name, Kind: chart.Boxes, Color: color}
}

func line(name string, color chart.Color) chart.Series {
	return chart.Series{Name: name, Kind: chart.Line, Color: color}
}

// captions is a series of labels with no marks.
func captions(side chart.Side) chart.Series { return chart.Series{Kind: chart.Points, Side: side} }

// halfColumn is half the width of an upright bar among n categories. It stays slim where they are few.
func halfColumn(n int) float64 { return min(0.36, 0.045*float64(n)) }

// column adds to s an upright bar at category k of n.
func column(s *chart.Series, k, n int, from, to float64) {
	*s = through(*s, float64(k)-halfColumn(n), from, float64(k)+halfColumn(n), to)
}

// addRow adds a row to a chart, with a text to the right of x. It returns the row's y.
func addRow(c *chart.Chart, name, text string, x float64) float64 {
	label, y := captions(chart.Right), float64(len(c.Y.Names))
	label.Labelled(x, y, text)
	c.Add(label)
	c.Row(name, text)
	return y
}

// band returns a pale level bar in the row at y.
func band(name string, from, to, y, halfHeight float64) chart.Series {
	s := boxes(name, chart.Sky)
	s.Fade = 0.65
	return through(s, from, y-halfHeight, to, y+halfHeight)
}

// addBar adds a row with a level bar.
func addBar(c *chart.Chart, name string, color chart.Color, from, to float64, text string) {
	y := addRow(c, name, text, max(from, to))
	c.Add(through(boxes("", color), from, y-0.3, to, y+0.3))
	c.X.Zero = true
}

// floorLogAxis moves the coordinates that a logarithmic axis has no place for to a named line, a decade below the
// least of the others. The line is a chart.Level for the y axis, and a chart.Upright for the x axis.
func floorLogAxis(c *chart.Chart, kind chart.Kind, name string) {
	var low []*float64
	var least float64
	for _, s := range c.Series {
		for i := range s.Points {
			v, unbounded := &s.Points[i].Y, chart.Upright
			if kind == chart.Upright {
				v, unbounded = &s.Points[i].X, chart.Level
			}
			switch {
			case s.Kind == unbounded: // It runs the length of this axis.
			case *v < 1/largest:
				low = append(low, v)
			default:
				least = min(cmp.Or(least, *v), *v)
			}
		}
	}
	at := math.Pow(10, math.Floor(math.Log10(cmp.Or(least, 1)))-1)
	for _, v := range low {
		*v = at
	}
	if low != nil {
		c.Add(through(chart.Series{Name: name, Kind: kind, Color: chart.Grey, Dash: chart.Dotted}, at, at))
	}
}

// rankChart returns a chart of values at the places 1 to n.
func rankChart(title, y string, n int, series ...chart.Series) chart.Chart {
	c, pad := newChart(title, "rank", y, series...), max(0.6, 0.02*float64(n))
	c.X.Whole, c.X.Min, c.X.Max, c.Y.Zero = true, 1-pad, float64(max(1, n))+pad, true
	return c
}

// dashed returns a line without markers in the k-th style, through the points (i, values[i]). Dashes tell apart
// lines that coincide.
func dashed(k int, name string, values ...float64) chart.Series {
	s := chart.Style(k, name)
	s.Shape, s.Dash = "", [...]chart.Dash{"", chart.Dashed, chart.Dotted}[k%3]
	for i, v := range values {
		s.At(float64(i), v)
	}
	return s
}

// stairs returns s as a function that holds each value until the next.
func stairs(s chart.Series) chart.Series {
	points := s.Points
	s.Points = nil
	for i, p := range points {
		if i > 0 && p.Y != points[i-1].Y {
			s.At(p.X, points[i-1].Y)
		}
		s.At(p.X, p.Y)
	}
	return s
}

// curve draws f over [from, to].
func curve(name string, color chart.Color, dash chart.Dash, from, to float64, f func(float64) float64) chart.Series {
	const pieces = 60
	s := line(name, color)
	s.Dash = dash
	for i := range pieces + 1 {
		x := from + (to-from)*float64(i)/pieces
		s.At(x, f(x))
	}
	return s
}
