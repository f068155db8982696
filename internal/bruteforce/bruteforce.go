// Package bruteforce gives tests the optimum of a small problem, and shares no code with the solvers or the checker.
// It tries every choice of a signed range for each weight. The return and the turnover are then linear, and it searches
// the faces of that polyhedron, on each of which the optimum has a closed form. Q may be singular or, for the least
// variance, indefinite.
package bruteforce

import (
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
)

// slack is the rounding that is allowed, as a share of the sizes at hand.
const slack = 1e-12

var inf = math.Inf(1)

// span is a range of one weight, in which it has one sign and is traded in one direction.
type span struct{ lo, hi, sign, direction float64 }

// row is the constraint least ≤ coef·x ≤ most.
type row struct {
	coef        []float64
	least, most float64
}

type search struct {
	*certificate.Problem
	current, benchmark, linear, fixedCost []float64
	spans                                 []span // those that are chosen
	// In those spans the return is mean·x + meanOffset, and V is its quadratic and linear terms plus constant.
	mean                 []float64
	meanOffset, constant float64
	halves               []half  // the polyhedron
	best                 float64 // the least V, or minus the goal's highest value
}

// Best returns the goal's optimal value, and false if there is no portfolio. The value is meaningless if weights with
// no limit can improve it for ever, and a Sharpe ratio is right only if it is positive. An asset whose least weight is
// 0 may count as held at 0, which gives the infimum.
func Best(p *certificate.Problem) (value float64, found bool) {
	padded := func(x []float64) []float64 { return append(slices.Clone(x), make([]float64, len(p.Mean)-len(x))...) }
	s := &search{
		Problem: p, current: padded(p.Current), benchmark: padded(p.BenchmarkWeights),
		linear: padded(p.Linear), fixedCost: padded(p.FixedCost), best: inf,
	}
	s.choose(0)
	if p.RiskAversion > 0 || p.MaxVolatility > 0 || p.MaxSharpe {
		return -s.best, s.best < inf
	}
	return s.best, s.best < inf
}

// choose tries each span of the next asset. So many of those before it are held.
func (s *search) choose(held int) {
	i := len(s.spans)
	if s.MaxAssets > 0 && held > s.MaxAssets {
		return
	}
	if i == len(s.Mean) {
		if held >= s.MinAssets && s.meetsCounts() {
			s.solve()
		}
		return
	}
	for _, next := range s.spansOf(i) {
		s.spans = append(s.spans[:i], next)
		s.choose(held + int(math.Abs(next.sign)))
	}
}

// spansOf lists 0 and, on each side of it, the weights that are a sale, no trade and a purchase.
func (s *search) spansOf(i int) []span {
	now := s.current[i]
	spans, sides := []span{{}}, []span{{lo: max(0, s.MinWeight[i]), hi: s.MaxWeight[i], sign: 1}}
	if now != 0 {
		spans[0].direction = math.Copysign(1, -now)
	}
	if s.MaxShort > 0 {
		sides = append(sides, span{lo: -s.MaxShortWeight[i], hi: -max(0, s.MinShortWeight[i]), sign: -1})
	}
	for _, side := range sides {
		for k, trade := range [][2]float64{{-inf, now - s.MinTrade}, {now, now}, {now + s.MinTrade, inf}} {
			lo, hi := max(side.lo, trade[0]), min(side.hi, trade[1])
			if lo <= hi+slack*math.Abs(now) && max(side.sign*lo, side.sign*hi) > 0 {
				spans = append(spans, span{min(lo, hi), hi, side.sign, float64(k - 1)})
			}
		}
	}
	return spans
}

func (s *search) meetsCounts() bool {
	for _, c := range s.Counts {
		held := 0.0
		for i, at := range s.spans {
			if at.sign != 0 && at.sign != -float64(c.Side) && slices.Contains(c.Assets, i) {
				held++
			}
		}
		if held < c.Min || held > c.Max {
			return false
		}
	}
	return true
}

// rows states the problem in the chosen spans. It returns false if they make too many trades.
func (s *search) rows() ([]row, bool) {
	n := len(s.spans)
	direction, short, trades := make([]float64, n), make([]float64, n), 0.0
	s.mean, s.constant = s.mean[:0], s.Constant
	for i, at := range s.spans {
		direction[i], short[i] = at.direction, min(0, at.sign)
		trades += math.Abs(at.direction)
		s.constant += s.fixedCost[i] * math.Abs(at.sign)
		s.mean = append(s.mean, s.Mean[i]-s.CashReturn-s.BorrowCost*short[i]-s.TradeCost*at.direction)
	}
	before := dot(direction, s.current) // The turnover is direction·x less this.
	s.meanOffset = s.CashReturn - dot(s.Mean, s.benchmark) + s.TradeCost*before - s.TradeFee*trades
	budget := row{slices.Repeat([]float64{1}, n), 1, 1}
	if s.Budget != nil {
		budget.least, budget.most = s.Budget.Min, s.Budget.Max
	}
	rows := []row{
		budget, {s.mean, s.MinReturn - s.meanOffset, inf},
		{direction, -inf, s.MaxTurnover + before}, {short, -inf, s.MaxShort},
	}
	for _, l := range s.Limits {
		rows = append(rows, row{l.Coefficients, l.Min, l.Max})
	}
	return rows, trades <= s.MaxTrades
}

// solve lowers best to the optimum in the chosen spans.
func (s *search) solve() {
	rows, allowed := s.rows()
	if !allowed || slices.ContainsFunc(rows, s.outOfReach) {
		return
	}
	whole := face{point: make([]float64, len(s.spans))}
	for i, at := range s.spans {
		if at.lo == at.hi {
			whole.point[i] = at.lo
			continue
		}
		axis := make([]float64, len(s.spans))
		axis[i] = 1
		whole.basis, rows = append(whole.basis, axis), append(rows, row{axis, at.lo, at.hi})
	}
	s.halves = s.halves[:0]
	for _, r := range rows {
		for _, h := range []half{{r.coef, r.least, 1}, {r.coef, r.most, -1}} {
			if !math.IsInf(h.side, 0) {
				s.halves = append(s.halves, h)
			}
		}
		if r.least == r.most {
			whole, _ = whole.meet(half{r.coef, r.least, 1})
		}
	}
	s.visit(whole, s.halves)
}

// outOfReach reports whether no weights in the chosen spans meet a row.
func (s *search) outOfReach(r row) bool {
	var least, most, size float64
	for i, at := range s.spans {
		if a := r.coef[i]; a != 0 {
			least, most = least+min(a*at.lo, a*at.hi), most+max(a*at.lo, a*at.hi)
			size += math.Abs(a) * min(math.Abs(at.lo), math.Abs(at.hi))
		}
	}
	return least > r.most+slack*(size+math.Abs(r.most)) || most < r.least-slack*(size+math.Abs(r.least))
}
