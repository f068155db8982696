package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
)

func byCount() {
	say("With blocks, on the budget plane. Gaps are to the optimum, proved to 1e-6.")
	bound := func(p *fwpr.Problem) figures {
		var split fwpr.ByCount
		c := measure(func() { split = fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{Plane: true})) })
		optimum := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Gap: 1e-6})).Objective
		return c.with(figures{"gap, %": gap(split.Bound(), optimum)})
	}
	summarise("generated y and m, n = 25, seeds a to j", generated(25, 10, "ym"), bound)
	summarise("published, n = 200", published("mv/size200"), bound)
	summarise("published, all", published("mv"), bound)
}

const (
	sectors = 10
	// capShare is the cap on every sector, as a share of the heaviest one in the optimum without limits.
	capShare = 0.75
	// leastCap leaves each sector room for one holding of the published instances.
	leastCap = 0.125
)

// capSectors puts asset i in sector i mod 10, and caps sector k at first + k·rise.
func capSectors(p *fwpr.Problem, first, rise float64) {
	for k := range sectors {
		members := make([]float64, p.N())
		for i := k; i < p.N(); i += sectors {
			members[i] = 1
		}
		p.Limits = append(p.Limits, fwpr.Limit{
			Name: fmt.Sprint("sector ", k), Coefficients: members, Min: math.Inf(-1), Max: first + rise*float64(k),
		})
	}
}

// cutOff gives all sectors one cap, which the weights x exceed.
func cutOff(p *fwpr.Problem, x []float64) {
	weights := make([]float64, sectors)
	for i, weight := range x {
		weights[i%sectors] += weight
	}
	heaviest := slices.Max(weights)
	capSectors(p, max(capShare*heaviest, min(leastCap, (heaviest+1.0/sectors)/2)), 0)
}

func limits() {
	say("Asset i is in sector i mod %d. All sectors are capped at %g of the heaviest one "+
		"in the optimum without limits, or a little more where that is under %g.", sectors, capShare, leastCap)
	summarise("published", published("mv"), func(p *fwpr.Problem) figures {
		free := solve(p, proofLimit)
		cutOff(p, free.X)
		s := solve(p, proofLimit)
		f := s.figures()
		if s.X != nil {
			f["rise of the objective, %"] = 100 * (s.Objective/free.Objective - 1)
		}
		return f
	})
}
