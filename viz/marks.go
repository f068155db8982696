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
	c.Width, c.Height, c.Y.Reversed = chart.Whole, 115+28*rows, true
	return c
}

// rule returns a dashed line of a kind that crosses the chart at v.
func rule(kind chart.Kind, name string, v float64) chart.Series {
	return through(chart.Series{Name: name, Kind: kind, Color: chart.Ink, Dash: chart.Dashed}, v, v)
}

// through returns s with further points, each given by its x and its y.
func through(s chart.Series, coordinates ...float64) chart.Series {
	for p := range slices.Chunk(coordinates, 2) {
		s.At(p[0], p[1])
	}
	return s
}

func level(name string, y float64) chart.Series { return rule(chart.Level, name, y) }

func upright(name string, x float64) chart.Series { return rule(chart.Upright, name, x) }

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
	s.Box(float64(k)-halfColumn(n), from, float64(k)+halfColumn(n), to, "")
}

// addBar adds a row to a chart, with a level bar and a text after it.
func addBar(c *chart.Chart, name string, color chart.Color, from, to float64, text string) {
	bar, label, y := boxes("", color), captions(chart.Right), float64(len(c.Y.Names))
	label.Labelled(max(from, to), y, text)
	c.Add(through(bar, from, y-0.3, to, y+0.3), label)
	c.Row(name, text)
	c.X.Zero = true
}

// decadeBelow is where a logarithmic axis shows what is less than all its positive values.
func decadeBelow(least float64) float64 { return math.Pow(10, math.Floor(math.Log10(least))-1) }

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

// crowded is the most markers on a line.
const crowded = 32

// marked keeps a line's markers only while they do not crowd it.
func marked(s chart.Series) chart.Series {
	if len(s.Points) > crowded {
		s.Shape = ""
	}
	return s
}

// stairs returns the points of a function that holds each value until the next.
func stairs(points []chart.Point) (out []chart.Point) {
	for i, p := range points {
		if i > 0 && p.Y != points[i-1].Y {
			out = append(out, chart.Point{X: p.X, Y: points[i-1].Y})
		}
		out = append(out, p)
	}
	return out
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

// where returns the indices below n that keep accepts.
func where(n int, keep func(int) bool) (indices []int) {
	for i := range n {
		if keep(i) {
			indices = append(indices, i)
		}
	}
	return indices
}

// each returns a value for each asset.
func (s subject) each(value func(int) float64) (values []float64) {
	for i := range s.N() {
		values = append(values, value(i))
	}
	return values
}

func always(int) bool { return true }

func every(n int) []int { return where(n, always) }

// evenly returns at most limit of the items, evenly spaced, with the first and
// the last.
func evenly[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	out := make([]T, limit)
	for i := range out {
		out[i] = items[i*(len(items)-1)/(limit-1)]
	}
	return out
}

// sortedBy returns the items in ascending order of a key. Equal ones keep their order.
func sortedBy[T any](items []T, key func(T) float64) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}

// distinct returns the values in ascending order, each once.
func distinct[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}
