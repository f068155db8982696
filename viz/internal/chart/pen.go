package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// pen draws simple figures on a canvas, one point to a CSS pixel, with y upward. It clips to its rectangle on request.
type pen struct{ draw.Canvas }

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

// snap rounds to the pixels of the image, which keeps edges sharp and files small.
func snap(v float64) float64 { return math.Round(v*density) / density }

// box returns no path for an empty one, which a PDF reader would draw as a line.
func box(x0, y0, x1, y1 float64) vg.Path {
	r := vg.Rectangle{Min: pt(snap(x0), snap(y0)), Max: pt(snap(x1), snap(y1))}
	if r.Size().X*r.Size().Y == 0 {
		return nil
	}
	return r.Path()
}

func (p pen) fill(c Color, path vg.Path) {
	if len(path) > 0 {
		p.SetColor(c)
		p.Fill(path)
	}
}

// stroke draws lines in a series' colour and pattern.
func (p pen) stroke(s Series, lines ...[]vg.Point) {
	w := vg.Length(s.lineWidth())
	patterns := map[Dash][]vg.Length{Dashed: {4 * w, 2 * w}, Dotted: {w, 2 * w}}
	p.StrokeLines(draw.LineStyle{Color: s.solid(), Width: w, Dashes: patterns[s.Dash]}, lines...)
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
		p.FillPolygon(s.solid(), s.Shape.corners(x, y, r+0.75))
		p.FillPolygon(white, s.Shape.corners(x, y, r-0.9))
	} else {
		p.FillPolygon(s.solid(), s.Shape.corners(x, y, r))
	}
}

// polygons gives each marker as a regular polygon: its corners, their distance from the centre in units of the
// marker's radius, and the angle of the first. The PDF canvas fills an arc on its own, so a circle is one too.
var polygons = map[Shape]struct{ corners, reach, angle float64 }{
	Circle: {24, 1, 0}, Diamond: {4, 1, 0}, Square: {4, math.Sqrt2, math.Pi / 4}, Triangle: {3, 1.15, math.Pi / 2},
}

func (s Shape) corners(x, y, radius float64) (points []vg.Point) {
	p := polygons[s]
	for k := 0.0; k < p.corners; k++ {
		sin, cos := math.Sincos(p.angle + 2*math.Pi*k/p.corners)
		points = append(points, pt(x+p.reach*radius*cos, y+p.reach*radius*sin))
	}
	return points
}

// solid returns the series' colour as it looks on white.
func (s Series) solid() Color { return s.Color.mix(white, s.Fade) }
