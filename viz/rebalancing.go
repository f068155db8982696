package viz

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Rebalancing shows the way from a problem's current weights to a solution: each weight
// and the portfolio's figures before and after, and the trades. It is an error if the
// problem has no current weights.
func Rebalancing(p *fwpr.Problem, sol fwpr.Solution) View {
	return about(p, sol, subject.checkSolution, subject.rebalancing)
}

func (s subject) rebalancing(sol fwpr.Solution) View {
	t, title := s.Trading, s.heading("Rebalancing")
	if len(t.Current) == 0 {
		return failure("the problem has no current weights to rebalance: set Trading.Current")
	} else if len(sol.X) == 0 {
		return s.portfolio(sol).Titled(title)
	}
	trades := s.Trades(sol.X)
	turnover := fwpr.Turnover(trades)
	facts := page.Facts{fact("status", spoken(sol.Status)), tally("trades", len(trades)), figure("turnover", turnover)}
	if t.MaxTrades != nil {
		facts[1].Value += fmt.Sprint(" of at most ", *t.MaxTrades)
	}
	if t.MaxTurnover != nil {
		facts[2].Value += " of at most " + brief(*t.MaxTurnover)
	}
	if t.Cost > 0 || t.Fee > 0 {
		facts.Add("costs and fees", brief(t.Cost*turnover+t.Fee*float64(len(trades))))
	}
	statement := s.Statement()
	before, err := certificate.Evaluate(statement, t.Current)
	after, errAfter := certificate.Evaluate(statement, sol.X)
	if err := cmp.Or(err, errAfter); err != nil {
		return failed(err)
	}
	var note page.Note
	if before.Relative > certificate.Tolerance {
		note = "The current weights do not meet the constraints."
	}
	figures := newTable("Before and after", "", "before", "after")
	now := s.figures(sol.X, after)
	for k, was := range s.figures(t.Current, before) {
		figures.Add(textCell(was.name), was.cell, now[k].cell)
	}
	columns := page.Arranged(page.Columns, page.Arranged(page.Plain, figures, note), unlessEmpty(tradeTable(trades)))
	return newView(title, append(facts, s.goalFacts()...), filling(s.moves(sol.X)), columns).endedBy(sol.Status)
}

// invested is the sum of weights from which they have no cash but for rounding. A goal has no value for cash.
const invested = 0.995

type namedCell struct {
	name string
	cell cell
}

// figures gives those of some weights, as the checker measured them.
func (s subject) figures(x []float64, measured *certificate.Portfolio) []namedCell {
	sum, value, holdings := floats.Sum(x), blank, namedCell{"holdings", countCell(len(held(x)))}
	if sum > invested || !s.FullyInvested() {
		value = briefCell(measured.Value)
	}
	if s.HasCosts() {
		return []namedCell{holdings, {s.objective, value}}
	}
	sol := fwpr.Solution{X: x, Objective: measured.Variance}
	figures := []namedCell{{s.net, briefCell(sol.Return(s.Problem))}, {s.volatility, briefCell(sol.Volatility())},
		holdings, {"invested", percentCell(sum)}}
	if goal := s.Goal.Name(); goal != "" && goal != fwpr.MostReturn { // The first two give the others.
		figures = append(figures, namedCell{s.quantity(), value})
	}
	return figures
}

// drawnTrades is the most assets in a chart of trades.
const drawnTrades = 300

// moves draws each asset that is held before or after, from the largest sale to the largest purchase.
func (s subject) moves(x []float64) chart.Chart {
	from, label := s.Trading.Current, "asset"
	assets := where(s.N(), func(i int) bool { return from[i] != 0 || x[i] != 0 })
	if len(assets) > drawnTrades {
		assets = sortedBy(assets, func(i int) float64 { return -math.Abs(x[i] - from[i]) })[:drawnTrades]
		label += fmt.Sprintf(" (the %d largest trades)", drawnTrades)
	}
	shown := s.selected(label, sortedBy(assets, func(i int) float64 { return x[i] - from[i] }), drawnTrades)
	kept, sold, bought := boxes("kept", chart.Grey), boxes("sold", chart.Red), boxes("bought", chart.Green)
	before, after := shown.dots("before", chart.Ink, from), shown.dots("after", chart.Ink, x)
	kept.Fade, sold.Fade, bought.Fade = 0.6, 0.35, 0.2
	before.Hollow, before.Size, after.Shape, after.Size = true, 7, chart.Diamond, 4
	for k, i := range shown.assets {
		n := len(shown.assets)
		if both := max(0, min(from[i], x[i])) + min(0, max(from[i], x[i])); both != 0 {
			column(&kept, k, n, 0, both)
		}
		if x[i] < from[i] {
			column(&sold, k, n, from[i], x[i])
		} else if x[i] > from[i] {
			column(&bought, k, n, from[i], x[i])
		}
	}
	return shown.chart("Weights before and after", "weight", kept, sold, bought, before, after)
}

func tradeTable(trades []fwpr.Trade) page.Table {
	t := newTable(plural.Count(len(trades), "trade"), "asset", "before", "after", "change")
	for _, trade := range trades {
		change := signed(numberCell(trade.To-trade.From, fullDigits))
		t.Add(append(numberRow(trade.Name, fullDigits, trade.From, trade.To), change)...)
	}
	return t
}
