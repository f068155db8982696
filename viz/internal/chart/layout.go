package chart

import (
	"cmp"
	"math"
	"strconv"
)

const (
	margin      = 10
	titleHeight = 28
	legendLine  = 17
	swatchWidth = 18
	barWidth    = 56 // the colour bar with its labels
)

// layout is where the parts of a chart go.
type layout struct {
	Chart
	width, height float64
	// left, right, top and bottom are the margins around the plotting area, and
	// header is the part of top that the title and the legend take.
	left, right, top, bottom, header float64
	// foot is the part of bottom that a square leaves empty.
	foot    float64
	x, y    ruler
	entries []legendEntry
}

type legendEntry struct {
	Series
	style textStyle
	x     float64
	line  int
}

// Size returns the chart's width and height.
func (c Chart) Size() (width, height int) {
	l := c.layout()
	return int(l.width), int(l.height)
}

func (c Chart) layout() layout {
	l := layout{Chart: c, width: float64(cmp.Or(c.Width, Half)), height: float64(cmp.Or(c.Height, DefaultHeight))}
	if c.onPaper() {
		l.width, l.height = c.Paper.Width, c.Paper.Height
	}
	// grow adds to the height, so that nothing squeezes the plot. Paper does not grow.
	grow := func(by float64) {
		if !c.onPaper() {
			l.height += by
		}
	}
	l.placeLegend()
	l.top, l.right = l.header+8, 16
	if c.Heat != nil || c.Square {
		l.right = 8
	}
	if c.Bar != nil {
		l.right += barWidth
	}
	grow(max(0, l.header-titleHeight-2*legendLine))

	xs, ys := c.extents()
	roomX, roomY := 80.0, l.width/4
	if c.Square {
		roomX, roomY = 44, 44
	} else if c.onPaper() {
		roomX, roomY = min(roomX, l.height/4), l.width*0.4
	}
	l.y = c.Y.settle(ys, l.height-l.top-44, roomY, false)
	l.left = math.Ceil(margin + max(l.y.widestTick()*fontSlack, 18) + 6 + labelRoom(c.Y))
	if c.Square { // only now is the axis' length known
		l.y = c.Y.settle(ys, l.plotWidth(), l.y.widestTick()+0.01, false)
	}
	l.x = c.X.settle(xs, l.plotWidth(), roomX, true)
	if extra := math.Ceil(min(l.overhang()*1.3, l.plotWidth()/2)); extra > 0 && !c.Square {
		// A point moves by less than the margin grows, hence the factor.
		l.right += extra
		l.x = c.X.settle(xs, l.plotWidth(), roomX, true)
	}
	l.bottom = 26 + labelRoom(c.X)
	if l.x.slanted {
		extra := math.Ceil(max(0, l.x.widestTick()*fontSlack*math.Sin(slant)-6))
		l.bottom += extra
		grow(extra)
	}
	for _, s := range c.Series {
		length, _ := l.turnedLength(s)
		l.top += math.Ceil(max(0, length-labelHeight))
	}
	if c.Square {
		grow(l.plotWidth() - l.plotHeight())
	}
	if c.onPaper() { // Only now are the axes' lengths known.
		if spare := l.plotWidth() - l.plotHeight(); c.Square {
			l.right, l.bottom, l.foot = l.right+max(0, spare), l.bottom+max(0, -spare), max(0, -spare)
		}
		l.y = c.Y.settle(ys, l.plotHeight(), max(18, l.y.widestTick())+0.01, false)
		if across := c.X.settle(xs, l.plotWidth(), roomX, true); l.x.slanted || !across.slanted {
			l.x = across
		}
	}
	return l
}

// fontSlack leaves room for a browser's font to be wider than ours.
const fontSlack = 1.12

// slant is the angle of labels that do not fit side by side.
const slant = math.Pi / 3

func labelRoom(a Axis) float64 {
	if a.Label == "" {
		return 0
	}
	return 18
}

func (c Chart) titleRoom() float64 {
	if c.Title == "" && c.onPaper() {
		return 2
	}
	return titleHeight
}

func (l *layout) placeLegend() {
	x, line := float64(margin), 0
	l.header = l.titleRoom()
	for i, s := range l.legend() {
		if Legible(s.Name) != s.Name {
			s.Name = "#" + strconv.Itoa(i) + " " + s.Name
		}
		style, name := tickFont.fit(s.Name, l.width-2*margin-swatchWidth-5)
		s.Name = name
		width := swatchWidth + 5 + style.width(name)
		if x > margin && x+width > l.width-margin {
			x, line = margin, line+1
		}
		l.entries = append(l.entries, legendEntry{s, style, x, line})
		x += width + 12
		l.header = l.titleRoom() + float64(line+1)*legendLine
	}
}

func (l layout) plotWidth() float64  { return l.width - l.left - l.right }
func (l layout) plotHeight() float64 { return l.height - l.top - l.bottom }

// across and up return the position of a transformed value, from the chart's
// lower left corner.
func (l layout) across(v float64) float64 { return l.left + l.x.share(v)*l.plotWidth() }
func (l layout) up(v float64) float64     { return l.bottom + l.y.share(v)*l.plotHeight() }

func (l layout) place(p Point) (x, y float64) {
	return l.across(l.X.transform(p.X)), l.up(l.Y.transform(p.Y))
}

// gridded reports whether lines cross the chart at the ticks of an axis.
func (l layout) gridded(a Axis) bool { return a.Names == nil && l.Heat == nil }
