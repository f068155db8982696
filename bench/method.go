package main

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/samber/lo"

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

func everyAsset(p *fwpr.Problem) fwpr.IndexSet { return fwpr.IndexSet{Members: lo.Range(p.N())} }

func frankWolfe(p *fwpr.Problem) figures {
	return measure(func() { fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{})) }).figures()
}

func runs() {
	summarise("Frank-Wolfe, published", published("mv"), frankWolfe)
	summarise("first bound and `Round`, published with n = 400", published("mv/size400"),
		func(p *fwpr.Problem) figures { return measure(func() { fwpr.Must(p.Round(ctx, first(p))) }).figures() })
}

func report() {
	singly(frankWolfe, "gen:50-n-a", "gen:50-o-b")
	singly(frankWolfe, data("mv/size200/orl200-05-a"))
}

func growth() {
	singly(func(p *fwpr.Problem) figures { return measure(func() { first(p) }).figures() },
		"gen:500-n-a", "gen:1000-n-a", "gen:2000-n-a", "gen:4000-n-a")
}
