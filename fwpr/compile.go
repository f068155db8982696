package fwpr

import (
	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file compiles a Problem for φ and the steps. Each constraint's Source is its row in a certificate.

// compileThresholds returns the part of p that φ and the steps take, but for its least return. p must be
// relative to any benchmark.
func (p *Problem) compileThresholds() *problem.Problem {
	upper := make([]float64, p.N())
	for i, u := range p.MaxWeight {
		upper[i] = min(1, u)
	}
	c := problem.New(problem.Stored(p.Covariance.symmetric()), p.MinWeight, upper)
	c.Choices.Tallies[problem.Holdings].Origin = tallyOf(certificate.HoldingsRow)
	c = c.WithHoldings(p.leastHeld(), p.mostHeld())
	for k, l := range p.Limits {
		c = c.WithRow(certificate.FirstLimitRow+k, l.Coefficients, problem.Interval{Min: l.Min, Max: l.Max})
	}
	c.Return = c.LinearReturn(certificate.ReturnRow, p.Mean, 0)
	c.Return.Required = p.RequiredReturn()
	return c
}
