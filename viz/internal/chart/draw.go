package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// painter draws one chart as an image.
type painter struct {
	pen
	layout
}

func (l layout) draw(canvas vg.Canvas) {
	p := painter{pen: pen{canvas}, layout: l}
	p.titleAndLegend()
	p.axes()
	if l.Heat != nil {
		p.heat()
	}
	if l.Bar != nil {
		p.colorBar()
	}
	for _, s := range l.Series {
		p.series(s)
	}
	for _, label := range l.placeLabels() {
		color := Ink
		if l.Series[label.series].Contrast {
			color = white
		}
		if label.turned {
			p.writeTurned(tickFont, color, label.text, label.x, label.y-label.halfHeight, 0, math.Pi/2)
		} else {
			p.write(tickFont, color, label.text, l.labelStart(label), label.y, 0)
		}
	}
}

// labelStart returns where a label's text starts. Our font may not fill its room,
// and a label beside its point keeps to the near edge.
func (l layout) labelStart(label placedLabel) float64 {
	width := tickFont.width(label.text)
	spare := width * (fontSlack - 1) / 2
	x, _ := l.place(l.Series[label.series].Points[label.point])
	return label.x - width/2 + max(-spare, min(spare, x-label.x))
}

func (p *painter) titleAndLegend() {
	style, title := titleFont.fit(p.Title, p.width-2*margin)
	p.write(style, Ink, title, margin, p.height-16, 0)
	for _, e := range p.entries {
		y := p.height - p.titleRoom() - (float64(e.line)+0.5)*legendLine
		switch e.Kind {
		case Boxes, Polygon:
			p.fill(e.solid(), box(e.x+3, y-5, e.x+swatchWidth-3, y+5))
		case Points:
		default:
			p.stroke(e.solid(), min(3, e.lineWidth()), e.Dash, polyline(pt(e.x, y), pt(e.x+swatchWidth, y)))
		}
		if e.Shape != "" {
			e.Size = 7
			p.marker(e.Series, e.x+swatchWidth/2, y)
		}
		p.write(e.style, muted, e.Name, e.x+swatchWidth+5, y, 0)
	}
}

func (p *painter) axes() {
	right, top := p.width-p.right, p.height-p.top
	for _, t := range p.x.ticks {
		x := snap(p.across(t.At))
		if p.gridded(p.X) {
			p.fill(hairline, box(x-0.5, p.bottom, x+0.5, top))
		}
		if p.x.slanted {
			p.writeTurned(tickFont, muted, t.Label, x+1, p.bottom-6, 1, slant)
		} else {
			p.write(tickFont, muted, t.Label, min(x, p.width-1-tickFont.width(t.Label)/2), p.bottom-12, 0.5)
		}
	}
	for _, t := range p.y.ticks {
		y := snap(p.up(t.At))
		if p.gridded(p.Y) {
			p.fill(hairline, box(p.left, y-0.5, right, y+0.5))
		}
		p.write(tickFont, muted, t.Label, p.left-6, y, 1)
	}
	if p.Heat == nil {
		p.fill(Grey, box(p.left, p.bottom-1, right, p.bottom))
	}
	// An axis' name is centred on the plot, as far as the chart has room.
	style, name := labelFont.fit(p.X.Label, p.width-margin)
	half := style.width(name)/2 + 2
	p.write(style, muted, name, max(half, min((p.left+right)/2, p.width-half)), p.foot+14, 0.5)
	style, name = labelFont.fit(p.Y.Label, top)
	half = style.width(name)/2 + 2
	p.writeTurned(style, muted, name, 15, max(half, min((p.bottom+top)/2, top+4-half)), 0.5, math.Pi/2)
}

// heat draws the cells a colour at a time, with equal neighbours joined.
func (p *painter) heat() {
	scale, rows := p.Heat.Scale, p.Heat.Cells
	paths := make([]vg.Path, scale.Levels)
	for i, row := range rows {
		y := func(i int) float64 { return p.up(p.y.lo + p.y.span()*float64(i)/float64(len(rows))) }
		x := func(j int) float64 { return p.left + p.plotWidth()*float64(j)/float64(len(row)) }
		for j := 0; j < len(row); {
			start := j
			j++
			if math.IsNaN(row[start]) {
				continue
			}
			level := scale.level(row[start])
			for j < len(row) && !math.IsNaN(row[j]) && scale.level(row[j]) == level {
				j++
			}
			paths[level] = append(paths[level], box(x(start), y(i), x(j), y(i+1))...)
		}
	}
	for level, c := range scale.Palette() {
		p.fill(c, paths[level])
	}
}

func (p *painter) colorBar() {
	x := p.width - p.right + 10
	y := func(share float64) float64 { return p.bottom + share*p.plotHeight() }
	n := float64(p.Bar.Levels)
	for i, c := range p.Bar.Palette() {
		p.fill(c, box(x, y(float64(i)/n), x+9, y(float64(i+1)/n)))
	}
	for _, t := range p.Bar.ticks() {
		p.write(tickFont, muted, t.Label, x+13, y(t.At), 0)
	}
}

func (p *painter) series(s Series) {
	frame := draw.Canvas{Rectangle: vg.Rectangle{
		Min: pt(p.left-0.5, p.bottom-0.5), Max: pt(p.width-p.right+0.5, p.height-p.top+0.5),
	}}
	line := func(points ...vg.Point) {
		for _, part := range frame.ClipLinesXY(points) {
			p.stroke(s.solid(), s.lineWidth(), s.Dash, polyline(part...))
		}
	}
	at := make([]vg.Point, len(s.Points))
	for i, point := range s.Points {
		at[i] = pt(p.place(point))
	}
	switch s.Kind {
	case Line:
		line(slices.CompactFunc(slices.Clone(at), near)...)
	case Level:
		line(vg.Point{X: frame.Min.X, Y: at[0].Y}, vg.Point{X: frame.Max.X, Y: at[0].Y})
	case Upright:
		line(vg.Point{X: at[0].X, Y: frame.Min.Y}, vg.Point{X: at[0].X, Y: frame.Max.Y})
	case Polygon:
		if inside := frame.ClipPolygonXY(at); len(inside) > 2 {
			p.fill(s.solid(), polygon(inside...))
		}
	case Segments:
		for ends := range slices.Chunk(at, 2) {
			line(ends...)
		}
	case Boxes:
		for ends := range slices.Chunk(at, 2) {
			x0, x1 := clamp(ends[0].X, frame.Min.X, frame.Max.X), clamp(ends[1].X, frame.Min.X, frame.Max.X)
			y0, y1 := clamp(ends[0].Y, frame.Min.Y, frame.Max.Y), clamp(ends[1].Y, frame.Min.Y, frame.Max.Y)
			if x0 != x1 && y0 != y1 { // A PDF reader would draw an empty box as a line.
				p.fill(s.solid(), box(x0, y0, x1, y1))
			}
		}
	}
	if s.Shape != "" {
		for _, point := range at {
			if frame.Contains(point) {
				p.marker(s, float64(point.X), float64(point.Y))
			}
		}
	}
}

// near reports whether two points are too close for a stroke to join cleanly.
func near(a, b vg.Point) bool { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) < 0.02 }

func clamp(v, lo, hi vg.Length) float64 { return float64(min(max(v, lo+0.5), hi-0.5)) }
