package viz

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
)

// allAssets is the most assets that a chart names one by one. Of a larger
// problem it shows those that matter.
const allAssets = 30

// negligible is a weight that counts as zero in a picture.
const negligible = 1e-7

// isHeld reports whether a weight is more than negligible.
func isHeld(weight float64) bool { return math.Abs(weight) > negligible }

// newChart returns a chart with a title and the names of its axes.
func newChart(title, x, y string) chart.Chart {
	return chart.Chart{Title: title, X: chart.Axis{Label: x}, Y: chart.Axis{Label: y}}
}

// rowChart returns a wide chart with room for so many rows, which [chart.Chart.Row] names from the top.
func rowChart(title, x string, rows int) chart.Chart {
	c := newChart(title, x, "")
	c.Width, c.Height, c.Y.Reversed = chart.Whole, 115+28*rows, true
	return c
}

// rule returns a dashed line of a kind that crosses the chart at v.
func rule(kind chart.Kind, name string, v float64) chart.Series {
	s := chart.Series{Name: name, Kind: kind, Color: chart.Ink, Dash: chart.Dashed}
	s.At(v, v)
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

func boxes(name string, color chart.Color) chart.Series {
	return chart.Series{Name: name, Kind: chart.Boxes, Color: color}
}

func line(name string, color chart.Color) chart.Series {
	return chart.Series{Name: name, Kind: chart.Line, Color: color}
}

// captions is a series of labels with no marks.
func captions(side chart.Side) chart.Series { return chart.Series{Kind: chart.Points, Side: side} }

// column adds to s an upright bar at category k of n, which stays slim where
// the categories are few.
func column(s *chart.Series, k, n int, from, to float64, note string) {
	half := min(0.36, 0.045*float64(n))
	s.Box(float64(k)-half, from, float64(k)+half, to, note)
}

// decadeBelow is where a logarithmic axis shows what is less than all its positive values.
func decadeBelow(least float64) float64 { return math.Pow(10, math.Floor(math.Log10(least))-1) }

// byIndex returns s with a point at (i, values[i]) for each i.
func byIndex(s chart.Series, values []float64) chart.Series {
	for i, v := range values {
		s.At(float64(i), v)
	}
	return s
}

// ranks returns an axis for the places 1 to n.
func ranks(n int) chart.Axis {
	pad := max(0.6, 0.02*float64(n))
	return chart.Axis{Label: "rank", Whole: true, Min: 1 - pad, Max: float64(max(1, n)) + pad}
}

// dashed returns a line without markers in the k-th style. Dashes tell apart lines that coincide.
func dashed(k int, name string) chart.Series {
	s := chart.Style(k, name)
	s.Shape, s.Dash = "", [...]chart.Dash{"", chart.Dashed, chart.Dotted}[k%3]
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
func stairs(points []chart.Point) []chart.Point {
	var out []chart.Point
	for i, p := range points {
		if i > 0 && p.Y != points[i-1].Y {
			out = append(out, chart.Point{X: p.X, Y: points[i-1].Y})
		}
		out = append(out, p)
	}
	return out
}

// curve samples f over [from, to] as the points of s.
func curve(s chart.Series, from, to float64, f func(float64) float64) chart.Series {
	const pieces = 60
	for i := range pieces + 1 {
		x := from + (to-from)*float64(i)/pieces
		s.At(x, f(x))
	}
	return s
}

// where returns the indices below n that keep accepts.
func where(n int, keep func(int) bool) []int {
	var indices []int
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

func every(n int) []int { return where(n, func(int) bool { return true }) }

// assetChart returns a chart that has every asset on its x axis.
func (s subject) assetChart(title, y string) chart.Chart {
	c := newChart(title, "asset", y)
	c.X.Names = s.names(every(s.N()))
	return c
}

// selection is the assets of a chart, and their axis.
type selection struct {
	assets []int
	axis   chart.Axis
}

// chart returns a chart by asset, with a title and the name of its y axis.
func (s selection) chart(title, y string) chart.Chart {
	return chart.Chart{Title: title, X: s.axis, Y: chart.Axis{Label: y}}
}

// shown selects the assets for a chart: all of a small problem,
// and of a large one those that matter, which the word "which" describes.
func (s subject) shown(which string, matters func(int) bool) selection {
	assets, label := every(s.N()), "asset"
	if few := where(s.N(), matters); s.N() > allAssets && len(few) > 0 && len(few) < s.N() {
		assets, label = few, "asset ("+plural.Count(s.N()-len(few), "other")+" "+which+")"
	}
	return selection{assets, chart.Axis{Label: label, Names: s.names(assets)}}
}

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
func distinct(values []int) []int { return slices.Compact(slices.Sorted(slices.Values(values))) }
