package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// HighestReturn returns the maximum of μᵀx with y relaxed, given that the
// budget can be met. The limit on holdings then reads Σ xᵢ/uᵢ ≤ K; it is priced
// by a multiplier, for which filling the budget greedily is optimal.
func (d *Data) HighestReturn() float64 {
	var order []int
	for i, u := range d.Upper {
		if u > 0 {
			order = append(order, i)
		}
	}
	fill := func(price float64) (value, excess float64) {
		worth := func(i int) float64 { return d.Mean[i] - price/d.Upper[i] }
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(worth(j), worth(i)) })
		budget := 1.0
		for _, i := range order {
			x := min(budget, d.Upper[i])
			value, excess, budget = value+d.Mean[i]*x, excess+x/d.Upper[i], budget-x
		}
		return value, excess - float64(d.MaxCount)
	}
	const slack = 1e-11
	value, excess := fill(0)
	if excess <= slack {
		return value
	}
	// The optimum mixes the fills on the two sides of the right price.
	low, high := 0.0, 1e15*floats.Norm(d.Mean, math.Inf(1))+1e-200
	within, room := fill(high)
	for range 120 {
		mid := (low + high) / 2
		if v, e := fill(mid); e > slack {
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
