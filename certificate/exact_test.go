package certificate

import (
	"math"
	"math/big"
	"slices"
)

// This file restates docs/certificates.md in rational arithmetic, as plainly as it can.

func smaller(a, b *big.Rat) *big.Rat { // nil is +∞
	if a == nil || b != nil && b.Cmp(a) < 0 {
		return b
	}
	return a
}

func larger(a, b *big.Rat) *big.Rat { return minus(sum(a, b), smaller(a, b)) }

func exactMinimum(a, b, lo, hi *big.Rat) *big.Rat {
	at := func(t *big.Rat) *big.Rat { return sum(times(a, t, t), times(b, t)) }
	least := smaller(at(lo), at(hi))
	if a.Sign() > 0 {
		least = smaller(least, at(larger(lo, smaller(hi, new(big.Rat).Quo(b, times(rat(-2), a))))))
	}
	return least
}

func over(a *big.Rat, b float64) *big.Rat { return new(big.Rat).Quo(a, rat(b)) }

// exact is a problem with a certificate's gross and unit, and the cuts of one part. Its sizes t are in that unit.
type exact struct {
	*Problem
	gross, unit float64
	cuts        []Cut
	shift       []float64
}

// signs has 1, −1 or 0 for each variable.
func (e exact) signs() []float64 {
	signs := slices.Repeat([]float64{1}, len(e.Mean))
	if e.MaxShort > 0 {
		signs = append(signs, slices.Repeat([]float64{-1}, len(e.Mean))...)
	}
	if e.hasSlack() {
		signs = append(signs, 0)
	}
	return signs
}

func (e exact) leg(j int) (asset int, sign, x0 float64) {
	asset, sign = j%len(e.Mean), e.signs()[j]
	return asset, sign, sign * element(e.Current, asset)
}

func (e exact) q(i, j int) *big.Rat {
	return times(rat(0.5), sum(rat(e.Covariance[i][j]), rat(e.Covariance[j][i])))
}

// onBenchmark is Σ a(k)·bₖ.
func (e exact) onBenchmark(a func(k int) *big.Rat) *big.Rat {
	s := rat(0)
	for k, b := range e.BenchmarkWeights {
		s = sum(s, times(rat(b), a(k)))
	}
	return s
}

func (e exact) qb(i int) *big.Rat   { return e.onBenchmark(func(k int) *big.Rat { return e.q(i, k) }) }
func (e exact) mean(i int) *big.Rat { return rat(e.Mean[i]) }

func (e exact) folded() bool { return e.fullyInvested() && e.Factors == nil }

// specific is the tangent at a point of a factor model, as its terms in z² and z and its constant.
func (e exact) specific(point Point) (square, linear []*big.Rat, constant *big.Rat) {
	f := e.Factors
	// product is the entry of the variables j and k in the lifted B·(F + Δ)·Bᵀ.
	product := func(j, k int) *big.Rat {
		a, s, _ := e.leg(j)
		b, t, _ := e.leg(k)
		v := e.q(a, b)
		if a == b {
			v = minus(v, rat(f.Specific[a]))
		}
		for c, delta := range e.shift {
			v = sum(v, times(rat(delta), rat(f.Exposures[a][c]), rat(f.Exposures[b][c])))
		}
		return times(v, rat(s*t*e.unit*e.unit))
	}
	constant = rat(0)
	for j := range e.signs() {
		i, sign, _ := e.leg(j)
		px, charge := rat(0), rat(0)
		for k, other := range point.Assets {
			px = sum(px, times(product(j, other), rat(point.Weights[k])))
		}
		if k := slices.Index(point.Assets, j); k >= 0 {
			constant = minus(constant, times(px, rat(point.Weights[k])))
		}
		for c, delta := range e.shift {
			charge = sum(charge, times(rat(delta*sign*sign*e.gross*e.unit), rat(f.Exposures[i][c]), rat(f.Exposures[i][c])))
		}
		square, linear = append(square, rat(f.Specific[i]*sign*sign*e.unit*e.unit)), append(linear, minus(times(rat(2), px), charge))
	}
	return square, linear, constant
}

// covariance is an entry of Q̃.
func (e exact) covariance(j, k int) *big.Rat {
	if e.folded() {
		return minus(sum(e.q(j, k), e.onBenchmark(e.qb)), sum(e.qb(j), e.qb(k)))
	}
	a, s, _ := e.leg(j)
	b, t, _ := e.leg(k)
	return times(rat(s*t*e.unit*e.unit), e.q(a, b))
}

