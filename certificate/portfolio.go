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
	// or 1 for weights, the budget, the turnover and whole rows.
	Relative float64
	Where    string // the constraint with the largest Relative, such as "limit 2"; empty if none is violated
}

// Tolerance is the most Relative violation of weights that count as a portfolio.
const Tolerance = 1e-9

// Evaluate measures some weights against a problem, as [Check] does a certificate's X.
func Evaluate(p *Problem, x []float64) (*Portfolio, error) {
	if p == nil || !vector(x, len(p.Mean)) {
		return nil, errors.New("each asset of the problem needs a finite weight")
	} else if err := p.validate(); err != nil {
		return nil, fmt.Errorf("problem: %w", err)
	}
	return newModel(p).evaluate(x), nil
}

func (m *model) evaluate(x []float64) *Portfolio {
	p, active := &Portfolio{}, slices.Clone(x)
	for i, b := range m.BenchmarkWeights {
		active[i] -= b
	}
	// require records how far a value is outside its sides. One that overflowed is infinitely far.
	require := func(name string, value float64, sides interval, size float64, scaled bool) {
		side := min(max(value, sides.lo), sides.hi)
		if value < sides.lo {
			side = sides.lo
		}
		violation := math.Abs(value - side)
		relative := violation
		if !finite(violation) {
			violation, relative = inf, inf
		} else if scaled && violation > 0 {
			relative /= min(max(math.Abs(side), size), math.MaxFloat64)
		}
		if p.Violation = max(p.Violation, violation); relative > p.Relative {
			p.Relative, p.Where = relative, name
		}
	}
	held, traded := make([]float64, m.n), make([]float64, m.n)
	for i, t := range x {
		r := out
		if t > 0 {
			r, held[i] = kept+cmp.Compare(t, m.current[i]), 1
		}
		if t != m.current[i] {
			traded[i] = 1
		}
		require(fmt.Sprint("weight ", i), t, m.spans[i][r].inner, 0, false)
		if t < 0 { // however small, it could hide a broken row behind a large coefficient
			p.Relative, p.Where = max(p.Relative, 1), fmt.Sprint("weight ", i)
		}
		for j := 0; j < m.n && active[i] != 0; j++ {
			p.Variance += active[i] * active[j] * m.Covariance[i][j]
		}
	}
	for k := range m.rows {
		r := &m.rows[k]
		var value, size float64
		for i, t := range x {
			term := r.turnover*math.Abs(t-m.current[i]) + r.traded*traded[i]
			if r.linear != nil {
				term += r.linear[i].mid() * t
			}
			value, size = value+term, size+math.Abs(term)
		}
		for _, i := range r.held.Assets {
			value += held[i]
		}
		if require(r.name, value, r.sides, size, r.linear != nil && k != BudgetRow); k == ReturnRow {
			p.Return = value
		}
	}
	switch volatility := math.Sqrt(max(p.Variance, 0)); {
	case m.RiskAversion > 0:
		p.Value = p.Return - m.RiskAversion*p.Variance/2
	case m.MaxVolatility > 0:
		p.Value = p.Return
		require("volatility", volatility, interval{0, m.MaxVolatility}, volatility, true)
	case !m.MaxSharpe:
		p.Value = p.Variance
	case p.Return != m.RiskFree:
		p.Value = (p.Return - m.RiskFree) / volatility
	}
	return p
}
