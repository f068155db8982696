package fwpr_test

import (
	"math/rand/v2"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// At full size this is 600 instances, a hundred of each family.
func TestNoNumericalFailure(t *testing.T) {
	for _, family := range datasets.Families() {
		t.Run(string(family), func(t *testing.T) {
			eachSeed(t, sized(3, 100), func(t *testing.T, rng *rand.Rand) {
				p := fwpr.Must(datasets.Generate(10+rng.IntN(16), family, rng.Uint64()))
				optimum := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-7})).Objective
				run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{}))
				for _, it := range run.Iterations {
					r := it.Step.Relaxation
					checkAtMost(t, p.Name+": bound ≤ optimum", r.Bound, optimum, 0)
					checkClose(t, p.Name+": the relaxation's objective", r.Shares.Total(), r.Bound, 1e-5*optimum)
					checkAtMost(t, p.Name+": the direction's error", it.Direction.Solver.Error, 1e-4, 0)
				}
			})
		})
	}
}
