package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// proves solves a case with every output, verifies its certificate, and solves its JSON.
func proves(t *testing.T, line, optimum string) (s result.Solve, text string) {
	dir := t.TempDir()
	proof, stored, page := filepath.Join(dir, "proof.json"), filepath.Join(dir, "p.json"), filepath.Join(dir, "p.html")
	call(t, 0, "export --format json "+line+" --out", stored)
	if optimum == "infeasible" {
		call(t, 0, "solve "+line+" --certificate", proof)
		text, _ = call(t, 0, "verify "+line, proof)
		contains(t, text, "proved: no portfolio")
		return s, text
	}
	out, _ := call(t, 0, "solve --json --gap 1e-6 "+line+" --certificate", proof, "--html", page)
	s = decode[result.Solve](t, out)
	reaches(t, s, optimum)
	call(t, 0, "verify "+line, save(t, "s.json", out), "--weights-only")
	// The JSON is the same problem, or the certificate would not be proof of it.
	out, _ = call(t, 0, "verify --json", stored, proof)
	var verdict result.Verdict
	fwpr.Must(0, json.Unmarshal([]byte(out), &verdict))
	if verdict.Gap == nil || *verdict.Gap > 1e-5 {
		t.Errorf("the certificate leaves a gap: %s", out)
	}
	text, _ = call(t, 0, "verify "+line, proof)
	return s, text
}

func TestShortPositions(t *testing.T) {
	for _, row := range expected(t, "shorts") {
		t.Run(row[0], func(t *testing.T) {
			s, _ := proves(t, row[0], row[2])
			var long, short float64
			for _, h := range s.Holdings {
				long, short = long+max(0, h.Weight), short+max(0, -h.Weight)
			}
			if s.X != nil && math.Abs(*s.Long-long)+math.Abs(*s.Short-short)+math.Abs(1-long+short-*s.Cash) > 1e-12 {
				t.Errorf("%v has long %g, short %g and cash %g", s.Holdings, *s.Long, *s.Short, *s.Cash)
			}
		})
	}
}

func TestGeneralProblems(t *testing.T) {
	for _, row := range expected(t, "general") {
		t.Run(row[0], func(t *testing.T) {
			s, text := proves(t, row[0], row[1])
			out, _ := call(t, 0, "bound --json --method best-diagonal "+row[0])
			if bound := decode[result.Bound](t, out).Bound; bound < (1-1e-5)*number(row[2]) || bound > *s.Objective {
				t.Errorf("the best diagonal gives %g, want from %s to %s", bound, row[2], row[1])
			}
			call(t, 0, "verify "+row[0], save(t, "b.json", out))
			out, _ = call(t, 0, "solve "+row[0])
			if s.Volatility != nil || strings.Contains(text+out, "variance") || strings.Contains(out, "volatility") {
				t.Errorf("the objective is taken for a variance:\n%s%s", text, out)
			}
		})
	}
}

func number(text string) float64 { return fwpr.Must(strconv.ParseFloat(text, 64)) }

// Such a bound is negative, as are its ceiling and its upper bound.
func TestBoundOnAUtility(t *testing.T) {
	t.Chdir("testdata/shorts")
	const line = longShort + "--max-assets 3 --risk-aversion 4"
	optimum := -2 * *solutionOf(t, line+" --gap 1e-7").Goal.Value / 4
	for _, method := range []string{"--variant bundle", "--method best", "--method best-diagonal --by-count"} {
		out, _ := call(t, 0, "bound --json "+method+" "+line+" --html", filepath.Join(t.TempDir(), "b.html"))
		b := decode[result.Bound](t, out)
		if b.Bound > optimum+1e-9 || b.Bound < 1.5*optimum || b.Upper.Value < optimum-1e-9 || *b.Gap < 0 {
			t.Errorf("%s gives %g below %v, and the optimum is %g", method, b.Bound, b.Upper, optimum)
		}
		contains(t, out, "less 2/γ times the return")
		call(t, 0, "verify "+line, save(t, "b.json", out))
	}
}

