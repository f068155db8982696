package fwpr_test

import (
	"math"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestHeuristicValue(t *testing.T) {
	// Only one of the two can be held, and the second costs 4 − 3.5 + 2.
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{1, 0}, {0, 4}}, MinWeight: []float64{0.6, 0.6},
		Linear: []float64{0, -3.5}, Constant: 2,
	}
	if value, found := p.HeuristicValue(t.Context()); !found || math.Abs(value-2.5) > 1e-9 {
		t.Errorf("got %g, %v, want 2.5", value, found)
	}
	p.MinAssets = 2
	if value, found := p.HeuristicValue(t.Context()); found {
		t.Errorf("an infeasible problem has the value %g", value)
	}
}
