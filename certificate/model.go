package certificate

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// row is a constant plus the variables' linearᵢ·t + heldᵢ·held + turnover·turnover + traded·traded.
type row struct {
	name             string
	sides, constant  interval
	linear           []interval // nil, or one for each variable
	held             Cut
	turnover, traded float64
	whole            bool
	relative         bool // Its coefficients are the user's, so its violations are measured against its terms.
}

// model is the standard form of a problem. It measures a variable in the problem's units, as t = unit·z, where a
// certificate speaks of z. Only q and the decompositions are in terms of z.
type model struct {
	*Problem
	n           int // the number of assets
	gross, unit float64
	variables   []variable
	rows        []row
	// V is zᵀqz + slopesᵀt + the fixed costs + offset. Of q, only the lower triangle on the stored variables is kept.
	q      [][]interval
	stored []int
	slopes []interval
	offset interval
	// Up to the gross, no V exceeds largest, and every return lies in returns.
	largest float64
	returns interval
	// These are for a factor model; see setShift.
	shift, charges []float64
}

// newModel sets the variables and the rows, which suffice to measure a portfolio.
func newModel(p *Problem, gross, unit float64) *model {
	m := &model{Problem: p, n: len(p.Mean), gross: gross, unit: unit, variables: p.variables(gross)}
	holdings := Count{Assets: make([]int, m.n), Min: -inf, Max: inf}
	for i := range m.n {
		holdings.Assets[i] = i
	}
	if p.MinAssets > 0 {
		holdings.Min = float64(p.MinAssets)
	}
	if p.MaxAssets > 0 {
		holdings.Max = float64(p.MaxAssets)
	}
	total := slices.Repeat([]interval{exactly(1 / unit)}, len(m.variables))
	m.rows = []row{
		{name: "budget", sides: exactly(gross / unit), linear: total},
		m.returnRow(),
		m.countRow("holdings", holdings),
		{name: "turnover", sides: interval{-inf, p.MaxTurnover}, turnover: 1},
		{name: "trades", sides: interval{-inf, p.MaxTrades}, traded: 1, whole: true},
	}
	for _, x0 := range p.Current {
		if x0 < 0 && p.MaxShort == 0 { // There is no short leg to count the closing of this position.
			for k := range m.rows {
				r := &m.rows[k]
				r.constant = r.constant.add(exactly(-x0).scale(r.turnover)).add(exactly(r.traded))
			}
		}
	}
	for k, limit := range p.Limits {
		linear := m.byLeg(entries(limit.Coefficients), 0)
		sides := interval{limit.Min, limit.Max}
		m.rows = append(m.rows, row{name: fmt.Sprint("limit ", k), sides: sides, linear: linear, relative: true})
	}
	for k, count := range p.Counts {
		m.rows = append(m.rows, m.countRow(fmt.Sprint("count ", k), count))
	}
	if p.hasSlack() {
		net := m.byLeg(func(int) interval { return exactly(1) }, 0)
		short := m.byLeg(entries(nil), 1)
		m.rows = append(m.rows,
			row{name: "budget", sides: p.budget(), linear: net},
			row{name: "short positions", sides: interval{-inf, p.MaxShort}, linear: short})
	}
	return m
}

// forAll returns one bound for each asset.
func (m *model) forAll(bound float64) []float64 { return slices.Repeat([]float64{bound}, m.n) }

// byLeg gives the variables their coefficients in Σ a(i)·xᵢ + short·Σ max(0, −xᵢ).
func (m *model) byLeg(a func(asset int) interval, short float64) []interval {
	linear := make([]interval, len(m.variables))
	for j, v := range m.variables {
		if v.sign > 0 {
			linear[j] = a(v.asset)
		} else if v.sign < 0 {
			linear[j] = exactly(short).sub(linear[v.asset])
		}
	}
	return linear
}

func (m *model) returnRow() row {
	r := row{name: "return", sides: interval{m.MinReturn, inf}, relative: true}
	r.turnover, r.traded = -m.TradeCost, -m.TradeFee
	benchmark := dot(entries(m.Mean), m.BenchmarkWeights)
	shift := benchmark // Where Σx = 1, the coefficients take the constant.
	if !m.fullyInvested() {
		shift = exactly(m.CashReturn)
		r.constant = shift.sub(benchmark)
	}
	r.linear = m.byLeg(func(i int) interval { return exactly(m.Mean[i]).sub(shift) }, -m.BorrowCost)
	return r
}

