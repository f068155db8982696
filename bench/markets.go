package main

import (
	"context"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// nearness is how far above a reference objective a portfolio counts as reaching it.
const nearness = 2e-4

// market is one of the problems on 476 stocks of the S&P 500 by F. Cesarone,
// A. Scozzari and F. Tardella (2008).
type market struct {
	*fwpr.Problem
	// published is their heuristic's objective, and known the best that was known
	// for a return of at least ρ.
	published, known float64
}

// sp500 returns those problems, or none if the reference data are absent.
func (b *bench) sp500() (all []market) {
	if !b.hasData() {
		return nil
	}
	opts := holding(0)
	opts.Means = data("markets/MRet476.txt")
	stocks := read(data("markets/Cov476.txt"), opts)
	for _, row := range some(b, fwpr.Must(reference.ReadTable(data("markets-values.csv")))...) {
		p := *stocks
		p.Name, p.MaxAssets, p.MinReturn = row.Text["instance"], int(row.Value["max_assets"]), row.Value["min_return"]
		all = append(all, market{&p, row.Value["published"], row.Value["known"]})
	}
	return all
}

// proofLimit is the time that the problem's proof is allowed.
func (m market) proofLimit() time.Duration {
	if m.MaxAssets < 10 {
		return 5 * time.Minute
	}
	return time.Minute
}

// timeToReach gives the seconds until the search first had a portfolio at or under
// the target.
func timeToReach(s fwpr.Solution, target float64) string {
	at := slices.IndexFunc(s.History, func(shot fwpr.Snapshot) bool { return shot.Found && shot.Objective <= target })
	if at < 0 {
		return "never"
	}
	return figure(s.History[at].Elapsed.Seconds())
}

// proofColumns are the headings of proofCells.
var proofColumns = []string{"objective", "status", "gap", "nodes", "time, s", "memory, MB"}

func proofCells(s fwpr.Solution, c cost) []string {
	return []string{
		objective(s.Objective), string(s.Status), percent(gap(s.Bound, s.Objective)),
		strconv.Itoa(s.Nodes), c.time(), c.memory(),
	}
}

func (b *bench) markets() {
	problems := b.sp500()
	if problems == nil {
		return
	}
	columns := []string{"problem", "within 0.02% of known, s", "against published", "against known"}
	b.table(append(columns, proofColumns...)...)
	for _, m := range problems {
		s, c := b.solve(m.Problem, m.proofLimit())
		cells := []string{
			m.Name, timeToReach(s, m.known*(1+nearness)),
			change(s.Objective, m.published), change(s.Objective, m.known),
		}
		b.row(append(cells, proofCells(s, c)...)...)
	}
}

func (b *bench) root() {
	problems := b.sp500()
	if problems == nil {
		return
	}
	b.table("problem", "bound", "gap to known", "status", "time, s", "memory, MB")
	var gaps []float64
	for _, m := range problems {
		var best fwpr.Best
		c := b.within(15*time.Second, func(ctx context.Context) {
			best = fwpr.Must(m.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true}))
		})
		gaps = append(gaps, gap(best.Bound(), m.known))
		b.row(m.Name, objective(best.Bound()), percent(gap(best.Bound(), m.known)),
			string(best.Status), c.time(), c.memory())
	}
	b.say("The mean gap is %s, and the worst %s.", percent(stat.Mean(gaps, nil)), percent(slices.Max(gaps)))
}

// shrink returns p with Q moved by a share toward its mean variance times I.
func shrink(p *fwpr.Problem, share float64) *fwpr.Problem {
	p = p.Clone()
	var trace float64
	for i, row := range p.Covariance {
		trace += row[i]
	}
	for i, row := range p.Covariance {
		floats.Scale(1-share, row)
		row[i] += share * trace / float64(p.N())
	}
	return p
}

func (b *bench) shrunk() {
	problems := b.sp500()
	if problems == nil {
		return
	}
	b.table(append([]string{"problem", "within 0.02% of the last, s"}, proofColumns...)...)
	for _, m := range problems {
		s, c := b.solve(shrink(m.Problem, 0.1), m.proofLimit())
		b.row(append([]string{m.Name, timeToReach(s, s.Objective*(1+nearness))}, proofCells(s, c)...)...)
	}
}
