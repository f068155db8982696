package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// countSlack is how far rounding may take Σ xᵢ/uᵢ above K.
const countSlack = 1e-11

// Highest returns the maximum of mean·x with y relaxed and without the rows, given
// that the budget can be met. The limit on holdings then reads Σ xᵢ/uᵢ ≤ K; it is priced
// by a multiplier, for which filling the budget greedily is optimal.
func (p *Problem) Highest(mean []float64) float64 {
	var order []int
	for i, u := range p.Upper {
		if u > 0 {
			order = append(order, i)
		}
	}
	fill := func(price float64) (value, excess float64) {
		worth := func(i int) float64 { return mean[i] - price/p.Upper[i] }
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(worth(j), worth(i)) })
		budget := p.Budget
		for _, i := range order {
			x := min(budget, p.Upper[i])
			value += mean[i] * x
			excess += x / p.Upper[i]
			budget -= x
		}
		return value, excess - float64(p.MaxCount)
	}
	value, excess := fill(0)
	if excess <= countSlack {
		return value
	}
	// The optimum mixes the fills on the two sides of the right price.
	const aboveAnyPrice = 1e15 // in units of the largest mean
	low, high := 0.0, aboveAnyPrice*floats.Norm(mean, math.Inf(1))+math.SmallestNonzeroFloat64
	within, room := fill(high)
	for range 120 {
		mid := (low + high) / 2
		if v, e := fill(mid); e > countSlack {
			low, value, excess = mid, v, e
		} else {
			high, within, room = mid, v, e
		}
	}
	if room >= 0 {
		return within
	}
	return within + (value-within)*room/(room-excess)
}
