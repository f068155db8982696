package chart

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	_ "gonum.org/v1/plot/vg/vgpdf" // for draw.NewFormattedCanvas
	_ "gonum.org/v1/plot/vg/vgsvg"
)

// density is the number of image pixels to a CSS pixel.
const density = 2

// Sheet is charts on one white page. A row wraps where it exceeds [Whole], unless it is on paper.
type Sheet [][]Chart

// row is charts that stand side by side, and their size together.
type row struct {
	charts []layout
	Extent
}

func (s Sheet) arrange() (rows []*row, size Extent) {
	for _, charts := range s {
		var last *row
		for _, c := range charts {
			l := c.layout()
			if last == nil || last.Width+l.Width > Whole && !c.onPaper() {
				last = &row{}
				rows = append(rows, last)
			}
			*last = row{append(last.charts, l), Extent{last.Width + l.Width, max(last.Height, l.Height)}}
		}
	}
	for _, r := range rows {
		size = Extent{max(size.Width, r.Width), size.Height + r.Height}
	}
	return rows, size
}

// Width returns the width of the sheet.
func (s Sheet) Width() int {
	_, size := s.arrange()
	return int(size.Width)
}

// Render returns the sheet as a file with the extension .svg, .pdf or .png. On paper it has its true size.
// A PNG file is for screens of double density, or on paper has the resolution of print, and states it.
func (s Sheet) Render(extension string) ([]byte, error) {
	const printDots, mostDots, pointsPerPixel = 600, 40e6, 72.0 / inch
	rows, size := s.arrange()
	if len(rows) == 0 {
		return nil, errors.New("there is no chart to draw")
	}
	onPaper := slices.ContainsFunc(slices.Concat(s...), Chart.onPaper)
	scale, dots := 1.0, density*float64(inch)
	if onPaper {
		scale, dots = pointsPerPixel, min(printDots, inch*math.Sqrt(mostDots/(size.Width*size.Height)))
	}
	if extension == ".png" {
		dpi := int(dots * pointsPerPixel) // The canvas has a point to a pixel.
		canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(size.Width), vg.Length(size.Height)), vgimg.UseDPI(dpi))
		drawRows(canvas, rows, size.Height)
		file, err := paletted(canvas.Image())
		if onPaper && err == nil {
			file = withResolution(file, float64(dpi)/pointsPerPixel)
		}
		return file, err
	}
	canvas, err := draw.NewFormattedCanvas(vg.Length(scale*size.Width), vg.Length(scale*size.Height), extension[1:])
	if err != nil {
		return nil, err
	}
	canvas.Push()
	canvas.Scale(scale, scale)
	canvas.SetColor(white)
	canvas.Fill(box(0, 0, size.Width+1, size.Height+1))
	drawRows(canvas, rows, size.Height)
	canvas.Pop()
	var file bytes.Buffer
	_, err = canvas.WriteTo(&file)
	return file.Bytes(), err
}

func drawRows(canvas vg.Canvas, rows []*row, top float64) {
	for _, r := range rows {
		var left float64
		for _, l := range r.charts {
			canvas.Push()
			canvas.Translate(pt(left, top-l.Height))
			painter{pen{draw.Canvas{Canvas: canvas}}, l}.draw()
			canvas.Pop()
			left += l.Width
		}
		top -= r.Height
	}
}