func (m *model) countRow(name string, c Count) row {
	r := row{name: name, sides: interval{c.Min, c.Max}, whole: true}
	assets := slices.Sorted(slices.Values(c.Assets))
	for j, v := range m.variables {
		_, listed := slices.BinarySearch(assets, v.asset)
		if listed && v.sign != 0 && v.sign != -float64(c.Side) {
			r.held = Cut{append(r.held.Assets, j), append(r.held.Coefficients, 1)}
		}
	}
	return r
}

// symmetric is an entry of the symmetric part of m.
func symmetric(m [][]float64, i, j int) interval {
	if m[i][j] == m[j][i] {
		return exactly(m[i][j])
	}
	return exactly(m[i][j]).scale(0.5).add(exactly(m[j][i]).scale(0.5))
}

// covariances returns the function of j that encloses Qᵢⱼ.
func (p *Problem) covariances(i int) func(j int) interval {
	if p.Factors != nil {
		return p.Factors.row(i, nil)
	}
	return func(j int) interval { return symmetric(p.Covariance, i, j) }
}

// image is Qx, and xᵀQx.
func (p *Problem) image(ctx context.Context, x []float64) ([]interval, interval) {
	product := func(i int) interval { return dot(p.covariances(i), x) }
	if p.Factors != nil {
		product = p.Factors.product(x)
	}
	qx := make([]interval, len(p.Mean))
	for i := 0; i < len(qx) && ctx.Err() == nil; i++ {
		qx[i] = product(i)
	}
	return qx, dot(func(j int) interval { return qx[j] }, x)
}

// setObjective sets the terms of V, and its ceiling. Of a factor model it stores what the parts' decompositions read.
func (m *model) setObjective(ctx context.Context, parts []Part) error {
	// The benchmark adds bᵀQb − 2(Qb)ᵀx to V. Where Σx = 1, the entries of a covariance take those terms.
	qb, bqb := m.image(ctx, m.BenchmarkWeights)
	folded := m.fullyInvested() && len(m.BenchmarkWeights) > 0 && m.Factors == nil
	m.slopes = m.byLeg(entries(m.Linear), 0)
	m.offset = exactly(m.Constant)
	if !folded {
		m.slopes = m.byLeg(func(i int) interval { return m.slopes[i].sub(qb[i].scale(2)) }, 0)
		m.offset = m.offset.add(bqb)
	}
	decomposed := map[int]bool{}
	for _, part := range parts {
		for _, d := range part.Decompositions {
			for _, j := range d.Assets {
				decomposed[j] = true
			}
		}
	}
	greatest, steepest, rest := -inf, 0.0, m.offset.hi
	for j := 0; j < len(m.variables) && ctx.Err() == nil; j++ {
		u := &m.variables[j]
		steepest = max(steepest, m.slopes[j].hi)
		if m.Factors != nil {
			greatest = max(greatest, mulUp(m.Factors.row(u.asset, m.shift)(u.asset).hi, m.unit*m.unit))
			if !decomposed[j] {
				continue
			} else if len(m.stored) == maxAssets {
				return fmt.Errorf("the decompositions have more than %d assets in all", maxAssets)
			}
		}
		m.stored = append(m.stored, j)
		row, covariance := make([]interval, len(m.stored)), m.covariances(u.asset)
		for at, other := range m.stored {
			v := &m.variables[other]
			row[at] = covariance(v.asset)
			if folded {
				row[at] = row[at].sub(qb[u.asset]).sub(qb[v.asset].sub(bqb))
			}
			if factor := u.sign * v.sign * m.unit * m.unit; factor != 1 {
				row[at] = row[at].scale(factor)
			}
			greatest = max(greatest, row[at].hi)
		}
		m.q = append(m.q, row)
	}
	for _, f := range m.FixedCost {
		rest = addUp(rest, f)
	}
	total := m.gross / m.unit
	m.largest = addUp(mulUp(mulUp(greatest, total), total), addUp(mulUp(steepest, m.gross), rest))
	return ctx.Err()
}

// setReturns bounds the return, by its extreme coefficients and the most that trades can cost.
func (m *model) setReturns() {
	r, extremes, turnover := &m.rows[ReturnRow], interval{inf, -inf}, m.gross
	for _, a := range r.linear {
		extremes = interval{min(extremes.lo, a.lo), max(extremes.hi, a.hi)}
	}
	for _, x0 := range m.Current {
		turnover = addUp(turnover, math.Abs(x0))
	}
	costs := addUp(mulUp(m.TradeCost, turnover), mulUp(m.TradeFee, float64(m.n)))
	m.returns = extremes.scale(m.gross).add(r.constant).sub(interval{0, costs})
}
