package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Goal is what a search aims at. The zero value is the least variance V, and r is the return.
type Goal struct {
	Kind GoalKind
	// RiskAversion is γ, MaxVariance is σ² and RiskFree is r₀.
	RiskAversion, MaxVariance, RiskFree float64
}

// GoalKind is a kind of goal.
type GoalKind uint8

// The kinds of goal.
const (
	LeastVariance GoalKind = iota
	MostUtility            // r − γV/2
	MostReturn             // r, with V ≤ σ²
	BestRatio              // (r − r₀)/√V
)

// Return is a portfolio's expected return.
type Return struct {
	// Affine is the return net of costs, by range, and Mean is μ by asset.
	Affine
	Mean []float64
	// Costs is the size of the rates of cost. If it is 0, the return is μᵀx + Constant.
	Costs float64
	// No portfolio's return is below Lowest or above Highest. Required is the least that is allowed.
	Lowest, Highest, Required float64
	// Source is the caller's number for the constraint on the return.
	Source int
}

// LinearReturn returns mean·x + offset, for one range an asset, with no least value required.
func (p *Problem) LinearReturn(source int, mean []float64, offset float64) Return {
	return Return{
		Affine: Affine{Slope: mean, Constant: offset}, Mean: mean, Required: math.Inf(-1), Source: source,
		Lowest: p.Budget*floats.Min(mean) + offset, Highest: p.Budget*floats.Max(mean) + offset,
	}
}

// Spread returns the size of the differences among the means that matter. A very low mean does not
// count, since few portfolios hold it.
func (r *Return) Spread() float64 {
	sorted := slices.Sorted(slices.Values(r.Mean))
	highest := sorted[len(sorted)-1]
	return cmp.Or(highest-sorted[len(sorted)/2], highest-sorted[0], math.Abs(highest), 1)
}

// WithReturnAbove returns the problem with the constraint that the return is at least floor. That is
// its first row if the return is linear, and otherwise its last tally.
func (p Problem) WithReturnAbove(floor float64) *Problem {
	r := &p.Return
	r.Lowest = max(r.Lowest, floor)
	if r.Costs == 0 || math.IsInf(floor, -1) {
		if row, binds := p.NewRow(r.Source, r.Mean, Interval{floor - r.Constant, math.Inf(1)}); binds {
			p.Rows = append([]Row{row}, p.Rows...)
		}
		return &p
	}
	origin := Origin{Source: r.Source, Scale: 1 / (r.Spread() + r.Costs), Side: floor / p.Budget}
	excess := r.Times(origin.Scale, len(p.Choices.Lower))
	floats.AddConst(-origin.Scale*origin.Side, excess.Slope)
	return p.WithTally(Tally{excess, origin}, Interval{0, math.Inf(1)})
}
