package chart

import (
	"bytes"
	"testing"
)

func TestMathematicsHasGlyphs(t *testing.T) {
	const text = subscripts + superscripts + "𝒵ℝ𝔼ℓφΣ∂∇∈⪰≤‖⟨⟩√∞′→"
	for _, face := range []*typeface{regular, bold} {
		for _, r := range text {
			if g := face.glyph(r); g.missing || len(g.outline) == 0 || g.advance <= 0 {
				t.Errorf("%c has no glyph", r)
			}
		}
	}
	top := func(s string) (y float64) {
		for _, part := range tickFont.outline(s, 0, 0) {
			y = max(y, float64(part.Pos.Y))
		}
		return y
	}
	if !(top("ₖ") < 0.6*top("k") && top("⁹") > top("9")) {
		t.Errorf("k reaches %g and its subscript %g; 9 reaches %g and its superscript %g", top("k"), top("ₖ"), top("9"),
			top("⁹"))
	}
}

// Text in a script that the fonts lack gives the same image as its stand-in.
func TestOtherScriptsDrawNoBoxes(t *testing.T) {
	image := func(text, series string) []byte {
		c := Chart{Title: text, X: Axis{Label: text}, Y: Axis{Label: text}}
		c.Add(Series{Name: series, Kind: Points, Shape: Circle, Points: []Point{{X: 1, Y: 1}}})
		return render(t, c, ".svg")
	}
	if !bytes.Equal(image("a 日本 b שלום", "電話"), image("a … b …", "#0 …")) || bytes.Equal(image("a", "b"),
		image("b", "b")) {
		t.Error("the images do not follow their text")
	}
}

func TestTheViewsOwnSymbolsAreInTheFont(t *testing.T) {
	if text := "φαρμτλΣ∂²−…·×≥≤<|()%‖"; Identifiable(0, text) != text {
		t.Errorf("the font lacks a character of %s", text)
	}
}
