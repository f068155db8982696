package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// The fixtures are results for this instance.
const (
	fixtureInstance    = "gen:8-n-c --max-assets 4"
	nonnegativeFixture = "testdata/bound-v2-nonnegative.json"
	byCountInstance    = "gen:10-m-a --min-weight 0.12"
	byCountFixture     = "testdata/bound-v2-by-count.json"
)

func TestVerifyOpensVersion2(t *testing.T) {
	for path, instance := range map[string]string{nonnegativeFixture: fixtureInstance, byCountFixture: byCountInstance} {
		out, log := call(t, 0, "verify --json "+instance, path)
		got, want := decode[result.Bound](t, out), decode[result.Bound](t, read(path))
		if math.Abs(got.Bound/want.Bound-1) > 1e-6 || len(got.Parts) != len(want.Parts) || log != "" {
			t.Errorf("%s gives %.400s and the note %q, want the bound %g", path, out, log, want.Bound)
		}
	}
}

func TestEveryKindOfBoundIsVerified(t *testing.T) {
	out, _ := call(t, 0, "solve --json "+fixtureInstance)
	optimum := *decode[result.Solve](t, out).Objective
	for _, flags := range []string{
		"--method best --plane", "--method best --min-assets 4", "--max-iter 0", "--max-iter 0 --nonnegative",
		"--nonnegative", "--method best --nonnegative", "--method best-diagonal --nonnegative",
		"--method best --plane --by-count", "--method best-diagonal --nonnegative --by-count",
		"--stabilize 1e-3 --max-pairs 3", "--nonnegative --stabilize 1e-3", "--html " + filepath.Join(t.TempDir(), "a.html"),
	} {
		out, _ := call(t, 0, "bound --json "+fixtureInstance+" "+flags)
		bound, instance := decode[result.Bound](t, out), fixtureInstance
		if flags == "--method best --min-assets 4" {
			instance += " --min-assets 4"
		} else if bound.Bound > optimum {
			t.Errorf("%s gives %g, above the optimum %g", flags, bound.Bound, optimum)
		}
		out, _ = call(t, 0, "verify --json "+instance, save(t, "result.json", out))
		if again := decode[result.Bound](t, out); bound.Version != fwpr.LatestVersion || math.Abs(again.Bound/bound.Bound-1) > 1e-7 {
			t.Errorf("%s gives %g in version %d, and verify %g", flags, bound.Bound, bound.Version, again.Bound)
		}
	}
}

// refuseEdited checks that verify refuses each edit of a fixture with the given words.
func refuseEdited(t *testing.T, instance, fixture string, edits map[string]func(*result.Bound)) {
	t.Helper()
	for want, edit := range edits {
		r := decode[result.Bound](t, read(fixture))
		edit(&r)
		out, log := call(t, 1, "verify "+instance, save(t, "result.json", string(fwpr.Must(json.Marshal(r)))))
		if contains(t, log, "result.json", want); out != "" {
			t.Errorf("%s: a refused file printed %q", want, out)
		}
	}
}

func TestVerifyRefusesABadNonnegativeTerm(t *testing.T) {
	refuseEdited(t, fixtureInstance, nonnegativeFixture, map[string]func(*result.Bound){
		"the file claims the bound": func(r *result.Bound) { r.Bound *= 1 + 1e-5 },
		"entry [2][5] of the decomposition's nonnegative term N is negative": func(r *result.Bound) {
			r.Decomposition.Nonnegative[2][5], r.Decomposition.Nonnegative[5][2] = -1e-9, -1e-9
		},
		"7 rows for 8 assets":       func(r *result.Bound) { r.Decomposition.Nonnegative = r.Decomposition.Nonnegative[1:] },
		"row 3":                     func(r *result.Bound) { r.Decomposition.Nonnegative[3] = r.Decomposition.Nonnegative[3][1:] },
		"not symmetric":             func(r *result.Bound) { r.Decomposition.Nonnegative[0][1]++ },
		"not positive semidefinite": func(r *result.Bound) { r.Decomposition.Nonnegative = nil },
	})
}

func TestVerifyRefusesBadParts(t *testing.T) {
	stored := decode[result.Bound](t, read(byCountFixture))
	if len(stored.Parts) < 2 || stored.Parts[0].Infeasible || stored.Parts[1].Infeasible {
		t.Fatalf("the fixture needs two feasible parts, and has %v", stored.Parts)
	}
	refuseEdited(t, byCountInstance, byCountFixture, map[string]func(*result.Bound){
		"the file claims the bound": func(r *result.Bound) { r.Bound = max(*r.Parts[0].Bound, *r.Parts[1].Bound) },
		"part 0 claims the bound":   func(r *result.Bound) { *r.Parts[0].Bound *= 1 + 1e-5 },
		"part 1 claims the bound":   func(r *result.Bound) { *r.Parts[1].Bound *= 1 + 1e-5 },
		"none is for 1 holding":     func(r *result.Bound) { r.Parts = slices.Delete(r.Parts, 0, 1) },
		"do not cover all counts":   func(r *result.Bound) { r.Parts[0].MaxAssets-- },
		"no range of counts":        func(r *result.Bound) { r.Parts[1].MaxAssets = 0 },
		"marked infeasible": func(r *result.Bound) {
			r.Parts[0] = result.Part{MinAssets: 1, MaxAssets: r.Parts[0].MaxAssets, Infeasible: true}
		},
		`part 1 has no key "decomposition"`: func(r *result.Bound) { r.Parts[1].Decomposition = nil },
		"not positive semidefinite":         func(r *result.Bound) { r.Parts[1].Decomposition.Diagonal[0] += 100 },
		"keep one":                          func(r *result.Bound) { r.Decomposition = r.Parts[0].Decomposition },
	})
	for text, want := range map[string]string{
		`{"parts": [{"min_assets": 1.0}]}`: "min_assets must be a whole number",
		`{"parts": []}`:                    "do not cover", `{"bound": "1", "parts": []}`: "/bound: it is the wrong kind", `[1]`: "the whole file",
	} {
		_, log := call(t, 1, "verify "+byCountInstance, save(t, "result.json", text))
		contains(t, log, want)
	}
}

// The fixtures are never written again: what a release stored must keep opening.
func TestEveryStoredVersionIsVerified(t *testing.T) {
	call(t, 0, "verify gen:8-n-c testdata/bound-v3.json")
	const longShort = "testdata/shorts/market.csv --min-weight 0.1 --max-assets 3 --max-short inf --budget 0.5:1"
	call(t, 0, "verify "+longShort+" testdata/certificate-v2.json")
	for name, instance := range map[string]string{
		"solve-v1": fixtureInstance, "frontier-v1": fixtureInstance, "frontier-v3": fixtureInstance,
		"solve-v3": "gen:8-n-c --risk-aversion 0.01", "solve-v4": longShort,
	} {
		line := "verify " + instance + " testdata/" + name + ".json"
		_, log := call(t, 1, line)
		contains(t, log, "has no proof", "--weights-only")
		call(t, 0, line, "--weights-only")
	}
}
