package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Row is a linear constraint in homogeneous form, 0 ≤ Coef·x ≤ Width. Because
// Σx is fixed, a right-hand side can be moved into the coefficients, and the row then
// scales well whatever the units of the data. The return constraint is such a
// row, and so is each of a problem's limits.
type Row struct {
	// Coef has no entry above 1 in magnitude, but for outliers.
	Coef []float64
	// Width is 0 for an equation and +Inf for a one-sided row.
	Width float64
	Origin
}

// Origin ties a row or a tally to the constraint that it stands for, whose value a·x
// it has as Scale·(a·x − Side·Σx).
type Origin struct {
	// Source is the caller's number for the constraint.
	Source      int
	Scale, Side float64
}

const (
	// SameCoefficient is the relative distance within which a coefficient counts as
	// equal to a right-hand side, so that rounding in either cannot exclude an asset.
	SameCoefficient = 1e-12
	// outlierFactor is how many times a typical coefficient an outlier exceeds.
	outlierFactor = 1e3
)

// NewRow returns the row for a·x ∈ sides, and false if that holds for all x ≥ 0 that meet the budget.
func (p *Problem) NewRow(source int, a []float64, sides Interval) (Row, bool) {
	low, high := sides.Min/p.Budget, sides.Max/p.Budget
	below := floats.Min(a) < low-SameCoefficient*math.Abs(low)
	above := floats.Max(a) > high+SameCoefficient*math.Abs(high)
	side, sign, width := low, 1.0, math.Inf(1)
	switch {
	case below && above:
		width = sides.Max - sides.Min
	case above:
		side, sign = high, -1
	case !below:
		return Row{}, false
	}
	r := Row{Coef: make([]float64, len(a)), Width: width, Origin: Origin{source, sign, side}}
	for i, v := range a {
		if math.Abs(v-side) > SameCoefficient*math.Abs(side) {
			r.Coef[i] = sign * (v - side)
		}
	}
	r.normalise()
	if r.Width <= SameCoefficient {
		r.Width = 0
	}
	return r, true
}

// normalise scales the row in place, so that its largest coefficient but for outliers is 1.
// Tolerances on the row are then small beside the value of any portfolio that it binds.
func (r *Row) normalise() {
	var sizes []float64
	for _, c := range r.Coef {
		if c != 0 {
			sizes = append(sizes, math.Abs(c))
		}
	}
	if sizes == nil {
		return
	}
	size := slices.Max(sizes)
	if size > outlierFactor*slices.Min(sizes) {
		// Where the row binds, its positive terms balance its negative ones.
		typical := median(sizes)
		if low, high := floats.Min(r.Coef), floats.Max(r.Coef); low < 0 && high > 0 {
			typical = min(typical, -low, high)
		}
		ordinary := slices.DeleteFunc(sizes, func(v float64) bool { return v > outlierFactor*typical })
		// The side's own rounding must stay within those tolerances.
		size = min(size, max(slices.Max(ordinary), math.Abs(r.Side*r.Scale)/outlierFactor))
	}
	for i := range r.Coef {
		r.Coef[i] /= size
	}
	r.Width, r.Scale = r.Width/size, r.Scale/size
}

// Unscaled returns the row in the units of its constraint. It takes over r's storage.
func (r Row) Unscaled() Row {
	size := 1 / math.Abs(r.Scale)
	floats.Scale(size, r.Coef)
	r.Width, r.Scale = size*r.Width, math.Copysign(1, r.Scale)
	return r
}

// On returns the row for some assets.
func (r Row) On(assets []int) Row {
	r.Coef = Pick(r.Coef, assets)
	return r
}

// CanBind reports whether some x ≥ 0 that meets the budget breaks a row.
func (p *Problem) CanBind(r Row) bool {
	return floats.Min(r.Coef) < 0 || p.Budget*floats.Max(r.Coef) > r.Width
}

// Violation returns how far the value of Coef·x lies outside the row's range.
func (r Row) Violation(value float64) float64 { return max(0, -value, value-r.Width) }
