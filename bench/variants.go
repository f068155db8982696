package main

import (
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

// variants measures each variant to the best bound on small instances, and to the best
// diagonal's on published ones.
func variants() {
	run := func(v fwpr.Variant, p *fwpr.Problem) fwpr.Trace {
		if *quick {
			v.Options.MaxIterations = 3
		}
		return fwpr.Must(v.Run(ctx, p))
	}
	original := fwpr.Variant{Name: "the report's", Options: fwpr.Options{MaxIterations: 100}}
	summarise("n = 25", generated(25, 10, "nzpo"), func(p *fwpr.Problem) figures {
		f, bound := figures{}, fwpr.Must(p.Best(ctx, fwpr.BestOptions{})).Bound()
		for _, v := range append(variant.All(), original) {
			t := run(v, p)
			f[v.Name+": bound below `Best`, %"] = gap(t.Bound(), bound)
			f[v.Name+": ceiling above it, %"] = 100 * (t.Last().Ceiling/bound - 1)
			f[v.Name+": time, s"] = t.Last().Elapsed.Seconds()
		}
		return f
	})
	summarise("`averaged`, published with n = 200", published("mv/size200"), func(p *fwpr.Problem) figures {
		t, diagonal := run(variant.Averaged(), p), fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true})).Bound()
		start := t.Summary().First
		return figures{
			"of the way to the best diagonal, %": 100 * (t.Bound() - start) / (diagonal - start),
			"time, s":                            t.Last().Elapsed.Seconds(),
		}
	})
}
