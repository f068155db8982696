package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/perspective/perspective/fwpr"
)

// objectiveAfter returns the best objective that a search had after some time, or +Inf.
func (s proof) objectiveAfter(elapsed time.Duration) float64 {
	value := math.Inf(1)
	for _, shot := range s.History {
		if shot.Found && shot.Elapsed <= elapsed {
			value = shot.Objective
		}
	}
	return value
}

func portfolios() {
	// The problem of following the index of one of OR-Library's sets.
	const tracked = "markets/%s --min-weight %s --max-assets %s" + onIndex
	say("The last figures are against the known value, which a plain tabu search found.")
	proofTable("after 1 s", "2 s", "3 s", "15 s")
	for _, r := range references("tracking-values.csv") {
		p := open(fmt.Sprintf(tracked, r.Text["file"], r.Text["min_weight"], r.Text["max_assets"]))
		s := solve(p, 15*time.Second)
		var cells []string
		for _, seconds := range []time.Duration{1, 2, 3, 15} {
			cells = append(cells, change(s.objectiveAfter(seconds*time.Second), r.Value["known"]))
		}
		s.row(r.Text["instance"], cells...)
	}

	p := open(fmt.Sprintf(tracked, "indtrack7.txt", "0.005", "50"))
	capSectors(p, 0.055, 0.01) // The caps sum to 1, so all of them bind.
	s := solve(p, 2*time.Minute)
	isSlack := func(l fwpr.Limit) bool { return l.Max-l.Value(s.X) > 1e-9 }
	say("With K = 50 and ten sector limits on indtrack7, %d bind at %s after two minutes. "+
		"After 5 s the objective is %s from that.", len(slices.DeleteFunc(p.Limits, isSlack)),
		objective(s.Objective), change(s.objectiveAfter(5*time.Second), s.Objective))
}

func tracking() {
	prove := func(instance string) { solve(open(instance), 2*proofLimit).row(code(instance)) }
	proofTable()
	for _, set := range some(1, 4, 5) {
		instance := fmt.Sprintf("markets/indtrack%d.txt", set) + tenHoldings + onIndex
		prove(instance)
		prove(instance + " --holdout 145 --mean-square") // the literature's problem
	}
	prove(largestMarket)
}
