package certificate

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"
)

func encode(t testing.TB, c *Certificate) []byte {
	t.Helper()
	data, err := json.Marshal(c)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTheDocumentedExampleIsValid(t *testing.T) {
	page, err := os.ReadFile("../docs/certificates.md")
	if err != nil {
		t.Fatal(err)
	}
	c, err := Read(bytes.NewReader(regexp.MustCompile(`(?s)\{"version".*?\]\}\]\}\]\}`).Find(page)))
	if err != nil {
		t.Fatal(err)
	}
	p, _ := example()
	if r := check(t, p, c); !near(r.Bound, 0.5) || *r.Portfolio != (Portfolio{Variance: 0.5, Return: 0.5, Value: 0.5}) {
		t.Errorf("got %+v and %+v", r, r.Portfolio)
	}
}

func TestReadTakesTheDensestProofs(t *testing.T) {
	const n = 1000
	d := Decomposition{Assets: sequence(n), Diagonal: make([]float64, n), Plane: make([]float64, n), Sides: []Side{{Row: 1}}}
	var steps []Step
	for i := range n {
		d.Products = append(d.Products, make([]float64, i))
	}
	for range 50 * n {
		steps = append(steps, Step{Rule: SplitRanges, Ranges: rangeNames}, Step{Rule: Empty})
	}
	for _, part := range []Part{{Decompositions: []Decomposition{d}}, {Cuts: []Cut{{}}}, {Steps: steps}, {Steps: []Step{{Why: `[[[[[[[[[ "A": \`}}}} {
		c := &Certificate{Version: Version, Parts: []Part{part}}
		if got, err := Read(bytes.NewReader(encode(t, c))); err != nil || !reflect.DeepEqual(got, c) {
			t.Errorf("no round trip: %v", err)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	flood := func(start, element string) string { return start + strings.Repeat(element+",", 1<<20) }
	for _, c := range [][2]string{
		{"", "not a certificate"},
		{`{"version":1,"parts":[`, "unexpected EOF"},
		{`{"version":1,"bound":1e999}`, "1e999"},
		{`{"version":1,"parts":[{"step":[]}]}`, `unknown field "step"`},
		{`{"version":1,"Bound":1}`, `unknown key "Bound"`},
		{`{"version":1}}`, "data follows"},
		{`{"version":3,"new":1}`, "has version 3"},
		{`{}`, "has version 0"},
		{`{"version":1,"bound":1,"parts":[],"bound":0}`, `"bound" is repeated`},
		{`{"version":1,"parts":[{"steps":[{"rule":"bound","rule":"empty"}]}]}`, `"rule" is repeated`},
		{`{"version":1,"x":[null,1]}`, "null at byte 18"},
		{`{"version":1,"parts":[{"slope":null}]}`, "a null"},
		{`{"version":1,"parts":[{"cuts":[{"assets":[null]}]}]}`, "a null"},
		{flood("", "["), "nests too deeply"},
		{flood(`{"parts":[`, "{}"), "too much memory"},
		{flood(`{"parts":[{"steps":[`, "0"), "too much memory"},
		{flood(`{"parts":[{"steps":[`, "null"), "a null"},
		{flood(`{"parts":[{"steps":[`, `"x"`), "too much memory"},
		{flood(`{"parts":[{"decompositions":[{"products":[`, "[]"), "too much memory"},
	} {
		if _, err := Read(strings.NewReader(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.50s: got %v, want %q", c[0], err, c[1])
		}
	}
	if _, err := read(strings.NewReader(flood("", "")+" "), 1<<20); err == nil || !strings.Contains(err.Error(), "larger than 1 MB") {
		t.Errorf("an oversized file: %v", err)
	}
	if _, err := Read(iotest.ErrReader(os.ErrClosed)); !errors.Is(err, os.ErrClosed) {
		t.Errorf("a failing reader: %v", err)
	}
}

// FuzzReadAndCheck requires that no file proves more than the optimum.
func FuzzReadAndCheck(f *testing.F) {
	p, c := example()
	f.Add(encode(f, c))
	p.MinReturn, p.Current, p.Limits = 0.25, []float64{0.75, 0.25}, []Limit{{[]float64{1, -1}, -1, 0.5}}
	part := &c.Parts[0]
	part.Slope, part.Cuts, c.X = 0.1, []Cut{{[]int{0, 1}, []int{1, 2}}}, []float64{0.5, 0.5}
	part.Decompositions[0].Sides, part.Decompositions[0].Products = []Side{{5, true}}, [][]float64{{}, {1e-5}, {0, 1e-5}}
	part.Steps = append(part.Steps[:2], Step{Rule: SplitCount, Row: 6, Count: 2}, leaf(Empty, 1),
		Step{Rule: SplitWeight, Asset: 1, Weight: 0.5}, leaf(Bound, 1, 0.5), leaf(Bound, 1))
	check(f, p, c)
	f.Add(encode(f, c))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Read(bytes.NewReader(data))
		if err != nil {
			return
		}
		if r, err := Check(t.Context(), p, c); err == nil && !(r.Bound <= 0.5 && r.IfHeld[0] <= 0.5 && r.IfOut[0] <= 1) {
			t.Errorf("got %+v", r)
		}
	})
}
