package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// everydayLimit is how long an investor's request may take.
const everydayLimit = 5 * time.Second

func everyday() {
	say("Without a proof, the last column is the gain from searching again in another order or at other returns.")
	proofTable("beaten by")
	for _, size := range some("225", "500") {
		for _, r := range references("everyday/requests.csv") {
			p := stated(data("everyday/"+size), "--as-is "+r.Text["arguments"])
			s, beaten := solve(p, everydayLimit), ""
			if s.Status != fwpr.Optimal {
				beaten = fmt.Sprintf("%+.2f%%", 100*(bestRival(p, s)-worth(p, s))/math.Abs(worth(p, s)))
			}
			s.row(r.Text["name"]+", "+size+" assets", beaten)
		}
	}
}

// worth returns the value of a solution's portfolio for p's goal, with the sign that makes more better.
// It is −Inf if there is none that meets p's constraints.
func worth(p *fwpr.Problem, s proof) float64 {
	x, err := certificate.Evaluate(p.Statement(), s.X)
	switch {
	case err != nil || x.Relative > certificate.Tolerance:
		return math.Inf(-1)
	case p.Goal.Name() == "":
		return -x.Value
	}
	return x.Value
}

// bestRival returns the most worth that other searches reach: one on the assets in reverse order, and for a goal,
// those of least variance at returns around the solution's.
func bestRival(p *fwpr.Problem, s proof) float64 {
	mirror := reversed(p)
	best := worth(mirror, solve(mirror, everydayLimit))
	if s.Goal.Name == "" {
		return best
	}
	for _, share := range some(1.01, 1, 0.9, 1.1) {
		least := *p
		least.Goal, least.MinReturn = fwpr.Goal{}, share*s.Return(p)
		best = max(best, worth(p, solve(&least, everydayLimit/2)))
	}
	return best
}

// reversed returns a problem without counts, with its assets in reverse order.
func reversed(p *fwpr.Problem) *fwpr.Problem {
	p = p.Clone()
	slices.Reverse(p.Covariance)
	lists := [][]float64{p.Mean, p.MinWeight, p.MaxWeight, p.BenchmarkWeights, p.Trading.Current}
	for _, l := range p.Limits {
		slices.Reverse(l.Coefficients)
	}
	for _, list := range append(lists, p.Covariance...) {
		slices.Reverse(list)
	}
	return p
}
