package model

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sumRounding is the rounding in a sum of weights near 1.
const sumRounding = 1e-15

// presolved returns an equivalent problem that has an interior, in the two common cases
// where d's relaxation has none. Without an interior the multipliers are unbounded, and
// an interior-point method stalls early.
func (d *Data) presolved() *Data {
	if d.Choices != nil && d.Choices.Per > 1 {
		return d
	}
	return d.withoutForcingRows().withRigidWeights()
}

// withoutForcingRows replaces each row that has no positive coefficient, as at the
// highest return, by u = 0 for the assets that it excludes.
func (d *Data) withoutForcingRows() *Data {
	forced := *d
	forced.Rows, forced.Lower, forced.Upper = nil, slices.Clone(d.Lower), slices.Clone(d.Upper)
	for _, row := range d.Rows {
		if floats.Max(row.Coef) != 0 {
			forced.Rows = append(forced.Rows, row)
			continue
		}
		for i, c := range row.Coef {
			if c < 0 {
				forced.Lower[i], forced.Upper[i] = 0, 0
			}
		}
	}
	return &forced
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
