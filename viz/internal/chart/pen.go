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

func polyline(points ...vg.Point) (path vg.Path) {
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
	return append(polyline(points...), vg.PathComp{Type: vg.CloseComp})
}

// box returns no path for an empty one, which a PDF reader would draw as a line.
func box(x0, y0, x1, y1 float64) vg.Path {
	x0, y0, x1, y1 = snap(x0), snap(y0), snap(x1), snap(y1)
	if x0 == x1 || y0 == y1 {
		return nil
	}
	return polygon(pt(x0, y0), pt(x1, y0), pt(x1, y1), pt(x0, y1))
}

func (p pen) fill(c Color, path vg.Path) {
	if len(path) > 1 {
		p.SetColor(c)
		p.Fill(path)
	}
}

// stroke draws a line in a series' colour and pattern.
func (p pen) stroke(s Series, width float64, points ...vg.Point) {
	w := vg.Length(width)
	p.SetColor(s.solid())
	p.SetLineWidth(w)
	p.SetLineDash(map[Dash][]vg.Length{Dashed: {4 * w, 2 * w}, Dotted: {w, 2 * w}}[s.Dash], 0)
	p.Stroke(polyline(points...))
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

// marker draws that of a series, if it has one.
func (p pen) marker(s Series, x, y float64) {
	x, y = snap(x), snap(y)
	if r := s.markerSize() / 2; s.Hollow {
		p.fill(s.solid(), s.Shape.path(x, y, r+0.75))
		p.fill(white, s.Shape.path(x, y, r-0.9))
	} else {
		p.fill(s.solid(), s.Shape.path(x, y, r))
	}
}

func (s Shape) path(x, y, r float64) vg.Path {
	switch s {
	case Triangle:
		return polygon(pt(x-r, y-0.8*r), pt(x+r, y-0.8*r), pt(x, y+r))
	case Square:
		return box(x-r, y-r, x+r, y+r)
	}
	// The PDF canvas fills an arc on its own, so a circle is a polygon too.
	corners := make([]vg.Point, map[Shape]int{Diamond: 4, Circle: 24}[s])
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(len(corners)))
		corners[k] = pt(x+r*cos, y+r*sin)
	}
	return polygon(corners...)
}

// solid returns the series' colour as it looks on white.
func (s Series) solid() Color { return s.Color.mix(white, s.Fade) }
