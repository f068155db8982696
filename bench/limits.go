package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/fwpr"
)

func (b *bench) byCount() {
	b.hasData()
	b.say("With blocks, on the budget plane. Gaps are to the optimum, proved to 1e-6.")
	b.costTable("instances", "number", "mean gap", "worst gap")
	type result struct {
		gap float64
		cost
	}
	results := map[string]result{} // an instance may be in two rows
	each := func(label string, names []string) {
		var all costs
		var gaps []float64
		for _, name := range names {
			if _, done := results[name]; !done {
				p := open(name)
				var split fwpr.ByCount
				c := measure(func() { split = fwpr.Must(p.BestByCount(b.ctx, fwpr.BestOptions{Plane: true})) })
				optimum := fwpr.Must(p.Solve(b.ctx, fwpr.SolveOptions{Gap: 1e-6})).Objective
				results[name] = result{gap(split.Bound(), optimum), c}
			}
			all, gaps = append(all, results[name].cost), append(gaps, results[name].gap)
		}
		if all != nil {
			b.costRow(all, label, fmt.Sprint(len(all)), percent(stat.Mean(gaps, nil)), percent(slices.Max(gaps)))
		}
	}
	each("published, n = 200", b.published("mv/size200"))
	each("published, all", b.published("mv"))
	each("generated y and m, n = 25, seeds a to c", b.generated(25, 3, "y", "m"))
	each("generated y and m, n = 25, seeds a to j", b.generated(25, 10, "y", "m"))
}

const (
	sectors = 10
	// capShare is the cap on every sector, as a share of the heaviest one at x.
	capShare = 0.75
	// leastCap leaves each sector room for one holding of the published instances.
	leastCap = 0.125
)

// withSectors puts asset i in sector i mod 10, and gives all sectors one cap that cuts
// off the weights x. It also returns how many sectors x overfills.
func withSectors(p *fwpr.Problem, x []float64) (limited *fwpr.Problem, overfilled int) {
	limited = p.Clone()
	weights := make([]float64, sectors)
	for i, weight := range x {
		weights[i%sectors] += weight
	}
	heaviest := slices.Max(weights)
	most := max(capShare*heaviest, min(leastCap, (heaviest+1.0/sectors)/2))
	for k, weight := range weights {
		members := make([]float64, p.N())
		for i := k; i < p.N(); i += sectors {
			members[i] = 1
		}
		limited.Limits = append(limited.Limits, fwpr.Limit{
			Name: fmt.Sprint("sector ", k), Coefficients: members, Min: math.Inf(-1), Max: most,
		})
		if weight > most {
			overfilled++
		}
	}
	return limited, overfilled
}

func (b *bench) limits() {
	if !b.hasData() {
		return
	}
	const limit = 20 * time.Second
	var all costs
	var overfilled, rises []float64
	var worst float64
	statuses := map[fwpr.Status]int{}
	for _, name := range b.published("mv") {
		p := open(name)
		free := fwpr.Must(p.Solve(b.ctx, fwpr.SolveOptions{}))
		limited, count := withSectors(p, free.X)
		s, c := b.solve(limited, limit)
		all, overfilled = append(all, c), append(overfilled, float64(count))
		statuses[s.Status]++
		if s.X != nil {
			rises, worst = append(rises, s.Objective/free.Objective-1), max(worst, gap(s.Bound, s.Objective))
		}
	}
	b.say("Asset i is in sector i mod %d. All sectors are capped at %g of the heaviest one "+
		"in the optimum without limits, or a little more where that is under %g. "+
		"That optimum overfills %.1f sectors on average. Each proof has %v.",
		sectors, capShare, leastCap, stat.Mean(overfilled, nil), b.limit(limit))
	b.costTable("instances", "proved", "infeasible", "worst gap", "mean rise of the objective")
	b.costRow(all, "published", outOf(statuses[fwpr.Optimal], len(all)), fmt.Sprint(statuses[fwpr.Infeasible]),
		percent(worst), percent(stat.Mean(rises, nil)))
}
