package datasets

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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
	returns, sums := factorReturns(n, count, source), make([]float64, n)
	for t := range count {
		floats.Add(sums, returns.RawRowView(t))
	}
	var products mat.SymDense
	products.SymOuterK(1, returns.T())
	p := &fwpr.Problem{
		Covariance: fwpr.NewMatrix(n), MinWeight: slices.Repeat([]float64{0.01}, n), MaxAssets: min(max(n/5, 2), 10),
	}
	total := float64(count)
	for i, row := range p.Covariance {
		p.Mean = append(p.Mean, sums[i]/(total*1e4))
		for j := range row {
			row[j] = (total*products.At(i, j) - sums[i]*sums[j]) / (total * (total - 1) * 1e8)
		}
	}
	return p
}

// factorReturns draws returns in basis points, a row a week. Asset i is in sector
// i mod 10. The market's weekly volatility is 1.7% and a sector's 1.3%; the betas
// lie in [0.4, 1.6], and an asset's own volatility grows with its beta.
func factorReturns(n, count int, source draws) *mat.Dense {
	type asset struct{ drift, beta, loading, own int64 } // beta and loading in percent
	assets := make([]asset, n)
	for i := range assets {
		beta := source.integer(40, 160)
		assets[i] = asset{source.integer(0, 20), beta, source.integer(50, 150), 80 + beta + source.integer(0, 220)}
	}
	returns := mat.NewDense(count, n, nil)
	for t := range count {
		market := 22 + source.shock(170)
		var sectors [10]int64
		for s := range sectors {
			sectors[s] = source.shock(130)
		}
		for i, a := range assets {
			common := (a.beta*market + a.loading*sectors[i%len(sectors)]) / 100
			returns.Set(t, i, float64(a.drift+common+source.shock(a.own)))
		}
	}
	return returns
}
