package model

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// identity has Q = I and three assets with weights from 0.4 to 0.6. Its best bound is
// 0.4, at 2.5 holdings.
func identity() *problem.Problem {
	q := dense.New(3, 3)
	q.AddDiagonal(1)
	return problem.New(problem.Stored(q), slices.Repeat([]float64{0.4}, 3), slices.Repeat([]float64{0.6}, 3))
}

// An iterate that breaks the rows can have any objective, so it gives no ceiling.
func TestCeilingHoldsAtEveryIterate(t *testing.T) {
	for _, plane := range []bool{false, true} {
		for last := range 25 {
			ctx, cancel := context.WithCancel(t.Context())
			best := SolveBest(
				ctx,
				t.Context(),
				identity(),
				BestSettings{Plane: plane, Tolerance: 1e-9, Progress: func(iteration int, _ float64) {
					if iteration == last {
						cancel()
					}
				}},
			)
			cancel()
			if !(best.Ceiling >= 0.4) || last == 24 && best.Ceiling > 0.4+1e-7 {
				t.Errorf("after %d iterations the ceiling is %.12g, and the best bound is 0.4", last, best.Ceiling)
			}
		}
	}
}

// If no x meets the rows, the bounds are unbounded.
func TestNoCeilingWithoutAFeasiblePoint(t *testing.T) {
	d := identity().WithRow(0, []float64{1, 0, 0}, problem.Interval{Min: 0.601, Max: math.Inf(1)})
	if best := SolveBest(t.Context(), t.Context(), d, BestSettings{Tolerance: 1e-8}); !math.IsInf(best.Ceiling, 1) {
		t.Errorf("the ceiling is %g", best.Ceiling)
	}
}

// Q is nearly singular along a direction that barely involves the first asset. A shift
// then buys that asset much diagonal, and the ceiling must allow for it.
func TestCeilingAllowsForAShift(t *testing.T) {
	d := problem.New(identity().Q, []float64{0.1, 0.1, 0.1}, []float64{1, 1, 1}).WithHoldings(0, 1)
	v := []float64{0.01, math.Sqrt(0.49995), -math.Sqrt(0.49995)}
	for i := range v {
		dense.Axpy(d.Q.Dense().Row(i), -(1-2e-5)*v[i], v)
	}
	plain := SolveBest(t.Context(), t.Context(), d, BestSettings{Tolerance: 1e-9})
	shifted := SolveBest(t.Context(), t.Context(), d, BestSettings{Tolerance: 1e-9, Shifted: true})
	if !plain.ShiftMatters || shifted.Value <= plain.Value*(1+1e-4) || plain.Ceiling < shifted.Value {
		t.Errorf(
			"without a shift the value is %g and the ceiling %g; with one the value is %g",
			plain.Value,
			plain.Ceiling,
			shifted.Value,
		)
	}
}
