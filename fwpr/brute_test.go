package fwpr_test

import (
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// bruteForce returns the optimum, or +Inf if there is no portfolio.
func bruteForce(p *fwpr.Problem) float64 {
	optimum, _ := bruteforce.Best(p.Statement())
	return optimum
}
