package viz_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

var nan = math.NaN()

var (
	codePattern = regexp.MustCompile(
		`(?s)<script>.*?</script>|<style>.*?</style>|url\([^)]*\)|(src|data-chart|data-frames)="[^"]*"`)
	tagPattern = regexp.MustCompile(`<[^>]*>`)
)

// markup returns a view's HTML without its code and data, and text what is left
// without the tags.
func markup(t testing.TB, v viz.View) string {
	t.Helper()
	html, err := v.HTML()
	if err != nil {
		t.Fatal(err)
	}
	return codePattern.ReplaceAllString(html, "")
}

func text(t testing.TB, v viz.View) string {
	t.Helper()
	return strings.Join(strings.Fields(tagPattern.ReplaceAllString(markup(t, viz.WithoutCharts(v)), " ")), " ")
}

func TestEveryViewIsSmallAndSound(t *testing.T) {
	t.Parallel()
	for _, size := range sizes {
		var lengths []int
		for _, v := range size.results().views() {
			html, err := v.build().HTML()
			if err != nil {
				t.Errorf("%s at n = %s: %v", v.name, size.name, err)
			}
			lengths = append(lengths, len(html))
			if len(html) > 300e3 {
				t.Errorf("%s at n = %s has %d bytes", v.name, size.name, len(html))
			}
			html = codePattern.ReplaceAllString(html, "")
			for _, bad := range []string{"NaN", "Inf", "%!", `alt=""`, " id="} {
				if strings.Contains(html, bad) {
					t.Errorf("%s at n = %s has %q", v.name, size.name, bad)
				}
			}
		}
		slices.Sort(lengths)
		var notebook int
		for _, length := range lengths[len(lengths)-15:] {
			notebook += length
		}
		if notebook > 1.3e6 {
			t.Errorf("the 15 largest views at n = %s have %d bytes", size.name, notebook)
		}
	}
}

func TestSameInputSameBytes(t *testing.T) {
	for _, v := range small().pages()[:1] {
		if first, second := fwpr.Must(v.build().Page()), fwpr.Must(v.build().Page()); first != second {
			t.Errorf("%s differs from one time to the next", v.name)
		}
	}
}

func TestNamesAreEscaped(t *testing.T) {
	r := tiny().renamed(hostile)
	for _, v := range slices.Concat(r.views(), generalViews(hostile)) {
		page := fwpr.Must(v.build().Titled(hostile).Page())
		if strings.Contains(page, `class="injected"`) || strings.Count(page, "</script>") != strings.Count(page,
			"<script>") {
			t.Errorf("%s lets a name through as markup", v.name)
		}
	}
}

func TestGapSaysWhatItIsMeasuredTo(t *testing.T) {
	r := small().renamed("a")
	bound := r.plain.Bound()
	for source, want := range map[fwpr.UpperSource]string{
		fwpr.Proved: "proved optimum", fwpr.Heuristic: "heuristic upper bound", fwpr.Published: "published upper bound",
	} {
		r.p.Upper = fwpr.UpperBound{Value: bound / 0.75, Source: source}
		for _, v := range []viz.View{viz.Run(r.plain), viz.Relaxation(r.p, r.plain.Last().Step.Relaxation)} {
			if got := text(t, v); !strings.Contains(got, want) || !strings.Contains(got, "gap 25%") {
				t.Errorf("want a gap of 25%% to the %s in %q", want, got)
			}
		}
	}
	r.p.Upper.Fingerprint = "of another problem"
	if got := markup(t, viz.Run(r.plain)); strings.Contains(got, "upper bound") || strings.Contains(got,
		"optimum") || !strings.Contains(got, "Frank-Wolfe gap") {
		t.Errorf("a stale upper bound was used: %q", got)
	}
}

