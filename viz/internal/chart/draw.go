package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// painter draws one chart as an image.
type painter struct {
	pen
	layout
}

func (p painter) draw() {
	p.titleAndLegend()
	p.axes()
	if p.chart.Heat != nil {
		p.heat(p.chart.Heat, p.chart.Scale)
	}
	if p.chart.Bar {
		p.colorBar(p.chart.Scale)
	}
	for _, s := range p.chart.Series {
		p.series(s)
	}
	for _, label := range p.Labels {
		color := Ink
		if p.chart.Series[label.Series].Contrast {
			color = white
		}
		// Our font may not fill its room, and a label beside its point keeps to the near edge.
		spare := tickFont.width(label.Text) * (fontSlack - 1) / 2
		if label.Turned {
			p.writeTurned(tickFont, color, label.Text, label.x, label.y-spare, 0.5, math.Pi/2)
		} else {
			p.write(tickFont, color, label.Text, label.x-interval{-spare, spare}.clamp(label.Right), label.y, 0.5)
		}
	}
}

func (p painter) titleAndLegend() {
	style, title := titleFont.fit(p.chart.Title, p.Width-2*margin)
	p.write(style, Ink, title, margin, p.Height-16, 0)
	for _, e := range p.legend {
		y := p.Height - e.below
		e.Size, e.Width = 7, min(3, e.Width)
		if e.Kind == Boxes || e.Kind == Polygon {
			p.fill(e.solid(), box(e.x+3, y-5, e.x+swatchWidth-3, y+5))
		} else if e.Kind != Points {
			p.stroke(e.Series, []vg.Point{pt(e.x, y), pt(e.x+swatchWidth, y)})
		}
		p.marker(e.Series, e.x+swatchWidth/2, y)
		p.write(e.style, muted, e.Name, e.x+swatchWidth+5, y, 0)
	}
}

func (p painter) axes() {
	left, right, bottom, top := p.X.Pixels.Lo, p.X.Pixels.Hi, p.Y.Pixels.Lo, p.Y.Pixels.Hi
	bare := p.chart.Heat != nil
	for _, t := range p.X.Ticks {
		x := snap(p.X.pixel(t.At))
		if p.X.Names == nil && !bare {
			p.fill(hairline, box(x-0.5, bottom, x+0.5, top))
		}
		if p.X.Slanted {
			p.writeTurned(tickFont, muted, t.Label, x+1, bottom-6, 1, slant)
		} else {
			p.write(tickFont, muted, t.Label, min(x, p.Width-1-tickFont.width(t.Label)/2), bottom-12, 0.5)
		}
	}
	for _, t := range p.Y.Ticks {
		y := snap(p.Y.pixel(t.At))
		if p.Y.Names == nil && !bare {
			p.fill(hairline, box(left, y-0.5, right, y+0.5))
		}
		p.write(tickFont, muted, t.Label, left-6, y, 1)
	}
	if !bare {
		p.fill(Grey, box(left, bottom-1, right, bottom))
	}
	style, name, x := p.X.name(p.Width)
	p.write(style, muted, name, x, p.Foot+14, 0.5)
	style, name, y := p.Y.name(top + 4)
	p.writeTurned(style, muted, name, 15, y, 0.5, math.Pi/2)
}

// name fits an axis' name between 0 and end, and centres it on the plot as far as there is room.
func (r ruler) name(end float64) (style textStyle, name string, centre float64) {
	style, name = labelFont.fit(r.Label, end-4)
	half := style.width(name)/2 + 2
	return style, name, interval{half, end - half}.clamp(r.Pixels.at(0.5))
}

// heat draws the cells a colour at a time, with equal neighbours joined.
func (p painter) heat(cells [][]float64, scale Scale) {
	paths, rows := map[int]vg.Path{}, float64(len(cells))
	for i, row := range cells {
		low, high := p.Y.pixel(p.Y.at(float64(i)/rows)), p.Y.pixel(p.Y.at(float64(i+1)/rows))
		left := p.X.Pixels.Lo
		for j, v := range row {
			if level := scale.level(v); j+1 == len(row) || scale.level(row[j+1]) != level {
				right := p.X.Pixels.at(float64(j+1) / float64(len(row)))
				paths[level], left = append(paths[level], box(left, low, right, high)...), right
			}
		}
	}
	for level, c := range scale.Palette() {
		p.fill(c, paths[level])
	}
}

func (p painter) colorBar(scale Scale) {
	x, y := p.X.Pixels.Hi+10, p.Y.Pixels
	for i, c := range scale.Palette() {
		p.fill(c, box(x, y.at(float64(i)/float64(scale.Levels)), x+9, y.Hi))
	}
	for _, t := range scale.ticks() {
		p.write(tickFont, muted, t.Label, x+13, y.at(t.At), 0)
	}
}

func (p painter) series(s Series) {
	xs, ys := p.X.Pixels, p.Y.Pixels
	p.Min, p.Max = pt(xs.Lo-0.5, ys.Lo-0.5), pt(xs.Hi+0.5, ys.Hi+0.5)
	line := func(points ...vg.Point) { p.stroke(s, p.ClipLinesXY(points)...) }
	var all []vg.Point
	for i, point := range s.Points {
		x, y := p.place(point)
		all = append(all, pt(x, y))
		switch second := i%2 == 1; {
		case s.Kind == Level:
			line(pt(0, y), pt(p.Width, y))
		case s.Kind == Upright:
			line(pt(x, 0), pt(x, p.Height))
		case s.Kind == Segments && second:
			line(all[i-1:]...)
		case s.Kind == Boxes && second:
			x0, y0 := p.place(s.Points[i-1])
			p.fill(s.solid(), box(xs.clamp(x0), ys.clamp(y0), xs.clamp(x), ys.clamp(y)))
		}
	}
	switch s.Kind {
	case Line:
		line(slices.CompactFunc(all, near)...)
	case Polygon:
		p.FillPolygon(s.solid(), p.ClipPolygonXY(all))
	}
	for _, point := range s.Points {
		if x, y := p.place(point); p.shows(x, y) {
			p.marker(s, x, y)
		}
	}
}

// near reports whether two points are too close for a stroke to join cleanly.
func near(a, b vg.Point) bool { return a.Sub(b).Dot(a.Sub(b)) < 4e-4 }
