package chart

import (
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// density is the number of image pixels to a CSS pixel.
const density = 2

// Sheet is charts on one white page. Each row wraps where it exceeds [Whole].
type Sheet [][]Chart

type placed struct {
	layout
	x, y float64 // from the sheet's upper left corner
}

func (s Sheet) arrange() (charts []placed, width, height float64) {
	for _, row := range s {
		x, y := 0.0, height
		for _, c := range row {
			l := c.layout()
			if x > 0 && x+l.width > Whole {
				x, y = 0, height
			}
			charts = append(charts, placed{l, x, y})
			x += l.width
			width, height = max(width, x), max(height, y+l.height)
		}
	}
	return charts, width, height
}

// Width returns the width of the sheet.
func (s Sheet) Width() int {
	_, width, _ := s.arrange()
	return int(width)
}

func drawOn[C vg.Canvas](s Sheet, newCanvas func(width, height vg.Length) C) C {
	charts, width, height := s.arrange()
	canvas := newCanvas(vg.Length(width), vg.Length(height))
	pen{canvas}.fill(white, box(0, 0, width, height))
	for _, c := range charts {
		canvas.Push()
		canvas.Translate(pt(c.x, height-c.y-c.height))
		c.draw(canvas)
		canvas.Pop()
	}
	return canvas
}

// WriteSVG writes the sheet as SVG.
func (s Sheet) WriteSVG(w io.Writer) error {
	_, err := drawOn(s, vgsvg.New).WriteTo(w)
	return err
}

// WritePDF writes the sheet as PDF.
func (s Sheet) WritePDF(w io.Writer) error {
	_, err := drawOn(s, vgpdf.New).WriteTo(w)
	return err
}

// WritePNG writes the sheet as a paletted PNG, for screens of double density.
func (s Sheet) WritePNG(w io.Writer) error {
	canvas := drawOn(s, func(width, height vg.Length) *vgimg.Canvas {
		return vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(density*int(vg.Inch)))
	})
	return encodePaletted(w, canvas.Image())
}
