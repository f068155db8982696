package returns

import (
	"fmt"
	"math"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// negligible is the share of a variance that is taken for the rounding of 0.
const negligible = 1e-12

// components returns the model of the k leading principal components of xᵀx/divisor. It works on the smaller of xᵀx
// and x·xᵀ, which share their eigenvalues. The exposures to each factor have a sum that is not negative.
func components(x [][]float64, divisor float64, k int) (*fwpr.Factors, error) {
	assets, f := transposed(x), &fwpr.Factors{}
	for _, returns := range assets {
		f.SpecificVariance = append(f.SpecificVariance, Dot(returns, returns)/divisor)
	}
	total, isWide, longer := lo.Sum(f.SpecificVariance), len(assets) > len(x), x
	if isWide {
		longer = assets
	}
	var values []float64
	var factors [][]float64
	if total > 1/largest {
		values, factors = leading(products(longer, 1/divisor/total), min(k, len(longer[0])))
	}
	if rank := lo.CountBy(values, func(v float64) bool { return v > negligible }); rank < k {
		return nil, fmt.Errorf("--factors is %d, and the covariance of these %d returns of %d assets has only "+
			"rank %d: ask for fewer factors", k, len(x), len(assets), rank)
	}
	for j, vector := range factors {
		size := math.Sqrt(values[j] * total)
		if isWide {
			factors[j], size = combination(vector, x), 1/math.Sqrt(divisor)
		}
		floats.Scale(math.Copysign(size, lo.Sum(factors[j])), factors[j])
	}
	f.Exposures = transposed(factors)
	for i, variance := range f.SpecificVariance {
		f.SpecificVariance[i] -= Dot(f.Exposures[i], f.Exposures[i])
		if f.SpecificVariance[i] < negligible*variance {
			f.SpecificVariance[i] = 0
		}
	}
	return f, nil
}

// transposed returns the columns of x, which has a row or more.
func transposed(x [][]float64) [][]float64 {
	return lo.Times(len(x[0]), func(i int) []float64 {
		return lo.Times(len(x), func(t int) float64 { return x[t][i] })
	})
}
