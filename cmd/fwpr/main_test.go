package main

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// solveResult is the JSON of solve.
type solveResult = result.Solve

// TestMain lets a test start this binary as the command itself.
func TestMain(m *testing.M) {
	if os.Getenv("FWPR_TEST_COMMAND") != "" {
		main()
	}
	fwpr.Must(0, os.Setenv("PERSPECTIVE_MIRROR", "off")) // no test downloads anything
	os.Exit(m.Run())
}

// call runs a command line that must exit with the given status.
func call(t *testing.T, status int, line string, more ...string) (stdout, stderr string) {
	t.Helper()
	var out, log bytes.Buffer
	if got := run(t.Context(), append(strings.Fields(line), more...), &out, &log); got != status {
		t.Fatalf("fwpr %s %v exits with %d, want %d: %s", line, more, got, status, &log)
	}
	return out.String(), log.String()
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.2000s", part, text)
		}
	}
}

func decode[T result.Bound | result.Solve | result.Frontier](t *testing.T, text string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func save(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(path string) string { return string(fwpr.Must(os.ReadFile(path))) }

func TestBoundThenVerify(t *testing.T) {
	out, _ := call(t, 0, "solve gen:12-o-a --max-assets 7 --json")
	optimum := *decode[result.Solve](t, out).Objective
	for _, method := range []string{"fw", "first", "best-diagonal", "best"} {
		for _, plane := range []string{"", " --plane"} {
			out, _ := call(t, 0, "bound gen:12-o-a --max-assets 7 --json --method "+method+plane)
			contains(t, out, `{"version":4,`, `"iterations":`, `"status":"`, `"diagonal":[`, `"blocks":[`)
			bound := decode[result.Bound](t, out)
			out, _ = call(t, 0, "verify gen:12-o-a --max-assets 7 --json", save(t, "result.json", out))
			if again := decode[result.Bound](t, out); again.Bound != bound.Bound || bound.Bound > optimum || bound.Decomposition.Plane != (plane != "") {
				t.Errorf("%s%s gives %g, verify %g and solve %g", method, plane, bound.Bound, again.Bound, optimum)
			}
		}
	}
}

func TestVerifyOpensVersion1(t *testing.T) {
	out, log := call(t, 0, "verify gen:8-n-c testdata/bound-v1.json --json")
	if got, want := decode[result.Bound](t, out).Bound, decode[result.Bound](t, read("testdata/bound-v1.json")).Bound; math.Abs(got-want) > 1e-6*want || log != "" {
		t.Errorf("got %g and the note %q, want %g", got, log, want)
	}
}

func TestVerifyRefuses(t *testing.T) {
	for want, text := range map[string]string{
		"another problem":        read("testdata/bound-v1.json"),
		"not JSON: at byte":      `{"decomposition": {`,
		`no key "decomposition"`: `{"bound": 1}`,
		"format version is 7":    `{"version": 7, "decomposition": {}}`,
		"2 values for 3 assets":  `{"decomposition": {"diagonal": [1, 1]}}`,
		"with eigenvalue":        `{"decomposition": {"diagonal": [1, 1, 1000]}}`,
	} {
		_, log := call(t, 1, "verify gen:3-p-a", save(t, "result.json", text))
		contains(t, log, "result.json", want)
	}
	_, log := call(t, 1, "verify gen:3-p-a", save(t, "result.json", "\ufeff"+`{"bound": 99, "decomposition": {"diagonal": [1, 1, 1]}}`))
	contains(t, log, "claims the bound 99")
}

func TestBoundSaysWhatMatters(t *testing.T) {
	page := filepath.Join(t.TempDir(), "run.html")
	out, log := call(t, 0, "bound --max-pairs 10 --max-iter 2 --html", page)
	contains(t, out, "gen:25-o-b", "iter", "iteration-limit", "proved optimum")
	contains(t, log, "--max-pairs 10 allows blocks on only the 5 most fractional", "budget plane would help")
	contains(t, read(page), "<html", "data:image/png")

	if _, log = call(t, 0, "bound gen:25-p-a --method first"); log != "" {
		t.Errorf("a good bound came with the note %q", log)
	}
	out, _ = call(t, 0, "bound gen:25-n-a --method best --max-pairs 5")
	contains(t, out, "valid but not proved best")
	out, _ = call(t, 0, "bound gen:25-n-a --time-limit 1ns --json")
	contains(t, out, `"status":"time-limit"`)
}

func TestInterruptedCommandsPrintWhatTheyHave(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, line := range []string{"bound", "bound --method first", "bound --method best", "bound --nonnegative", "bound --method best --by-count", "solve gen:50-m-a"} {
		var out, log bytes.Buffer
		if status := run(ctx, strings.Fields(line+" --json"), &out, &log); status != 0 {
			t.Errorf("%s exits with %d: %s", line, status, &log)
		}
		contains(t, out.String(), `"status":"interrupted"`, `"bound":`)
	}
}

func TestSolve(t *testing.T) {
	page := filepath.Join(t.TempDir(), "solve.html")
	out, _ := call(t, 0, "solve gen:25-n-a --html", page)
	contains(t, out, "optimal: objective", "weight")
	contains(t, read(page), "data:image/png")

	out, _ = call(t, 0, "solve gen:3-p-a --min-weight 0.4 --max-weight 0.45 --min-return 0 --json --html", page)
	contains(t, out, `"status":"infeasible","objective":null,"bound":null,"x":[]`)
	_, log := call(t, 0, "solve gen:3-p-a --min-return 1")
	contains(t, log, "highest reachable return")
}

func TestExport(t *testing.T) {
	path := filepath.Join(t.TempDir(), "copy")
	want, _ := call(t, 0, "bound gen:8-n-c --method first --json")
	for format, name := range map[string]string{"mv": path, "json": path + ".json"} {
		call(t, 0, "export gen:8-n-c --format "+format+" --out", name)
		if got, _ := call(t, 0, "bound --method first --json", name); decode[result.Bound](t, got).Bound != decode[result.Bound](t, want).Bound {
			t.Errorf("the %s copy gives %s, want %s", format, got, want)
		}
	}
	for flags, want := range map[string]string{
		"lp": "Binaries", "lp --method first": "cone_y0", "lp --decomposition testdata/bound-v1.json": "_both",
		"sdpa": "best bound", "sdpa --max-pairs 3": "best bound", "sdpa --method first": "largest trace", "sdpa --method fw --plane": "supergradient",
	} {
		call(t, 0, "export gen:8-n-c --format "+flags+" --out", path+".out")
		contains(t, read(path+".out"), want)
	}
}

func TestExportWithANonnegativeTerm(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model")
	written := func(flags string) string {
		call(t, 0, "export "+fixtureInstance+" --format "+flags+" --out", path)
		return read(path)
	}
	for _, flags := range []string{"--method best-diagonal --nonnegative", "--method fw --nonnegative", "--decomposition " + nonnegativeFixture} {
		contains(t, written("lp "+flags), "z_variance:", "z_perspective:")
	}
	for _, method := range []string{"best", "best-diagonal", "fw"} {
		if written("sdpa --nonnegative --method "+method) == written("sdpa --plane --method "+method) {
			t.Errorf("--nonnegative leaves the problem of %s as it is", method)
		}
	}
	if written("sdpa --decomposition "+nonnegativeFixture) != written("sdpa --method best-diagonal --nonnegative") {
		t.Error("a stored nonnegative term does not carry over to the problem of the best bound")
	}
	contains(t, written("sdpa --method fw --decomposition "+nonnegativeFixture), "supergradient")
	for _, flags := range []string{"json", "lp", "lp --method first", "sdpa --method first", "sdpa --method fw --decomposition " + nonnegativeFixture} {
		_, log := call(t, 2, "export gen:8-n-c --nonnegative --format "+flags+" --out", path)
		contains(t, log, "--nonnegative goes only with")
	}
	for _, format := range []string{"lp", "sdpa"} {
		_, log := call(t, 1, "export "+byCountInstance+" --decomposition "+byCountFixture+" --format "+format+" --out", path)
		contains(t, log, "is a bound by count")
	}
}

func TestBoundByCountAndItsBatch(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "by-count")
	out, _ := call(t, 0, "bound --method best --plane --by-count "+byCountInstance+" --html", stem+".html")
	contains(t, out, "holdings: bound", "the least over")
	contains(t, read(stem+".html"), "holdings", "data:image/png")

	out, _ = call(t, 0, "experiment gen:10-m-a gen:10-o-a --min-assets 4 --method fw,nonnegative,by-count,solve --out", stem+".jsonl", "--html", stem+".html")
	contains(t, out, "Methods compared", "by count", "nonnegative")
	contains(t, read(stem+".html"), "Performance profile of the gap")
}

func TestVersion(t *testing.T) {
	out, _ := call(t, 0, "--version")
	contains(t, out, "fwpr version ", runtime.Version())
	contains(t, version(&debug.BuildInfo{Main: debug.Module{Version: "v1.2.3"}}, true), "v1.2.3")
}

func TestExitStatuses(t *testing.T) {
	for _, line := range []string{
		"", "bind", "bound a b", "bound --method magic", "bound --max-iter -1", "bound --max-iter 1.5", "bound --stabilize nan",
		"bound --time-limit soon", "bound --method best --stabilize 1", "bound --min-weight x", "verify gen:3-p-a", "solve",
		"solve gen:3-p-a --gap -1", "export gen:3-p-a --format lp", "export gen:3-p-a --format mv --out x --plane",
		"bound --by-count", "bound --method first --nonnegative", "frontier",
		"experiment report", "experiment report --out x --shard 3/2", "experiment report --out x --method magic", "tables x --csv x",
	} {
		if out, log := call(t, 2, line); out != "" || log == "" {
			t.Errorf("fwpr %s printed %q and logged %q", line, out, log)
		}
	}
	for line, want := range map[string]string{
		"bound no-such-file":                                 "no-such-file",
		"bound gen:25-q-a":                                   "unknown family",
		"bound --min-return 1":                               "highest reachable return",
		"bound --html no/such/folder.html":                   "no folder",
		"bound gen:600-p-a --method best --max-pairs 500000": "lower --max-pairs",
	} {
		_, log := call(t, 1, line)
		contains(t, log, want)
	}
}

func TestVariants(t *testing.T) {
	out, _ := call(t, 0, "bound gen:8-n-a --method best --json")
	best := decode[result.Bound](t, out).Bound
	for _, name := range []string{"averaged", "pairwise", "bundle"} {
		out, _ := call(t, 0, "bound gen:8-n-a --json --max-iter 7 --variant "+name)
		got := decode[result.Bound](t, out)
		out, _ = call(t, 0, "verify gen:8-n-a --json", save(t, "result.json", out))
		if again := decode[result.Bound](t, out); got.Variant != name || got.Iterations > 7 || again.Bound != got.Bound || got.Ceiling < best {
			t.Errorf("%s gives %+v, and the best bound is %g", name, got, best)
		}
	}
	// Another nonnegative term can give a bound above the ceiling.
	out, _ = call(t, 0, "bound gen:12-y-b --variant bundle --nonnegative --max-iter 2")
	contains(t, out, "the best bound with this nonnegative term is at most")
	_, log := call(t, 2, "bound --variant newton")
	contains(t, log, "averaged")
	_, log = call(t, 2, "bound --variant bundle --method best")
	contains(t, log, "goes only with --method fw")
	out, _ = call(t, 0, "experiment gen:5-n-a gen:6-o-a --method fw,solve --variant averaged,pairwise --out", filepath.Join(t.TempDir(), "rows.jsonl"))
	contains(t, out, "averaged", "pairwise")
}
