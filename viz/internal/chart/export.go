package chart

import (
	"bytes"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// density is the number of image pixels to a CSS pixel.
const density = 2

// Sheet is charts on one white page. A row wraps where it exceeds [Whole], unless it is on paper.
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
			if x > 0 && x+l.width > Whole && !c.onPaper() {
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

func (s Sheet) onPaper() bool { return slices.ContainsFunc(slices.Concat(s...), Chart.onPaper) }

// drawOn draws the sheet on a new canvas, with the given number of points to a pixel.
func drawOn[C vg.Canvas](s Sheet, scale float64, newCanvas func(width, height vg.Length) C) C {
	charts, width, height := s.arrange()
	canvas := newCanvas(vg.Length(scale*width), vg.Length(scale*height))
	canvas.Push()
	defer canvas.Pop()
	canvas.Scale(scale, scale)
	if _, image := vg.Canvas(canvas).(*vgimg.Canvas); !image { // That starts white, and is slow to fill.
		pen{canvas}.fill(white, box(0, 0, math.Ceil(width), math.Ceil(height)))
	}
	for _, c := range charts {
		canvas.Push()
		canvas.Translate(pt(c.x, height-c.y-c.height))
		c.draw(canvas)
		canvas.Pop()
	}
	return canvas
}

// pointsPerPixel returns the scale of a vector file, which on paper is true.
func (s Sheet) pointsPerPixel() float64 {
	if s.onPaper() {
		return float64(vg.Inch) / inch
	}
	return 1
}

// WriteSVG writes the sheet as SVG.
func (s Sheet) WriteSVG(w io.Writer) error {
	_, err := drawOn(s, s.pointsPerPixel(), vgsvg.New).WriteTo(w)
	return err
}

// WritePDF writes the sheet as PDF.
func (s Sheet) WritePDF(w io.Writer) error {
	_, err := drawOn(s, s.pointsPerPixel(), vgpdf.New).WriteTo(w)
	return err
}

// WritePNG writes the sheet as a paletted PNG: for screens of double density, or on paper
// at the resolution of print, which the file then states.
func (s Sheet) WritePNG(w io.Writer) error {
	const printDots, mostDots = 600, 40e6
	dots := float64(density * inch)
	if s.onPaper() {
		_, width, height := s.arrange()
		dots = min(printDots, inch*math.Sqrt(mostDots/(width*height)))
	}
	dpi := int(dots * float64(vg.Inch) / inch) // The canvas has a point to a pixel.
	canvas := drawOn(s, 1, func(width, height vg.Length) *vgimg.Canvas {
		return vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
	})
	var file bytes.Buffer
	if err := encodePaletted(&file, canvas.Image()); err != nil {
		return err
	}
	data := file.Bytes()
	if s.onPaper() {
		data = withResolution(data, float64(dpi)*inch/float64(vg.Inch))
	}
	_, err := w.Write(data)
	return err
}
