package datasets

import (
	"slices"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// Factor is the family of markets with fewer observations than assets. It is not
// one of the report's, so [Families] leaves it out.
//
// μ and Q are the mean and the sample covariance of T weekly returns, each the sum
// of a market factor, one of ten sector factors and the asset's own risk. T is
// half of n, but from 3 to 260, so Q has rank T − 1 at most. The weights have
// l = 0.01 and u = 1, and there is no ρ. K is a fifth of n, but from 2 to 10.
//
// A number after the letter chooses T, from 2 to 5000, as in "gen:200-f60-a".
const Factor Family = "f"

// maxObservations keeps the sums of products in generateFactor below 2⁵³.
const maxObservations = 5000

// generateFactor works in whole basis points, so that every sum is exact and the
// result does not depend on the machine's order of operations.
func generateFactor(n, count int, source draws) *fwpr.Problem {
	p := &fwpr.Problem{MinWeight: slices.Repeat([]float64{0.01}, n), MaxAssets: min(max(n/5, 2), 10)}
	returns, total := factorReturns(n, count, source), float64(count)
	sums := text.Map(returns, floats.Sum)
	for i, own := range returns {
		p.Mean = append(p.Mean, sums[i]/(total*1e4))
		p.Covariance = append(p.Covariance, lo.Times(n, func(j int) float64 {
			return (total*floats.Dot(own, returns[j]) - sums[i]*sums[j]) / (total * (total - 1) * 1e8)
		}))
	}
	return p
}

// factorReturns draws returns in basis points, a row an asset. Asset i is in sector
// i mod 10. The market's weekly volatility is 1.7% and a sector's 1.3%; the betas
// lie in [0.4, 1.6], and an asset's own volatility grows with its beta.
func factorReturns(n, count int, source draws) [][]float64 {
	type asset struct{ beta, drift, loading, own int64 } // beta and loading in percent
	assets := lo.Times(n, func(int) asset {
		return asset{source.integer(40, 160), source.integer(0, 20), source.integer(50, 150), source.integer(80, 300)}
	})
	returns := make([][]float64, n)
	for range count {
		market, sectors := 22+source.shock(170), lo.Times(10, func(int) int64 { return source.shock(130) })
		for i, a := range assets {
			common := (a.beta*market + a.loading*sectors[i%len(sectors)]) / 100
			returns[i] = append(returns[i], float64(a.drift+common+source.shock(a.own+a.beta)))
		}
	}
	return returns
}
