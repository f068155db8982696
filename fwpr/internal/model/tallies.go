package model

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file adds a problem's choices to the semidefinite relaxation: a holding for each range
// that an asset may take, with their costs and tallies.

// part is the holding of one range.
type part struct {
	holding
	index int // of the range
}

// addRanges is addAsset for an asset with several allowed ranges.
func (m *momentModel) addRanges(i int) {
	c, kappa := m.data.Choices, m.kappa[i]
	allowed, last := c.Allowed[i], c.Allowed[i].Last()
	m.Block()
	var sum holding
	var moment conic.Expr
	for slot := allowed.First(); slot <= last; slot++ {
		if !allowed.Has(slot) {
			continue
		}
		r := i*c.Per + slot
		lower, upper := c.Lower[r], c.Upper[r]
		a := holding{y: conic.Const(1).Minus(sum.y)}
		if slot < last || !allowed.Held() {
			a.y = m.Local(1.0/(problem.MaxPer+1), 0, 1)
		}
		if upper-lower <= problem.RigidWidth*upper {
			a.x = a.y.Times(lower)
			m.NonNegative(a.y)
			moment = moment.Plus(square(kappa*lower), a.y)
		} else {
			start := lower + min((upper-lower)/2, 2*m.typical)
			a.x = m.Local(start*m.Start(a.y), 0, upper)
			m.NonNegative(a.x.Plus(-lower, a.y))
			m.NonNegative(a.y.Times(upper).Minus(a.x))
			moment = moment.Plus(1, m.epigraph(a.y, kappa*start, kappa*upper, a.x.Times(kappa)))
		}
		sum = holding{sum.x.Plus(1, a.x), sum.y.Plus(1, a.y)}
		m.parts = append(m.parts, part{a, r})
	}
	m.assets[i] = sum
	if !allowed.Held() {
		m.NonNegative(conic.Const(1).Minus(sum.y))
	}
	w := m.Local(2*m.Start(moment)+startMoment, 0, square(kappa*m.data.Upper[i])+1)
	m.w, m.diagonal = append(m.w, w), append(m.diagonal, m.NonNegative(w.Minus(moment)))
	m.Link(i, i, w)
	m.Link(i, len(m.kappa), sum.x.Times(kappa))
}

// tallySlack loosens each tally, which may otherwise leave no interior.
const tallySlack = 1e-6

// addChoices adds the costs, and the tallies other than the holdings.
func (m *momentModel) addChoices() {
	c := m.data.Choices
	each := func(a *problem.Affine, add func(coef float64, e conic.Expr)) {
		add(a.Constant, conic.Const(1))
		for _, p := range m.parts {
			if fixed := a.At(p.index, 0); fixed != 0 {
				add(fixed, p.y)
			}
			if a.Slope != nil {
				add(a.Slope[p.index], p.x)
			}
		}
	}
	each(&c.Cost, func(coef float64, e conic.Expr) { m.Cost(coef/m.unit, e) })
	for k := problem.Holdings + 1; k < len(c.Tallies); k++ {
		for _, side := range [...]struct{ sign, at float64 }{{1, c.Sides[k].Max}, {-1, c.Sides[k].Min}} {
			if math.IsInf(side.at, 0) {
				continue
			}
			row := m.Row(side.sign*side.at + tallySlack)
			each(&c.Tallies[k].Affine, func(coef float64, e conic.Expr) { m.Add(row, side.sign*coef, e) })
			m.Block()
			slack := m.Local(1, 0, float64(m.data.N()))
			m.NonNegative(slack)
			m.Add(row, 1, slack)
		}
	}
}
