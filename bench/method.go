package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// steps times φ and the direction at the second iteration, where every pair of the
// chosen indices has a block.
func (b *bench) steps() {
	type sized struct {
		name    string
		indices int
	}
	b.table("instance", "pairs", "φ, s", "direction, s")
	for _, c := range some(b, sized{"gen:25-o-b", 25}, sized{"gen:50-o-a", 50}, sized{"gen:400-n-a", 30}) {
		p := open(c.name)
		r, set := b.first(p), everyAsset(p)
		slices.SortStableFunc(set.Members, func(i, j int) int { return cmp.Compare(r.X[j], r.X[i]) })
		set.Members = set.Members[:c.indices]
		slopes := fwpr.Must(p.Supergradient(r, set))
		d := fwpr.Must(p.Direction(b.ctx, r.Decomposition, slopes, fwpr.DirectionOptions{})).At(0.5)
		g := fwpr.Must(p.Supergradient(fwpr.Must(p.Relax(b.ctx, d)), set))
		b.row(code(c.name), strconv.Itoa(len(g.Pairs)),
			figure(b.fastest(func() { fwpr.Must(p.Relax(b.ctx, d)) })),
			figure(b.fastest(func() { fwpr.Must(p.Direction(b.ctx, d, g, fwpr.DirectionOptions{})) })))
	}
}

func everyAsset(p *fwpr.Problem) (set fwpr.IndexSet) {
	for i := range p.N() {
		set.Members = append(set.Members, i)
	}
	return set
}

func (b *bench) runs() {
	b.hasData()
	b.costTable("work", "instances")
	each := func(work string, names []string, run func(*fwpr.Problem)) {
		var all costs
		for _, name := range names {
			p := open(name)
			all = append(all, measure(func() { run(p) }))
		}
		b.costRow(all, work, strconv.Itoa(len(all)))
	}
	each("Frank-Wolfe, published", b.published("mv"),
		func(p *fwpr.Problem) { fwpr.Must(p.FrankWolfe(b.ctx, fwpr.Options{})) })
	each("first bound and `Round`, published with n = 400", b.published("mv/size400"),
		func(p *fwpr.Problem) { fwpr.Must(p.Round(b.ctx, b.first(p))) })
	for _, name := range some(b, "gen:25-n-a", "gen:400-n-a") {
		each("best bound, "+code(name), []string{name},
			func(p *fwpr.Problem) { fwpr.Must(p.Best(b.ctx, fwpr.BestOptions{})) })
	}
}

func (b *bench) proofs() {
	hasData := b.hasData()
	b.costTable("instances", "proved", "worst gap")
	each := func(label string, names []string, opts datasets.Options) {
		var all costs
		var proved int
		var worst float64
		for _, name := range names {
			s, c := b.solve(read(name, opts), 2*time.Minute)
			all, worst = append(all, c), max(worst, gap(s.Bound, s.Objective))
			if s.Status == fwpr.Optimal {
				proved++
			}
		}
		b.costRow(all, label, outOf(proved, len(all)), percent(worst))
	}
	each("published", b.published("mv"), datasets.Options{})
	if hasData {
		for _, name := range some(b, "port1", "port2", "port5") {
			each("OR-Library "+code(name)+", K = 10, l = 0.01, no ρ",
				[]string{data("orlib/" + name + ".txt")}, holding(10))
		}
	}
	for _, family := range some(b, datasets.Families()...) {
		each(fmt.Sprintf("generated 50-%s", family), b.generated(50, 20, family), datasets.Options{})
	}
	for _, name := range some(b, "gen:200-n-a", "gen:2000-n-a") {
		each(code(name), []string{name}, datasets.Options{})
	}
}

func (b *bench) growth() {
	b.table("instance", "time, s", "memory, MB")
	for _, name := range some(b, "gen:500-n-a", "gen:1000-n-a", "gen:2000-n-a", "gen:4000-n-a") {
		p := open(name)
		c := measure(func() { b.first(p) })
		b.row(code(name), c.time(), c.memory())
	}
}
