package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// pen draws simple figures on a canvas, one point to a CSS pixel, with y upward.
type pen struct{ vg.Canvas }

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

// snap rounds to the pixels of the image, which keeps edges sharp and files small.
func snap(v float64) float64 { return math.Round(v*density) / density }

func polyline(points ...vg.Point) vg.Path {
	var path vg.Path
	for i, p := range points {
		if i == 0 {
			path.Move(p)
		} else {
			path.Line(p)
		}
	}
	return path
}

func polygon(points ...vg.Point) vg.Path {
	path := polyline(points...)
	path.Close()
	return path
}

func box(x0, y0, x1, y1 float64) vg.Path {
	x0, y0, x1, y1 = snap(min(x0, x1)), snap(min(y0, y1)), snap(max(x0, x1)), snap(max(y0, y1))
	return polygon(pt(x0, y0), pt(x1, y0), pt(x1, y1), pt(x0, y1))
}

func (p pen) fill(c Color, path vg.Path) {
	if len(path) > 0 {
		p.SetColor(c.rgba())
		p.Fill(path)
	}
}

func (p pen) stroke(c Color, width float64, dash Dash, path vg.Path) {
	var pattern []vg.Length
	switch w := vg.Length(width); dash {
	case Dashed:
		pattern = []vg.Length{4 * w, 2 * w}
	case Dotted:
		pattern = []vg.Length{w, 2 * w}
	}
	p.SetColor(c.rgba())
	p.SetLineWidth(vg.Length(width))
	p.SetLineDash(pattern, 0)
	p.Stroke(path)
}

// write draws text whose middle is at height y. Of its width, the share align
// lies to the left of x.
func (p pen) write(style textStyle, c Color, s string, x, y, align float64) {
	p.fill(c, style.outline(s, snap(x-align*style.width(s)), snap(y-0.35*style.size)))
}

// writeTurned is write, turned by an angle about (x, y).
func (p pen) writeTurned(style textStyle, c Color, s string, x, y, align, angle float64) {
	p.Push()
	p.Translate(pt(snap(x), snap(y)))
	p.Rotate(angle)
	p.write(style, c, s, 0, 0, align)
	p.Pop()
}

func (p pen) marker(s Series, x, y float64) {
	x, y = snap(x), snap(y)
	r := s.markerSize() / 2
	if s.Hollow {
		p.fill(s.solid(), markerPath(s.Shape, x, y, r+0.75))
		p.fill(white, markerPath(s.Shape, x, y, r-0.9))
		return
	}
	p.fill(s.solid(), markerPath(s.Shape, x, y, r))
}

func markerPath(shape Shape, x, y, r float64) vg.Path {
	switch shape {
	case Diamond:
		return polygon(pt(x-r, y), pt(x, y-r), pt(x+r, y), pt(x, y+r))
	case Triangle:
		return polygon(pt(x-r, y-0.8*r), pt(x+r, y-0.8*r), pt(x, y+r))
	case Square:
		return box(x-r, y-r, x+r, y+r)
	}
	var path vg.Path
	k := 0.5523 * r // four cubic arcs of this reach make a circle
	path.Move(pt(x+r, y))
	path.CubeTo(pt(x+r, y+k), pt(x+k, y+r), pt(x, y+r))
	path.CubeTo(pt(x-k, y+r), pt(x-r, y+k), pt(x-r, y))
	path.CubeTo(pt(x-r, y-k), pt(x-k, y-r), pt(x, y-r))
	path.CubeTo(pt(x+k, y-r), pt(x+r, y-k), pt(x+r, y))
	path.Close()
	return path
}

// solid returns the series' colour as it looks on white.
func (s Series) solid() Color { return s.Color.mix(white, s.Fade) }
