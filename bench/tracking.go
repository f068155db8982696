package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// tracked returns the problem of following the index of one of OR-Library's sets.
func tracked(file string, opts datasets.Options) *fwpr.Problem {
	opts.Benchmark, opts.MinReturn = "Index", datasets.Is(math.Inf(-1))
	return read(data("markets/"+file), opts)
}

// objectiveAfter returns the best objective that a search had after some time, or +Inf.
func objectiveAfter(s fwpr.Solution, elapsed time.Duration) float64 {
	value := math.Inf(1)
	for _, shot := range s.History {
		if shot.Found && shot.Elapsed <= elapsed {
			value = shot.Objective
		}
	}
	return value
}

func (b *bench) portfolios() {
	if !b.hasData() {
		return
	}
	b.say("Each figure is against the known value, which a plain tabu search found.")
	b.table("problem", "after 1 s", "2 s", "3 s", "15 s", "gap at the end")
	for _, row := range some(b, fwpr.Must(reference.ReadTable(data("tracking-values.csv")))...) {
		opts := datasets.Options{
			MinWeight: datasets.Is(row.Value["min_weight"]), MaxAssets: int(row.Value["max_assets"]),
		}
		s, _ := b.solve(tracked(row.Text["file"], opts), 15*time.Second)
		cells := []string{row.Text["instance"]}
		for _, seconds := range []time.Duration{1, 2, 3, 15} {
			cells = append(cells, change(objectiveAfter(s, seconds*time.Second), row.Value["known"]))
		}
		b.row(append(cells, percent(gap(s.Bound, s.Objective)))...)
	}

	p := withTiltedSectors(tracked("indtrack7.txt", datasets.Options{MinWeight: datasets.Is(0.005), MaxAssets: 50}))
	s, _ := b.solve(p, 2*time.Minute)
	isSlack := func(l fwpr.Limit) bool { return min(l.Max-l.Value(s.X), l.Value(s.X)-l.Min) > 1e-9 }
	binding := slices.DeleteFunc(slices.Clone(p.Limits), isSlack)
	b.say("With K = 50 and ten sector limits on indtrack7, %d bind at %s after two minutes. "+
		"After 5 s the objective is %s from that.",
		len(binding), objective(s.Objective), change(objectiveAfter(s, 5*time.Second), s.Objective))
}

// withTiltedSectors caps ten sectors at 5.5%, 6.5% and so on up to 14.5%. The caps sum to 1, so all of them bind.
func withTiltedSectors(p *fwpr.Problem) *fwpr.Problem {
	p, _ = withSectors(p, nil)
	for k := range p.Limits {
		p.Limits[k].Max = 0.055 + 0.01*float64(k)
	}
	return p
}

// prove runs a search for ten stocks, and gives its row.
func (b *bench) prove(label string, p *fwpr.Problem) {
	s, c := b.solve(p, 10*time.Minute)
	b.row(append([]string{label, timeToReach(s, s.Objective*(1+nearness))}, proofCells(s, c)...)...)
}

func (b *bench) tracking() {
	if !b.hasData() {
		return
	}
	b.say("K = 10, l = 0.01, no ρ.")
	b.table(append([]string{"problem", "found after, s"}, proofColumns...)...)
	literature := holding(10)
	literature.Holdout, literature.MeanSquare = 145, true
	for _, set := range some(b, 1, 4, 5) {
		file := "indtrack" + strconv.Itoa(set) + ".txt"
		b.prove(fmt.Sprintf("tracking %s", code(file)), tracked(file, holding(10)))
		b.prove(fmt.Sprintf("the mean square of %s on 145 weeks", code(file)), tracked(file, literature))
	}
	opts := holding(10)
	opts.MinReturn = datasets.Is(math.Inf(-1))
	b.prove("the least variance of `indtrack7.txt`", read(data("markets/indtrack7.txt"), opts))
}
