package chart

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// Text is drawn as outlines. gonum/plot's PDF canvas cannot write Greek, and an
// SVG file would otherwise depend on its reader's fonts. Importing two faces
// rather than package plot also keeps ten more out of every notebook cell.
var (
	regular = &typeface{file: liberationsansregular.TTF}
	bold    = &typeface{file: liberationsansbold.TTF}

	titleFont = textStyle{bold, 13}
	labelFont = textStyle{regular, 12}
	tickFont  = textStyle{regular, 11}
)

// em is the size at which outlines are kept.
const em = 2048

type typeface struct {
	file []byte

	mu     sync.Mutex
	font   *sfnt.Font
	glyphs map[rune]glyph
}

type glyph struct {
	outline sfnt.Segments
	advance float64
	missing bool
}

func (f *typeface) glyph(r rune) glyph {
	if unicode.IsSpace(r) || unicode.IsControl(r) {
		r = ' '
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	g, ok := f.glyphs[r]
	if ok {
		return g
	}
	if f.font == nil {
		parsed, err := sfnt.Parse(f.file)
		if err != nil {
			return glyph{missing: true}
		}
		f.font, f.glyphs = parsed, map[rune]glyph{}
	}
	// On any failure the index is 0, the font's own sign for a missing glyph.
	index, _ := f.font.GlyphIndex(nil, r)
	g.outline, _ = f.font.LoadGlyph(nil, index, fixed.I(em), nil)
	advance, _ := f.font.GlyphAdvance(nil, index, fixed.I(em), font.HintingNone)
	g.advance, g.missing = float64(advance)/64/em, index == 0
	f.glyphs[r] = g
	return g
}

type textStyle struct {
	face *typeface
	size float64
}

func (t textStyle) width(s string) float64 {
	var w float64
	for _, r := range s {
		w += t.face.glyph(r).advance
	}
	return w * t.size
}

// shorten cuts s to the given width, and marks the cut.
func (t textStyle) shorten(s string, room float64) string {
	if t.width(s) <= room {
		return s
	}
	room -= t.width("…")
	for i, r := range s {
		if room -= t.face.glyph(r).advance * t.size; room < 0 {
			return s[:i] + "…"
		}
	}
	return s
}

// outline returns the path of s, which starts at (x, y) on the baseline.
func (t textStyle) outline(s string, x, y float64) vg.Path {
	var path vg.Path
	unit := t.size / 64 / em
	at := func(p fixed.Point26_6) vg.Point { return pt(x+unit*float64(p.X), y-unit*float64(p.Y)) }
	for _, r := range s {
		g := t.face.glyph(r)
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

// Legible returns s without the characters that the charts' font lacks.
func Legible(s string) string {
	return strings.Map(func(r rune) rune {
		if regular.glyph(r).missing {
			return -1
		}
		return r
	}, s)
}
