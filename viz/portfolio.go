package viz

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Portfolio shows a solution: its status and gap, its return and volatility, the
// weights against [l, u], where the portfolio and its assets stand in risk and
// return, and how each limit and count stands. With a goal, the bound and the gap are the goal's.
// An objective with a linear term, fixed costs or a constant is no variance, so it has no risk and return.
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
		fact("lower bound", precise(sol.Bound)), fact("gap", gapCell(sol.Upper().Value, sol.Bound).Text),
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

// held returns the assets of a portfolio, by falling weight.
func held(x []float64) []int {
	assets := where(len(x), func(i int) bool { return x[i] != 0 })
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
	held := held(sol.X)
	facts = slices.Concat(facts, s.figures(sol), s.benchmarkFacts())

	weights := newChart("Weights", "asset held", "weight x")
	weights.X.Names = s.names(held)
	weights.Alt = fmt.Sprintf("%s, the largest first.", plural.Count(len(held), "holding"))
	points := dots("weight", chart.Blue)
	table := newTable(plural.Count(len(held), "holding"),
		"asset", "weight", "minimum l", "maximum u", s.mean, s.volatility)
	if s.HasCosts() {
		table.Columns = table.Columns[:4]
	}
	for k, i := range held {
		points.At(float64(k), sol.X[i])
		r, row := s.rangeAt(i, sol.X[i]), []cell{textCell(s.Asset(i)), numberCell(sol.X[i], 6)}
		table.Add(briefRow(row, r.Min, r.Max, s.Mean[i], s.risk(i))[:len(table.Columns)]...)
	}
	s.addRanges(&weights, held, sol.X, true)
	weights.Add(points)
	charts := page.Charts{weights}
	if !s.HasCosts() {
		charts = append(charts, s.amongAssets(sol))
	}
	return newView(title, facts, charts, table, s.limitStandings(sol.X), s.countTable(sol.X)).endedBy(sol.Status)
}

// figures gives a portfolio's return, risk and size.
func (s subject) figures(sol fwpr.Solution) page.Facts {
	holdings := tally("holdings", len(held(sol.X)))
	if s.HasCosts() {
		return page.Facts{holdings}
	}
	mean, risk := brief(sol.Return(s.Problem)), brief(sol.Volatility())
	facts := page.Facts{fact(s.net, mean), fact(s.volatility, risk), holdings}
	if short, net := fwpr.Shorts(sol.X), floats.Sum(sol.X); !s.FullyInvested() {
		facts = append(facts, fact("long", percent(net+short)), fact("short", percent(short)),
			fact("cash", percent(1-net)))
	}
	return facts
}

// amongAssets draws the risk and return of a portfolio, and of each asset.
func (s subject) amongAssets(sol fwpr.Solution) chart.Chart {
	short := dots("held short", chart.Orange)
	others, chosen, whole := dots("not held", chart.Grey), dots("held", chart.Blue), dots("portfolio", chart.Red)
	others.Size, others.Fade, whole.Size = 4, 0.3, 10
	for i, x := range sol.X {
		series := [...]*chart.Series{&short, &others, &chosen}[1+cmp.Compare(x, 0)]
		series.Points = append(series.Points, s.assetPoint(i, false))
	}
	whole.At(sol.Volatility(), sol.Return(s.Problem))
	risks := s.riskAndMean("Risk and return")
	risks.Add(others, chosen, short, whole)
	return risks
}
