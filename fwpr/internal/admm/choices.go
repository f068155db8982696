package admm

import (
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file projects all the assets' (x, Wᵢᵢ) on the set that their choices allow, with the
// choices' costs added to the distance. With prices on the tallies the assets are independent,
// and a dual ascent finds those prices.

// tallyTolerance is the error in a tally that ends the ascent. Its last trial serves as the projection, and the next
// goes on from there.
const tallyTolerance = 1e-5

// projection is the set of all assets, with the point to project.
type projection struct {
	*problem.Choices
	scale []float64 // of each weight
	// The distance is weight·‖x − x0‖² + ‖w − w0‖², and the costs count 2·costWeight times.
	x0, w0             []float64
	weight, costWeight float64

	prices *model.Prices
	priced problem.Affine

	points []moments
	cost   float64 // of the points
}

// Relevant returns the gain from closing an error of tallyTolerance in the holdings.
func (p *projection) Relevant(float64) float64 {
	return tallyTolerance * tallyTolerance * p.prices.Metric[0]
}

// At sets the points for the given prices, and returns half the priced distance.
func (p *projection) At(prices, values []float64) (minimum float64, enough bool) {
	clear(p.priced.Slope)
	clear(p.priced.Fixed)
	p.priced.Add(p.costWeight, &p.Cost)
	for k, price := range prices {
		p.priced.Add(price, &p.Tallies[k].Affine)
		values[k] = p.Tallies[k].Constant
		minimum += price * (values[k] - p.Sides[k].Side(price))
	}
	p.cost = p.Cost.Constant
	for i := range p.points {
		lottery, distance := p.nearest(i)
		minimum += distance / 2
		if lottery.To == problem.OutSlot {
			continue
		}
		lottery.Low, lottery.High = lottery.Low/p.scale[i], lottery.High/p.scale[i]
		p.cost += lottery.Mean(&p.Cost, i*p.Per)
		for k := range values {
			values[k] += lottery.Mean(&p.Tallies[k].Affine, i*p.Per)
		}
	}
	return minimum, false
}

// nearest sets the point of asset i, and returns its lottery in scaled weights and its priced distance.
func (p *projection) nearest(i int) (lottery model.Lottery, distance float64) {
	allowed, x0, w0, scale := p.Allowed[i], p.x0[i], p.w0[i], p.scale[i]
	var arcs [problem.MaxPer]model.Arc
	for slot := range p.Per {
		r := i*p.Per + slot
		arcs[slot] = model.Arc{
			Lower: scale * p.Lower[r], Upper: scale * p.Upper[r],
			Slope: p.priced.Slope[r] / scale, Fixed: p.priced.Fixed[r],
		}
	}
	if !(allowed &^ problem.Out).Decided() {
		p.points[i], lottery, distance = nearestOfRanges(x0, w0, p.weight, arcs[:p.Per], allowed)
		return lottery, distance
	}
	var arc model.Arc
	if allowed != problem.Out {
		arc = arcs[allowed.First()]
	}
	m := asset{arc.Lower, arc.Upper, allowed.Held()}.nearest(x0-arc.Slope/p.weight, w0, p.weight, arc.Fixed)
	p.points[i] = m
	lottery = model.Lottery{From: problem.OutSlot, To: problem.OutSlot}
	if m.y > 0 {
		lottery.To, lottery.High, lottery.Share = allowed.First(), m.x/m.y, m.y
	}
	return lottery, p.weight*(m.x-x0)*(m.x-x0) + (m.w-w0)*(m.w-w0) + 2*(arc.Slope*m.x+arc.Fixed*m.y)
}
