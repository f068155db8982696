package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file adds a problem's choices to a relaxation: a holding for each range that an asset may take, with
// their costs and tallies.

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
		if c.Rigid(r) {
			a.x = a.y.Times(lower)
			m.addPart(part{a, r})
			moment = moment.Plus(square(kappa*lower), a.y)
		} else {
			start := m.startIn(lower, upper)
			a.x = m.Local(start*m.Start(a.y), 0, upper)
			m.addPart(part{a, r})
			moment = moment.Plus(1, m.epigraph(a.y, kappa*start, kappa*upper, a.x.Times(kappa)))
		}
		sum = holding{sum.x.Plus(1, a.x), sum.y.Plus(1, a.y)}
	}
	m.assets[i] = sum
	if !allowed.Held() {
		m.NonNegative(conic.Const(1).Minus(sum.y))
	}
	w := m.Local(2*m.Start(moment)+startMoment, 0, square(kappa*m.data.Upper[i])+1)
	m.w[i], m.diagonal[i] = w, m.NonNegative(w.Minus(moment))
	m.link(i, i, w)
	m.link(i, len(m.kappa), sum.x.Times(kappa))
}

// addSides divides an asset of either sign into its short and its long part. Only the costs and the tallies
// read them, and the perspectives are those of the whole weight.
func (p *constraints) addSides(i int) {
	c, a := p.choices, p.assets[i]
	own, rest := i*c.Per, i*c.Per+1 // the first gets variables, and the second is what that leaves
	if c.Rigid(rest) {
		own, rest = rest, own
	}
	var side holding
	if c.Rigid(rest) { // both are, so x and y decide
		side.y = a.x.Plus(-c.Lower[rest], a.y).Times(1 / (c.Lower[own] - c.Lower[rest]))
	} else {
		side.y = p.Local(p.Start(a.y)/2, 0, 1)
	}
	side.x = side.y.Times(c.Lower[own])
	if !c.Rigid(own) {
		side.x = p.Local(p.Start(side.y)*p.startIn(c.Lower[own], c.Upper[own]), c.Lower[own], 0)
	}
	p.addPart(part{side, own})
	p.addPart(part{a.minus(side), rest})
}

// addPart keeps a part's weight in its range.
func (p *constraints) addPart(a part) {
	p.inRange(a.holding, p.choices.Lower[a.index], p.choices.Upper[a.index])
	p.parts = append(p.parts, a)
}

// eachTerm visits the terms of a function of the ranges.
func (p *constraints) eachTerm(a *problem.Affine, visit func(coef float64, e conic.Expr)) {
	visit(a.Constant, conic.Const(1))
	for _, part := range p.parts {
		if fixed := a.At(part.index, 0); fixed != 0 {
			visit(fixed, part.y)
		}
		if a.Slope != nil {
			visit(a.Slope[part.index], part.x)
		}
	}
}

// tallySlack loosens a tally, which may otherwise leave no interior.
const tallySlack = 1e-6

// addTallies adds the tallies other than the holdings, and returns their rows. Free weights have their linear
// constraints here, and those are met exactly.
func (p *constraints) addTallies() (rows []conic.Row) {
	d := p.data
	for k := problem.Holdings + 1; k < len(p.choices.Tallies); k++ {
		tally, sides := &p.choices.Tallies[k].Affine, p.choices.Sides[k]
		for _, side := range [...]struct{ sign, at float64 }{{1, sides.Max}, {-1, sides.Min}} {
			if math.IsInf(side.at, 0) || p.implied[p.choices.Tallies[k].Source] {
				continue
			}
			loosening, most := tallySlack, float64(d.N())
			if d.Gross > 0 && tally.Slope != nil {
				loosening, most = 0, math.Abs(side.at)+d.Gross*floats.Norm(tally.Slope, math.Inf(1))
			}
			row := p.Row(side.sign*side.at + loosening)
			p.eachTerm(tally, func(coef float64, e conic.Expr) { p.Add(row, side.sign*coef, e) })
			rows = append(rows, row)
			if sides.Min == sides.Max+loosening {
				break
			}
			p.addSlack(row, 1, 1, most)
		}
	}
	return rows
}
