package certificate

import (
	"context"
	"fmt"
	"slices"
)

// The ranges, as indices of rangeNames.
const out, sold, kept, bought = 0, 1, 2, 3

var rangeNames = []Range{Out, Sold, Kept, Bought}

// span is a range of weights, with its ends rounded both ways. At most one end is
// inexact, so inner decides exactly whether the range meets an interval of doubles.
type span struct{ outer, inner interval }

// row sums linearᵢ·t + heldᵢ·held + turnover·turnover + traded·traded over the assets.
type row struct {
	name             string
	sides            interval
	linear           []interval // nil, or one for each asset
	held             Cut
	turnover, traded float64
	whole            bool
}

// model is a problem as ranges and rows, relative to its benchmark.
type model struct {
	*Problem
	n       int
	q       [][]interval // the lower triangle of Q
	current []float64
	spans   [][4]span
	rows    []row
	largest float64  // no variance exceeds it
	returns interval // every return lies in it
}

// newModel leaves out q and largest, which only a proof needs.
func newModel(p *Problem) *model {
	n, b := len(p.Mean), p.BenchmarkWeights
	m := &model{Problem: p, n: n, current: make([]float64, n)}
	copy(m.current, p.Current)
	benchmarkMean := dot(func(j int) interval { return exactly(p.Mean[j]) }, b)
	mean, all, turnover := make([]interval, n), make([]int, n), 1.0
	m.returns = interval{inf, -inf}
	for i := range n {
		mean[i], all[i] = exactly(p.Mean[i]).sub(benchmarkMean), i
		m.returns = interval{min(m.returns.lo, mean[i].lo), max(m.returns.hi, mean[i].hi)}
		m.spans = append(m.spans, m.ranges(i))
		turnover = addUp(turnover, m.current[i])
	}
	m.returns.lo = addDown(m.returns.lo, -addUp(mulUp(p.TradeCost, turnover), mulUp(p.TradeFee, float64(n))))

	holdings := interval{-inf, inf}
	if p.MinAssets > 0 {
		holdings.lo = float64(p.MinAssets)
	}
	if p.MaxAssets > 0 {
		holdings.hi = float64(p.MaxAssets)
	}
	ones := slices.Repeat([]int{1}, n)
	m.rows = []row{
		{name: "budget", sides: exactly(1), linear: slices.Repeat([]interval{exactly(1)}, n)},
		{name: "return", sides: interval{p.MinReturn, inf}, linear: mean, turnover: -p.TradeCost, traded: -p.TradeFee},
		{name: "holdings", sides: holdings, held: Cut{all, ones}, whole: true},
		{name: "turnover", sides: interval{-inf, p.MaxTurnover}, turnover: 1},
		{name: "trades", sides: interval{-inf, p.MaxTrades}, traded: 1, whole: true},
	}
	for k, limit := range p.Limits {
		linear := make([]interval, n)
		for i, a := range limit.Coefficients {
			linear[i] = exactly(a)
		}
		sides := interval{limit.Min, limit.Max}
		m.rows = append(m.rows, row{name: fmt.Sprint("limit ", k), sides: sides, linear: linear})
	}
	for k, count := range p.Counts {
		assets := slices.Compact(slices.Sorted(slices.Values(count.Assets)))
		sides := interval{count.Min, count.Max}
		m.rows = append(m.rows, row{name: fmt.Sprint("count ", k), sides: sides, held: Cut{assets, ones}, whole: true})
	}
	return m
}

// setCovariance sets q and largest.
func (m *model) setCovariance(ctx context.Context) error {
	symmetric := func(i, j int) interval {
		if m.Covariance[i][j] == m.Covariance[j][i] {
			return exactly(m.Covariance[i][j])
		}
		return exactly(m.Covariance[i][j]).scale(0.5).add(exactly(m.Covariance[j][i]).scale(0.5))
	}
	// With c = Qb, the benchmark takes cᵢ + cⱼ − bᵀc from Qᵢⱼ. Without one, these sums are empty.
	b, c := m.BenchmarkWeights, make([]interval, m.n)
	for i := 0; i < m.n && ctx.Err() == nil; i++ {
		c[i] = dot(func(j int) interval { return symmetric(i, j) }, b)
	}
	variance := dot(func(j int) interval { return c[j] }, b)
	m.q, m.largest = make([][]interval, m.n), -inf
	for i := 0; i < m.n && ctx.Err() == nil; i++ {
		m.q[i] = make([]interval, i+1)
		for j := range m.q[i] {
			m.q[i][j] = symmetric(i, j)
			if len(b) > 0 {
				m.q[i][j] = m.q[i][j].sub(c[i]).sub(c[j].sub(variance))
			}
			m.largest = max(m.largest, m.q[i][j].hi)
		}
	}
	return ctx.Err()
}

// tradeSlack shortens the least trade, which only adds portfolios. A sale of 0.1 from 0.3 to 0.2 is then
// among them, though in doubles it is a little short.
const tradeSlack = 1e-15

// ranges are those of asset i. One that does not exist is empty.
func (m *model) ranges(i int) (s [4]span) {
	l, u, x0 := max(m.MinWeight[i], 0), min(m.MaxWeight[i], 1), m.current[i]
	least := exactly(max(0, m.MinTrade-tradeSlack))
	less, more := exactly(x0).sub(least), exactly(x0).add(least)
	s[sold] = span{interval{l, min(u, less.hi)}, interval{l, min(u, less.lo)}}
	s[kept] = span{exactly(x0), exactly(x0).meet(interval{l, u})}
	s[bought] = span{interval{max(l, more.lo), u}, interval{max(l, more.hi), u}}
	if x0 <= m.MinTrade { // Any sale leaves nothing, which is to be out.
		s[sold].inner = interval{inf, -inf}
	}
	if x0 == 0 {
		s[kept].inner = interval{inf, -inf}
	}
	return s
}
