package certificate

import (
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

// exact is a problem with the cuts of one part.
type exact struct {
	*Problem
	cuts []Cut
}

func (e exact) x0(i int) float64 {
	if e.Current == nil {
		return 0
	}
	return e.Current[i]
}

func (e exact) covariance(i, j int) *big.Rat {
	q := func(i, j int) *big.Rat { return times(rat(0.5), sum(rat(e.Covariance[i][j]), rat(e.Covariance[j][i]))) }
	s := q(i, j)
	for k, bk := range e.BenchmarkWeights {
		s = minus(s, times(rat(bk), sum(q(i, k), q(k, j))))
		for l, bl := range e.BenchmarkWeights {
			s = sum(s, times(rat(bk), rat(bl), q(k, l)))
		}
	}
	return s
}

func (e exact) ends(i int, r Range) (lo, hi *big.Rat, exists bool) {
	l, u, x0, trade := rat(e.MinWeight[i]), rat(min(e.MaxWeight[i], 1)), rat(e.x0(i)), rat(max(0, e.MinTrade-tradeSlack))
	switch r {
	case Out:
		return rat(0), rat(0), true
	case Sold:
		return l, smaller(u, minus(x0, trade)), x0.Sign() > 0
	case Kept:
		return larger(l, x0), smaller(u, x0), x0.Sign() > 0
	}
	return larger(l, sum(x0, trade)), u, true
}

// term is that of asset i in row k, at the weight t on the range r.
func (e exact) term(k, i int, r Range, t *big.Rat) *big.Rat {
	held, traded, turnover := rat(1), rat(1), minus(rat(e.x0(i)), t)
	if r == Out {
		held = rat(0)
	}
	if r == Kept || r == Out && e.x0(i) == 0 {
		traded, turnover = rat(0), rat(0)
	}
	if r == Bought {
		turnover.Neg(turnover)
	}
	mean := rat(e.Mean[i])
	for j, b := range e.BenchmarkWeights {
		mean = minus(mean, times(rat(b), rat(e.Mean[j])))
	}
	terms := []*big.Rat{t, minus(times(mean, t), sum(times(rat(e.TradeCost), turnover), times(rat(e.TradeFee), traded))), held, turnover, traded}
	for _, limit := range e.Limits {
		terms = append(terms, times(rat(limit.Coefficients[i]), t))
	}
	for _, count := range e.Counts {
		if terms = append(terms, rat(0)); slices.Contains(count.Assets, i) {
			terms[len(terms)-1] = held
		}
	}
	for _, cut := range e.cuts {
		terms = append(terms, rat(0))
		if j := slices.Index(cut.Assets, i); j >= 0 {
			terms[len(terms)-1] = times(held, rat(float64(cut.Coefficients[j])))
		}
	}
	return terms[k]
}

type exactNode struct {
	ranges         [][]Range
	weights, sides []interval
}

func (n exactNode) clone() exactNode {
	return exactNode{slices.Clone(n.ranges), slices.Clone(n.weights), slices.Clone(n.sides)}
}

func (e exact) root(minReturn float64) exactNode {
	n := exactNode{
		slices.Repeat([][]Range{{Out, Sold, Kept, Bought}}, len(e.Mean)), slices.Repeat([]interval{{0, 1}}, len(e.Mean)),
		[]interval{{1, 1}, {max(e.MinReturn, minReturn), inf}, {-inf, inf}, {-inf, e.MaxTurnover}, {-inf, e.MaxTrades}},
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
		a := e.term(k, d.Assets[i], Bought, rat(1))
		if d.Sides[f].Max {
			return minus(rat(root.sides[k].hi), a)
		}
		return minus(a, rat(root.sides[k].lo))
	}
	p := make([][]*big.Rat, len(d.Assets))
	for i := range p {
		for j := range p {
			v := sum(e.covariance(d.Assets[i], d.Assets[j]), rat(d.Plane[i]), rat(d.Plane[j]))
			for f, list := range d.Products {
				for g, n := range list {
					v = minus(v, times(rat(n), sum(times(factor(f, i), factor(g, j)), times(factor(g, i), factor(f, j)))))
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
	l, slope, open := rat(0), 0.0, false
	square, linear := slices.Repeat([]*big.Rat{rat(0)}, len(e.Mean)), slices.Repeat([]*big.Rat{rat(0)}, len(e.Mean))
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
			square[i], linear[i] = rat(d.Diagonal[j]), times(rat(2), minus(px, rat(d.Plane[j])))
		}
		slope = part.Slope
	}
	for j, k := range s.Rows {
		side := n.sides[k].lo
		if s.Multipliers[j] < 0 {
			side = n.sides[k].hi
		}
		if finite(side) {
			l = sum(l, times(rat(side), rat(s.Multipliers[j])))
		} else if s.Multipliers[j] != 0 {
			open = true
		}
	}
	for i, ranges := range n.ranges {
		var least *big.Rat
		for _, r := range ranges {
			lo, hi, exists := e.ends(i, r)
			if lo, hi = larger(lo, rat(n.weights[i].lo)), smaller(hi, rat(n.weights[i].hi)); !exists || lo.Cmp(hi) > 0 || r != Out && hi.Sign() <= 0 {
				continue
			}
			rows := func(t float64) *big.Rat {
				v := times(rat(slope), e.term(ReturnRow, i, r, rat(t)))
				for j, k := range s.Rows {
					v = sum(v, times(rat(s.Multipliers[j]), e.term(k, i, r, rat(t))))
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
	case slices.ContainsFunc(n.sides, interval.empty) || !open && s.Rule == Empty && l.Sign() > 0:
		return nil, inf
	case open || s.Rule == Empty:
		return nil, -inf
	}
	return l, 0
}

// value gives the variance and the return of x, and whether it is a portfolio.
func (e exact) value(x []float64) (variance, ret *big.Rat, feasible bool) {
	sides := e.root(-inf).sides
	rows, variance := slices.Repeat([]*big.Rat{rat(0)}, len(sides)), rat(0)
	for i, t := range x {
		r := Bought
		switch {
		case t == 0:
			r = Out
		case t < e.x0(i):
			r = Sold
		case t == e.x0(i):
			r = Kept
		}
		if lo, hi, _ := e.ends(i, r); lo.Cmp(rat(t)) > 0 || hi.Cmp(rat(t)) < 0 {
			return nil, nil, false
		}
		for k := range rows {
			rows[k] = sum(rows[k], e.term(k, i, r, rat(t)))
		}
	}
	for k := range rows {
		if !encloses(sides[k], rows[k]) {
			return nil, nil, false
		}
	}
	active := func(i int) *big.Rat {
		if e.BenchmarkWeights == nil {
			return rat(x[i])
		}
		return minus(rat(x[i]), rat(e.BenchmarkWeights[i]))
	}
	for i := range x {
		for j := range x {
			variance = sum(variance, times(active(i), rat(e.Covariance[i][j]), active(j)))
		}
	}
	return variance, rows[ReturnRow], true
}
