package result_test

import (
	"fmt"
	"strings"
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

func TestOnlyAPricedRoundCountsViolatedPairs(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:10-n-a"))
	for maxPairs, priced := range map[int]bool{45: false, 5: true} { // with room for all pairs, none is priced
		m := result.Method{Name: result.Best}
		m.Variant.Options.Index.MaxPairs = maxPairs
		text := fwpr.Must(m.Run(t.Context(), p)).Describe(p)
		violated := strings.Fields(strings.Split(text, "\n")[1])[2]
		if violated == "0" || (violated != "–") != priced {
			t.Errorf("with %d pairs, the first round has %q violated:\n%s", maxPairs, violated, text)
		}
	}
}
