package export

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// relative returns p.Excess(). Where that leaves benchmark weights b out of Q, the linear term and the constant gain
// −2Qb and bᵀQb, and the means of a fully invested problem lose μᵀb.
func relative(p *fwpr.Problem) *fwpr.Problem {
	c := *p.Excess()
	if b := c.BenchmarkWeights; len(b) > 0 {
		c.Linear, c.Mean = p.Times(b), slices.Clone(c.Mean)
		c.Constant += floats.Dot(b, c.Linear)
		floats.Scale(-2, c.Linear)
		floats.Add(c.Linear[:len(p.Linear)], p.Linear)
		if p.FullyInvested() {
			floats.AddConst(-floats.Dot(b, c.Mean), c.Mean)
		}
	}
	return &c
}

// equations returns an orthonormal basis of the budget and the limits whose min equals their max. Min has each side.
func equations(p *fwpr.Problem) (basis []fwpr.Limit) {
	const dependent = 1e-12 // what is left of such a row, as a share of its length
	budget := fwpr.Limit{Coefficients: slices.Repeat([]float64{1}, p.N()), Min: p.Sum().Min, Max: p.Sum().Max}
	for _, l := range append([]fwpr.Limit{budget}, p.Limits...) {
		a, side := slices.Clone(l.Coefficients), l.Min
		for _, earlier := range basis {
			share := floats.Dot(a, earlier.Coefficients)
			floats.AddScaled(a, -share, earlier.Coefficients)
			side -= share * earlier.Min
		}
		if length := floats.Norm(a, 2); l.Min == l.Max && length > dependent*floats.Norm(l.Coefficients, 2) {
			floats.Scale(1/length, a)
			basis = append(basis, fwpr.Limit{Coefficients: a, Min: side / length})
		}
	}
	return basis
}

// upperWeight returns u, cut to the most that the budget and the short positions leave. It may be +Inf.
func upperWeight(p *fwpr.Problem, i int) float64 {
	return min(p.Sum().Max+p.MaxShort, p.MaxWeight[i])
}
