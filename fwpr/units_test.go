package fwpr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// checkProved checks that Solve proves a value, with a certificate of p itself.
func checkProved(t *testing.T, p *fwpr.Problem, want float64) fwpr.Solution {
	t.Helper()
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true, Gap: 1e-6}))
	checked := fwpr.Must(certificate.Check(t.Context(), p.Statement(), s.Certificate))
	if s.Status != fwpr.Optimal || s.Fingerprint != p.Fingerprint() {
		t.Errorf("got %v, of the problem %s", s, s.Fingerprint)
	}
	checkClose(t, "the value", checked.Portfolio.Variance/want, 1, 1e-5)
	checkClose(t, "the bound", checked.Bound/want, 1, 1e-5)
	return s
}

func TestEachWeightMayHaveItsOwnUnit(t *testing.T) {
	eachSeed(t, 20, func(t *testing.T, rng *rand.Rand) {
		const n = 6
		p := &fwpr.Problem{
			Covariance: fwpr.NewMatrix(n), Linear: make([]float64, n), MinWeight: make([]float64, n),
			Budget: fwpr.Unlimited(), MaxShort: math.Inf(1), MaxAssets: 3,
		}
		for i, row := range p.Covariance {
			p.Linear[i] = rng.NormFloat64()
			for j := range row {
				row[j] = math.Pow(0.6, math.Abs(float64(i-j)))
			}
		}
		want, _ := bruteforce.Best(p.Statement())
		unit := func(i int) float64 { return math.Pow(10, float64(i-3)) }
		for i, row := range p.Covariance {
			p.Linear[i] *= unit(i)
			for j := range row {
				row[j] *= unit(i) * unit(j)
			}
		}
		if err := p.Validate(); err != nil {
			t.Error(err)
		}
		proof := checkProved(t, p, want).Certificate
		p.Budget = &fwpr.Range{Min: -1e9, Max: 1e9}
		_, err := certificate.Check(t.Context(), p.Statement(), proof)
		checkError(t, err, "adds no weights up")
	})
}

func TestLinearCostsMeetADemandFromAbove(t *testing.T) {
	eachSeed(t, 20, func(t *testing.T, rng *rand.Rand) {
		const n = 7
		p := &fwpr.Problem{Covariance: fwpr.NewMatrix(n), MinWeight: slices.Repeat([]float64{20}, n)}
		p.Budget = &fwpr.Range{Min: 700, Max: math.Inf(1)}
		curvature := []float64{0, 1e-14, 1e-11, 1e-8}[rng.IntN(4)]
		for i := range n {
			p.Covariance[i][i], p.MaxWeight = curvature, append(p.MaxWeight, 100+300*rng.Float64())
			p.Linear, p.FixedCost = append(p.Linear, 16+10*rng.Float64()), append(p.FixedCost, 1000*rng.Float64())
		}
		want, _ := bruteforce.Best(p.Statement())
		checkProved(t, p, want)
	})
}