func TestOlderBoundsLeaveOutAUtilityAndCounts(t *testing.T) {
	const line = "testdata/shorts/" + market + "--risk-aversion 4 --groups testdata/shorts/sectors.csv " +
		"--count Energy=2: --limit Food=0.3:0.3"
	_, log := call(t, 0, "verify "+line+" testdata/bound-v1-utility.json")
	contains(t, log, "is on the variance")
}

const longShort = "market.csv --min-weight 0.1 --max-assets 5 --max-short 0.3 "

func TestSignedWeightsAreReadBack(t *testing.T) {
	t.Chdir("testdata/shorts")
	for _, flags := range []string{"", "--budget 0 --risk-aversion 3", "--budget 0:1.5 --risk-aversion 1"} {
		sheet := filepath.Join(t.TempDir(), "x.csv")
		out, _ := call(t, 0, "solve "+longShort+flags+" --csv", sheet)
		contains(t, out, "short 0.", "cash ")
		out, _ = call(t, 0, "solve --max-trades 0 "+longShort+flags+" --current", sheet)
		contains(t, out, "optimal", "no trades")
	}
	// Without its status and its bound, a solution is confirmed figure by figure.
	out, _ := call(t, 0, "solve --json "+longShort)
	s := decode[result.Solve](t, out)
	s.Status, s.Bound = fwpr.Feasible, nil
	call(t, 0, "verify "+longShort, save(t, "s.json", string(fwpr.Must(json.Marshal(s)))))
	*s.Short /= 2
	_, log := call(t, 1, "verify "+longShort, save(t, "s.json", string(fwpr.Must(json.Marshal(s)))))
	contains(t, log, "/short")
	_, log = call(t, 1, "verify market.csv --min-weight 0.1 --weights-only", save(t, "s.json", out))
	contains(t, log, "negative")
}

func TestOptionsOverAStoredProblem(t *testing.T) {
	t.Chdir("testdata/shorts")
	stored := filepath.Join(t.TempDir(), "p.json")
	const cash = "--budget 0:1 --risk-free 0.02 --borrow-cost 0.01 --count short=1: "
	call(t, 0, "export --format json "+longShort+cash+"--out", stored)
	export := func(line string, more ...string) string {
		path := filepath.Join(t.TempDir(), "p.json")
		call(t, 0, "export --format json "+line, append(more, "--out", path)...)
		return read(path)
	}
	for flags, same := range map[string]string{
		"--max-weight 1.2":  cash + "--max-weight 1.2",
		"--max-sharpe":      cash + "--max-sharpe",
		"--count SHORT=2:3": strings.Replace(cash, "1: ", "2:3", 1),
		"--budget 1":        "--budget 1 --borrow-cost 0.01 --count short=1:",
	} {
		if got, want := export(flags, stored), export(longShort+same); got != want {
			t.Errorf("%s gives\n%s, want\n%s", flags, got, want)
		}
	}
}

func TestContradictions(t *testing.T) {
	t.Chdir("testdata/shorts")
	const long = "solve market.csv --min-weight 0.1 "
	for line, c := range map[string]struct {
		status int
		text   string
	}{
		long + "--borrow-cost 0.01":                    {2, "--max-short"},
		long + "--max-short 0 --max-short-weight 0.2":  {2, "--max-short"},
		long + "--max-short 1 --max-short-weight 0.05": {2, "exceeds --max-short-weight"},
		long + "--max-short -0.3":                      {2, "--max-short"},
		long + "--max-short nan":                       {2, "--max-short"},
		long + "--max-weight 5":                        {2, "5% as 0.05"},
		long + "--budget 1:0":                          {2, "not a budget"},
		long + "--budget 0,5":                          {2, "not a budget"},
		long + "--budget inf":                          {2, "not a budget"},
		long + "--budget 0:1 --benchmark ALDR":         {2, "--benchmark-weights"},
		long + "--count short=1:":                      {1, "--max-short"},
		long + "--current current.csv":                 {1, "--max-short"},
		long + "--max-short 1 --risk-free 0.02":        {1, "--budget"},

		"solve ../general/subset.json --risk-aversion 2":                        {1, "mean"},
		"export --format mv market.csv --min-weight 0.1 --budget 0.5 --out any": {1, "write JSON"},
	} {
		_, log := call(t, c.status, line)
		contains(t, log, c.text)
	}
}
