package certificate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Portfolio describes some weights, in plain floating point.
type Portfolio struct {
	// Variance is the whole objective V, with its linear terms, fixed costs and constant. Value is the goal's.
	Variance, Return, Value float64
	// Violation is the largest, in the row's own units, over the ranges, the problem's rows
	// and the limit on the volatility.
	Violation float64
	// Relative is the largest violation as a share of its row's size. That is max(|side|, Σ|terms|) for the return
	// and the limits, and 1 for a whole row. For the weights and the other rows it is the greater Σ|x| of these
	// weights and the current ones, or 1 if the problem is fully invested.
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
	return p.evaluate(x), nil
}

func (p *Problem) evaluate(x []float64) *Portfolio {
	gross := inf
	if !p.hasSlack() {
		gross = p.budget().hi
	}
	return newModel(p, gross, 1).measure(x)
}

// position is a variable's size, and the range that its side of 0 and of the current size names.
type position struct {
	t float64
	*span
}

func (m *model) measure(x []float64) *Portfolio {
	p, scale := &Portfolio{Variance: m.variance(x)}, 1.0
	if !m.fullyInvested() {
		scale = max(absoluteSum(x), absoluteSum(m.Current))
	}
	at := make([]position, len(m.variables))
	for j := range at {
		v := &m.variables[j]
		t, r, name := v.sign*x[v.asset], out, fmt.Sprint("weight ", v.asset)
		if m.MaxShort > 0 {
			t = max(0, t)
		}
		if t > 0 {
			r = kept + cmp.Compare(t, v.current)
		}
		at[j] = position{t, &v.spans[r]}
		if v.sign != 0 {
			p.require(name, t, v.spans[r].inner, scale)
		}
		if t < 0 { // however small, it could hide a broken row behind a large coefficient
			p.Relative, p.Where = max(p.Relative, 1), name
		}
	}
	for k := range m.rows {
		r := &m.rows[k]
		value, size := m.sum(r, at, 0)
		if k == ReturnRow {
			p.Return = value
		}
		switch {
		case r.whole:
			size = 1
		case r.relative:
			size = max(size, math.Abs(r.sides.nearest(value)))
		default:
			size = scale
		}
		if k != BudgetRow || !m.hasSlack() {
			p.require(r.name, value, r.sides, size)
		}
		if !r.relative || m.hasSlack() || p.Relative > Tolerance {
			continue
		}
		// Σx is fixed, so a side can be taken from the coefficients. That shows a breach which is small only beside
		// what they have in common.
		above, aboveSize := m.sum(r, at, r.sides.lo)
		p.breach(r.name, -above/max(aboveSize, leastShare*size))
		beyond, beyondSize := m.sum(r, at, r.sides.hi)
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

// variance is V.
func (p *Problem) variance(x []float64) float64 {
	v, active := p.Constant, slices.Clone(x)
	for i, b := range p.BenchmarkWeights {
		active[i] -= b
	}
	if p.Factors != nil {
		_, variance := p.image(context.Background(), active)
		v += variance.mid()
	}
	for i, t := range x {
		if t != 0 {
			v += element(p.Linear, i)*t + element(p.FixedCost, i)
		}
		for j := 0; j < len(x) && active[i] != 0 && p.Factors == nil; j++ {
			v += active[i] * active[j] * p.Covariance[i][j]
		}
	}
	return v
}

func absoluteSum(x []float64) (sum float64) {
	for _, t := range x {
		sum += math.Abs(t)
	}
	return sum
}

// sum returns the value of a row whose coefficients are lowered by side/gross, and Σ|terms|.
func (m *model) sum(r *row, at []position, side float64) (value, size float64) {
	value = r.constant.mid()
	size = math.Abs(value)
	for j, a := range at {
		term := r.turnover*a.direction*(a.t-m.variables[j].current) + r.traded*a.traded
		if r.linear != nil {
			term += (r.linear[j].mid() - side/m.gross) * a.t
		}
		value, size = value+term, size+math.Abs(term)
	}
	for _, j := range r.held.Assets {
		if at[j].t > 0 {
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
