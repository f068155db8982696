package certificate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Portfolio describes some weights, in plain floating point.
type Portfolio struct {
	Variance, Return, Value float64 // Value is the goal's
	// Violation is the largest, in the row's own units, over the ranges, the problem's rows
	// and the limit on the volatility.
	Violation float64
	// Relative is the largest violation as a share of its row's size: max(|side|, Σ|terms|),
	// or 1 for weights, the budget, the turnover and whole rows. The return and the limits are
	// also measured as Σ(aᵢ − side)xᵢ, against the size of those terms.
	Relative float64
	Where    string // the constraint with the largest Relative, such as "limit 2"; empty if none is violated
}

// Tolerance is the most Relative violation of weights that count as a portfolio.
const Tolerance = 1e-9

// leastShare of a row's size is left to it once a side is taken from its coefficients, for their own rounding.
const leastShare = 1e-4

// Evaluate measures some weights against a problem, as [Check] does a certificate's X.
func Evaluate(p *Problem, x []float64) (*Portfolio, error) {
	if p == nil || !vector(x, len(p.Mean)) {
		return nil, errors.New("each asset of the problem needs a finite weight")
	}
	if err := p.validate(); err != nil {
		return nil, fmt.Errorf("problem: %w", err)
	}
	return newModel(p).evaluate(x), nil
}

func (m *model) evaluate(x []float64) *Portfolio {
	p, active := &Portfolio{}, slices.Clone(x)
	for i, b := range m.BenchmarkWeights {
		active[i] -= b
	}
	for i, t := range x {
		r := out
		if t > 0 {
			r = kept + cmp.Compare(t, m.current[i])
		}
		p.require(fmt.Sprint("weight ", i), t, m.spans[i][r].inner, 1)
		if t < 0 { // however small, it could hide a broken row behind a large coefficient
			p.Relative, p.Where = max(p.Relative, 1), fmt.Sprint("weight ", i)
		}
		for j := 0; j < m.n && active[i] != 0; j++ {
			p.Variance += active[i] * active[j] * m.Covariance[i][j]
		}
	}
	for k := range m.rows {
		r := &m.rows[k]
		value, size := m.sum(r, x, 0)
		if k == ReturnRow {
			p.Return = value
		}
		if r.linear == nil || k == BudgetRow {
			p.require(r.name, value, r.sides, 1)
			continue
		}
		size = max(size, math.Abs(r.sides.nearest(value)))
		p.require(r.name, value, r.sides, size)
		if p.Relative > Tolerance {
			continue
		}
		// Σx = 1, so a side can be taken from each coefficient. That shows a breach which is small only beside
		// what the coefficients have in common.
		above, aboveSize := m.sum(r, x, r.sides.lo)
		p.breach(r.name, -above/max(aboveSize, leastShare*size))
		beyond, beyondSize := m.sum(r, x, r.sides.hi)
		p.breach(r.name, beyond/max(beyondSize, leastShare*size))
	}
	switch volatility := math.Sqrt(max(p.Variance, 0)); {
	case m.RiskAversion > 0:
		p.Value = p.Return - m.RiskAversion*p.Variance/2
	case m.MaxVolatility > 0:
		p.Value = p.Return
		p.require("volatility", volatility, interval{0, m.MaxVolatility}, volatility)
	case !m.MaxSharpe:
		p.Value = p.Variance
	case p.Return != m.RiskFree:
		p.Value = (p.Return - m.RiskFree) / volatility
	}
	return p
}

// sum returns the value of a row whose coefficients are lowered by shift, and Σ|terms|.
func (m *model) sum(r *row, x []float64, shift float64) (value, size float64) {
	for i, t := range x {
		term := r.turnover * math.Abs(t-m.current[i])
		if t != m.current[i] {
			term += r.traded
		}
		if r.linear != nil {
			term += (r.linear[i].mid() - shift) * t
		}
		value, size = value+term, size+math.Abs(term)
	}
	for _, i := range r.held.Assets {
		if x[i] > 0 {
			value++
		}
	}
	return value, size
}

// nearest returns the value, or the side that it is beyond.
func (sides interval) nearest(value float64) float64 {
	if value < sides.lo {
		return sides.lo
	}
	return min(value, sides.hi)
}

// require records how far a value is outside its sides. One that overflowed is infinitely far.
func (p *Portfolio) require(name string, value float64, sides interval, size float64) {
	violation := math.Abs(value - sides.nearest(value))
	if !finite(violation) {
		violation, size = inf, 1
	}
	p.Violation = max(p.Violation, violation)
	p.breach(name, violation/min(size, math.MaxFloat64))
}

// breach records a relative violation. NaN, as from 0/0 or an open side, is none.
func (p *Portfolio) breach(name string, relative float64) {
	if relative > p.Relative {
		p.Relative, p.Where = relative, name
	}
}
