package certificate

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// convex is a decomposition's P, in the form S − Σ (ehᵀ + heᵀ) over some pairs of vectors.
// S is Q less the diagonal and the products of two weights. Indices count its own assets.
type convex struct {
	*Decomposition
	q     [][]interval
	pairs []pair
}

// pair is 1 and −w, or a side's factor and the sum of what N multiplies it by.
type pair struct{ e, h []interval }

// newConvex checks d, given the rows of its part's first node.
func (m *model) newConvex(ctx context.Context, d *Decomposition, rows []row) (*convex, error) {
	n, sides := len(d.Assets), len(d.Sides)
	if !ascending(d.Assets, m.n) || !vector(d.Diagonal, n) || !vector(d.Plane, n) {
		return nil, errors.New("it needs ascending assets, each with a finite diagonal and plane")
	}
	if len(d.Products) > 0 && len(d.Products) != sides+n {
		return nil, fmt.Errorf("it has %d lists of products for %d factors", len(d.Products), sides+n)
	}
	for i, list := range d.Products {
		if len(list) != i || !nonnegative(list...) {
			return nil, fmt.Errorf("list %d of the products needs %d finite nonnegative entries", i, i)
		}
	}
	p := &convex{d, m.q, []pair{{m.rows[BudgetRow].linear[:n], make([]interval, n)}}}
	for i, w := range d.Plane {
		p.pairs[0].h[i] = exactly(-w)
	}
	for s, side := range d.Sides {
		if !index(side.Row, len(rows)) || side.Row == BudgetRow || rows[side.Row].linear == nil ||
			side.Row == ReturnRow && (m.TradeCost > 0 || m.TradeFee > 0) {
			return nil, fmt.Errorf("side %d: row %d is neither a limit nor a return without cost and fee", s, side.Row)
		}
		end, sign := rows[side.Row].sides.lo, 1.0
		if side.Max {
			end, sign = rows[side.Row].sides.hi, -1
		}
		if !finite(end) {
			return nil, fmt.Errorf("side %d: that side of row %d is infinite", s, side.Row)
		}
		if len(d.Products) == 0 || ctx.Err() != nil {
			continue
		}
		e, h := make([]interval, n), make([]interval, n)
		for i, asset := range d.Assets {
			e[i] = rows[side.Row].linear[asset].sub(exactly(end)).scale(sign)
			earlier := dot(func(t int) interval { return p.pairs[1+t].e[i] }, d.Products[s])
			h[i] = earlier.add(exactly(d.Products[sides+i][s]))
		}
		p.pairs = append(p.pairs, pair{e, h})
	}
	return p, provePSD(ctx, n, p.entry)
}

// s is an entry of S.
func (p *convex) s(i, j int) interval {
	i, j = max(i, j), min(i, j)
	q := p.q[p.Assets[i]][p.Assets[j]]
	switch {
	case i == j:
		return q.sub(exactly(p.Diagonal[i]))
	case len(p.Products) > 0:
		return q.sub(exactly(p.Products[len(p.Sides)+i][len(p.Sides)+j]))
	}
	return q
}

// entry is an entry of P. The plane comes last, so that fewer sums round at its size.
func (p *convex) entry(i, j int) interval {
	var sum interval
	for _, v := range slices.Backward(p.pairs) {
		sum = sum.add(v.e[i].mul(v.h[j]).add(v.h[i].mul(v.e[j])))
	}
	return p.s(i, j).sub(sum)
}

// tangent is that of xᵀPx at a point x̂.
type tangent struct {
	*convex
	point  *Point
	at     []int      // the positions of the point's assets
	ex, hx []interval // eᵀx̂ and hᵀx̂, by pair
	px     []interval // Px̂, where it is known
	known  []bool
	value  interval // x̂ᵀPx̂
}

// moveTo makes t the tangent of p at a point, unless it is that already.
func (t *tangent) moveTo(p *convex, point *Point) {
	if t.point == point {
		return
	}
	t.convex, t.point, t.ex, t.hx = p, point, t.ex[:0], t.hx[:0]
	t.at, _ = positions(point.Assets, p.Assets)
	clear(t.known)
	for _, v := range p.pairs {
		t.ex = append(t.ex, quickDot(func(k int) interval { return v.e[t.at[k]] }, point.Weights))
		t.hx = append(t.hx, quickDot(func(k int) interval { return v.h[t.at[k]] }, point.Weights))
	}
	t.value = dot(func(k int) interval { return t.gradient(t.at[k]) }, point.Weights)
}

// gradient is (Px̂)ᵢ.
func (t *tangent) gradient(i int) interval {
	if !t.known[i] {
		sum := quickDot(func(k int) interval { return t.s(i, t.at[k]) }, t.point.Weights)
		for k, v := range t.pairs {
			sum = sum.sub(t.hx[k].mul(v.e[i]).add(t.ex[k].mul(v.h[i])))
		}
		t.px[i], t.known[i] = sum, true
	}
	return t.px[i]
}
