package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// threeAssets has Q = I and the means 0, 1 and 2. Without further keys, the least
// variance at a return ρ from 1 to 5/3 is 1/3 + (ρ − 1)²/2.
func threeAssets(t *testing.T, keys string) string {
	return save(t, "three.json", `{"assets": ["=1+1", "b,\"c\"", "<b>d"], "covariance": [[1,0,0],[0,1,0],[0,0,1]], "mean": [0,1,2],
		"min_weight": [0.01,0.01,0.01], "max_weight": [1,1,1]`+keys+`}`)
}

func near(t *testing.T, what string, got *float64, want float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is missing", what)
	} else if !(math.Abs(*got-want) <= 1e-6) {
		t.Errorf("%s is %.9g, want %.9g", what, *got, want)
	}
}

func TestSolveKeepsTheKeysOfVersion1(t *testing.T) {
	var stored, now map[string]json.RawMessage
	out, _ := call(t, 0, "solve --json "+fixtureInstance)
	fwpr.Must(0, json.Unmarshal([]byte(read("testdata/solve-v1.json")), &stored))
	fwpr.Must(0, json.Unmarshal([]byte(out), &now))
	for key := range stored {
		if now[key] == nil {
			t.Errorf("the key %q is gone", key)
		}
	}
	want, got := decode[result.Solve](t, read("testdata/solve-v1.json")), decode[result.Solve](t, out)
	if near(t, "the objective", got.Objective, *want.Objective); got.Version != fwpr.LatestVersion || len(got.Holdings) != len(want.Holdings) {
		t.Errorf("got %s", out)
	}
}

func TestSolveSaysHowLimitsStand(t *testing.T) {
	// The optimum is (0.2, 0.3, 0.5).
	path := threeAssets(t, `, "version": 2, "limits": [{"name": "cap", "coefficients": [1,0,0], "max": 0.2},
		{"name": "floor", "coefficients": [0,0,1], "min": 0.5, "max": 0.9}, {"name": "idle", "coefficients": [0,1,0], "max": 0.8},
		{"name": "sum", "coefficients": [1,1,1], "min": 1, "max": 1}]`)
	s := solutionOf(t, path)
	near(t, "the return", s.Return, 1.3)
	near(t, "the volatility", s.Volatility, math.Sqrt(0.38))
	for k, want := range []result.Limit{{Value: 0.2, Binding: "max"}, {Value: 0.5, Binding: "min"}, {Value: 0.3}, {Value: 1, Binding: "both"}} {
		if near(t, s.Limits[k].Name, &s.Limits[k].Value, want.Value); s.Limits[k].Binding != want.Binding {
			t.Errorf("%s binds at %q, want %q", s.Limits[k].Name, s.Limits[k].Binding, want.Binding)
		}
	}
	out, _ := call(t, 0, "solve", path)
	contains(t, strings.Join(strings.Fields(out), " "), "return 1.3, volatility 0.616441", "cap 0.2 - 0.2 at its max", "idle 0.3 - 0.8 slack")
}

func TestSolveSaysThatItTracks(t *testing.T) {
	path := threeAssets(t, `, "benchmark": "DAX"`)
	s := solutionOf(t, path)
	near(t, "the excess return", s.ExcessReturn, 1)
	if near(t, "the tracking error", s.TrackingError, math.Sqrt(1.0/3)); s.Benchmark != "DAX" || s.Volatility != nil {
		t.Errorf("got %+v", s)
	}
	out, _ := call(t, 0, "solve", path)
	contains(t, out, "excess return 1, tracking error 0.57735, against DAX")
}

func TestSolveNamesTheLimitsAtFault(t *testing.T) {
	out, log := call(t, 0, "solve --json", threeAssets(t, `, "version": 2, "limits": [{"name": "first", "coefficients": [1,0,0], "min": 0.6},
		{"name": "idle", "coefficients": [0,0,1], "max": 0.8}, {"name": "second", "coefficients": [0,1,0], "min": 0.6}]`))
	s := decode[result.Solve](t, out)
	if contains(t, s.Cause, `"first"`, `"second"`); s.Status != fwpr.Infeasible || strings.Contains(log, "idle") || !strings.Contains(log, s.Cause) {
		t.Errorf("got %s with the note %q", out, log)
	}
	_, log = call(t, 0, "solve gen:3-p-a --min-weight 0.4 --max-weight 0.45 --min-return 0")
	contains(t, log, "no choice of assets")
	contains(t, result.Explain(nil, fwpr.Solution{Status: fwpr.Feasible}), "rounding errors prevented a proof")
}