func (e exact) ends(j int, r Range) (lo, hi *big.Rat, exists bool) {
	i, sign, x0 := e.leg(j)
	if sign == 0 {
		return rat(0), rat(e.gross / e.unit), r == Bought
	}
	l, u := e.MinWeight[i], e.MaxWeight[i]
	if sign < 0 {
		l, u = e.MinShortWeight[i], e.MaxShortWeight[i]
	}
	lo, hi, trade := rat(l), rat(min(u, e.gross)), rat(max(0, e.MinTrade-tradeSlack))
	switch r {
	case Out:
		lo, hi, exists = rat(0), rat(0), true
	case Sold:
		hi, exists = smaller(hi, minus(rat(x0), trade)), x0 > e.MinTrade
	case Kept:
		lo, hi, exists = larger(lo, rat(x0)), smaller(hi, rat(x0)), x0 > 0
	default:
		lo, exists = larger(lo, sum(rat(x0), trade)), true
	}
	return over(lo, e.unit), over(hi, e.unit), exists
}

// terms are those of variable j in each row, and last in V, at the size t on the range r.
func (e exact) terms(j int, r Range, t *big.Rat) []*big.Rat {
	i, sign, x0 := e.leg(j)
	size, x := times(t, rat(e.unit)), times(t, rat(e.unit*sign))
	held, traded, turnover, short := rat(1), rat(1), minus(rat(max(0, x0)), size), rat(0)
	if r == Out || sign == 0 {
		held = rat(0)
	}
	if r == Kept || r == Out && x0 <= 0 || x0 < 0 || sign == 0 {
		traded = rat(0)
	}
	if r == Bought {
		turnover.Neg(turnover)
	}
	if r == Kept || sign == 0 {
		turnover = rat(0)
	}
	if sign < 0 {
		short = size
	}
	mean, linear := minus(e.mean(i), e.onBenchmark(e.mean)), rat(element(e.Linear, i))
	if !e.fullyInvested() {
		mean = minus(e.mean(i), rat(e.CashReturn))
	}
	if !e.folded() {
		linear = minus(linear, times(rat(2), e.qb(i)))
	}
	costs := sum(times(rat(e.TradeCost), turnover), times(rat(e.TradeFee), traded), times(rat(e.BorrowCost), short))
	terms := []*big.Rat{t, minus(times(mean, x), costs), held, turnover, traded}
	for _, limit := range e.Limits {
		terms = append(terms, times(rat(limit.Coefficients[i]), x))
	}
	for _, count := range e.Counts {
		terms = append(terms, rat(0))
		if slices.Contains(count.Assets, i) && (count.Side == 0 || float64(count.Side) == sign) {
			terms[len(terms)-1] = held
		}
	}
	if e.hasSlack() {
		terms = append(terms, x, short)
	}
	for _, cut := range e.cuts {
		terms = append(terms, rat(0))
		if k := slices.Index(cut.Assets, j); k >= 0 && r != Out {
			terms[len(terms)-1] = rat(float64(cut.Coefficients[k]))
		}
	}
	return append(terms, sum(times(linear, x), times(rat(element(e.FixedCost, i)), held)))
}

// constant is that of row k.
func (e exact) constant(k int) *big.Rat {
	turnover, trades, ret := rat(0), rat(0), rat(0)
	for _, x0 := range e.Current {
		if x0 < 0 && e.MaxShort == 0 {
			turnover, trades = minus(turnover, rat(x0)), sum(trades, rat(1))
		}
	}
	if !e.fullyInvested() {
		ret = minus(rat(e.CashReturn), e.onBenchmark(e.mean))
	}
	ret = minus(ret, sum(times(rat(e.TradeCost), turnover), times(rat(e.TradeFee), trades)))
	return []*big.Rat{rat(0), ret, rat(0), turnover, trades, rat(0)}[min(k, FirstLimitRow)]
}

type exactNode struct {
	ranges         [][]Range
	weights, sides []interval
}

func (n exactNode) clone() exactNode {
	return exactNode{slices.Clone(n.ranges), slices.Clone(n.weights), slices.Clone(n.sides)}
}

