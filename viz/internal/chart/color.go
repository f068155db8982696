package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Color is a colour as 0xRRGGBB.
type Color uint32

// The colours of Okabe and Ito, which the colour-blind can tell apart, and
// those of a chart's furniture.
const (
	Blue   Color = 0x0072b2
	Red    Color = 0xd55e00
	Green  Color = 0x009e73
	Orange Color = 0xe69f00
	Purple Color = 0xcc79a7
	Sky    Color = 0x56b4e9
	Grey   Color = 0x8c959f
	Ink    Color = 0x24292f

	// MidBlue is for text, which must be read on a light page and on a dark one.
	MidBlue Color = 0x2b87c8

	muted    Color = 0x57606a
	hairline Color = 0xe6e9ed
	white    Color = 0xffffff
)

// Style returns a line series in the i-th of the styles that keep many series
// apart, by marker and dash as well as by colour.
func Style(i int, name string) Series {
	colors := [...]Color{Blue, Red, Green, Orange, Purple, Sky, Grey}
	shapes := [...]Shape{Circle, Diamond, Triangle, Square}
	dashes := [...]Dash{"", Dashed, Dotted}
	return Series{
		Name: name, Kind: Line,
		Color: colors[i%len(colors)], Shape: shapes[i%len(shapes)], Dash: dashes[i/len(colors)%len(dashes)],
	}
}

func (c Color) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// MarshalText writes the colour as CSS does.
func (c Color) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// RGBA makes a Color a [color.Color].
func (c Color) RGBA() (r, g, b, a uint32) {
	return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255}.RGBA()
}

func (c Color) channels() []float64 {
	return []float64{float64(c >> 16), float64(c >> 8 & 255), float64(c & 255)}
}

// mix returns the colour that is a share t of the way from c to other.
func (c Color) mix(other Color, t float64) (out Color) {
	for k, v := range c.channels() {
		out = out<<8 | Color(math.Round(interval{v, other.channels()[k]}.at(t)))
	}
	return out
}

// Scale maps values to colours.
type Scale struct {
	// Max is the greatest magnitude. The scale starts at 0 unless it is Signed.
	Max    float64
	Signed bool
	// Knee, if positive, makes the scale linear below it and logarithmic above.
	Knee float64
	// Levels is the number of distinct colours.
	Levels int
}

// SignedScale returns a scale for some values, on which both a typical one and the largest show.
func SignedScale(values []float64) Scale {
	s := Scale{Max: floats.Norm(values, math.Inf(1)), Signed: true, Levels: 41}
	if s.Max < 1/Largest {
		s.Max = 1
		return s
	}
	var sizes []float64
	for _, v := range values {
		if math.Abs(v) >= 1e-4*s.Max {
			sizes = append(sizes, math.Abs(v))
		}
	}
	slices.Sort(sizes)
	if median := sizes[len(sizes)/2]; median < s.Max/8 {
		s.Knee = median / 2
	}
	return s
}

// share returns how far along the scale v stands, from 0 to 1.
func (s Scale) share(v float64) float64 {
	t := v / s.Max
	if s.Knee > 0 {
		t = math.Asinh(v/s.Knee) / math.Asinh(s.Max/s.Knee)
	}
	if s.Signed {
		t = (t + 1) / 2
	}
	return min(1, max(0, t))
}

// Strong reports whether v has a colour on which ordinary text is hard to read.
func (s Scale) Strong(v float64) bool { return math.Abs(s.share(v)-s.share(0)) > 0.55*(1-s.share(0)) }

// level returns the place of v's colour in the palette, or −1 for NaN.
func (s Scale) level(v float64) int {
	if math.IsNaN(v) {
		return -1
	}
	return min(s.Levels-1, int(s.share(v)*float64(s.Levels)))
}

// Palette returns the colour of each level, on a light background.
func (s Scale) Palette() []Color {
	if s.Signed {
		return s.blend(0x8a3200, Red, 0xf3b988, 0xf7f8fa, 0x92c5e4, Blue, 0x063a63)
	}
	return s.blend(0xf4f8d0, 0xb5e0b4, 0x5cc0c0, 0x1f8fbd, 0x24529f, 0x172663)
}

// darkPalette is Palette for a dark background, into which a zero should fade.
func (s Scale) darkPalette() []Color {
	if s.Signed {
		return s.blend(0xffd2a6, 0xee8133, 0x8c4513, 0x23272d, 0x1b5a85, 0x3f9fdc, 0xc4e6fb)
	}
	return s.Palette()
}

func (s Scale) blend(stops ...Color) []Color {
	colors := make([]Color, s.Levels)
	for i := range colors {
		at := float64(i*(len(stops)-1)) / float64(s.Levels-1)
		k := min(int(at), len(stops)-2)
		colors[i] = stops[k].mix(stops[k+1], at-float64(k))
	}
	return colors
}

// ticks returns the labels of the colour bar, at their shares of its length.
func (s Scale) ticks() (ticks []tick) {
	add := func(v float64, label string) {
		if len(strings.TrimPrefix(label, "−")) > len("0.001") { // too long for the bar's margin
			label = scientific(v)
		}
		ticks = append(ticks, tick{s.share(v), label})
	}
	if s.Knee == 0 {
		r := interval{0, s.Max}
		if s.Signed {
			r.Lo = -s.Max
		}
		for _, t := range linearTicks(r, 5, false) {
			add(t.At, t.Label)
		}
		return ticks
	}
	add(0, "0")
	const apart = 0.11 // a line of text, on the shortest bar
	above := 2.0
	for v := math.Pow(10, math.Floor(math.Log10(s.Max))); s.share(v)-s.share(0) > apart; v /= 10 {
		if above-s.share(v) > apart {
			above = s.share(v)
			add(v, Number(v, 4))
			add(-v, Number(-v, 4))
		}
	}
	return ticks
}