func TestFrontier(t *testing.T) {
	stem, path := filepath.Join(t.TempDir(), "frontier"), threeAssets(t, "")
	out, _ := call(t, 0, "frontier --points 7 --gap 1e-8 --json", path, "--csv", stem+".csv", "--html", stem+".html")
	f := decode[result.Frontier](t, out)
	// The ratio is highest at x ∝ μ, whose return is 5/3.
	if len(f.Points) != 7 || f.Status != result.Complete || f.BestRatio == nil || *f.BestRatio != 4 {
		t.Fatalf("got %s", out)
	}
	for k, point := range f.Points[:5] {
		rho := 1 + float64(k)/6
		near(t, fmt.Sprint("return ", k), point.Return, rho)
		near(t, fmt.Sprint("objective ", k), point.Objective, 1.0/3+(rho-1)*(rho-1)/2)
	}

	rows := fwpr.Must(csv.NewReader(strings.NewReader(read(stem + ".csv"))).ReadAll())
	if got := strings.Join(rows[0][7:], "|"); len(rows) != 8 || rows[5][7] != "yes" || got != `best|objective|bound|weight =1+1|weight b,"c"|weight <b>d` {
		t.Errorf("the sheet is %q", rows)
	}
	if page := read(stem + ".html"); !strings.Contains(page, "data:image/png") || strings.Contains(page, "<b>d") {
		t.Error("the page has no picture, or takes a name for markup")
	}
	out, log := call(t, 0, "frontier --points 7 --min-return 9", path)
	contains(t, out, "optimal     *\n", "return 1.66667, volatility 0.745356")
	contains(t, log, "--min-return has no effect")
	for _, line := range []string{"--points 0", "--csv " + path, "--csv " + stem + " --html " + stem} {
		call(t, 2, "frontier "+line, path)
	}
}

func TestFrontierKeepsVersion1(t *testing.T) {
	stored := read("testdata/frontier-v1.json")
	want := decode[result.Frontier](t, stored)
	if again := string(fwpr.Must(json.Marshal(want))); again != strings.TrimSpace(stored) {
		t.Errorf("the fixture is read as %s", again)
	}
	out, _ := call(t, 0, "frontier --points 3 --gap 1e-8 --json "+fixtureInstance)
	got := decode[result.Frontier](t, out)
	if got.Fingerprint != want.Fingerprint || len(got.Points) != 3 || *got.BestRatio != *want.BestRatio {
		t.Fatalf("got %s", out)
	}
	// The first point is the least variance, which solve-v1.json has.
	near(t, "the first objective", got.Points[0].Objective, 8.317264)
}

func TestInterruptedFrontierHasTheFinishedPoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var out, log bytes.Buffer
	timer := time.AfterFunc(200*time.Millisecond, cancel)
	defer timer.Stop()
	if status := run(ctx, strings.Fields("frontier gen:8-n-c --points 1000000 --json"), &out, &log); status != 0 {
		t.Fatalf("the exit status is %d: %s", status, &log)
	}
	f := decode[result.Frontier](t, out.String())
	contains(t, log.String(), fmt.Sprintf("%d of 1000000 points", len(f.Points)))
	if f.Status != fwpr.Interrupted || slices.ContainsFunc(f.Points, func(p result.Point) bool { return p.Status != fwpr.Optimal }) {
		t.Errorf("got %.1000s", &out)
	}
	text, _ := call(t, 0, "frontier gen:8-n-c --time-limit 1ns --json")
	contains(t, text, `"status":"time-limit","best_ratio":null,"points":[]`)
}

func TestTheCauseOfInfeasibilityIsOnlyInTheNote(t *testing.T) {
	out, log := call(t, 0, "solve gen:6-o-a --min-return 9")
	contains(t, log, "cannot be reached")
	if !strings.HasSuffix(out, "\ninfeasible: no portfolio meets the constraints\n") {
		t.Errorf("got %q", out)
	}
}
