package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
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

func (c Color) rgba() color.RGBA { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255} }

// mix returns the colour that is a share t of the way from c to other.
func (c Color) mix(other Color, t float64) Color {
	var out Color
	for shift := 0; shift < 24; shift += 8 {
		a, b := float64(c>>shift&255), float64(other>>shift&255)
		out |= Color(math.Round(a+t*(b-a))) << shift
	}
	return out
}

// Scale maps values to colours.
type Scale struct {
	// Max is the greatest magnitude. The scale starts at 0 unless it is Signed.
	Max    float64 `json:"max"`
	Signed bool    `json:"signed"`
	// Knee, if positive, makes the scale linear below it and logarithmic above.
	Knee float64 `json:"knee"`
	// Levels is the number of distinct colours.
	Levels int `json:"levels"`
}

// SignedScale returns one scale for all the grids, on which both a typical
// entry and the largest show.
func SignedScale(grids ...[][]float64) Scale {
	s := Scale{Signed: true, Levels: 41}
	var sizes []float64
	for _, grid := range grids {
		for _, row := range grid {
			for _, v := range row {
				sizes = append(sizes, math.Abs(v))
				s.Max = max(s.Max, math.Abs(v))
			}
		}
	}
	if s.Max < 1/Largest {
		s.Max = 1
		return s
	}
	sizes = slices.DeleteFunc(sizes, func(v float64) bool { return v < 1e-4*s.Max })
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

func (s Scale) level(v float64) int { return min(s.Levels-1, int(s.share(v)*float64(s.Levels))) }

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

// barLabel writes v with an exponent where its label is too long for the bar's margin.
func barLabel(v float64, label string) string {
	const longest = len("0.001")
	if len(strings.TrimPrefix(label, "−")) <= longest {
		return label
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 2, 64), "e")
	return typeset(strings.TrimRight(strings.TrimRight(mantissa, "0"), ".") + "e" + exponent)
}

// ticks returns the labels of the colour bar, at their shares of its length.
func (s Scale) ticks() []tick {
	var ticks []tick
	if s.Knee == 0 {
		r := interval{0, s.Max}
		if s.Signed {
			r.lo = -s.Max
		}
		for _, t := range linearTicks(r, 5, false) {
			ticks = append(ticks, tick{s.share(t.At), barLabel(t.At, t.Label)})
		}
		return ticks
	}
	ticks = []tick{{s.share(0), "0"}}
	const apart = 0.11 // a line of text, on the shortest bar
	above := 2.0
	for v := math.Pow(10, math.Floor(math.Log10(s.Max))); s.share(v)-s.share(0) > apart; v /= 10 {
		if above-s.share(v) > apart {
			above = s.share(v)
			ticks = append(ticks, tick{above, barLabel(v, Number(v, 4))},
				tick{s.share(-v), barLabel(-v, Number(-v, 4))})
		}
	}
	return ticks
}
