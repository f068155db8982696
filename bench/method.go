package main

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/perspective/perspective/fwpr"
)

// steps times φ and the direction at the second iteration, where every pair of the
// chosen indices has a block.
func steps() {
	type sized struct {
		name    string
		indices int
	}
	table("instance", "pairs", "φ, s", "direction, s")
	for _, c := range some(sized{"gen:25-o-b", 25}, sized{"gen:50-o-a", 50}, sized{"gen:400-n-a", 30}) {
		p := open(c.name)
		r, set := first(p), everyAsset(p)
		slices.SortStableFunc(set.Members, func(i, j int) int { return cmp.Compare(r.X[j], r.X[i]) })
		set.Members = set.Members[:c.indices]
		slopes := fwpr.Must(p.Supergradient(r, set))
		d := fwpr.Must(p.Direction(ctx, r.Decomposition, slopes, fwpr.DirectionOptions{})).At(0.5)
		g := fwpr.Must(p.Supergradient(fwpr.Must(p.Relax(ctx, d)), set))
		row(code(c.name), strconv.Itoa(len(g.Pairs)),
			figure(fastest(func() { fwpr.Must(p.Relax(ctx, d)) })),
			figure(fastest(func() { fwpr.Must(p.Direction(ctx, d, g, fwpr.DirectionOptions{})) })))
	}
}

// first returns the relaxation of the largest-trace diagonal.
func first(p *fwpr.Problem) fwpr.Relaxation {
	return fwpr.Must(p.Relax(ctx, fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{}))))
}

func everyAsset(p *fwpr.Problem) (set fwpr.IndexSet) {
	for i := range p.N() {
		set.Members = append(set.Members, i)
	}
	return set
}

func runs() {
	each := func(title string, instances []string, work func(*fwpr.Problem)) {
		summarise(title, instances, func(p *fwpr.Problem) figures {
			return measure(func() { work(p) }).with(figures{})
		})
	}
	for _, name := range some("gen:25-n-a", "gen:400-n-a") {
		each("best bound, "+code(name), []string{name},
			func(p *fwpr.Problem) { fwpr.Must(p.Best(ctx, fwpr.BestOptions{})) })
	}
	each("Frank-Wolfe, published", published("mv"),
		func(p *fwpr.Problem) { fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{})) })
	each("first bound and `Round`, published with n = 400", published("mv/size400"),
		func(p *fwpr.Problem) { fwpr.Must(p.Round(ctx, first(p))) })
}

func growth() {
	table("instance", "time, s", "memory, MB")
	for _, name := range some("gen:500-n-a", "gen:1000-n-a", "gen:2000-n-a", "gen:4000-n-a") {
		p := open(name)
		c := measure(func() { first(p) })
		row(code(name), figure(c.seconds), figure(c.megabytes))
	}
}
