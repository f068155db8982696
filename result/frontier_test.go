package result_test

import (
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

func TestNoRatioAtTheBenchmark(t *testing.T) {
	p := &fwpr.Problem{Mean: []float64{0.1, 0.2}, BenchmarkWeights: []float64{0.5, 0.5}}
	point := fwpr.FrontierPoint{Solution: fwpr.Solution{X: []float64{0.5, 0.5 + 1e-15}, Objective: 1e-30}}
	if ratio := result.FrontierSheet(p, fwpr.Frontier{Points: []fwpr.FrontierPoint{point}}).Rows[0][4]; ratio != "" {
		t.Errorf("the ratio is %s", ratio)
	}
}

func TestCashHasNoBestRatio(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{0.04}}, Mean: []float64{0.13}, MinWeight: []float64{0.1},
		Budget: &fwpr.Range{Max: 1}, CashReturn: 0.03,
	}
	f := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 2}))
	rows := result.FrontierSheet(p, f).Rows
	if at, _ := f.BestRatio(p); at != 1 || rows[0][4] != "" || rows[1][4] != "0.50000" { // (0.13 − 0.03)/0.2
		t.Errorf("point %d is marked in %v", at, rows)
	}
}
