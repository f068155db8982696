package chart

import (
	"bytes"
	"flag"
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
		r := a.settle(interval{a.transform(lo), a.transform(hi)}, 300, 0, false)
		if r.lo > a.transform(lo) || r.hi < a.transform(hi) || len(r.ticks) < 2 || len(r.ticks) > 16 {
			t.Fatalf("[%v, %v] got the range %v and ticks %v", lo, hi, r.interval, r.ticks)
		}
		for _, tick := range r.ticks {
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

// The image has each mark where the browser's options put it.
func TestImageAndSpecAgree(t *testing.T) {
	dot := Series{Kind: Points, Color: Red, Shape: Circle}
	dot.At(2, 100)
	bar := Series{Kind: Boxes, Color: Blue}
	bar.Box(6, 1, 8, 10, "")
	c := Chart{Title: "T", X: Axis{Min: 0, Max: 10}, Y: Axis{Log: true, Min: 1, Max: 1000}}
	c.Add(dot, bar)
	var file bytes.Buffer
	if err := (Sheet{{c}}).WritePNG(&file); err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	spec := c.Spec()
	px := func(s string) float64 { v, _ := strconv.ParseFloat(s, 64); return v }
	grid := spec.Option.Grid
	for _, probe := range []struct {
		across, up float64
		want       Color
	}{{0.2, 2.0 / 3, Red}, {0.7, 0.2, Blue}, {0.7, 0.4, white}} {
		x := px(grid.Left) + probe.across*(spec.Width-px(grid.Left)-px(grid.Right))
		y := spec.Height - px(grid.Bottom) - probe.up*(spec.Height-spec.Header-px(grid.Top)-px(grid.Bottom))
		if got := img.At(int(density*x), int(density*y)); got != probe.want.rgba() {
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
				if l := c.layout(); (Extent{l.width, l.height}) != c.Paper || c.Square &&
					l.plotWidth() != l.plotHeight() {
					t.Fatalf("on %v the chart is %g × %g, and its plot %g × %g", c.Paper, l.width, l.height,
						l.plotWidth(), l.plotHeight())
				}
			}
		}
		if fitted < 200 || fitted > 500 {
			t.Errorf("%d of 598 sizes fit", fitted)
		}
	}
}

func TestBarLabelsFitTheirMargin(t *testing.T) {
	for v, want := range map[float64]string{-0.001: "−0.001", -0.0001: "−1e−4", 0.00015: "1.5e−4", 2e5: "2e5",
		1e-10: "1e−10"} {
		if got := barLabel(v, Number(v, 4)); got != want {
			t.Errorf("%g is labelled %q, want %q", v, got, want)
		}
	}
}
