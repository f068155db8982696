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

// upperWeight returns u, cut to the most that the budget and the short positions leave. It may be +Inf.
func upperWeight(p *fwpr.Problem, i int) float64 {
	return min(p.Sum().Max+p.MaxShort, p.MaxWeight[i])
}
