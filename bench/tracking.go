package main

import (
	"fmt"
	"math"
	"time"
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
	proofTable("after 1 s", "3 s", "15 s")
	for _, r := range references("tracking-values.csv") {
		p := open(fmt.Sprintf(tracked, r.Text["file"], r.Text["min_weight"], r.Text["max_assets"]))
		s := solve(p, 15*time.Second)
		var cells []string
		for _, seconds := range []time.Duration{1, 3, 15} {
			cells = append(cells, change(s.objectiveAfter(seconds*time.Second), r.Value["known"]))
		}
		s.row(r.Text["instance"], cells...)
	}
}

func tracking() {
	each := func(instance string) { solve(open(instance), 2*proofLimit).row(code(instance)) }
	proofTable()
	for _, set := range some(1, 4, 5) {
		instance := fmt.Sprintf("markets/indtrack%d.txt", set) + tenHoldings + onIndex
		each(instance)
		each(instance + " --holdout 145 --mean-square") // the literature's problem
	}
	each(largestMarket)
}
