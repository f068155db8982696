package certificate

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	maxAssets = 10_000  // Q and one P then take 1.2 GB.
	maxWhole  = 1 << 52 // A whole number up to this, and the next one, are doubles.
)

func finite(x ...float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}

func nonnegative(x ...float64) bool  { return finite(x...) && (len(x) == 0 || slices.Min(x) >= 0) }
func numbers(x ...float64) bool      { return !slices.ContainsFunc(x, math.IsNaN) }
func vector(x []float64, n int) bool { return len(x) == n && finite(x...) }
func index(i, n int) bool            { return 0 <= i && i < n }
func tooLarge(k int) bool            { return math.Abs(float64(k)) > maxWhole }

// ascending reports whether assets ascend strictly, from 0 and below n.
func ascending(assets []int, n int) bool {
	for k, i := range assets {
		if !index(i, n) || k > 0 && i <= assets[k-1] {
			return false
		}
	}
	return true
}

// validate refuses a problem for which the rules are not defined.
func (p *Problem) validate() error {
	n := len(p.Mean)
	switch {
	case n == 0:
		return errors.New("it has 0 assets")
	case len(p.Covariance) != n || slices.ContainsFunc(p.Covariance, func(r []float64) bool { return !vector(r, n) }):
		return fmt.Errorf("the covariance must be %d by %d and finite", n, n)
	case !finite(p.Mean...) || !vector(p.MinWeight, n) || len(p.MaxWeight) != n || !numbers(p.MaxWeight...):
		return errors.New("each asset needs a finite mean, a finite min weight and a max weight")
	case len(p.BenchmarkWeights) > 0 && !vector(p.BenchmarkWeights, n) || len(p.Current) > 0 && !vector(p.Current, n):
		return errors.New("benchmark and current weights need a finite number for each asset")
	case !nonnegative(p.Current...) || !nonnegative(p.MinTrade, p.TradeCost, p.TradeFee):
		return errors.New("current weights, least trade, cost and fee must be finite and nonnegative")
	case p.MinAssets < 0 || p.MaxAssets < 0:
		return errors.New("the numbers of assets must be nonnegative")
	case !numbers(p.MinReturn, p.MaxTurnover, p.MaxTrades):
		return errors.New("the limit on the return, the turnover or the trades is NaN")
	case !nonnegative(p.RiskAversion, p.MaxVolatility) || !finite(p.RiskFree):
		return errors.New("the goal's number is negative or not finite")
	case p.RiskAversion > 0 && p.MaxVolatility > 0 || p.MaxSharpe && p.RiskAversion+p.MaxVolatility > 0:
		return errors.New("it has more than one goal")
	}
	for k, limit := range p.Limits {
		if !vector(limit.Coefficients, n) || !numbers(limit.Min, limit.Max) {
			return fmt.Errorf("limit %d needs two sides and a finite coefficient for each asset", k)
		}
	}
	for k, count := range p.Counts {
		unknown := slices.ContainsFunc(count.Assets, func(i int) bool { return !index(i, n) })
		if unknown || !numbers(count.Min, count.Max) {
			return fmt.Errorf("count %d needs two sides and assets that exist", k)
		}
	}
	return nil
}

// validate checks the form of c, down to the cuts and points of its parts.
func (c *Certificate) validate(p *Problem) error {
	n := len(p.Mean)
	switch {
	case c.Version != Version:
		return versionError(c.Version)
	case len(c.Parts) == 0 || len(c.Parts) > 1 && p.leastVariance():
		return fmt.Errorf("the certificate has %d parts: it needs one, and least variance allows no more", len(c.Parts))
	case len(c.X) > 0 && !vector(c.X, n):
		return fmt.Errorf("x needs a finite weight for each of the %d assets", n)
	}
	for k, part := range c.Parts {
		switch least := part.minReturn(); {
		case (part.MinReturn == nil) != (k == 0) || k > 0 && !(finite(least) && least >= c.Parts[k-1].minReturn()):
			return fmt.Errorf("part %d: min_return must be absent in the first part, "+
				"and finite and ascending in the others", k)
		case !nonnegative(part.Slope):
			return fmt.Errorf("part %d: the slope must be finite and nonnegative", k)
		}
		for j, cut := range part.Cuts {
			fits := len(cut.Coefficients) == len(cut.Assets) && !slices.ContainsFunc(cut.Coefficients, tooLarge)
			if !ascending(cut.Assets, n) || !fits {
				return fmt.Errorf("part %d: cut %d: it needs ascending assets, "+
					"each with a coefficient within ±2^52", k, j)
			}
		}
		for j, point := range part.Points {
			if !index(point.Decomposition, len(part.Decompositions)) {
				return fmt.Errorf("part %d: point %d: there is no decomposition %d", k, j, point.Decomposition)
			}
			_, missing := positions(point.Assets, part.Decompositions[point.Decomposition].Assets)
			if missing || !vector(point.Weights, len(point.Assets)) {
				return fmt.Errorf("part %d: point %d: it needs ascending assets of its decomposition, "+
					"each with a finite weight", k, j)
			}
		}
	}
	return nil
}

// positions finds some assets, in their order, in an ascending list.
func positions(some, list []int) (at []int, missing bool) {
	for k, i := range some {
		j, found := slices.BinarySearch(list, i)
		if !found || k > 0 && j <= at[k-1] {
			return nil, true
		}
		at = append(at, j)
	}
	return at, false
}
