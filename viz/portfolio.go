package viz

import (
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// farAbove is the multiple of the largest weight from which the maxima u would
// flatten the chart of weights.
const farAbove = 2

// Portfolio shows a solution: its status and gap, its return and volatility, the
// weights against [l, u], where the portfolio and its assets stand in risk and
// return, and how each limit and count stands. With a goal, the bound and the gap are the goal's.
func Portfolio(p *fwpr.Problem, sol fwpr.Solution) View {
	return about(p, sol, subject.checkSolution, subject.portfolio)
}

func (s subject) solutionFacts(sol fwpr.Solution) page.Facts {
	facts := page.Facts{fact("status", spoken(sol.Status))}
	if sol.Status == fwpr.Infeasible {
		return facts
	}
	if sol.Goal.Name != "" {
		return slices.Concat(facts, s.goalResultFacts(sol), page.Facts{tally("nodes", sol.Nodes)})
	}
	if len(sol.X) == 0 {
		return append(facts, fact("lower bound", precise(sol.Bound)), tally("nodes", sol.Nodes))
	}
	facts = append(facts, fact(s.objective+" ("+string(sol.Upper().Source)+")", precise(sol.Objective)),
		fact("lower bound", precise(sol.Bound)), fact("gap", percent(sol.Upper().Gap(sol.Bound))),
		tally("nodes", sol.Nodes))
	if s.upper.Source == fwpr.Published {
		facts = append(facts, fact(upperName(s.upper), precise(s.upper.Value)))
	}
	return facts
}

// goalResultFacts gives those of a goal's value, bound and gap that are known.
func (s subject) goalResultFacts(sol fwpr.Solution) page.Facts {
	g, facts, source := sol.Goal, s.goalFacts(), fwpr.Heuristic
	if sol.Status == fwpr.Optimal {
		source = fwpr.Proved
	}
	if len(sol.X) > 0 {
		facts = append(facts, fact(s.quantity(g.Name)+" ("+string(source)+")", precise(g.Value)))
	}
	if !g.Bounded {
		return append(facts, fact("upper bound", "none"))
	}
	facts = append(facts, fact("upper bound", precise(g.Bound)))
	if len(sol.X) > 0 {
		facts = append(facts, fact("gap", against(max(0, g.Bound-g.Value), g.Value).Text))
	}
	return facts
}

// against gives a difference as a share of a value, or as it is if that is 0.
func against(difference, value float64) cell {
	if share := difference / math.Abs(value); math.Abs(share) <= largest {
		return percentCell(share)
	}
	return briefCell(difference)
}

// held returns the assets of a portfolio, the largest first.
func held(x []float64) []int {
	assets := where(len(x), func(i int) bool { return x[i] > 0 })
	return sortedBy(assets, func(i int) float64 { return -x[i] })
}

func (s subject) portfolio(sol fwpr.Solution) View {
	title, facts := s.heading("Portfolio"), s.solutionFacts(sol)
	switch {
	case sol.Status == fwpr.Infeasible:
		return newView(title, facts, page.Note("No portfolio meets the constraints."), s.infeasibleNote())
	case len(sol.X) == 0:
		return newView(title, facts, page.Note("No portfolio was found, though one may exist."))
	}
	held, mean := held(sol.X), sol.Return(s.Problem)
	facts = append(facts, fact(s.net, brief(mean)), fact(s.volatility, brief(sol.Volatility())),
		tally("holdings", len(held)))
	facts = append(facts, s.benchmarkFacts()...)

	weights := newChart("Weights", "asset held", "weight x")
	weights.X.Names, weights.Y.Zero = s.names(held), true
	weights.Alt = fmt.Sprintf("%s, the largest first.", plural.Count(len(held), "holding"))
	points := dots("weight", chart.Blue)
	table := newTable(plural.Count(len(held), "holding"),
		"asset", "weight", "minimum l", "maximum u", s.mean, s.volatility)
	for k, i := range held {
		points.At(float64(k), sol.X[i])
		table.Add(briefRow([]cell{textCell(s.Asset(i)), numberCell(sol.X[i], 6)}, s.MinWeight[i], s.maxWeight(i),
			s.Mean[i], s.risk(i))...)
	}
	ranges := s.allowed(held)
	inSight := func(i int) bool { return s.maxWeight(i) < farAbove*sol.X[held[0]] }
	if len(held) > 0 && !slices.ContainsFunc(held, inSight) {
		ranges.Loose, weights.Y.Room, weights.Y.Label = true, 0.25, "weight x (u is off the chart)"
	}
	weights.Add(ranges, points)

	others, chosen, whole := dots("not held", chart.Grey), dots("held", chart.Blue), dots("portfolio", chart.Red)
	others.Size, others.Fade, whole.Size = 4, 0.3, 10
	for i, x := range sol.X {
		if x > 0 {
			chosen.Points = append(chosen.Points, s.assetPoint(i, false))
		} else {
			others.Points = append(others.Points, s.assetPoint(i, false))
		}
	}
	whole.At(sol.Volatility(), mean)
	risks := s.riskAndMean("Risk and return")
	risks.Add(others, chosen, whole)
	return newView(title, facts, page.Charts{weights, risks}, table, s.limitStandings(sol.X), s.countTable(sol.X)).
		endedBy(sol.Status)
}
