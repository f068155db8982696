package search

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// problem is the data with the scales that the search works in. Its objective is the variance less
// slope times the return, which is the Cost of its choices.
type problem struct {
	*model.Data
	// unit is the size of a typical objective. Every value in this package is
	// divided by it.
	unit float64
	// scale is the largest variance, in Q's own units.
	scale  float64
	groups []group

	slope float64
	// returns is the return by range. spread is a typical difference between two returns, and no
	// portfolio's is below lowestReturn.
	returns              model.Affine
	spread, lowestReturn float64

	// recorder is nil unless a proof is wanted.
	recorder *recorder
}

// newProblem takes buy-in thresholds for the choices of a d that has none.
func newProblem(d *model.Data) *problem {
	if d.Choices == nil {
		d = d.WithChoices(d.Thresholds())
	}
	return &problem{Data: d, unit: d.Unit(), scale: d.Scale()}
}

// costShare is the least unit, as a share of what the return adds to the objective.
const costShare = 1e-2

// withSlope returns the problem for another slope.
func (p problem) withSlope(slope float64) *problem {
	if slope > 0 {
		choices := *p.Choices
		choices.Cost = p.returns.Times(-slope, len(choices.Lower))
		p.Data, p.slope, p.unit = p.WithChoices(&choices), slope, max(p.unit, costShare*slope*p.spread)
	}
	return &p
}

// negligibleShift is the shift, as a share of the largest variance, whose cost
// cannot keep a proof from closing.
const negligibleShift = model.ZeroLevel / 10

// indefinite reports whether rounding has left Q with a negative eigenvalue that
// matters.
func (p *problem) indefinite() bool { return p.Shift > negligibleShift*p.scale }

// simple reports whether the problem has buy-in thresholds and a number of holdings, and no other choices.
func (p *problem) simple() bool { return p.Choices.Per == 1 && len(p.Choices.Tallies) == 1 }

// convex reports whether the choices exclude nothing.
func (p *problem) convex() bool {
	return p.simple() && p.MaxCount == p.N() && slices.Max(p.Lower) == 0 && !slices.ContainsFunc(p.Choices.Cost.Fixed, positive)
}

func positive(v float64) bool { return v > 0 }

// floor returns a bound that needs no solve. The variance is 0, less Q's rounding, and the whole
// budget goes where the cost's slope is least.
func (p *problem) floor() bound {
	c, budget, value := p.Choices, math.Inf(1), p.Choices.Cost.Constant
	for i, allowed := range c.Allowed {
		var fixed float64
		for slot := range c.Per {
			if r := i*c.Per + slot; allowed.Has(slot) {
				fixed, budget = min(fixed, c.Cost.At(r, 0)), min(budget, c.Cost.At(r, 1)-c.Cost.At(r, 0))
			}
		}
		value += fixed
	}
	if budget -= p.ShiftCost(p.Shift); math.IsInf(budget, 1) {
		budget = 0 // no asset can be held
	}
	return bound{(value + budget) / p.unit, p.floorProof(budget)}
}

// ceilingMargin takes a value safely above the objective of every portfolio.
const ceilingMargin = 0.01

// ceiling returns such a value.
func (p *problem) ceiling() float64 {
	variance, cost := max(p.Largest(), p.scale), 0.0
	if p.slope > 0 {
		cost = -p.slope * p.lowestReturn
	}
	return (variance + cost + ceilingMargin*(variance+math.Abs(cost))) / p.unit
}

// restrict returns Q and the rows on the given assets.
func (p *problem) restrict(assets []int) model.Data {
	n := len(assets)
	d := model.Data{Q: dense.Square(n, make([]float64, n*n))}
	for _, r := range p.Rows {
		d.Rows = append(d.Rows, r.On(assets))
	}
	for i, asset := range assets {
		row, from := d.Q.Row(i), p.Q.Row(asset)
		for j, other := range assets {
			row[j] = from[other]
		}
	}
	return d
}

// on returns the problem on the given assets, within a region of them.
func (p *problem) on(assets []int, region model.Region) *model.Data {
	return p.restrict(assets).WithChoices(&model.Choices{Ranges: p.Choices.On(assets), Region: region})
}

// region returns the whole problem's region, on the given assets.
func (p *problem) region(assets []int) model.Region {
	sides := slices.Clone(p.Choices.Sides)
	sides[model.Holdings].Max = min(sides[model.Holdings].Max, float64(len(assets)))
	return model.Region{Allowed: model.Pick(p.Choices.Allowed, assets), Sides: sides}
}

// resize returns v with length n and unspecified values.
func resize[T any](v []T, n int) []T {
	if cap(v) < n {
		return make([]T, n)
	}
	return v[:n]
}
