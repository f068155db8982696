package main

import (
	"fmt"
	"math"

	"github.com/perspective/perspective/fwpr"
)

const (
	sectors = 10
	// capShare is the cap on every sector, as a share of the heaviest one in the optimum without limits.
	capShare = 0.75
	// leastCap leaves each sector room for one holding of the published instances.
	leastCap = 0.125
)

// cutOff puts asset i in sector i mod 10, and gives all sectors one cap, which the weights x exceed.
func cutOff(p *fwpr.Problem, x []float64) {
	var heaviest float64
	for k := range sectors {
		l := fwpr.Limit{Name: fmt.Sprint("sector ", k), Coefficients: make([]float64, p.N()), Min: math.Inf(-1)}
		for i := k; i < p.N(); i += sectors {
			l.Coefficients[i] = 1
		}
		p.Limits, heaviest = append(p.Limits, l), max(heaviest, l.Value(x))
	}
	for k := range sectors {
		p.Limits[k].Max = max(capShare*heaviest, min(leastCap, (heaviest+1.0/sectors)/2))
	}
}

func limits() {
	say("Asset i is in sector i mod %d. All sectors are capped at %g of the heaviest one "+
		"in the optimum without limits, or a little more where that is under %g.", sectors, capShare, leastCap)
	summarise("published", published("mv"), func(p *fwpr.Problem) figures {
		cutOff(p, solve(p, proofLimit).X)
		return prove(p)
	})
}
