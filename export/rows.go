package export

import (
	"math"

	"github.com/perspective/perspective/fwpr"
)

// row is a linear constraint on the weights, with the name that it has in a file.
type row struct {
	id string
	fwpr.Limit
}

// linearRows lists the return constraint and then the problem's limits.
func linearRows(p *fwpr.Problem) []row {
	rows := []row{{"mean", fwpr.Limit{Coefficients: p.Mean, Min: p.RequiredReturn(), Max: math.Inf(1)}}}
	for k, l := range p.Limits {
		rows = append(rows, row{name("limit", k), l})
	}
	return rows
}

// upperWeight returns u, cut to the most that the budget and the short positions leave. It may be +Inf.
func upperWeight(p *fwpr.Problem, i int) float64 { return min(p.Sum().Max+p.MaxShort, p.MaxWeight[i]) }
