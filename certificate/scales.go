package certificate

import (
	"math"
	"slices"
)

// Scalable reports whether each weight may have a unit of its own, since nothing adds weights up or compares them
// with other weights.
func (p *Problem) Scalable() bool {
	free := p.budget() == interval{-inf, inf} && (p.MaxShort == 0 || p.MaxShort == inf)
	trades := len(p.Current) > 0 || p.MaxTurnover < inf || p.MinTrade+p.TradeCost > 0
	return free && !trades && p.Factors == nil && len(p.BenchmarkWeights) == 0 && p.CashReturn == 0 && p.BorrowCost == 0
}

// Scaled returns a scalable problem in the variables xᵢ/scales[i]. It has NaN where a number would be rounded.
func (p *Problem) Scaled(scales []float64) *Problem {
	times := func(values []float64, power, shift int) []float64 {
		values = slices.Clone(values)
		for i, v := range values {
			exponent := power*math.Ilogb(scales[i]) + shift
			values[i] = math.Ldexp(v, exponent)
			if math.Ldexp(values[i], -exponent) != v {
				values[i] = math.NaN()
			}
		}
		return values
	}
	c := *p
	c.Covariance, c.Limits = nil, nil
	for i, row := range p.Covariance {
		c.Covariance = append(c.Covariance, times(row, 1, math.Ilogb(scales[i])))
	}
	for _, l := range p.Limits {
		c.Limits = append(c.Limits, Limit{times(l.Coefficients, 1, 0), l.Min, l.Max})
	}
	c.Mean, c.Linear = times(p.Mean, 1, 0), times(p.Linear, 1, 0)
	c.MinWeight, c.MaxWeight = times(p.MinWeight, -1, 0), times(p.MaxWeight, -1, 0)
	if p.MaxShort > 0 {
		c.MinShortWeight, c.MaxShortWeight = times(p.MinShortWeight, -1, 0), times(p.MaxShortWeight, -1, 0)
	}
	return &c
}

// notPowerOfTwo reports whether v is any other number.
func notPowerOfTwo(v float64) bool {
	fraction, _ := math.Frexp(v)
	return fraction != 0.5
}
