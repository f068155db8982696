package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// countSlack is how far rounding may take Σ xᵢ/uᵢ above K.
const countSlack = 1e-11

// Holdable returns the assets that can be held with a positive weight.
func (p *Problem) Holdable() []int {
	return slices.DeleteFunc(Indices(p.N()), func(i int) bool { return p.Upper[i] == 0 })
}

// fill returns the weights of the greatest total worth, with y relaxed and under the budget alone. The assets take
// their shares in the order of their worth. Those before the last that gets one are at their greatest weights, and
// those after it at their least.
func (p *Problem) fill(worth func(i int) float64) (x []float64, order []int, last int) {
	x, order = make([]float64, p.N()), p.Holdable()
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(worth(j), worth(i)) })
	budget := p.Budget
	for _, i := range order {
		if p.Held(i) {
			x[i], budget = p.Lower[i], budget-p.Lower[i]
		}
	}
	for _, i := range order {
		if budget > sumRounding {
			added := min(budget, p.Upper[i]-x[i])
			x[i], budget, last = x[i]+added, budget-added, i
		}
	}
	return x, order, last
}

// Highest returns the maximum of mean·x with y relaxed and without the rows, given that the budget can be met. The
// limit on holdings then reads Σ xᵢ/uᵢ ≤ K. The maximum is the Lagrangian's at the least price that keeps to that.
func (p *Problem) Highest(mean []float64) float64 {
	lagrangian := func(price float64) (value float64, within bool) {
		x, order, _ := p.fill(func(i int) float64 { return mean[i] - price/p.Upper[i] })
		room := float64(p.MaxCount)
		for _, i := range order {
			room -= x[i] / p.Upper[i]
		}
		return floats.Dot(mean, x) + price*max(0, room), room >= -countSlack
	}
	if value, within := lagrangian(0); within {
		return value
	}
	const aboveAnyPrice, bisections = 1e15, 120 // the price is in units of the largest mean
	low, high := 0.0, aboveAnyPrice*floats.Norm(mean, math.Inf(1))
	for range bisections {
		middle := (low + high) / 2
		if _, within := lagrangian(middle); within {
			high = middle
		} else {
			low = middle
		}
	}
	value, _ := lagrangian(high)
	return value
}
