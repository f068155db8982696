package chart

import (
	"encoding/json"
	"math"
	"strconv"
)

// spec is a chart for the page's script, with the same layout as its image.
type spec struct {
	layout
	Title, Alt string
	Series     []seriesSpec
	Heat       [][]json.RawMessage
	Scale      *scaleSpec
	// Narrow is the layout for a phone. The script takes it where the chart has much less room than Width.
	Narrow *layout
}

// narrowWidth is the room that a page leaves a chart on a phone.
const narrowWidth = 340

// heatDigits is the number of digits that a heat map's tooltip gives.
const heatDigits = 4

// scaleSpec has the colours for a light page and for a dark one, and the ticks of its colour bar if it shows one.
type scaleSpec struct {
	Scale
	Light, Dark []Color
	Ticks       []tick
	Bar         bool
}

// seriesSpec is a series with its defaults filled in, and its points by column, which packs better.
type seriesSpec struct {
	Series
	X, Y  []json.RawMessage
	Notes map[int]string
}

// rounded writes v with few digits, or as null if it is NaN.
func rounded(v float64, digits int) json.RawMessage {
	if math.IsNaN(v) {
		return nil
	}
	return strconv.AppendFloat(nil, v, 'g', digits, 64)
}

// digits returns how many digits place a value well within a pixel.
func (r ruler) digits() int { return 6 + int(max(0, math.Log10(r.size()/r.span()))) }

// MarshalJSON writes the chart for the browser.
func (c Chart) MarshalJSON() ([]byte, error) {
	out := spec{layout: c.layout(), Title: c.Title, Alt: c.Description(), Series: []seriesSpec{}}
	for _, s := range out.chart.Series {
		series := seriesSpec{Series: s, Notes: map[int]string{}}
		series.Points, series.Width, series.Size = nil, s.lineWidth(), s.markerSize()
		for i, p := range s.Points {
			series.X = append(series.X, rounded(p.X, out.X.digits()))
			series.Y = append(series.Y, rounded(p.Y, out.Y.digits()))
			if p.Note != "" {
				series.Notes[i] = p.Note
			}
		}
		out.Series = append(out.Series, series)
	}
	for _, cells := range c.Heat {
		var row []json.RawMessage
		for _, v := range cells {
			row = append(row, rounded(v, heatDigits))
		}
		out.Heat = append(out.Heat, row)
	}
	if s := c.Scale; s.Levels > 0 {
		out.Scale = &scaleSpec{s, s.Palette(), s.darkPalette(), s.ticks(), c.Bar}
	}
	if c, differs := c.Narrowed(narrowWidth); differs {
		narrow := c.layout()
		narrow.X.Names, out.Narrow = nil, &narrow
	}
	return json.Marshal(out)
}
