package main

import (
	"context"
	"encoding/json"
	"math"
	"strconv"
	"time"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

const (
	// proofLimit is the time for a proof that is expected to close.
	proofLimit = 5 * time.Minute
	// nearness is how far above the last objective a portfolio counts as reaching it.
	nearness = 2e-4
)

// proof is a search to a gap of 0.01%, with its cost.
type proof struct {
	fwpr.Solution
	cost
}

func solve(p *fwpr.Problem, limit time.Duration) proof {
	return solveWith(p, limit, fwpr.SolveOptions{})
}

func solveWith(p *fwpr.Problem, limit time.Duration, opts fwpr.SolveOptions) (s proof) {
	s.cost = within(limit, func(ctx context.Context) { s.Solution = fwpr.Must(p.Solve(ctx, opts)) })
	return s
}

// value returns that of the problem's goal, and the gap to its bound in percent.
func (s proof) value() (value, percent float64) {
	if s.Goal.Name != "" {
		return s.Goal.Value, 100 * s.Goal.Gap()
	}
	return s.Objective, gap(s.Bound, s.Objective)
}

// figures has the number of nodes under the status, so that a summary counts the instances of each status.
func (s proof) figures() figures {
	return s.cost.figures().with("nodes, where "+string(s.Status), float64(s.Nodes))
}

func prove(p *fwpr.Problem) figures { return solve(p, proofLimit).figures() }

// proofTable starts a table with a row for each proof, and further columns.
func proofTable(more ...string) {
	columns := []string{"problem", "value", "status", "gap, %", "nodes", "found after, s", "time, s", "memory, MB"}
	table(append(columns, more...)...)
}

func (s proof) row(label string, more ...string) {
	value, percent := s.value()
	cells := []string{
		label, objective(value), string(s.Status), figure(percent), strconv.Itoa(s.Nodes),
		s.foundAfter(), figure(s.seconds), figure(s.megabytes),
	}
	row(append(cells, more...)...)
}

// foundAfter gives the seconds until a search for the least variance first came near its last objective.
func (s proof) foundAfter() string {
	for _, shot := range s.History {
		if shot.Found && shot.Objective <= s.Objective+nearness*math.Abs(s.Objective) {
			return figure(shot.Elapsed.Seconds())
		}
	}
	return ""
}

func proofs() {
	for _, family := range some(datasets.Families()...) {
		summarise("generated 50-"+string(family), generated(50, 20, string(family)), prove)
	}
	proofTable()
	for _, instance := range some("gen:2000-n-a",
		"orlib/port1.txt"+tenHoldings, "orlib/port2.txt"+tenHoldings, "orlib/port5.txt"+tenHoldings) {
		solve(open(instance), proofLimit).row(code(instance))
	}
	summarise("published", published("mv"), prove)
}

// certify returns a proof with a certificate, whose time includes one check, and the certificate's size in MB.
func certify(p *fwpr.Problem) (proof, float64) {
	s := solveWith(p, proofLimit, fwpr.SolveOptions{Certificate: true})
	return s, float64(len(fwpr.Must(json.Marshal(s.Certificate)))) / 1e6
}

func certificates() {
	compare := func(p *fwpr.Problem) figures {
		plain := solve(p, proofLimit)
		s, megabytes := certify(p)
		check := timed(func() { fwpr.Must(certificate.Check(ctx, p.Statement(), s.Certificate)) })
		return s.figures().with("slowdown", s.seconds/plain.seconds).with("file, MB", megabytes).with("check, s", check)
	}
	summarise("S&P 500", allMarkets(), compare)
	summarise("published", published("mv"), compare)
	singly(compare, "markets/indtrack4.txt"+tenHoldings+onIndex, largestMarket)
}
