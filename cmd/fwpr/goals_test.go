package main

import (
	"encoding/csv"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// market is an instance in testdata/goals.
const market = "market.csv --min-weight 0.1 --max-weight 0.45 --max-assets 4 "

// expected goes to a folder of cases, and returns the rows of its expected.csv.
func expected(t *testing.T, folder string) [][]string {
	t.Chdir(filepath.Join("testdata", folder))
	return fwpr.Must(csv.NewReader(strings.NewReader(read("expected.csv"))).ReadAll())[1:]
}

// reaches checks a solution against the optimum, which is the value of a goal or the variance.
func reaches(t *testing.T, s result.Solve, optimum string) {
	t.Helper()
	value, bound, want := s.Objective, s.Bound, fwpr.Must(strconv.ParseFloat(optimum, 64))
	if s.Goal != nil {
		value, bound = s.Goal.Value, s.Goal.Bound
	}
	if s.Status != fwpr.Optimal {
		t.Fatalf("the status is %s", s.Status)
	}
	if math.Abs(*value-want) > 1e-5*want || math.Abs(*bound-want) > 1e-5*want || *s.Violation > 1e-8 {
		t.Errorf("got %.9g with the bound %.9g and a violation of %g, want %g", *value, *bound, *s.Violation, want)
	}
}

func TestGoalsAndTrades(t *testing.T) {
	for _, row := range expected(t, "goals") {
		t.Run(strings.TrimPrefix(row[0], market), func(t *testing.T) {
			s := solutionOf(t, row[0]+" --gap 1e-6")
			reaches(t, s, row[2])
			if isGoal := row[1] != "variance"; isGoal != (s.Goal != nil) || isGoal && string(s.Goal.Name) != row[1] {
				t.Errorf("got version %d and the goal %v", s.Version, s.Goal)
			}
			stored := filepath.Join(t.TempDir(), "p.json")
			call(t, 0, "export --format json "+row[0]+" --out", stored)
			out, _ := call(t, 0, "solve --json --gap 1e-6", stored)
			reaches(t, decode[result.Solve](t, out), row[2])
		})
	}
}

func TestOutliers(t *testing.T) {
	for _, row := range expected(t, "outliers") {
		t.Run(row[0], func(t *testing.T) { reaches(t, solutionOf(t, row[0]+" --gap 1e-6"), row[1]) })
	}
}

func TestGoalsAndTradesAreRefusedClearly(t *testing.T) {
	t.Chdir("testdata/goals")
	for _, c := range []struct {
		status      int
		flags, want string
	}{
		{2, "--max-sharpe --risk-aversion 3", "two goals at once"},
		{2, "--risk-aversion 0", "above 0"},
		{2, "--max-volatility 0", "above 0"},
		{2, "--max-volatility NaN", "above 0"},
		{2, "--current current.csv --max-turnover 40", "from 0 to 2"},
		{2, "--current current.csv --max-trades 1.5", "whole number"},
		{2, "--max-active 0.1", "--groups"},
		{2, "--benchmark ALDR --benchmark-weights index.csv", "two benchmarks"},
		{2, "--count Energy=0.5:", "whole numbers"},
		{2, "--current current.csv --csv current.csv", "is an input"},
		{1, "--risk-free 0.02", "only with --max-sharpe"},
		{1, "--max-sharpe --risk-free 0.5", "above the riskless rate"},
		{1, "--max-trades 0", "--current"},
		{1, "--trade-fee 0", "--current"},
		{1, "--groups sectors.csv --max-active 0.1", "--benchmark-weights"},
		{1, "--count Energy=1:", "--groups"},
		{1, "--groups sectors.csv --count Enrgy=1:", `sectors.csv has "sector", "Energy"`},
		{1, "--limit OAKS=0.1:", `"OAKS", but no group`},
		{1, "--limit ALDR=20:", "above 1"},
		{1, "--current sectors.csv", "which column has the holdings"},
	} {
		_, log := call(t, c.status, "solve "+market+c.flags)
		contains(t, log, c.want)
	}
	_, log := call(t, 2, "experiment "+market+"--max-sharpe --out", filepath.Join(t.TempDir(), "rows.jsonl"))
	contains(t, log, "least variance")
}

func TestTradesAreListed(t *testing.T) {
	t.Chdir("testdata/goals")
	sheet := filepath.Join(t.TempDir(), "trades.csv")
	out, _ := call(t, 0, "solve "+market+"--current current.csv --max-trades 2 --trade-fee 0.001 --groups sectors.csv --count Food=:2 --csv", sheet)
	contains(t, out, "2 trades, turnover", "net of costs of 0.002", "largest violation", "holdings in Food")
	contains(t, read(sheet), "asset,weight,before,change\n", ",-0.", ",0\n")
	for _, limit := range []string{"--max-trades 0", "--max-turnover 0"} {
		out, _ = call(t, 0, "solve --json "+market+limit+" --current", sheet)
		contains(t, out, `"status":"optimal"`, `"trades":[]`, `"turnover":0`)
	}
	call(t, 0, "solve --csv", sheet, threeAssets(t, ""))
	contains(t, read(sheet), "asset,weight\n", "\n'=1+1,0.33")
	if s := solutionOf(t, market+"--max-volatility 0.01"); s.Status != fwpr.Infeasible || s.Goal.Value != nil || !strings.Contains(s.Cause, "volatility of at most 0.01") {
		t.Errorf("got %+v", s)
	}
}

func TestSolveWritesCertificates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "proof.json")
	for flags, c := range map[string]struct {
		opts       datasets.Options
		infeasible bool
	}{
		"":                  {},
		"--time-limit 1ns":  {},
		"--risk-aversion 1": {opts: datasets.Options{RiskAversion: datasets.Is(1)}},
		"--min-return 9":    {datasets.Options{MinReturn: datasets.Is(9)}, true},
	} {
		call(t, 0, "solve gen:10-n-a "+flags+" --certificate", path)
		p, _, _ := datasets.Read("gen:10-n-a", c.opts)
		proof := fwpr.Must(certificate.Read(strings.NewReader(read(path))))
		if checked, err := certificate.Check(t.Context(), p.Statement(), proof); err != nil || checked.Infeasible != c.infeasible {
			t.Errorf("%s: got %+v, %v", flags, checked, err)
		}
	}
}

func TestBoundsAndFrontiersSayWhatTheyLeaveOut(t *testing.T) {
	t.Chdir("testdata/goals")
	gap := func(out string) string { return out[strings.LastIndex(out, "\ngap"):] }
	plain, _ := call(t, 0, "bound --method best-diagonal "+market)
	out, log := call(t, 0, "bound --method best-diagonal --max-sharpe "+market)
	if contains(t, log, "leaves out: the goal"); gap(out) != gap(plain) {
		t.Errorf("with a goal: %s\nwithout: %s", out, plain)
	}
	out, _ = call(t, 0, "bound --json --method first --current current.csv --max-trades 2 "+market)
	contains(t, out, `"relaxes":"`, "at most 2 trades")
	out, log = call(t, 0, "frontier --points 3 --max-sharpe --benchmark-weights index.csv "+market)
	contains(t, out+log, "ignores the goal", "tracking error")
}
