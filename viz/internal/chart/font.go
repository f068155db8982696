package chart

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavumathtexgyre"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// Text is drawn as outlines. gonum/plot's PDF canvas cannot write Greek, and an
// SVG file would otherwise depend on its reader's fonts. Importing three faces
// rather than package plot also keeps ten more out of every notebook cell.
var (
	regular = newTypeface(liberationsansregular.TTF)
	bold    = newTypeface(liberationsansbold.TTF)
	// symbols has the mathematics that the others lack.
	symbols = newTypeface(dejavumathtexgyre.TTF)
)

// em is the size at which outlines are kept.
const em = 2048

type typeface struct {
	*sfnt.Font
	// mu guards glyphs. Every notebook cell would compile a sync.Map's generic code anew.
	mu     sync.Mutex
	glyphs map[rune]glyph
}

func newTypeface(file []byte) *typeface {
	parsed, _ := sfnt.Parse(file) // The files are built in, and a test reads them.
	return &typeface{Font: parsed, glyphs: map[rune]glyph{}}
}

// glyph is an outline, to be drawn at a share scale of the text's size and a share rise above its line.
type glyph struct {
	outline              sfnt.Segments
	advance, scale, rise float64
	missing              bool
}

const (
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵀʰʲᵏ"
)

// glyph returns the face's own glyph, or else one made from a plain letter or taken from the symbols.
func (f *typeface) glyph(r rune) glyph {
	switch {
	case unicode.IsSpace(r) || unicode.IsControl(r):
		r = ' '
	case r > unicode.MaxLatin1 && unicode.Is(unicode.Hebrew, r): // The face has it, but text runs from the left.
		return glyph{missing: true}
	}
	g := f.own(r)
	if !g.missing {
		return g
	}
	rise := 0.36
	if strings.ContainsRune(subscripts, r) {
		rise = -0.16
	} else if !strings.ContainsRune(superscripts, r) {
		return symbols.own(r)
	}
	g = f.own([]rune(norm.NFKC.String(string(r)))[0])
	g.scale, g.rise = 0.7, rise
	g.advance *= g.scale
	return g
}

func (f *typeface) own(r rune) glyph {
	f.mu.Lock()
	defer f.mu.Unlock()
	if g, known := f.glyphs[r]; known {
		return g
	}
	g := glyph{missing: true}
	if index, _ := f.GlyphIndex(nil, r); index != 0 { // On any failure it is 0.
		outline, err := f.LoadGlyph(nil, index, fixed.I(em), nil)
		advance, _ := f.GlyphAdvance(nil, index, fixed.I(em), font.HintingNone)
		g = glyph{outline: outline, advance: float64(advance) / 64 / em, scale: 1, missing: err != nil}
	}
	f.glyphs[r] = g
	return g
}

// Identifiable puts its index in front of a name that the charts' font lacks, which tells it apart in an image too.
// A name that has an index already keeps it.
func Identifiable(index int, name string) string {
	if regular.elide(name) != name && !strings.Contains(name, "#") {
		return fmt.Sprintf("#%d %s", index, name)
	}
	return name
}
