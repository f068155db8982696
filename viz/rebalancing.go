package viz

import (
	"errors"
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
		return failed(errors.New("the problem has no current weights to rebalance: set Trading.Current"))
	} else if len(sol.X) == 0 {
		return s.portfolio(sol).Titled(title)
	}
	trades := s.Trades(sol.X)
	turnover := fwpr.Turnover(trades)
	facts := page.Facts{fact("status", spoken(sol.Status)), tally("trades", len(trades)),
		fact("turnover", brief(turnover))}
	if t.MaxTrades != nil {
		facts[1].Value += fmt.Sprint(" of at most ", *t.MaxTrades)
	}
	if t.MaxTurnover != nil {
		facts[2].Value += " of at most " + brief(*t.MaxTurnover)
	}
	if t.Cost > 0 || t.Fee > 0 {
		facts = append(facts, fact("costs and fees", brief(t.Cost*turnover+t.Fee*float64(len(trades)))))
	}
	figures, err := s.beforeAndAfter(sol.X)
	if err != nil {
		return failed(err)
	}
	columns := page.Columns{figures}
	if len(trades) > 0 {
		columns = append(columns, page.Section{tradeTable(trades)})
	}
	return newView(title, append(facts, s.goalFacts()...), page.Charts{s.moves(sol.X)}, columns).endedBy(sol.Status)
}

// invested is the sum of weights from which they have no cash but for rounding. A goal has no value for cash.
const invested = 0.995

// beforeAndAfter compares the figures of the current weights with those of x.
func (s subject) beforeAndAfter(x []float64) (page.Section, error) {
	var figures [2][]cell
	var notes []page.Block
	for k, weights := range [...][]float64{s.Trading.Current, x} {
		measured, err := certificate.Evaluate(s.Statement(), weights)
		if err != nil {
			return nil, err
		}
		if measured.Relative > certificate.Tolerance && k == 0 {
			notes = []page.Block{page.Note("The weights before do not meet the constraints.")}
		}
		sol, sum, value := fwpr.Solution{X: weights, Objective: measured.Variance}, floats.Sum(weights), blank
		if (sum > invested || !s.FullyInvested()) && math.Abs(measured.Value) <= largest {
			value = briefCell(measured.Value)
		}
		figures[k] = append(briefRow(nil, sol.Return(s.Problem), sol.Volatility()),
			countCell(len(held(weights))), percentCell(sum), value)
	}
	names := []string{s.net, s.volatility, "holdings", "invested"}
	if goal := s.Goal.Name(); goal != "" && goal != fwpr.MostReturn { // The first two rows give the others.
		names = append(names, s.quantity(goal))
	}
	if s.HasCosts() {
		names = []string{2: "holdings", 4: s.objective}
	}
	t := newTable("Before and after", "", "before", "after")
	for row, name := range names {
		if name != "" {
			t.Add(textCell(name), figures[0][row], figures[1][row])
		}
	}
	return append(page.Section{t}, notes...), nil
}

// moves draws each asset that is held before or after, from the largest sale to the largest purchase.
func (s subject) moves(x []float64) chart.Chart {
	from := s.Trading.Current
	assets := where(s.N(), func(i int) bool { return from[i] != 0 || x[i] != 0 })
	assets = sortedBy(assets, func(i int) float64 { return x[i] - from[i] })
	kept, sold, bought := boxes("kept", chart.Grey), boxes("sold", chart.Red), boxes("bought", chart.Green)
	before, after := dots("before", chart.Ink), dots("after", chart.Ink)
	kept.Fade, sold.Fade, bought.Fade = 0.6, 0.35, 0.2
	before.Hollow, before.Size, after.Shape, after.Size = true, 7, chart.Diamond, 4
	for k, i := range assets {
		note := fmt.Sprintf("%s: %s → %s", s.Asset(i), brief(from[i]), brief(x[i]))
		low, high := min(from[i], x[i]), max(from[i], x[i])
		if both := max(0, low) + min(0, high); both != 0 {
			column(&kept, k, len(assets), min(0, both), max(0, both), note)
		}
		if x[i] < from[i] {
			column(&sold, k, len(assets), low, high, note)
		} else if x[i] > from[i] {
			column(&bought, k, len(assets), low, high, note)
		}
		before.Noted(float64(k), from[i], note)
		after.Noted(float64(k), x[i], note)
	}
	c := newChart("Weights before and after", "asset", "weight")
	c.Width, c.X.Names, c.Y.Zero = chart.Whole, s.names(assets), true
	c.Alt = plural.Count(len(sold.Points)/2, "sale") + " and " + plural.Count(len(bought.Points)/2, "purchase") + "."
	c.Add(kept, sold, bought, before, after)
	return c
}

func tradeTable(trades []fwpr.Trade) page.Table {
	t := newTable(plural.Count(len(trades), "trade"), "asset", "before", "after", "change")
	for _, trade := range trades {
		change := numberCell(trade.To-trade.From, 6)
		if trade.To > trade.From {
			change.Text = "+" + change.Text
		}
		t.Add(textCell(trade.Name), numberCell(trade.From, 6), numberCell(trade.To, 6), change)
	}
	return t
}
