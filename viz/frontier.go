package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Frontier shows the efficient frontier with and without the buy-in thresholds,
// and what they cost. It marks the point of best return to risk and those that
// are not proved optimal, and counts the returns that have none. A portfolio between
// two points may have a better ratio, which [fwpr.Goal.MaxSharpe] finds.
func Frontier(p *fwpr.Problem, f fwpr.Frontier) View {
	return about(p, f, subject.checkFrontier, subject.frontier)
}

func (s subject) checkFrontier(f fwpr.Frontier) error {
	if len(f.Points) == 0 {
		return errors.New("the frontier has no points")
	}
	err := checkResult(s, "frontier", f.Stamp)
	for k, point := range f.Points {
		what := fmt.Sprintf("frontier.Points[%d]", k)
		if len(point.Solution.X) > 0 {
			err = cmp.Or(err, s.checkEach(what+".Solution.X", point.Solution.X))
		} else {
			point.Solution = fwpr.Solution{} // only its status is shown
		}
		err = cmp.Or(err, checkNumbers(what, point)) // Its stamp is that of the problem at its own ρ.
	}
	return err
}

// withReturn returns the subject as a frontier solves it: with another ρ, no goal and no known upper bound.
func (s subject) withReturn(rho float64) subject {
	p := *s.Problem
	p.SetMinReturn(rho)
	p.Goal = fwpr.Goal{}
	s.Problem, s.upper, s.infeasible = &p, fwpr.UpperBound{}, ""
	return s
}

// ratio gives [fwpr.Solution.Ratio].
func (s subject) ratio(sol fwpr.Solution) cell {
	if ratio := briefCell(sol.Ratio(s.Problem)); ratio != blank {
		return ratio
	}
	return textCell("no risk")
}

func (s subject) frontier(f fwpr.Frontier) View {
	continuous, cost := line("without thresholds", chart.Grey), chart.Style(0, "")
	proved, unproved := dots("with thresholds, proved", chart.Blue), dots("with thresholds, not proved", chart.Red)
	atMost := dots("not proved: the cost may be lower", chart.Red)
	best := dots("highest return/risk", chart.Orange)
	best.Shape, best.Size = chart.Circle, 16
	table := newTable(plural.Count(len(f.Points), "point"),
		"ρ", "status", s.net, s.volatility, "return to risk", "holdings")
	table.Folded, table.Listed = true, evenly(every(len(f.Points)), mostRows)
	var stop fwpr.Status
	for _, point := range f.Points {
		rho, sol := point.MinReturn, point.Solution
		continuous.At(math.Sqrt(max(0, point.Continuous)), rho)
		if sol.Status.CutShort() {
			stop = sol.Status
		}
		if len(sol.X) == 0 {
			table.Add(briefCell(rho), spokenCell(sol.Status), blank, blank, blank, blank)
			continue
		}
		holdings := len(held(sol.X))
		table.Add(briefCell(rho), spokenCell(sol.Status), briefCell(sol.Return(s.Problem)),
			briefCell(sol.Volatility()), s.ratio(sol), countCell(holdings))
		series, price := &unproved, &atMost
		if sol.Status == fwpr.Optimal {
			series, price = &proved, &cost
		}
		series.Noted(sol.Volatility(), rho, fmt.Sprintf("ρ = %s: %s %s, %s", brief(rho), s.objective,
			precise(sol.Objective), plural.Count(holdings, "holding")))
		price.At(rho, gapPercent(sol.Objective, point.Continuous))
	}
	facts := page.Facts{
		tally("returns tried", len(f.Points)), tally("proved optimal", len(proved.Points)),
		tally("not proved", len(unproved.Points)),
		tally("with no portfolio", len(f.Points)-len(proved.Points)-len(unproved.Points)),
	}
	if k, ok := f.BestRatio(s.Problem); ok {
		at := f.Points[k]
		best.At(at.Solution.Volatility(), at.MinReturn)
		facts.Add("highest return/risk of these points", s.ratio(at.Solution).Text+" at ρ = "+brief(at.MinReturn))
	}
	price := newChart("Cost of the buy-in thresholds", s.minReturn, "share of the "+s.objective+" (%)", cost, atMost)
	price.Y.Zero = true
	note := page.Note("A buy-in threshold is the least weight at which an asset may be held. The curve without " +
		"thresholds also leaves out any fee, minimum trade, and limit on the number of holdings or trades.")
	front := newChart("Efficient frontier", s.volatility, s.minReturn, continuous, best, proved, unproved)
	return s.view("Frontier", facts, page.Charts{front, price}, note, table).endedBy(stop)
}
