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
	rows  []int // of q
	pairs []pair
}

// pair is 1 and −w, or a side's factor and the sum of what N multiplies it by.
type pair struct{ e, h []interval }

// newConvex checks d, given the rows of its part's first node.
func (m *model) newConvex(ctx context.Context, d *Decomposition, rows []row) (*convex, error) {
	n, sides := len(d.Assets), len(d.Sides)
	if !ascending(d.Assets, len(m.variables)) || !vector(d.Diagonal, n) || !vector(d.Plane, n) {
		return nil, errors.New("it needs ascending assets, each with a finite entry in diagonal and in plane")
	}
	if len(d.Products) > 0 && len(d.Products) != sides+n {
		return nil, fmt.Errorf("it has %d lists of products, and needs %d: one for each side and asset",
			len(d.Products), sides+n)
	}
	if err := m.validateFactors(d, rows); err != nil {
		return nil, err
	}
	stored, _ := positions(d.Assets, m.stored)
	p := &convex{d, m.q, stored, []pair{{slices.Repeat([]interval{exactly(1)}, n), make([]interval, n)}}}
	for i, w := range d.Plane {
		p.pairs[0].h[i] = exactly(-w)
	}
	for s := 0; s < sides && len(d.Products) > 0 && ctx.Err() == nil; s++ {
		r := &rows[d.Sides[s].Row]
		end, sign := r.end(d.Sides[s])
		share := exactly(end).sub(r.constant).mul(reciprocal(m.gross))
		e, h := make([]interval, n), make([]interval, n)
		for i, asset := range d.Assets {
			e[i] = r.linear[asset].sub(share).scale(sign * m.unit)
			earlier := dot(func(t int) interval { return p.pairs[1+t].e[i] }, d.Products[s])
			h[i] = earlier.add(exactly(d.Products[sides+i][s]))
		}
		p.pairs = append(p.pairs, pair{e, h})
	}
	return p, provePSD(ctx, n, p.entry)
}

// end is a side of the row, with the sign that makes row − end nonnegative.
func (r *row) end(side Side) (end, sign float64) {
	if side.Max {
		return r.sides.hi, -1
	}
	return r.sides.lo, 1
}

// validateFactors checks that each factor is linear, and that no product is negative once N multiplies it.
func (m *model) validateFactors(d *Decomposition, rows []row) error {
	sides := len(d.Sides)
	for s, side := range d.Sides {
		if side.Row == BudgetRow || !index(side.Row, len(rows)) || !rows[side.Row].isLinear() {
			return fmt.Errorf("side %d: row %d cannot be used: give a limit, or the return if trades are free",
				s, side.Row)
		}
		if end, _ := rows[side.Row].end(side); !finite(end) {
			return fmt.Errorf("side %d: that side of row %d is infinite", s, side.Row)
		}
	}
	equation := func(f int) bool { return f < sides && rows[d.Sides[f].Row].sides.lo == rows[d.Sides[f].Row].sides.hi }
	opposite := func(i, j int) bool {
		return j >= sides && m.variables[d.Assets[i-sides]].sign < 0 && d.Assets[i-sides] == d.Assets[j-sides]+m.n
	}
	for i, list := range d.Products {
		if !vector(list, i) {
			return fmt.Errorf("list %d of the products needs %d finite entries", i, i)
		}
		for j, entry := range list {
			if entry < 0 && !equation(i) && !equation(j) && !opposite(i, j) {
				return fmt.Errorf("list %d of the products: entry %d is negative, "+
					"which is allowed only where the product is always 0", i, j)
			}
		}
	}
	return nil
}

func (r *row) isLinear() bool { return r.linear != nil && r.turnover == 0 && r.traded == 0 }

// s is an entry of S.
func (p *convex) s(i, j int) interval {
	i, j = max(i, j), min(i, j)
	q := p.q[p.rows[i]][p.rows[j]]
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
