package main

import (
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// views times the views of a short run, from building each to its HTML.
func views() {
	name := "gen:400-n-a"
	if *quick {
		name = "gen:25-n-a"
	}
	p := open(name)
	trace := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 2}))
	before, it := trace.Iterations[len(trace.Iterations)-2].Step.Relaxation, trace.Last()
	r, s := it.Step.Relaxation, fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{}))
	table("view of "+code(name), "time, s", "size, kB")
	each := func(name string, build func() viz.View) {
		var html string
		seconds := fastest(func() { html = fwpr.Must(build().HTML()) })
		row(code(name), figure(seconds), figure(float64(len(html))/1e3))
	}
	each("Problem", func() viz.View { return viz.Problem(p) })
	each("Decomposition", func() viz.View { return viz.Decomposition(p, r.Decomposition) })
	each("Relaxation", func() viz.View { return viz.Relaxation(p, r) })
	each("IndexSet", func() viz.View { return viz.IndexSet(p, before, it.Set) })
	each("Supergradient", func() viz.View { return viz.Supergradient(p, it.Gradient) })
	each("Direction", func() viz.View { return viz.Direction(p, it.Direction) })
	each("LineSearch", func() viz.View { return viz.LineSearch(p, it.Step) })
	each("Run", func() viz.View { return viz.Run(trace) })
	each("Slider", func() viz.View { return viz.Slider(trace) })
	each("Portfolio", func() viz.View { return viz.Portfolio(p, s) })
	each("Closing", func() viz.View { return viz.Closing(p, s) })
	each("RunPage", func() viz.View { return viz.RunPage(trace) })
}
