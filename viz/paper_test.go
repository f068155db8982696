package viz_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
	"github.com/perspective/perspective/viz/internal/chart"
)

// gallery returns a view of every kind.
func gallery() []namedView {
	m, trading := market(), four()
	m.p = m.p.Clone()
	m.p.Limits[1].Name, trading.Trading.Current = "banks", []float64{1, 0, 0, 0}
	return slices.Concat(tiny().views(), small().views(), generalViews("text"), []namedView{
		{"limits", func() viz.View { return viz.Stack(viz.SolutionPage(m.p, m.solution), viz.BestPage(m.p, m.best)) }},
		{"rebalancing", func() viz.View {
			return viz.Rebalancing(trading, fwpr.Must(trading.Solve(context.Background(), fwpr.SolveOptions{})))
		}},
		{"search", func() viz.View { return viz.Closing(small().p, search(3, 900)) }},
		{"ladders", func() viz.View { return viz.Ladder(tiny().rungs(), small().rungs()) }},
	})
}

// saved returns the file that a view writes under the given name.
func saved(t *testing.T, v viz.View, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := v.Save(path); err != nil {
		t.Fatal(err)
	}
	return readFile(t, path)
}

func TestFilesHaveTheSizeAskedFor(t *testing.T) {
	parts := viz.Decomposition(small().p, small().it.Step.Relaxation.Decomposition)
	for name, v := range map[string]viz.View{"curves": viz.Run(small().plain).Chart(0), "square": parts.Chart(0),
		"two": viz.Beside(parts.Chart(4), parts.Chart(5)), "rows": parts} {
		v = v.Sized(7*viz.Inch, 101.6*viz.Millimetre)
		wantPoints := func(format, width, height string) {
			w, h := fwpr.Must(strconv.ParseFloat(width, 64)), fwpr.Must(strconv.ParseFloat(height, 64))
			if math.Abs(w-7*72) > 0.01 || math.Abs(h-4*72) > 0.01 {
				t.Errorf("%s as %s has %g × %g points", name, format, w, h)
			}
		}
		box := regexp.MustCompile(`/MediaBox \[0 0 (\S+) (\S+)\]`).FindStringSubmatch(saved(t, v, "a.pdf"))
		wantPoints("PDF", box[1], box[2])
		var svg struct {
			Width  string `xml:"width,attr"`
			Height string `xml:"height,attr"`
		}
		if err := xml.Unmarshal([]byte(saved(t, v, "a.svg")), &svg); err != nil {
			t.Fatal(err)
		}
		wantPoints("SVG", strings.TrimSuffix(svg.Width, "pt"), strings.TrimSuffix(svg.Height, "pt"))
	}
	file := []byte(saved(t, parts.Chart(4).Sized(3*viz.Inch, 2*viz.Inch), "a.png"))
	size, dotsPerMetre := fwpr.Must(png.Decode(bytes.NewReader(file))).Bounds().Size(),
		binary.BigEndian.Uint32(file[bytes.Index(file, []byte("pHYs"))+4:])
	if size != image.Pt(1800, 1200) || dotsPerMetre != 23622 {
		t.Errorf("the PNG file has %v dots, and %d to a metre", size, dotsPerMetre)
	}
}

func TestEveryChartFitsAColumnInAKnownFont(t *testing.T) {
	for _, v := range gallery() {
		view := v.build()
		for i, c := range viz.AllCharts(view) {
			if err := view.Chart(i).Sized(viz.OneColumn, 60*viz.Millimetre).Err(); err != nil {
				t.Errorf("%s: %v", v.name, err)
			}
			if alone := viz.AllCharts(view.Chart(i))[0]; alone.Heat != nil && !alone.Bar {
				t.Errorf("chart %d of %s has no colour bar", i, v.name)
			}
			texts := slices.Concat([]string{c.Title, c.X.Label, c.Y.Label}, c.X.Names, c.Y.Names)
			for _, s := range c.Series {
				texts = append(texts, s.Name)
				for _, p := range s.Points {
					texts = append(texts, p.Label)
				}
			}
			if all := strings.Join(texts, " "); chart.Identifiable(0, all) != all {
				t.Errorf("the font lacks some of %q, in %s", all, v.name)
			}
		}
	}
}

