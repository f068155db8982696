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
