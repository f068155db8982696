package datasets

import (
	"slices"

	"github.com/perspective/perspective/fwpr"
)

// Model starts the families of simulated factor models, Q = B·F·Bᵀ + diag(d). The number of factors follows it, from 1
// to 100, as in "gen:20000-k20-a". They may have up to [fwpr.MaxFactorAssets] assets, and their figures are for a week.
//
// The first factor is the market, with a volatility of 1.7% and betas in [0.4, 1.6]. Half of the factors, rounded down,
// are sectors, of which each asset has one, with an exposure in [0.5, 1.5]. The others are styles, whose exposures are
// nearly standard normal. A sector's volatility is from 0.8% to 1.6% and a style's from 0.2% to 0.6%, and any two
// factors have a correlation of 0.1. The specific risks are from 1.5% to about 10%, and mostly low. The weights have
// l = 0.0005 and u = 1, and there is no ρ. K is a fifth of n, but from 2 to 50.
const Model Family = "k"

const maxModelFactors = 100

// generateModel draws whole basis points and percentages, so that each number is rounded only once.
func generateModel(n, k int, source draws) *fwpr.Problem {
	f := &fwpr.Factors{Covariance: fwpr.NewMatrix(k)}
	p := &fwpr.Problem{Factors: f, MinWeight: slices.Repeat([]float64{0.0005}, n), MaxAssets: min(max(n/5, 2), 50)}
	sectors, risks := k/2, []int64{170}
	for len(risks) <= sectors {
		risks = append(risks, source.integer(80, 160))
	}
	for len(risks) < k {
		risks = append(risks, source.integer(20, 60))
	}
	for a, row := range f.Covariance {
		for b := range row {
			row[b] = float64(risks[a]*risks[b]) / 1e9
		}
		row[a] = float64(risks[a]*risks[a]) / 1e8
	}
	for i := range n {
		row, beta := make([]float64, k), source.integer(40, 160)
		row[0] = float64(beta) / 100
		if sectors > 0 {
			row[1+i%sectors] = float64(source.integer(50, 150)) / 100
		}
		for style := 1 + sectors; style < k; style++ {
			row[style] = float64(source.shock(1000)) / 1000
		}
		own := 110 + beta + source.integer(0, 27)*source.integer(0, 27)
		f.Exposures, f.SpecificVariance = append(f.Exposures, row), append(f.SpecificVariance, float64(own*own)/1e8)
		p.Mean = append(p.Mean, float64(15*beta+source.shock(1000))/1e6)
	}
	return p
}
