package main

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/perspective/perspective/internal/reference"
	"github.com/perspective/perspective/result"
)

func TestHoldout(t *testing.T) {
	// In sample, half of each of A and B is the index. Later it is off by 1%, −3% and 2%.
	table := save(t, "a.csv", `Date,A,B,C,Index
2020-01,2,0,5,1
2020-02,-2,4,-3,1
2020-03,1,-3,4,-1
2020-04,0,2,6,1
2020-05,4,2,,2
2020-06,-4,0,3,1
2020-07,6,0,0,1
`)
	const line = "solve --percent --min-weight 0.3 --holdout 3 --json"
	page := filepath.Join(t.TempDir(), "a.html")
	weights := save(t, "b.csv", "A,1\n")
	for flags, want := range map[string][3]float64{
		"--benchmark Index":                       {0, math.Sqrt(14e-4 / 2), 1.03*0.98*1.03 - 1},
		"--benchmark Index --mean-square":         {0, math.Sqrt(14e-4 / 3), 1.03*0.98*1.03 - 1},
		"--benchmark Index --periods-per-year 12": {0, math.Sqrt(12 * 14e-4 / 2), 1.03*0.98*1.03 - 1},
		"--exclude Index,C --max-weight 0.5":      {0.04 / 3, 0.05 / math.Sqrt(3), 1.03*0.98*1.03 - 1},
		"--exclude Index,C --max-weight 0.5 --mean-square --benchmark-weights " + weights: {-0.02 / 3, math.Sqrt(14e-4 / 3), 1.03*0.98*1.03 - 1},
	} {
		out, _ := call(t, 0, line+" "+flags, table)
		const solverTolerance = 1e-7
		h := decode[result.Solve](t, out).Holdout
		if got := h.Portfolio.HeldOut; math.Abs(got.Return-want[0])+math.Abs(got.Risk-want[1])+math.Abs(got.Total-want[2]) > solverTolerance {
			t.Errorf("%s: got %+v, want %+v", flags, got, want)
		}
		if h.Portfolio.Missing != nil || h.WithoutThresholds.InSample.Risk > h.Portfolio.InSample.Risk+solverTolerance {
			t.Errorf("%s: %s", flags, out)
		}
	}
	out, log := call(t, 0, "solve --percent --min-weight 0.3 --holdout 3 --benchmark Index --html", page, table)
	contains(t, out, "3 returns held out, from 2020-05 to 2020-07", "equal weights", "without thresholds", "0.0264575")
	contains(t, log, `equal weights: the held-out rows have blanks`, `"C"`)
	contains(t, read(page), "On the held-out rows", "Lead over the benchmark")
}

func TestPublishedTrackingProblems(t *testing.T) {
	for name, want := range map[string]string{"indtrack1": "1.346206e-05", "indtrack4": "1.657374e-05"} {
		out, _ := call(t, 0, "solve --benchmark Index --holdout 145 --mean-square --max-assets 10 --min-weight 0.01 --json", reference.Path(t, "markets/"+name+".txt"))
		r := decode[result.Solve](t, out)
		risk := r.Holdout.Portfolio.InSample.Risk
		if got := fmt.Sprintf("%.6e", *r.Objective); got != want || r.Status != "optimal" || fmt.Sprintf("%.6e", risk*risk) != want {
			t.Errorf("%s is %s at %s, want %s", name, r.Status, got, want)
		}
	}
}
