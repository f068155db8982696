package export

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

// rowScale returns the factor that brings a row of the given size to about 1, where
// solvers' tolerances are set. It is a power of two, so that scaling is exact.
func rowScale(size float64) float64 {
	// This keeps a scaled side finite where the coefficients are next to 0.
	const leastExponent = -500
	if size <= 0 {
		return 1
	}
	return math.Exp2(-max(math.Floor(math.Log2(size)), leastExponent))
}

// lift returns the power of ten that takes a positive size to between 1 and 10, or 1 if solvers handle that size.
func lift(size float64) float64 {
	const mostDigits = 100 // keeps the scaled numbers finite
	const largest = 1000   // past this, a reformulation's cones are too steep for a solver's tolerances
	if size <= 0 || size >= 1 && size < largest {
		return 1
	}
	return math.Pow10(int(min(max(-mostDigits, math.Ceil(-math.Log10(size))), mostDigits)))
}

// typicalSize returns the median of the |values| above a negligible size, which no outlier sets, or 0.
func typicalSize(values []float64, negligible float64) float64 {
	sizes := lo.FilterMap(values, func(v float64, _ int) (float64, bool) {
		return math.Abs(v), math.Abs(v) > negligible
	})
	slices.Sort(sizes)
	return lo.NthOrEmpty(sizes, len(sizes)/2)
}

// lowVariance estimates the least variance, by that of a heuristic's portfolio. Since that may be 0, it is raised
// to a small share of a typical asset's. With no portfolio, it is that of n typical assets that are uncorrelated.
func lowVariance(ctx context.Context, p fwpr.Problem) float64 {
	const leastShare = 1e-6
	typical := typicalSize(lo.Times(p.N(), p.Variance), 0)
	p.Goal = fwpr.Goal{}
	if value, found := p.HeuristicValue(ctx); found {
		return max(math.Abs(value), leastShare*typical)
	}
	return typical / float64(p.N())
}
