package result_test

import (
	"fmt"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// The benchmark can be tracked exactly, so the best bound is 0, and a ceiling is mostly rounding.
func TestFreshBoundsNearZeroPass(t *testing.T) {
	for seed := range 3 {
		p := fwpr.Must(datasets.Open(fmt.Sprint("gen:7-n-", seed+1)))
		p.BenchmarkWeights, p.MaxAssets = []float64{0.25, 0.25, 0.25, 0.25, 0, 0, 0}, 3+seed
		p.SetMinReturn(-1)
		few := fwpr.Variant{Options: fwpr.Options{Index: fwpr.IndexOptions{MaxPairs: 6}, MaxIterations: 3}}
		stabilised := few
		stabilised.Options.Direction.Stabilize = 1e-3
		for _, m := range []result.Method{
			{Name: result.Best, Variant: few}, {Name: result.Best, Variant: few, Nonnegative: true, Gap: 0.1},
			{Name: result.Best, Variant: few, ByCount: true}, {Name: result.FrankWolfe, Variant: stabilised},
		} {
			stored := result.NewBound(p, fwpr.Must(m.Run(t.Context(), p)))
			if stored.Settings.MaxPairs != 6 || stored.Settings.Gap != m.Gap {
				t.Errorf("%s stores the settings %+v", m.Name, stored.Settings)
			}
			expect(t, fmt.Sprintf("%s by %+v", p.Name, m), verify(t, p, encode(stored), result.Checks{}), "")
		}
	}
}