// The bar from 0 to 1 takes the share of the plot that the range leaves it.
func TestRangeCutsTheChart(t *testing.T) {
	bar := viz.Bars("", "", []string{"a"}, viz.Of("", 1))
	height := func(v viz.View) (dots float64) {
		img := fwpr.Must(png.Decode(strings.NewReader(saved(t, v, "a.png"))))
		for y := range img.Bounds().Dy() {
			if img.At(img.Bounds().Dx()*52/100, y) == (color.RGBA{0, 0x72, 0xb2, 255}) {
				dots++
			}
		}
		return dots
	}
	before, whole := height(bar), height(bar.YRange(0.2, 0.8))
	for want, v := range map[float64]viz.View{0.25: bar.YRange(0, 4), 0.5: bar.YRange(0.5, 1.5), 0: bar.YRange(2, 3)} {
		if got := height(v) / whole; !(math.Abs(got-want) < 0.01) {
			t.Errorf("the bar takes %g of the plot, want %g", got, want)
		}
	}
	if height(bar) != before {
		t.Error("a range changed the view that it was taken from")
	}
}

func TestLegendOnPaperLeavesOutWhatIsCutOff(t *testing.T) {
	figure := func(far string) string {
		return saved(t, viz.Curves(viz.Plot{}, viz.Of("near", 1, 2), viz.Of(far, 8, 9)).YRange(0, 3).Sized(85, 50),
			"a.svg")
	}
	if figure("far") != figure("") {
		t.Error("a curve that is out of sight has an entry")
	}
}

func TestBadSizesAndRanges(t *testing.T) {
	curve := viz.Curves(viz.Plot{LogY: true}, viz.Of("a", 1, 10))
	bare := viz.Curves(viz.Plot{}, viz.Of("", 1, 2))
	for _, c := range []struct {
		view viz.View
		want string
	}{
		{curve.Sized(0, 50), "each side"}, {curve.Sized(85, -1), "each side"},
		{curve.Sized(viz.Length(nan), 50), "each side"},
		{curve.Sized(85, 1e9), "each side"}, {curve.Sized(20, 20), "too small"},
		{bare.Sized(85, 22).Labelled("a title", "x", "y"), "no room"},
		{curve.XRange(1, 1), "below the second"}, {curve.XRange(2, 1), "below the second"},
		{curve.XRange(1, 1+1e-12), "too close"},
		{curve.XRange(0, nan), "numbers"}, {curve.XRange(math.Inf(-1), 0), "numbers"},
		{curve.YRange(0, 1), "logarithmic"},
		{viz.Problem(tiny().p).Chart(0).YRange(0, 1), "heat map"},
		{viz.Problem(tiny().p).Chart(3).XRange(0, 1), "no numbers"},
		{viz.Claim("", true).Sized(85, 50), "no chart"}, {curve.Table(0), "no table 0"},
		{viz.Runs().Sized(85, 50).XRange(0, 1).Table(0), "no run"},
	} {
		if err := c.view.Err(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
	for _, v := range []viz.View{curve.XRange(0, 1e-140), curve.XRange(-1e150, 1e150), curve.YRange(1e-150, 1e-149)} {
		if svg := saved(t, v.Sized(85, 50), "a.svg"); strings.Contains(svg, "NaN") || strings.Contains(svg,
			"Inf") || v.Err() != nil {
			t.Error("an extreme range drew what is no number")
		}
	}
}

func TestChartsBesideEachOtherAreOneRow(t *testing.T) {
	v := viz.Problem(tiny().p)
	if got := markup(t, viz.Beside(v.Chart(0), v.Chart(2))); strings.Count(got,
		`class="pv-charts"`) != 1 || strings.Count(got, "<img") != 2 {
		t.Errorf("got %s", got)
	}
}

func TestEmptyBlocksAreNotDrawnButKeepTheirNumber(t *testing.T) {
	v := viz.Decomposition(small().p, small().plain.Iterations[0].Step.Relaxation.Decomposition)
	shows := func(v viz.View, title string) bool { return strings.Contains(markup(t, v), `alt="`+title) }
	if shows(v, "+ blocks") || !shows(v.Chart(3), "+ blocks") || !shows(v.Chart(4), "Eigenvalues") {
		t.Errorf("got %s", markup(t, v))
	}
}
