package main

import (
	"context"
	"time"

	"github.com/perspective/perspective/fwpr"
)

func ceilings() {
	summarise("best bound, published", published("mv"), func(p *fwpr.Problem) figures {
		var b fwpr.Best
		took := measure(func() { b = fwpr.Must(p.Best(ctx, fwpr.BestOptions{})) })
		return took.figures().with("ceiling above the bound, %", 100*(b.Ceiling/b.Bound()-1))
	})
}

// toOptimum measures a bound under a time limit, and its gap to the optimum. That is sought to 1e-6, under the
// same limit.
func toOptimum(p *fwpr.Problem, limit time.Duration, bound func(context.Context) float64) figures {
	var value float64
	took := within(limit, func(ctx context.Context) { value = bound(ctx) })
	optimum := solveWith(p, limit, fwpr.SolveOptions{Gap: 1e-6}).Objective
	return took.figures().with("gap to the optimum, %", gap(value, optimum))
}

func byCount() {
	bound := func(p *fwpr.Problem) figures {
		return toOptimum(p, proofLimit, func(ctx context.Context) float64 {
			return fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{Plane: true})).Bound()
		})
	}
	summarise("generated y and m, n = 25, seeds a to j", generated(25, 10, "ym"), bound)
	summarise("published, n = 200", published("mv/size200"), bound)
	summarise("published, all", published("mv"), bound)
}

func root() {
	summarise("S&P 500", allMarkets(), func(p *fwpr.Problem) figures {
		return toOptimum(p, 15*time.Second, func(ctx context.Context) float64 {
			return fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true})).Bound()
		})
	})
}
