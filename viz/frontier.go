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
	err := s.checkStamp("frontier", f.Stamp)
	for k, point := range f.Points {
		what, sol := fmt.Sprintf("frontier.Points[%d]", k), point.Solution
		type figures struct{ MinReturn, Continuous, Objective float64 }
		err = cmp.Or(err, checkNumbers(what, figures{point.MinReturn, point.Continuous, sol.Objective}))
		if len(sol.X) > 0 { // its stamp is that of the problem at the point's ρ
			err = cmp.Or(err, s.checkEach(what+".Solution.X", sol.X), checkNumbers(what+".Solution", sol))
		}
	}
	return err
}

// withReturn returns the subject as a frontier solves it: with another ρ, no goal and no known upper bound.
func (s subject) withReturn(rho float64) subject {
	p := *s.Problem
	p.SetMinReturn(rho)
	p.Goal = fwpr.Goal{}
	s.Problem, s.upper, s.infeasible = &p, fwpr.UpperBound{}, nil
	return s
}

// ratio gives [fwpr.Solution.Ratio].
func (s subject) ratio(sol fwpr.Solution) cell {
	ratio := sol.Ratio(s.Problem)
	if math.IsNaN(ratio) || math.IsInf(ratio, 0) {
		return textCell("no risk")
	}
	return briefCell(ratio)
}

func (s subject) frontier(f fwpr.Frontier) View {
	continuous, cost := line("without buy-ins", chart.Grey), chart.Style(0, "")
	proved, unproved := dots("with buy-ins, proved", chart.Blue), dots("with buy-ins, not proved", chart.Red)
	if s.MinAssets > 1 || len(s.Counts) > 0 {
		continuous.Name += " or counts"
	} else if s.MaxAssets > 0 {
		continuous.Name += " or the limit K"
	}
	atMost := dots("at most: not proved", chart.Red)
	best := dots("best ratio of these points", chart.Orange)
	best.Shape, best.Size = chart.Circle, 16
	bestAt, hasBest := f.BestRatio(s.Problem)
	var none int
	var stop fwpr.Status
	for k, point := range f.Points {
		sol := point.Solution
		continuous.At(math.Sqrt(max(0, point.Continuous)), point.MinReturn)
		if sol.Status.CutShort() {
			stop = sol.Status
		}
		if len(sol.X) == 0 {
			none++
			continue
		}
		series, price := &unproved, &atMost
		if sol.Status == fwpr.Optimal {
			series, price = &proved, &cost
		}
		at := chart.Point{X: sol.Volatility(), Y: point.MinReturn,
			Note: fmt.Sprintf("ρ = %s: %s %s, %s", brief(point.MinReturn), s.objective, precise(sol.Objective),
				plural.Count(len(held(sol.X)), "holding"))}
		series.Points = append(series.Points, at)
		if hasBest && k == bestAt {
			best.Points = []chart.Point{at}
		}
		price.At(point.MinReturn, inPercent(fwpr.UpperBound{Value: sol.Objective}.Gap(point.Continuous)))
	}
	front := newChart("Efficient frontier", s.riskAxis, s.minReturn)
	front.Add(continuous, best, proved, unproved)
	price := newChart("What the buy-ins cost", s.minReturn, "share of the "+s.objective+" (%)")
	price.Y.Zero = true
	price.Add(marked(cost), atMost)
	facts := page.Facts{tally("returns tried", len(f.Points)), tally("proved optimal", len(proved.Points)),
		tally("not proved", len(unproved.Points)), tally("with no portfolio", none)}
	if hasBest {
		at := f.Points[bestAt]
		facts = append(facts,
			fact("best return to risk of these points", s.ratio(at.Solution).Text+" at ρ = "+brief(at.MinReturn)))
	}
	blocks := []page.Block{facts, page.Charts{front, price}}
	if t := s.Trading; t.MaxTrades != nil || t.MinTrade > 0 || t.Fee > 0 {
		const note = "The curve without buy-ins also leaves out the number of trades, their least size and their fee."
		blocks = append(blocks, page.Note(note))
	}
	return newView(s.heading("Frontier"), append(blocks, s.pointTable(f))...).endedBy(stop)
}

// listedPoints is the most points of a frontier that a page lists.
const listedPoints = 500

func (s subject) pointTable(f fwpr.Frontier) page.Table {
	t := newTable(plural.Count(len(f.Points), "point"),
		"ρ", "status", s.net, s.volatility, "return to risk", "holdings")
	t.Folded, t.Listed = true, evenly(every(len(f.Points)), listedPoints)
	for _, point := range f.Points {
		sol := point.Solution
		cells := []cell{blank, blank, blank, blank}
		if len(sol.X) > 0 {
			cells = []cell{briefCell(sol.Return(s.Problem)), briefCell(sol.Volatility()), s.ratio(sol),
				countCell(len(held(sol.X)))}
		}
		t.Add(append([]cell{briefCell(point.MinReturn), textCell(spoken(sol.Status))}, cells...)...)
	}
	return t
}
