package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// subproblem is what one tree solves: the problem above a least return, in the scales that the search works in.
// Its objective is the variance less slope times the return, of which all but xᵀQx is the Cost of its choices.
type subproblem struct {
	*problem.Problem
	// unit is the size of a typical objective. Every value in this package is
	// divided by it.
	unit float64
	// scale is the largest variance, in Q's own units.
	scale  float64
	groups []group
	legs   [][2]int

	// own is the part of that Cost which belongs to the variance: the problem's linear term, fixed costs and constant.
	own   problem.Affine
	slope float64
	// spread is a typical difference between two returns.
	spread float64

	// recorder is nil unless a proof is wanted.
	recorder *recorder
}

// asItStands returns the subproblem of least variance, with no further least return and no tightening.
func asItStands(d *problem.Problem) *subproblem {
	return &subproblem{
		Problem: d, unit: d.Unit(), scale: d.Scale(), legs: d.Legs(), own: d.Choices.Cost, spread: d.Return.Spread(),
	}
}

// newSubproblem returns that of the least variance with a return of at least floor. It records its proof if
// format is not nil.
func newSubproblem(whole *problem.Problem, floor float64, format *Format) *subproblem {
	p := asItStands(whole.WithReturnAbove(floor))
	if format != nil {
		root := new(proof)
		p.recorder = &recorder{Format: format, root: root, rest: root}
	}
	p.tighten()
	p.unit, p.scale = p.Unit(), p.Scale()
	return p
}

// withSlope returns the subproblem for another slope.
func (p subproblem) withSlope(slope float64) *subproblem {
	if slope > 0 {
		choices := *p.Choices
		choices.Cost = p.Return.Times(-slope, len(choices.Lower))
		choices.Cost.Add(1, &p.own)
		p.Problem, p.slope, p.unit = p.WithChoices(&choices), slope, max(p.unit, problem.CostShare*slope*p.spread)
	}
	return &p
}

// negligibleShift is the shift, as a share of the largest variance, whose cost
// cannot keep a proof from closing.
const negligibleShift = problem.ZeroLevel / 10

// indefinite reports whether rounding has left Q with a negative eigenvalue that
// matters.
func (p *subproblem) indefinite() bool { return p.Shift > negligibleShift*p.scale }

// simple reports whether the problem has buy-in thresholds and a number of holdings, and no other choices.
func (p *subproblem) simple() bool { return p.Choices.Per == 1 && len(p.Choices.Tallies) == 1 }

// hasCosts reports whether the objective has more terms than xᵀQx.
func (p *subproblem) hasCosts() bool {
	c := &p.Choices.Cost
	return c.Slope != nil || c.Fixed != nil
}

// convex reports whether the choices exclude nothing.
func (p *subproblem) convex() bool {
	unlimited := p.simple() && p.legs == nil && p.MaxCount == p.N()
	return unlimited && slices.Max(p.Lower) == 0 && !slices.ContainsFunc(p.Choices.Cost.Fixed, positive)
}

func positive(v float64) bool { return v > 0 }

// floor returns a bound that needs no solve. The variance is 0, less Q's rounding, and the whole
// budget goes where the cost's slope is least.
func (p *subproblem) floor() bound {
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
	budget -= p.ShiftCost(p.Shift) / p.Budget
	if math.IsInf(budget, 1) {
		budget = 0 // no asset can be held
	}
	return bound{(value + budget*p.Budget) / p.unit, p.floorProof(budget)}
}

// ceilingMargin takes a value safely above the objective of every portfolio.
const ceilingMargin = 0.01

// ceiling returns such a value.
func (p *subproblem) ceiling() float64 {
	variance, cost := p.Budget*p.Budget*max(p.Largest(), p.scale), 0.0
	if p.slope > 0 {
		cost = -p.slope * p.Return.Lowest
	}
	cost += p.own.Constant
	variance += p.Budget*floats.Norm(p.own.Slope, math.Inf(1)) + floats.Sum(p.own.Fixed)
	return (variance + cost + ceilingMargin*(variance+math.Abs(cost))) / p.unit
}

// on returns the problem on the given assets, within a region of them.
func (p *subproblem) on(assets []int, region problem.Region) *problem.Problem {
	return p.On(assets, &problem.Choices{Ranges: p.Choices.On(assets), Region: region})
}

// region returns the whole problem's region, on the given assets.
func (p *subproblem) region(assets []int) problem.Region {
	sides := slices.Clone(p.Choices.Sides)
	sides[problem.Holdings].Max = min(sides[problem.Holdings].Max, float64(len(assets)))
	return problem.Region{Allowed: problem.Pick(p.Choices.Allowed, assets), Sides: sides}
}

// resize returns v with length n and unspecified values.
func resize[T any](v []T, n int) []T { return slices.Grow(v[:0], n)[:n] }
