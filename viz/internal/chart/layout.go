package chart

import (
	"cmp"
	"math"
	"slices"
)

const (
	margin      = 10
	titleHeight = 28
	legendLine  = 17
	swatchWidth = 18
	// BarWidth is the room of a colour bar with its labels.
	BarWidth = 56
	// fontSlack leaves room for a browser's font to be wider than ours.
	fontSlack = 1.12
	// slant is the angle of labels that do not fit side by side.
	slant = math.Pi / 3
)

// layout is where the parts of a chart go, from its lower left corner. The browser gets its exported fields.
type layout struct {
	chart Chart
	Extent
	// Header is the height of the title and the legend, and Foot that which a square leaves empty below it.
	Header, Foot float64
	X, Y         ruler
	Labels       []placedLabel
	legend       []legendEntry
}

type legendEntry struct {
	Series
	style textStyle
	// x and below place its swatch, from the chart's upper left corner.
	x, below float64
}

// Size returns the chart's width and height.
func (c Chart) Size() (width, height int) {
	l := c.layout()
	return int(l.Width), int(l.Height)
}

func (c Chart) layout() layout {
	size := cmp.Or(c.Paper, Extent{float64(cmp.Or(c.Width, Half)), float64(cmp.Or(c.Height, DefaultHeight))})
	l := layout{chart: c, Extent: size, X: ruler{Axis: c.X, horizontal: true}, Y: ruler{Axis: c.Y}}
	x, y := c.covered(slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool { return s.Loose })...)
	l.X.interval, l.Y.interval = c.X.extent(x), c.Y.extent(y)
	l.chart.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool { // that is out of sight
		x, y := c.covered(s)
		return x.misses(l.X.interval) || y.misses(l.Y.interval)
	})
	l.X.room, l.Y.room = 130, 0.4*size.Width
	right := size.Width - 16
	if c.Heat != nil {
		right += 8
	}
	if c.Bar {
		right -= BarWidth
	}
	if c.Square {
		l.X.room, l.Y.room = 44, 44
	} else if c.onPaper() {
		l.X.room = size.Height / 4
	}
	l.placeLegend()
	l.X.Pixels.Hi, l.Y.Pixels = right, interval{26 + labelRoom(c.X), size.Height - l.Header - 8}
	// The margins depend on the ticks, and the ticks on the room that the margins leave.
	for range 2 {
		l.Y.settle()
		l.X.Pixels.Lo = math.Ceil(margin + max(l.Y.widestTick()*fontSlack, 18) + 6 + labelRoom(c.Y))
		l.X.settle()
		// A point moves by less than the margin grows, hence the factor.
		right -= math.Ceil(min(1.3*l.overhang(), max(0, right-l.X.Pixels.Lo-2*leastPlot)))
		l.X.Pixels.Hi = right
		l.fitHeight(size.Height)
	}
	l.placeLabels()
	return l
}

// fitHeight leaves room above and below the plot, in a chart that was given a height. On a screen the chart grows, so
// that nothing squeezes the plot, and on paper the plot shrinks.
func (l *layout) fitHeight(height float64) {
	c, x := l.chart, &l.X.Pixels
	var slanted float64
	if l.X.Slanted {
		slanted = math.Ceil(max(0, l.X.widestTick()*fontSlack*math.Sin(slant)-6))
	}
	bottom, top := 26+labelRoom(c.X)+slanted, l.Header+8
	for _, s := range c.Series {
		length, _ := l.turnedLength(s)
		top += math.Ceil(max(0, length-labelHeight))
	}
	switch {
	case c.Square && c.onPaper():
		side := min(x.span(), height-top-bottom)
		x.Hi, l.Foot = x.Lo+side, height-top-bottom-side
	case c.Square:
		l.Height = bottom + x.span() + top
	case !c.onPaper():
		l.Height = height + slanted + max(0, l.Header-titleHeight-2*legendLine)
	}
	l.Y.Pixels = interval{l.Foot + bottom, l.Height - top}
}

func labelRoom(a Axis) float64 {
	if a.Label == "" {
		return 0
	}
	return 18
}

// placeLegend lists the last series of each name, which is drawn on top.
func (l *layout) placeLegend() {
	c, x := l.chart, l.Width
	l.Header = titleHeight
	if c.Title == "" && c.onPaper() {
		l.Header = 2
	}
	for i, s := range c.Series {
		if s.Name == "" || slices.ContainsFunc(c.Series[i+1:], func(e Series) bool { return e.Name == s.Name }) {
			continue
		}
		style, name := tickFont.fit(Identifiable(len(l.legend), s.Name), l.Width-2*margin-swatchWidth-5)
		s.Name = name
		width := swatchWidth + 5 + style.width(name)
		if x+width > l.Width-margin {
			x, l.Header = margin, l.Header+legendLine
		}
		l.legend = append(l.legend, legendEntry{s, style, x, l.Header - legendLine/2.0})
		x += width + 12
	}
}

func (l layout) place(p Point) (x, y float64) {
	return l.X.pixel(l.X.transform(p.X)), l.Y.pixel(l.Y.transform(p.Y))
}

// shows reports whether a place is in the plot.
func (l layout) shows(x, y float64) bool {
	return math.Hypot(l.X.Pixels.clamp(x)-x, l.Y.Pixels.clamp(y)-y) < 1
}