func (e exact) root(minReturn float64) exactNode {
	size, total := len(e.signs()), e.gross/e.unit
	n := exactNode{
		slices.Repeat([][]Range{rangeNames}, size), slices.Repeat([]interval{{0, total}}, size),
		[]interval{{total, total}, {max(e.MinReturn, minReturn), inf}, {-inf, inf}, {-inf, e.MaxTurnover}, {-inf, e.MaxTrades}},
	}
	if e.MinAssets > 0 {
		n.sides[HoldingsRow].lo = float64(e.MinAssets)
	}
	if e.MaxAssets > 0 {
		n.sides[HoldingsRow].hi = float64(e.MaxAssets)
	}
	for _, limit := range e.Limits {
		n.sides = append(n.sides, interval{limit.Min, limit.Max})
	}
	for _, count := range e.Counts {
		n.sides = append(n.sides, interval{count.Min, count.Max})
	}
	if e.hasSlack() {
		n.sides = append(n.sides, e.budget(), interval{-inf, e.MaxShort})
	}
	n.sides = append(n.sides, slices.Repeat([]interval{{-inf, inf}}, len(e.cuts))...)
	return n
}

// matrix is P, by the positions in d.Assets.
func (e exact) matrix(d Decomposition, root exactNode) [][]*big.Rat {
	factor := func(f, i int) *big.Rat {
		switch {
		case f == len(d.Sides)+i:
			return rat(1)
		case f >= len(d.Sides):
			return rat(0)
		}
		k := d.Sides[f].Row
		a := e.terms(d.Assets[i], Bought, rat(1))[k]
		share := func(side float64) *big.Rat { return over(minus(rat(side), e.constant(k)), e.gross/e.unit) }
		if d.Sides[f].Max {
			return minus(share(root.sides[k].hi), a)
		}
		return minus(a, share(root.sides[k].lo))
	}
	factors := make([][]*big.Rat, len(d.Products))
	for f := range factors {
		for i := range d.Assets {
			factors[f] = append(factors[f], factor(f, i))
		}
	}
	p := make([][]*big.Rat, len(d.Assets))
	for i := range p {
		for j := range p {
			v := sum(e.covariance(d.Assets[i], d.Assets[j]), rat(d.Plane[i]), rat(d.Plane[j]))
			for f, list := range d.Products {
				for g, n := range list {
					if f >= len(d.Sides) && f != len(d.Sides)+i && f != len(d.Sides)+j {
						break // this factor has neither variable
					}
					product := sum(times(factors[f][i], factors[g][j]), times(factors[g][i], factors[f][j]))
					v = minus(v, times(rat(n), product))
				}
			}
			p[i] = append(p[i], v)
		}
		p[i][i] = minus(p[i][i], rat(d.Diagonal[i]))
	}
	return p
}

// bound is a leaf's: a number, or else nil and an infinity. matrices are the part's P.
func (e exact) bound(part *Part, matrices [][][]*big.Rat, n exactNode, s Step) (*big.Rat, float64) {
	l, slope, objective, open := rat(0), 0.0, rat(0), false
	square := slices.Repeat([]*big.Rat{rat(0)}, len(n.ranges))
	linear := slices.Clone(square)
	if s.Rule == Bound {
		point := part.Points[s.Point]
		d := part.Decompositions[point.Decomposition]
		for j, i := range d.Assets {
			px := rat(0)
			for k, asset := range point.Assets {
				px = sum(px, times(matrices[point.Decomposition][j][slices.Index(d.Assets, asset)], rat(point.Weights[k])))
			}
			if k := slices.Index(point.Assets, i); k >= 0 {
				l = minus(l, times(px, rat(point.Weights[k])))
			}
			square[i], linear[i] = rat(d.Diagonal[j]), times(rat(2), minus(px, times(rat(e.gross/e.unit), rat(d.Plane[j]))))
		}
		if point.Specific {
			square, linear, l = e.specific(point)
		}
		slope, objective = part.Slope, rat(1)
		l = minus(sum(l, rat(e.Constant)), times(rat(slope), e.constant(ReturnRow)))
		if !e.folded() {
			l = sum(l, e.onBenchmark(e.qb))
		}
	}
	for j, k := range s.Rows {
		side := n.sides[k].lo
		if s.Multipliers[j] < 0 {
			side = n.sides[k].hi
		}
		if finite(side) {
			l = sum(l, times(minus(rat(side), e.constant(k)), rat(s.Multipliers[j])))
		} else if s.Multipliers[j] != 0 {
			open = true
		}
	}
	mayBeOut := make([]bool, len(e.Mean))
	for i, ranges := range n.ranges {
		var least *big.Rat
		asset, sign, _ := e.leg(i)
		for _, r := range ranges {
			lo, hi, exists := e.ends(i, r)
			lo, hi = larger(lo, rat(n.weights[i].lo)), smaller(hi, rat(n.weights[i].hi))
			if !exists || lo.Cmp(hi) > 0 || r != Out && sign != 0 && hi.Sign() <= 0 {
				continue
			}
			mayBeOut[asset] = mayBeOut[asset] || r == Out || e.MaxShort == 0
			rows := func(t float64) *big.Rat {
				terms := e.terms(i, r, rat(t))
				v := minus(times(rat(slope), terms[ReturnRow]), times(objective, terms[len(terms)-1]))
				for j, k := range s.Rows {
					v = sum(v, times(rat(s.Multipliers[j]), terms[k]))
				}
				return v
			}
			least = smaller(least, minus(exactMinimum(square[i], minus(linear[i], minus(rows(1), rows(0))), lo, hi), rows(0)))
		}
		if least == nil {
			return nil, inf
		}
		l = sum(l, least)
	}
	switch {
	case slices.ContainsFunc(n.sides, interval.empty) || slices.Contains(mayBeOut, false):
		return nil, inf
	case !open && s.Rule == Empty && l.Sign() > 0:
		return nil, inf
	case open || s.Rule == Empty:
		return nil, -inf
	}
	return l, 0
}

