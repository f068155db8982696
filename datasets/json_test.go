package datasets

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

func TestVersion4Opens(t *testing.T) {
	p, open := fwpr.Must(Open(filepath.Join("testdata", "v4.json"))), math.Inf(1)
	want := &fwpr.Problem{
		Name: "v4", Covariance: fwpr.Matrix{{2, 1}, {1, 3}}, Mean: []float64{0, 0}, MinReturn: -open,
		MinWeight: []float64{0.1, 0.2}, MaxWeight: []float64{2, open}, Linear: []float64{-3, 4},
		FixedCost: []float64{0.5, 0}, Constant: 7, Budget: &fwpr.Range{Min: -open, Max: 3}, CashReturn: 0.02,
		MaxShort: open, MinShortWeight: []float64{0.3, 0.3}, MaxShortWeight: []float64{open, 5}, BorrowCost: 0.01,
		Counts: []fwpr.Count{{Name: "short", Assets: []int{0, 1}, Min: 1, Max: 2, Side: fwpr.Short}},
	}
	path := filepath.Join(t.TempDir(), "p.json")
	fwpr.Must(0, WriteJSON(path, p))
	if !reflect.DeepEqual(p, want) || !reflect.DeepEqual(fwpr.Must(Open(path)), want) {
		t.Errorf("got %#v", p)
	}
}

func TestVersion2Opens(t *testing.T) {
	fixture := filepath.Join("testdata", "v2.json")
	p := fwpr.Must(Open(fixture))
	want := []fwpr.Limit{
		{Name: "null energy", Coefficients: []float64{1, 0, 1}, Min: 0.1, Max: 0.6},
		{Name: "beta", Coefficients: []float64{0.8, 1.3, 1}, Min: math.Inf(-1), Max: 1.1},
	}
	if !reflect.DeepEqual(p.Limits, want) || p.MinAssets != 2 || p.Benchmark != "Index" {
		t.Fatalf("got %#v", p)
	}
	path := filepath.Join(t.TempDir(), "p.json")
	fwpr.Must(0, WriteJSON(path, p))
	if !reflect.DeepEqual(fwpr.Must(Open(path)), p) {
		t.Error("the problem does not survive writing")
	}
	contains(t, string(fwpr.Must(os.ReadFile(path))), `"version":4`)
}

func TestFourFilesRefuseLimits(t *testing.T) {
	p, stem := fwpr.Must(Open(filepath.Join("testdata", "v2.json"))), filepath.Join(t.TempDir(), "p")
	p.MaxAssets = 0
	counted, limited := p.Clone(), p.Clone()
	counted.Limits, limited.MinAssets = nil, 0
	for _, p := range []*fwpr.Problem{counted, limited} {
		if err := WriteMV(stem, p); err == nil || !strings.Contains(err.Error(), "write JSON") {
			t.Errorf("%v: got %v", p, err)
		}
	}
	p.MinAssets, p.Limits = 0, nil
	if fwpr.Must(0, WriteMV(stem, p)); fwpr.Must(Open(stem)).Benchmark != "Index" {
		t.Error("the benchmark's name is lost")
	}
}

func TestFaultyLimitsInJSON(t *testing.T) {
	fixture := string(fwpr.Must(os.ReadFile(filepath.Join("testdata", "v2.json"))))
	for _, c := range [][3]string{
		{`"max":1.1`, "\n" + `"maximum":1.1`, `unknown field "maximum"`},
		{`"max":1.1`, `"max":1.1,"max":2`, "duplicate"},
		{`"max":1.1`, `"max":"1.1"`, `the limit "beta"`},
		{`1.3`, `null`, "/limits/1/coefficients/1 is a null"},
		{`1.3,`, ``, `"beta" has 2 coefficients`},
		{`"min":0.1`, `"min":0.7`, "above its max"},
		{`"limits":[`, `"limits":[null,`, "/limits/0 is a null"},
		{`"min_assets":2`, `"min_assets":4`, "exceeds"},
		{`"version":2`, `"version":"2"`, "whole number"},
	} {
		refused(t, save(t, "p.json", strings.Replace(fixture, c[0], c[1], 1)), Options{}, "p.json", c[2])
	}
	p, _ := mustRead(t, save(t, "p.json", strings.NewReplacer(`"min":0.1`, `"min":null`, `"version":2`, `"version":2.0`).Replace(fixture)), Options{})
	if !math.IsInf(p.Limits[0].Min, -1) {
		t.Errorf("a null side is %g", p.Limits[0].Min)
	}
}

func TestSharedLimitsOpen(t *testing.T) {
	names := fwpr.Must(List(reference.Path(t, "limits")))
	for _, name := range names {
		if p := fwpr.Must(Open(name)); len(p.Limits) == 0 {
			t.Errorf("%s has no limits", name)
		}
	}
	if len(names) != 8 {
		t.Errorf("listed %q", names)
	}
}

func TestJSONAsScriptsWriteIt(t *testing.T) {
	const start = `{"version": 2, "covariance": [[1, 0], [0, 1]], "mean": [1, 2], `
	if p, _ := mustRead(t, save(t, "p.json", start+`"max_assets": 2.0, "min_assets": 2.00}`), buyIn); p.MaxAssets != 2 || p.MinAssets != 2 {
		t.Errorf("the counts are %d and %d", p.MinAssets, p.MaxAssets)
	}
	refused(t, save(t, "p.json", start+`"max_assets": 1.5}`), buyIn, "max_assets", "1.5")
	refused(t, save(t, "p.json", start+"\n"+`"min_return": -Infinity}`), buyIn, "line 2", "leave out the key")
	refused(t, save(t, "p.json", "// two assets\n"+start+`"max_assets": 2}`), buyIn, "line 1", "not valid JSON")
}
