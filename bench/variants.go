package main

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

// report times the report's method where its line searches are short.
func (b *bench) report() {
	names := []string{"gen:50-n-a", "gen:50-o-b"}
	if b.hasData() {
		names = append(names, data("mv/size200/orl200-05-a"), data("mv/size400/orl400_05_a"))
	}
	b.table("instance", "bound", "iterations", "relaxations", "time, s")
	for _, name := range some(b, names...) {
		p := open(name)
		var run fwpr.Trace
		seconds := b.fastest(func() { run = fwpr.Must(p.FrankWolfe(b.ctx, fwpr.Options{})) })
		var trials int
		for _, it := range run.Iterations {
			trials += len(it.Step.Trials)
		}
		b.row(code(p.Name), objective(run.Bound()), strconv.Itoa(run.Last().Number),
			strconv.Itoa(trials), figure(seconds))
	}
}

// variants measures each variant to the best bound on small instances, and to the best
// diagonal's on published ones.
func (b *bench) variants() {
	var small []string
	for _, family := range "nzpo" {
		for _, seed := range "abcdefghij" {
			small = append(small, fmt.Sprintf("gen:25-%c-%c", family, seed))
		}
	}
	report := fwpr.Variant{Name: "the report's", Options: fwpr.Options{MaxIterations: 100}}
	methods := append([]fwpr.Variant{report}, variant.All()...)
	run := func(v fwpr.Variant, p *fwpr.Problem) fwpr.Trace {
		if b.quick {
			v.Options.MaxIterations = 3
		}
		return fwpr.Must(v.Run(b.ctx, p))
	}
	best := map[string]float64{}
	for _, name := range some(b, small...) {
		best[name] = fwpr.Must(open(name).Best(b.ctx, fwpr.BestOptions{})).Bound()
	}
	b.table("n = 25", "below `Best`, mean", "worst", "ceiling above it, mean", "worst", "mean time, s")
	for _, v := range methods {
		var below, above, seconds []float64
		for _, name := range some(b, small...) {
			t := run(v, open(name))
			below, above = append(below, gap(t.Bound(), best[name])), append(above, t.Last().Ceiling/best[name]-1)
			seconds = append(seconds, t.Last().Elapsed.Seconds())
		}
		b.row(v.Name, percent(stat.Mean(below, nil)), percent(slices.Max(below)),
			percent(stat.Mean(above, nil)), percent(slices.Max(above)), figure(stat.Mean(seconds, nil)))
	}
	if !b.hasData() {
		return
	}
	b.table("published, n = 200", "of the way to the best diagonal, mean", "least", "mean time, s")
	for _, v := range []fwpr.Variant{variant.Averaged()} {
		var shares, seconds []float64
		for _, name := range b.published("mv/size200") {
			p := open(name)
			t, diagonal := run(v, p), fwpr.Must(p.Best(b.ctx, fwpr.BestOptions{DiagonalOnly: true})).Bound()
			first := t.Summary().First
			shares = append(shares, (t.Bound()-first)/(diagonal-first))
			seconds = append(seconds, t.Last().Elapsed.Seconds())
		}
		b.row(v.Name, percent(stat.Mean(shares, nil)), percent(slices.Min(shares)), figure(stat.Mean(seconds, nil)))
	}
}
