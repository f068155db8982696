package experiment_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
)

var withOptimum = experiment.Settings{Methods: []experiment.Method{experiment.FrankWolfe, experiment.Solve}}

func claim(name string, bound float64, err error) experiment.Custom {
	return experiment.Custom{Name: name, Run: func(_ context.Context, p *fwpr.Problem) (float64, fwpr.Status, error) {
		p.Covariance[0][0] = -1 // it is a copy
		return bound, fwpr.Optimal, err
	}}
}

func ExampleCompare() {
	still := fwpr.Variant{Name: "no step", Step: func(context.Context, fwpr.State) (float64, error) { return 0, nil }}
	plane := fwpr.Variant{Name: "on the plane", Options: fwpr.Options{Plane: true}}
	rows := fwpr.Must(experiment.Run(context.Background(), plan("gen:10-m-a", "gen:10-m-b"),
		experiment.Options{Settings: withOptimum, Variants: []fwpr.Variant{still, plane}}))
	table := experiment.Compare(rows)
	for _, row := range table.Rows {
		fmt.Printf("%s: %s on %s of %s\n", row[0], table.Columns[5], row[5], row[1])
	}
	// Output:
	// fw: highest on 0 of 2
	// no step: highest on 0 of 2
	// on the plane: highest on 2 of 2
}

func TestResumedBatchKeepsVariantsApart(t *testing.T) {
	var calls atomic.Int32
	short := func(context.Context, fwpr.State) (float64, error) { calls.Add(1); return 0.01, nil }
	long := func(context.Context, fwpr.State) (float64, error) { calls.Add(1); return 0.2, nil }
	out, p := filepath.Join(t.TempDir(), "rows.jsonl"), fwpr.Must(datasets.Open("gen:10-o-a"))
	var solved time.Duration
	check := func(when, revision string, wantCalls int32, variants ...fwpr.Variant) {
		t.Helper()
		calls.Store(0)
		row := fwpr.Must(experiment.Run(t.Context(), plan(p.Name), experiment.Options{Settings: withOptimum, Variants: variants, Revision: revision, Out: out}))[0]
		if calls.Load() != wantCalls {
			t.Errorf("%s: the rules were called %d times, want %d", when, calls.Load(), wantCalls)
		}
		for _, v := range variants {
			if got, want := row.Results[experiment.Method(v.Name)].Bound, fwpr.Must(v.Run(t.Context(), p)).Bound(); got != want {
				t.Errorf("%s: %s has the bound %v, want %v", when, v.Name, got, want)
			}
		}
		if elapsed := row.Results[experiment.Solve].Elapsed; solved != 0 && elapsed != solved || len(row.Results) != 3+len(variants) {
			t.Errorf("%s: Solve ran again, or results are amiss in %v", when, row)
		}
		solved = row.Results[experiment.Solve].Elapsed
	}
	two, three := fwpr.Options{MaxIterations: 2}, fwpr.Options{MaxIterations: 3}
	a, b := fwpr.Variant{Name: "a", Step: short, Options: two}, fwpr.Variant{Name: "b", Step: long, Options: two}
	check("without variants", "", 0)
	check("with one", "", 2, a)
	check("again", "", 0, a)
	check("with a second", "", 2, b, a)
	check("with another rule under an old name", "", 2, fwpr.Variant{Name: "a", Step: long, Options: two})
	check("with other options", "", 3, fwpr.Variant{Name: "a", Step: short, Options: three})
	check("under a revision", "1", 2, a)
	check("under the same one", "1", 0, a)
	check("under the next", "2", 2, a)
	if rows := fwpr.Must(experiment.Read(out)); len(rows) != 7 {
		t.Errorf("the file has %d rows, want one for each of 7 settings", len(rows))
	}
	if text := fwpr.Must(os.ReadFile(out)); bytes.Count(text, []byte(`{"version":4,`)) != 7 {
		t.Errorf("every row should have the latest version:\n%s", text)
	}
}

func TestFailingMethodCostsOnlyItself(t *testing.T) {
	row := fwpr.Must(experiment.Run(t.Context(), plan("gen:6-o-a"), experiment.Options{
		Settings: withOptimum,
		Variants: []fwpr.Variant{{Name: "far", Step: func(context.Context, fwpr.State) (float64, error) { return 2, nil }}},
		Custom:   []experiment.Custom{claim("broken", 0, errors.New("no luck")), claim("nan", math.NaN(), nil), claim("boast", 1e9, nil), claim("zero", 0, nil)},
	}))[0]
	for _, want := range []string{"far: iteration 1", "broken: no luck", "nan: its bound is NaN", "boast: 1e+09 is no lower bound", " zero 0 "} {
		if !strings.Contains(row.String(), want) {
			t.Errorf("%q is missing from %v", want, row)
		}
	}
	if len(row.Results) != 4 {
		t.Errorf("got the results %v, want first, fw, solve and zero", row.Results)
	}
}

func TestOwnMethodsAreChecked(t *testing.T) {
	for want, opts := range map[string]experiment.Options{
		"needs a Name": {Variants: []fwpr.Variant{{Name: " "}}},
		`named "fw"`:   {Variants: []fwpr.Variant{{Name: "fw"}}},
		`named "a"`:    {Variants: []fwpr.Variant{{Name: "a"}}, Custom: []experiment.Custom{claim("a", 0, nil)}},
		"UTF-8":        {Variants: []fwpr.Variant{{Name: "\xff"}}},
		"has no Run":   {Custom: []experiment.Custom{{Name: "a"}}},
		"cannot start": {Variants: []fwpr.Variant{{Name: "a", Options: fwpr.Options{Start: &fwpr.Decomposition{}}}}},
		"not finite":   {Variants: []fwpr.Variant{{Name: "a", Options: fwpr.Options{Tolerance: math.NaN()}}}},
	} {
		if _, err := experiment.Run(t.Context(), plan("gen:3-p-a"), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// The fixture is never written again: what a release stored must keep opening.
func TestVersion2Opens(t *testing.T) {
	out := filepath.Join(t.TempDir(), "rows.jsonl")
	write(t, out, string(fwpr.Must(os.ReadFile("testdata/results-v2.jsonl"))))
	stored := fwpr.Must(experiment.Read(out))
	rows := fwpr.Must(experiment.Run(t.Context(), plan("gen:10-o-a", "gen:10-n-a"), experiment.Options{
		Settings: withOptimum, Out: out, Revision: "1", Custom: []experiment.Custom{claim("zero", 0, nil)},
		Variants: []fwpr.Variant{{Name: "half step", Step: func(context.Context, fwpr.State) (float64, error) { return 0.5, nil }}},
	}))
	if len(stored) != 2 || !reflect.DeepEqual(rows, stored) || !slices.Contains(experiment.Results(rows).Columns, "half step gap") || !slices.Contains(experiment.ByFamily(rows).Columns, "zero gap") {
		t.Errorf("stored %v, resumed %v", stored, rows)
	}
	var buf bytes.Buffer
	var back []experiment.Row
	if err := errors.Join(gob.NewEncoder(&buf).Encode(rows), gob.NewDecoder(&buf).Decode(&back)); err != nil || !reflect.DeepEqual(back, rows) {
		t.Errorf("through gob: %v, %v", back, err)
	}
}
