package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sumRounding is the rounding in a sum of weights near 1.
const sumRounding = 1e-15

// Presolved returns an equivalent problem that has an interior, in the common cases where p's relaxation
// has none. Without an interior the multipliers are unbounded, and an interior-point method stalls early.
func (p *Problem) Presolved() *Problem {
	if p.Choices.Per > 1 || p.Gross > 0 {
		return p
	}
	forced := p.Clone()
	forced.Rows = nil
	for _, row := range p.Rows {
		if !forced.force(row.Coef, 0, 1) && !forced.force(row.Coef, row.Width, -1) {
			forced.Rows = append(forced.Rows, row)
		}
	}
	return forced.withRigidWeights()
}

// force reports whether sign·(coef·x − side) ≥ 0 is a forcing row: one that holds only where its left side is
// greatest. It then fixes the weights that this takes, in place, after which the budget implies the row.
func (p *Problem) force(coef []float64, side, sign float64) bool {
	if math.IsInf(side, 0) {
		return false
	}
	x, order, last := p.fill(func(i int) float64 { return sign * coef[i] })
	marginal, slack, terms := coef[last], -side, side
	for _, i := range order {
		slack, terms = slack+coef[i]*x[i], terms+math.Abs(coef[i])*x[i]
	}
	// The slack lets a weight move by slack/|its coefficient − marginal|.
	slack = math.Abs(slack) + sumRounding*terms
	canMove := func(i int) bool { return coef[i] != marginal && slack > NegligibleWeight*math.Abs(coef[i]-marginal) }
	if slack > FeasibleViolation || slices.ContainsFunc(order, canMove) {
		return false
	}
	for _, i := range order {
		if coef[i] != marginal {
			p.fix(i, x[i])
		}
	}
	return true
}

// fix gives an asset with one range a weight, in place.
func (p *Problem) fix(i int, weight float64) {
	c := p.Choices
	c.Lower[i], c.Upper[i], p.Lower[i], p.Upper[i] = weight, weight, weight, weight
	c.Allowed[i] = Out
	if weight > 0 {
		c.Allowed[i] = Only(0)
	}
}

// withRigidWeights sets l = u where the count leaves the weights no room. If the K largest u sum to just the budget, as
// with ten holdings of at most a tenth, then x = u·y at every relaxed point. Likewise
// x = l·y if the least number of holdings takes the whole budget.
func (p *Problem) withRigidWeights() *Problem {
	lower, upper := Pick(p.Lower, p.Holdable()), Pick(p.Upper, p.Holdable())
	slices.Sort(lower)
	slices.Sort(upper)
	rigid, weights := *p.Choices, upper
	switch {
	case len(upper) == 0 || p.MinCount > len(upper):
		return p
	case floats.Sum(upper[max(0, len(upper)-p.MaxCount):]) <= p.Budget+sumRounding:
		rigid.Lower = p.Upper
	case floats.Sum(lower[:p.MinCount]) >= p.Budget-sumRounding && lower[0] > 0:
		rigid.Upper, weights = p.Lower, lower
	default:
		return p
	}
	p = p.WithChoices(&rigid)
	if weights[0] == weights[len(weights)-1] { // the budget then fixes Σy
		return p.WithHoldings(0, p.N())
	}
	return p
}

// RigidWidth is the relative width of [l, u] that counts as none.
const RigidWidth = 1e-12

// Rigid reports whether l = u. Then x = l·y is substituted, because two opposite
// inequalities would leave no interior.
func Rigid(lower, upper float64) bool { return upper-lower <= RigidWidth*max(upper, -lower) }

// Rigid reports whether an asset has only one weight if it is held.
func (p *Problem) Rigid(i int) bool { return Rigid(p.Lower[i], p.Upper[i]) }

// Rigid reports whether a range has only one weight.
func (r *Ranges) Rigid(at int) bool { return Rigid(r.Lower[at], r.Upper[at]) }
