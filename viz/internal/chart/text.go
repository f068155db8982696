package chart

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

var (
	titleFont = textStyle{bold, 13}
	labelFont = textStyle{regular, 12}
	tickFont  = textStyle{regular, 11}
)

// smallestText is 7 points on paper.
const smallestText = 7.0 * inch / 72

type textStyle struct {
	face *typeface
	size float64
}

func (t textStyle) width(s string) (w float64) {
	for _, r := range s {
		w += t.face.glyph(r).advance
	}
	return w * t.size
}

// elide puts an ellipsis for each run of characters that the face lacks.
func (f *typeface) elide(s string) string {
	// The brackets keep a run at either end.
	s = strings.Join(strings.FieldsFunc("("+s+")", func(r rune) bool { return f.glyph(r).missing }), "…")
	return s[1 : len(s)-1]
}

// fit makes the text smaller, as far as it stays legible, and only then shortens it.
func (t textStyle) fit(s string, room float64) (textStyle, string) {
	if width := t.width(t.face.elide(s)); width > room {
		t.size = max(smallestText, 0.999*t.size*room/width)
	}
	return t, t.shorten(s, room)
}

// shorten cuts s to the given width and to what can be drawn, and marks the cuts.
func (t textStyle) shorten(s string, room float64) string {
	s = t.face.elide(s)
	if t.width(s) <= room {
		return s
	}
	room -= t.width("…")
	for i, r := range s {
		room -= t.face.glyph(r).advance * t.size
		if room < 0 {
			return s[:i] + "…"
		}
	}
	return s
}

// outline returns the path of s, which starts at (x, y) on the baseline.
func (t textStyle) outline(s string, x, y float64) (path vg.Path) {
	for _, r := range s {
		g := t.face.glyph(r)
		unit := g.scale * t.size / 64 / em
		at := func(p fixed.Point26_6) vg.Point { return pt(x+unit*float64(p.X), y+g.rise*t.size-unit*float64(p.Y)) }
		var pen vg.Point
		for _, seg := range g.outline {
			end := at(seg.Args[0])
			switch seg.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(end)
			case sfnt.SegmentOpLineTo:
				path.Line(end)
			default: // TrueType's curves are quadratic, and PDF has only cubic ones
				control := end
				end = at(seg.Args[1])
				path.CubeTo(pen.Add(control.Sub(pen).Scale(2.0/3)), end.Add(control.Sub(end).Scale(2.0/3)), end)
			}
			pen = end
		}
		x += g.advance * t.size
	}
	return path
}
