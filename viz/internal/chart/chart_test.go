package chart

import (
	"bytes"
	"encoding/json"
	"flag"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The property tests are seeded, unless -rapid.seed says otherwise.
func init() { _ = flag.Set("rapid.seed", "1") }

func TestTicksAreTrueAndDistinct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := Axis{Log: rapid.Bool().Draw(t, "log"), Zero: rapid.Bool().Draw(t, "zero")}
		lo := math.Pow(10, rapid.Float64Range(-30, 30).Draw(t, "decade"))
		hi := lo * (1 + math.Pow(10, rapid.Float64Range(-16, 12).Draw(t, "spread")))
		if !a.Log && rapid.Bool().Draw(t, "negative") {
			lo, hi = -hi, -lo
		}
		r := ruler{Axis: a, interval: a.extent(interval{a.transform(lo), a.transform(hi)}), Pixels: interval{0, 300}}
		r.settle()
		if r.Lo > a.transform(lo) || r.Hi < a.transform(hi) || len(r.Ticks) < 2 || len(r.Ticks) > 16 {
			t.Fatalf("[%v, %v] got the range %v and ticks %v", lo, hi, r.interval, r.Ticks)
		}
		for _, tick := range r.Ticks {
			v, err := strconv.ParseFloat(strings.ReplaceAll(tick.Label, "−", "-"), 64)
			if err != nil || math.Abs(a.transform(v)-tick.At) > 1e-4*r.span() {
				t.Fatalf("the tick at %v says %s", tick.At, tick.Label)
			}
		}
	})
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{0: "0", -1.5: "−1.5", 123456: "123456", 9999.7: "10000", 2.5e-7: "2.5e−7",
		3e12: "3e12", 1e-10: "1e−10", 1.0 / 3: "0.3333"} {
		if got := Number(v, 4); got != want {
			t.Errorf("%v: got %s, want %s", v, got, want)
		}
	}
}

func render(t *testing.T, c Chart, extension string) []byte {
	t.Helper()
	file, err := Sheet{{c}}.Render(extension)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// The image has each mark where the browser's options put it.
func TestImageAndSpecAgree(t *testing.T) {
	dot := Series{Kind: Points, Color: Red, Shape: Circle}
	dot.At(2, 100)
	bar := Series{Kind: Boxes, Color: Blue}
	bar.At(6, 1)
	bar.At(8, 10)
	c := Chart{Title: "T", X: Axis{Min: 0, Max: 10}, Y: Axis{Log: true, Min: 1, Max: 1000}}
	c.Add(dot, bar)
	img, err := png.Decode(bytes.NewReader(render(t, c, ".png")))
	if err != nil {
		t.Fatal(err)
	}
	var spec struct {
		Height float64
		X, Y   struct{ Pixels interval }
	}
	if text, err := json.Marshal(c); err != nil || json.Unmarshal(text, &spec) != nil {
		t.Fatalf("the spec is %s, with the error %v", text, err)
	}
	for _, probe := range []struct {
		across, up float64
		want       Color
	}{{0.2, 2.0 / 3, Red}, {0.7, 0.2, Blue}, {0.7, 0.4, white}} {
		x, y := spec.X.Pixels.at(probe.across), spec.Height-spec.Y.Pixels.at(probe.up)
		if got := img.At(int(density*x), int(density*y)); got != color.RGBAModel.Convert(probe.want) {
			t.Errorf("at (%v, %v): got %v, want %v", probe.across, probe.up, got, probe.want)
		}
	}
}

func TestAnySizeFitsOrIsRefused(t *testing.T) {
	names := Axis{Label: "asset", Names: []string{"a long name", "another", "a third"}}
	for _, c := range []Chart{{Title: "T", X: names, Y: names}, {X: names, Y: names, Square: true},
		{Y: Axis{Log: true}}} {
		c.Add(Series{Name: "series", Kind: Line, Points: []Point{{Y: 1}, {X: 2, Y: 2}}})
		var fitted int
		for side := 1.0; side < 300; side++ {
			for _, c.Paper = range []Extent{{side, 250}, {250, side}} {
				if c.Check() != nil {
					continue
				}
				fitted++
				if l := c.layout(); (Extent{l.Width, l.Height}) != c.Paper || c.Square &&
					l.X.Pixels.span() != l.Y.Pixels.span() {
					t.Fatalf("on %v the chart is %g × %g, and its plot %g × %g", c.Paper, l.Width, l.Height,
						l.X.Pixels.span(), l.Y.Pixels.span())
				}
			}
		}
		if fitted < 200 || fitted > 500 {
			t.Errorf("%d of 598 sizes fit", fitted)
		}
	}
}

func TestBarLabelsFitTheirMargin(t *testing.T) {
	for most, want := range map[float64]string{0.002: "−0.002 −0.001 0 0.001 0.002", 2e-4: "−2e−4 −1e−4 0 1e−4 2e−4",
		2e5: "−2e5 −1e5 0 1e5 2e5"} {
		var labels []string
		for _, tick := range (Scale{Max: most, Signed: true}).ticks() {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("up to %g the labels are %q, want %q", most, got, want)
		}
	}
}

func TestALongCategoryKeepsItsNameOnAPhone(t *testing.T) {
	const name = "best on the budget plane"
	l := Chart{Width: narrowWidth, X: Axis{Names: []string{name, name, name, name}}, Y: Axis{Names: []string{name}}}.layout()
	if x, y := l.X.Ticks[0].Label, l.Y.Ticks[0].Label; x != name || y != name {
		t.Errorf("the labels are %q and %q", x, y)
	}
}
