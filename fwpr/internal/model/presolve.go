package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sumRounding is the rounding in a sum of weights near 1.
const sumRounding = 1e-15

// presolved returns an equivalent problem that has an interior, in the common cases where d's relaxation
// has none. Without an interior the multipliers are unbounded, and an interior-point method stalls early.
func (d *Data) presolved() *Data {
	choices := d.Choices
	if choices == nil {
		choices = d.Thresholds()
	} else if choices.Per > 1 {
		return d
	}
	p := *d
	p.Choices = &Choices{choices.Ranges, Region{slices.Clone(choices.Allowed), choices.Sides}}
	p.Rows, p.Lower, p.Upper = nil, slices.Clone(d.Lower), slices.Clone(d.Upper)
	for _, row := range d.Rows {
		if !p.force(row.Coef, 0, 1) && !p.force(row.Coef, row.Width, -1) {
			p.Rows = append(p.Rows, row)
		}
	}
	return p.withRigidWeights()
}

// force reports whether sign·(coef·x − side) ≥ 0 is a forcing row: one that holds only where its left side is
// greatest. It then fixes the weights that this takes, after which the budget implies the row.
//
// The greatest value fills the budget in the order of the coefficients. The assets before the last one
// that gets a share are at their greatest weights, and those after it at their least.
func (d *Data) force(coef []float64, side, sign float64) bool {
	if math.IsInf(side, 0) {
		return false
	}
	order := slices.DeleteFunc(Indices(d.N()), func(i int) bool { return d.Upper[i] == 0 })
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(sign*coef[j], sign*coef[i]) })
	x, budget := make([]float64, d.N()), 1.0
	for _, i := range order {
		if d.Held(i) {
			x[i], budget = d.Lower[i], budget-d.Lower[i]
		}
	}
	var marginal float64
	slack, terms := -side, side
	for _, i := range order {
		if budget > sumRounding {
			added := min(budget, d.Upper[i]-x[i])
			x[i], budget, marginal = x[i]+added, budget-added, coef[i]
		}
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
			d.Lower[i], d.Upper[i], d.Choices.Allowed[i] = x[i], x[i], Only(0)
		}
		if d.Upper[i] == 0 {
			d.Choices.Allowed[i] = Out
		}
	}
	return true
}

// withRigidWeights sets l = u where the count leaves the weights no room. If the K largest u sum to just 1, as
// with ten holdings of at most a tenth, then x = u·y at every relaxed point. Likewise
// x = l·y if the least number of holdings takes the whole budget.
func (d *Data) withRigidWeights() *Data {
	var lower, upper []float64 // of the assets that can be held, in ascending order
	for i, u := range d.Upper {
		if u > 0 {
			lower, upper = append(lower, d.Lower[i]), append(upper, u)
		}
	}
	slices.Sort(lower)
	slices.Sort(upper)
	rigid, weights := *d, upper
	switch {
	case len(upper) == 0 || d.MinCount > len(upper):
		return d
	case floats.Sum(upper[max(0, len(upper)-d.MaxCount):]) <= 1+sumRounding:
		rigid.Lower = d.Upper
	case floats.Sum(lower[:d.MinCount]) >= 1-sumRounding && lower[0] > 0:
		rigid.Upper, weights = d.Lower, lower
	default:
		return d
	}
	if weights[0] == weights[len(weights)-1] { // the budget then fixes Σy
		rigid.MinCount, rigid.MaxCount = 0, d.N()
	}
	return &rigid
}
