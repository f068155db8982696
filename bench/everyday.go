package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// everydayLimit is how long an investor's request may take.
const everydayLimit = 5 * time.Second

func (b *bench) everyday() {
	if !b.hasData() {
		return
	}
	b.say("The last column is what a restart or a sweep of the least return gains, where there is no proof.")
	b.table("request", "assets", "status", "value", "bound", "time, s", "beaten by")
	for _, size := range some(b, "225", "500") {
		for _, row := range some(b, fwpr.Must(reference.ReadTable(data("everyday/requests.csv")))...) {
			p := b.stated(data("everyday/"+size), "--as-is "+row.Text["arguments"])
			s, c := b.solve(p, everydayLimit)
			value, bound, beaten := s.Objective, s.Bound, ""
			if s.Goal.Name != "" {
				value, bound = s.Goal.Value, s.Goal.Value+s.Goal.Gap()*math.Abs(s.Goal.Value)
			}
			if s.Status != fwpr.Optimal {
				beaten = fmt.Sprintf("%+.2f%%", 100*(b.bestRival(p, s)-worth(p, s))/math.Abs(value))
			}
			b.row(row.Text["name"], size, string(s.Status), objective(value), objective(bound), c.time(), beaten)
		}
	}
}

// worth returns the value of a solution's portfolio for p's goal, with the sign that makes more better.
func worth(p *fwpr.Problem, s fwpr.Solution) float64 {
	const rounding = 1e-9
	switch g := p.Goal; {
	case s.X == nil, g.MaxVolatility > 0 && s.Volatility() > g.MaxVolatility*(1+rounding):
		return math.Inf(-1)
	case g.MaxVolatility > 0:
		return s.Return(p)
	case g.MaxSharpe:
		return (s.Return(p) - g.RiskFree) / s.Volatility()
	case g.RiskAversion > 0:
		return s.Return(p) - g.RiskAversion*s.Objective/2
	}
	return -s.Objective
}

// bestRival returns the most worth that other searches reach: one on the assets in reverse order, and for a goal,
// those of least variance at returns around the solution's.
func (b *bench) bestRival(p *fwpr.Problem, s fwpr.Solution) float64 {
	mirror := reversed(p)
	restart, _ := b.solve(mirror, everydayLimit)
	best := worth(mirror, restart)
	if s.Goal.Name == "" {
		return best
	}
	for _, share := range some(b, 1.01, 1, 0.9, 1.1) {
		least := *p
		least.Goal, least.MinReturn = fwpr.Goal{}, share*s.Return(p)
		swept, _ := b.solve(&least, everydayLimit/2)
		best = max(best, worth(p, swept))
	}
	return best
}

// reversed returns a problem without counts, with its assets in reverse order.
func reversed(p *fwpr.Problem) *fwpr.Problem {
	p = p.Clone()
	slices.Reverse(p.Covariance)
	lists := [][]float64{p.Mean, p.MinWeight, p.MaxWeight, p.BenchmarkWeights, p.Trading.Current}
	lists = append(lists, p.Covariance...)
	for _, l := range p.Limits {
		lists = append(lists, l.Coefficients)
	}
	for _, list := range lists {
		slices.Reverse(list)
	}
	return p
}
