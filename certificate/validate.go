package certificate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	maxAssets = 10_000  // Q and one P then take 1.2 GB. Of a factor model, that many may be in decompositions.
	maxWhole  = 1 << 52 // A whole number up to this, and the next one, are doubles.
	// The gross and the unit lie from 1/maxScale to maxScale, so their quotient and the unit's square are exact.
	maxScale = 0x1p250
)

func finite(x ...float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}

func nonnegative(x ...float64) bool  { return finite(x...) && (len(x) == 0 || slices.Min(x) >= 0) }
func numbers(x ...float64) bool      { return !slices.ContainsFunc(x, math.IsNaN) }
func vector(x []float64, n int) bool { return len(x) == n && finite(x...) }
func index(i, n int) bool            { return 0 <= i && i < n }
func tooLarge(k int) bool            { return math.Abs(float64(k)) > maxWhole }

func optional(x []float64, n int) bool { return len(x) == 0 || vector(x, n) }

func matrix(m [][]float64, rows, columns int) bool {
	return len(m) == rows && !slices.ContainsFunc(m, func(r []float64) bool { return !vector(r, columns) })
}

func thresholds(least, greatest []float64, n int) bool {
	return vector(least, n) && len(greatest) == n && numbers(greatest...)
}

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
	case p.Factors != nil && !p.Factors.wellFormed(n):
		return errors.New("the factors need finite exposures, a square covariance and nonnegative specific variances")
	case p.Factors == nil && !matrix(p.Covariance, n, n):
		return fmt.Errorf("the covariance must be %d by %d and finite", n, n)
	case !finite(p.Mean...) || !thresholds(p.MinWeight, p.MaxWeight, n):
		return errors.New("each asset needs a finite mean, a finite min weight and a max weight")
	case !optional(p.BenchmarkWeights, n) || !optional(p.Current, n):
		return errors.New("benchmark and current weights need a finite number for each asset")
	case !nonnegative(p.MinTrade, p.TradeCost, p.TradeFee, p.BorrowCost) || !finite(p.CashReturn):
		return errors.New("the least trade and the costs must be finite and nonnegative, and the cash return finite")
	case !(p.MaxShort >= 0) || p.MaxShort > 0 && !thresholds(p.MinShortWeight, p.MaxShortWeight, n):
		return errors.New("short positions need a nonnegative limit, and a least and a greatest size for each asset")
	case !(p.budget().lo < inf && p.budget().hi > -inf):
		return errors.New("each side of the budget must be finite or open")
	case !optional(p.Linear, n) || !optional(p.FixedCost, n) || !nonnegative(p.FixedCost...) || !finite(p.Constant):
		return errors.New("linear terms, fixed costs and the constant must be finite, and fixed costs nonnegative")
	case !p.leastVariance() && absoluteSum(p.Linear)+absoluteSum(p.FixedCost)+math.Abs(p.Constant) > 0:
		return errors.New("only the goal of least variance allows linear terms, fixed costs or a constant")
	case p.MinAssets < 0 || p.MaxAssets < 0:
		return errors.New("the least and the greatest number of holdings must be nonnegative")
	case !numbers(p.MinReturn, p.MaxTurnover, p.MaxTrades):
		return errors.New("the limit on the return, the turnover or the trades is NaN")
	case !nonnegative(p.RiskAversion, p.MaxVolatility) || !finite(p.RiskFree):
		return errors.New("the risk aversion, the volatility limit and the riskless rate must be finite, " +
			"and the first two nonnegative")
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
		if unknown || !numbers(count.Min, count.Max) || count.Side < -1 || count.Side > 1 {
			return fmt.Errorf("count %d needs a min, a max, assets that exist and a side of -1, 0 or 1", k)
		}
	}
	return nil
}

// validate checks the form of c, down to the cuts and points of its parts.
func (c *Certificate) validate(p *Problem) error {
	n := len(p.Mean)
	gross, unit := cmp.Or(c.Gross, 1), cmp.Or(c.Unit, 1)
	switch {
	case !index(c.Version-1, Version):
		return versionError(c.Version)
	case c.Version == 1 && !p.fullyInvested():
		return errors.New("a certificate of version 1 is only for nonnegative weights that sum to 1")
	case !(min(gross, unit) >= 1/maxScale && max(gross, unit) <= maxScale) || notPowerOfTwo(unit):
		return errors.New("the gross and the unit must lie from 2^-250 to 2^250, and the unit be a power of two")
	case len(c.Scales) > 0 && (!p.Scalable() || len(c.Scales) != n || slices.ContainsFunc(c.Scales, notPowerOfTwo)):
		return errors.New("scales need a power of two for each asset, and a problem that adds no weights up, " +
			"as a budget, trading, a benchmark and factors do")
	case !p.hasSlack() && gross != p.budget().hi:
		return fmt.Errorf("the gross is %v, and must be the budget, %v", gross, p.budget().hi)
	case p.fullyInvested() && unit != 1:
		return errors.New("the unit must be 1 for nonnegative weights that sum to 1")
	case len(c.Parts) == 0 || len(c.Parts) > 1 && p.leastVariance():
		return fmt.Errorf("the certificate has %d parts, and needs at least one: exactly one for least variance",
			len(c.Parts))
	case c.Outside != nil && !c.Outside.wellFormed(n):
		return errors.New("outside needs a positive eigenvalue, and a finite centre for each asset")
	case !optional(c.X, n):
		return fmt.Errorf("x needs a finite weight for each of the %d assets", n)
	}
	variables := len(p.variables(gross))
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
			if !ascending(cut.Assets, variables) || !fits {
				return fmt.Errorf("part %d: cut %d: it needs ascending assets, "+
					"each with a coefficient within ±2^52", k, j)
			}
		}
		for j, point := range part.Points {
			missing := !ascending(point.Assets, variables)
			if !point.Specific && !index(point.Decomposition, len(part.Decompositions)) {
				return fmt.Errorf("part %d: point %d: there is no decomposition %d", k, j, point.Decomposition)
			} else if !point.Specific {
				_, missing = positions(point.Assets, part.Decompositions[point.Decomposition].Assets)
			}
			if missing || !vector(point.Weights, len(point.Assets)) {
				return fmt.Errorf("part %d: point %d: it needs ascending assets of its decomposition, "+
					"each with a finite weight", k, j)
			}
		}
	}
	return nil
}

func (o *Outside) wellFormed(n int) bool {
	return o.Eigenvalue > 0 && finite(o.Eigenvalue) && optional(o.Centre, n)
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
