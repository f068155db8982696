package main

import (
	"context"
	"encoding/json"
	"math"
	"time"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// certified is the cost of a proof with its certificate. The time of the solve includes one check.
type certified struct {
	fwpr.Solution
	solve, check, megabytes float64
}

func (b *bench) certify(p *fwpr.Problem, limit time.Duration) (c certified) {
	c.solve = b.within(limit, func(ctx context.Context) {
		c.Solution = fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Certificate: true}))
	}).seconds
	c.check = measure(func() { fwpr.Must(certificate.Check(b.ctx, p.Statement(), c.Certificate)) }).seconds
	c.megabytes = float64(len(fwpr.Must(json.Marshal(c.Certificate)))) / 1e6
	return c
}

func (b *bench) certificates() {
	markets := b.sp500()
	if markets == nil {
		return
	}
	b.table("problems", "proved", "time ÷ that without, in all", "worst",
		"longest solve, s", "longest check, s", "largest file, MB")
	row := func(label string, problems ...*fwpr.Problem) {
		var proved int
		var most certified
		var with, without, worst float64
		for _, p := range problems {
			_, plain := b.solve(p, 5*time.Minute)
			c := b.certify(p, 5*time.Minute)
			if c.Status == fwpr.Optimal || c.Status == fwpr.Infeasible {
				proved++
			}
			with, without, worst = with+c.solve, without+plain.seconds, max(worst, c.solve/plain.seconds)
			most.solve, most.check = max(most.solve, c.solve), max(most.check, c.check)
			most.megabytes = max(most.megabytes, c.megabytes)
		}
		b.row(label, outOf(proved, len(problems)), figure(with/without), figure(worst),
			figure(most.solve), figure(most.check), figure(most.megabytes))
	}
	var stocks, published, limited []*fwpr.Problem
	for _, m := range markets {
		stocks = append(stocks, m.Problem)
	}
	for _, name := range b.published("mv") {
		published = append(published, open(name))
	}
	for _, name := range some(b, "m0", "m1", "n0", "n1", "o0", "o1", "p0", "p1") {
		limited = append(limited, open(data("limits/lim20"+name+".json")))
	}
	row("S&P 500", stocks...)
	row("published", published...)
	row("20 assets with limits", limited...)
	opts := holding(10)
	opts.Benchmark, opts.MinReturn = "Index", datasets.Is(math.Inf(-1))
	row("tracking `indtrack4`", read(data("markets/indtrack4.txt"), opts))
	opts.Benchmark = ""
	if !b.quick {
		row("`indtrack7`", read(data("markets/indtrack7.txt"), opts))
	}
}