// holds reports whether a node holds the portfolio x.
func (e exact) holds(n exactNode, x []float64) bool {
	var rows []*big.Rat
	for k := range n.sides {
		rows = append(rows, e.constant(k))
	}
	for j := range n.ranges {
		i, sign, x0 := e.leg(j)
		size, r := max(0, sign*x[i]), Bought
		switch {
		case sign == 0:
			size = e.gross - absoluteSum(x)
		case size == 0:
			r = Out
		case size < x0:
			r = Sold
		case size == x0:
			r = Kept
		}
		t := rat(size / e.unit)
		lo, hi, exists := e.ends(j, r)
		if !exists || lo.Cmp(t) > 0 || hi.Cmp(t) < 0 || !slices.Contains(n.ranges[j], r) || !encloses(n.weights[j], t) {
			return false
		}
		for k, term := range e.terms(j, r, t)[:len(rows)] {
			rows[k] = sum(rows[k], term)
		}
	}
	return slices.EqualFunc(n.sides, rows, encloses)
}

// define gives V and the return of x, and whether it is a portfolio, with no word of the standard form.
func define(p *Problem, x []float64) (variance, ret float64, feasible bool) {
	within := func(value, lo, hi float64) bool { return lo <= value && value <= hi }
	var net, short, turnover, trades, held float64
	variance, feasible = p.Constant, true
	for i, t := range x {
		active, trade := t-element(p.BenchmarkWeights, i), math.Abs(t-element(p.Current, i))
		for j, other := range x {
			variance += active * p.Covariance[i][j] * (other - element(p.BenchmarkWeights, j))
		}
		net, short, turnover, ret = net+t, short+max(0, -t), turnover+trade, ret+p.Mean[i]*active
		if trade > 0 {
			trades++
		}
		if t != 0 {
			held, variance = held+1, variance+element(p.Linear, i)*t+element(p.FixedCost, i)
			long := within(t, p.MinWeight[i], p.MaxWeight[i])
			sized := long || p.MaxShort > 0 && within(-t, p.MinShortWeight[i], p.MaxShortWeight[i])
			feasible = feasible && sized && (trade == 0 || trade >= p.MinTrade-tradeSlack)
		}
	}
	ret += p.CashReturn*(1-net) - p.BorrowCost*short - p.TradeCost*turnover - p.TradeFee*trades
	for _, limit := range p.Limits {
		feasible = feasible && within(floatDot(x, limit.Coefficients), limit.Min, limit.Max)
	}
	for _, count := range p.Counts {
		held := 0.0
		for i, t := range x {
			if t != 0 && t*float64(count.Side) >= 0 && slices.Contains(count.Assets, i) {
				held++
			}
		}
		feasible = feasible && within(held, count.Min, count.Max)
	}
	return variance, ret, feasible && within(net, p.budget().lo, p.budget().hi) && short <= p.MaxShort &&
		ret >= p.MinReturn && turnover <= p.MaxTurnover && trades <= p.MaxTrades &&
		within(held, float64(p.MinAssets), float64(p.mostHeld()))
}