func TestViewsSayWhatIsWrong(t *testing.T) {
	r := tiny()
	greedy, negative := r.before.Decomposition.Clone(), r.before.Decomposition.Clone()
	greedy.Diagonal[0], negative.Diagonal[0] = 2*greedy.Diagonal[0], -1
	unreachable := r.p.Clone()
	unreachable.MinReturn = 1
	limited := r.best
	limited.Status = fwpr.TimeLimit
	for want, v := range map[string]viz.View{
		"feasible yes":                                  viz.Decomposition(r.p, r.before.Decomposition),
		"no: R is not positive semidefinite":            viz.Decomposition(r.p, greedy),
		"no: D or a block is not positive semidefinite": viz.Decomposition(r.p, negative),
		"cannot be reached":                             viz.Problem(unreachable),
		"No portfolio meets": viz.SolutionPage(unreachable,
			fwpr.Solution{Status: fwpr.Infeasible, Bound: math.Inf(1)}),
		"No portfolio was found":                  viz.Portfolio(r.p, fwpr.Solution{Status: fwpr.TimeLimit}),
		"proved best yes":                         viz.Best(r.p, r.best),
		"no (time limit), but the bound is valid": viz.Best(r.p, limited),
		"✓ Holds: it x 2":                         viz.Claim("it", true, viz.Named("x", 2)),
		"○ Not confirmed: it":                     viz.Finding("it", false),
		"✗ Fails: it":                             viz.Claim("it", false),
		"a 1 –":                                   viz.Table("", []string{"x", "y"}, viz.Of("a", 1, nan)),
		"highest bound 2": viz.Ladder(viz.Bounds(unreachable, viz.Named("a", 1), viz.Named("b", 2)),
			r.rungs()),
	} {
		if got := text(t, v); !strings.Contains(got, want) {
			t.Errorf("want %q in %q", want, got)
		}
	}
}

func TestStaticHasNoScript(t *testing.T) {
	html := fwpr.Must(viz.RunPage(tiny().plain).Static().Page())
	for _, bad := range []string{"<script", "data-chart", "data-frames", "http"} {
		if strings.Contains(html, bad) {
			t.Errorf("a static page has %q", bad)
		}
	}
}

func TestSave(t *testing.T) {
	dir, v := t.TempDir(), viz.Problem(tiny().renamed(hostile).p)
	save := func(v viz.View, name string) []byte {
		path := filepath.Join(dir, name)
		if err := v.Save(path); err != nil {
			t.Fatal(err)
		}
		return []byte(readFile(t, path))
	}
	if got := save(v, "a.HTML"); string(got) != fwpr.Must(v.Page()) {
		t.Error("the file is not the page")
	}
	if got := save(v, "a.pdf"); !bytes.HasPrefix(got, []byte("%PDF-")) || !bytes.Contains(got, []byte("%%EOF")) {
		t.Error("the PDF file is not whole")
	}
	for decoder := xml.NewDecoder(bytes.NewReader(save(v, "a.svg"))); ; {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatalf("the SVG file: %v", err)
		}
	}
	all, one := fwpr.Must(png.Decode(bytes.NewReader(save(v, "a.png")))),
		fwpr.Must(png.Decode(bytes.NewReader(save(v.Chart(1), "b.png"))))
	if a, b := all.Bounds().Size(), one.Bounds().Size(); a.X != 1760 || b.X >= a.X || b.Y >= a.Y {
		t.Errorf("the sheet is %v and one chart %v", a, b)
	}

	before := readFile(t, filepath.Join(dir, "a.png"))
	for name, v := range map[string]viz.View{"a.png": viz.Problem(nil), "a.gif": v,
		"a.svg": viz.Claim("no chart", true), "absent/a.html": v} {
		if v.Save(filepath.Join(dir, name)) == nil {
			t.Errorf("saving %s gave no error", name)
		}
	}
	if files := fwpr.Must(os.ReadDir(dir)); len(files) != 5 || readFile(t, filepath.Join(dir, "a.png")) != before {
		t.Errorf("a failed save left its mark among %v", files)
	}
}

func (v namedView) benchmark(b *testing.B) {
	var html string
	for b.Loop() {
		html = fwpr.Must(v.build().HTML())
	}
	b.ReportMetric(float64(len(html))/1000, "kB")
}
