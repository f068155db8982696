package fwpr_test

import (
	"cmp"
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// bruteForce returns the optimum, or +Inf if there is no portfolio.
func bruteForce(p *fwpr.Problem) float64 {
	b := bruteforce.Problem{
		Q:        p.Covariance,
		Lower:    p.MinWeight,
		Upper:    p.MaxWeight,
		MinCount: p.MinAssets,
		MaxCount: cmp.Or(p.MaxAssets, p.N()),
		Rows:     []bruteforce.Row{{Coef: p.Mean, Min: p.RequiredReturn(), Max: math.Inf(1)}},
	}
	for _, l := range p.Limits {
		b.Rows = append(b.Rows, bruteforce.Row{Coef: l.Coefficients, Min: l.Min, Max: l.Max})
	}
	return b.Optimum()
}
