package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/internal/peer"
)

func (b *bench) goals() {
	markets := b.sp500()
	if markets == nil {
		return
	}
	stocks := func(name string, k int, goal fwpr.Goal, trading fwpr.Trading) *fwpr.Problem {
		p := *markets[0].Problem
		p.Name, p.MinReturn, p.MaxAssets, p.Goal, p.Trading = name, math.Inf(-1), k, goal, trading
		return &p
	}
	current := append(slices.Repeat([]float64{0.05}, 20), make([]float64, markets[0].N()-20)...)
	classical := read(data("markets/classical200_2.json"), datasets.Options{MaxAssets: 10})
	classical.Name, classical.Goal = "`portfol_classical200_2`", fwpr.Goal{MaxVolatility: 0.2}
	b.table("problem", "value", "status", "time, s", "with a certificate, s", "file, MB", "SCIP")
	for _, p := range some(b, classical,
		stocks("utility, γ = 50", 10, fwpr.Goal{RiskAversion: 50}, fwpr.Trading{}),
		stocks("return, σ = 0.012", 10, fwpr.Goal{MaxVolatility: 0.012}, fwpr.Trading{}),
		stocks("Sharpe ratio", 10, fwpr.Goal{MaxSharpe: true}, fwpr.Trading{}),
		stocks("turnover of 0.4", 20, fwpr.Goal{}, fwpr.Trading{Current: current, MaxTurnover: fwpr.AtMost(0.4)}),
		stocks("6 trades of 1% or more", 20, fwpr.Goal{},
			fwpr.Trading{Current: current, MaxTrades: fwpr.AtMost(6), MinTrade: 0.01}),
	) {
		s, plain := b.solve(p, time.Minute)
		c, value, other := b.certify(p, time.Minute), s.Goal.Value, ""
		if s.Goal.Name == "" {
			value, other = s.Objective, b.scipVariance(p, s.Objective)
		}
		b.row(p.Name, objective(value), string(s.Status)+", "+string(c.Status),
			plain.time(), figure(c.solve), figure(c.megabytes), other)
	}
}

// scipVariance gives SCIP's result on the plain model.
func (b *bench) scipVariance(p *fwpr.Problem, optimum float64) string {
	if !peer.HasSCIP() {
		return "not installed"
	}
	path, limit := filepath.Join(b.scratch, "model.lp"), b.limit(30*time.Second)
	fwpr.Must(0, atomicfile.Write(path, func(w io.Writer) error { return export.LP(b.ctx, w, p, nil) }))
	began := time.Now()
	got, err := peer.SCIP(b.ctx, path, 1e-4, limit)
	if stopped := (peer.TimeLimitError{}); errors.As(err, &stopped) {
		return fmt.Sprintf("its bound is %s below after %v", percent(1-max(0, stopped.Bound)/optimum), limit)
	}
	return fmt.Sprintf("%s in %s s", objective(fwpr.Must(got, err)), figure(time.Since(began).Seconds()))
}
