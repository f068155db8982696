package certificate

import "math"

func (p *Problem) leastVariance() bool {
	return p.RiskAversion == 0 && p.MaxVolatility == 0 && !p.MaxSharpe
}

func (p *Part) minReturn() float64 {
	if p.MinReturn == nil {
		return -inf
	}
	return *p.MinReturn
}

// skipsEmptyPortfolio reports whether x = 0 may be a portfolio, and has no positive Sharpe ratio. A proof of a bound
// then leaves it out, since its variance of 0 would prove none.
func (m *model) skipsEmptyPortfolio() bool {
	r := m.rows[ReturnRow].constant.hi
	for _, v := range m.variables {
		r = addUp(r, addUp(mulUp(-m.TradeCost, v.current), -m.TradeFee*v.spans[out].traded))
	}
	return m.MaxSharpe && m.hasSlack() && m.MinAssets == 0 && r <= m.RiskFree
}

// goalBound is the bound of a part that shows ceiling ≥ V ≥ β + slope·r for the returns r that it
// serves. It is from below: on the variance, or on minus any other goal. An empty part has +∞.
func (m *model) goalBound(beta, slope float64, served interval, ceiling float64) float64 {
	variance := func(r float64) float64 { return addDown(beta, mulDown(slope, r)) }
	if m.MaxVolatility > 0 {
		ceiling = min(ceiling, mulUp(m.MaxVolatility, m.MaxVolatility))
	}
	lo, hi := served.lo, served.hi
	switch {
	case served.empty() || beta == inf || variance(lo) > ceiling:
		return inf
	case m.RiskAversion > 0:
		loss := func(r float64) float64 { return addDown(mulDown(mulDown(variance(r), m.RiskAversion), 0.5), -r) }
		return min(loss(lo), loss(hi))
	case m.MaxVolatility > 0 && slope == 0:
		return -hi
	case m.MaxVolatility > 0:
		return -min(hi, above(addUp(mulUp(m.MaxVolatility, m.MaxVolatility), -beta)/slope))
	case m.MaxSharpe && hi <= m.RiskFree:
		return 0
	case m.MaxSharpe:
		lo = max(lo, m.RiskFree)
		if variance(lo) <= 0 {
			return -inf
		}
		ratio := func(r float64) float64 { return above(addUp(r, -m.RiskFree) / below(math.Sqrt(variance(r)))) }
		return -max(ratio(lo), ratio(hi))
	}
	return variance(lo)
}
