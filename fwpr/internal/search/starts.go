package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file rounds a relaxation's point to the supports where local search starts.

// guide is a relaxation's point, over all assets.
type guide struct {
	x, y []float64
	// cost, if not nil, is what holding each asset adds to the Lagrangian.
	cost []float64
}

// guide returns the relaxer's point for a problem of n assets.
func (r *relaxer) guide(n int) guide {
	g := guide{make([]float64, n), make([]float64, n), make([]float64, n)}
	for _, i := range r.live {
		g.x[r.assets[i]], g.y[r.assets[i]] = r.x[i], r.lottery(i).Chance(^problem.Out)
		g.cost[r.assets[i]] = r.lagrangian.cost[i]
	}
	return g
}

// ranking orders the assets that can be held by y. Where l = 0 every y is 1, so x
// counts too. For a shortlist, the cost orders those with y = 0.
func (p *subproblem) ranking(g guide) []int {
	order := p.Holdable()
	if g.cost != nil && hasFactors(p.Problem) {
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(g.cost[i], g.cost[j]) })
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(g.y[j]+g.x[j], g.y[i]+g.x[i]) })
	if p.Owners == nil {
		return order
	}
	// The slack comes first, and each asset has only its leg of higher rank.
	order = append([]int{p.N() - 1}, order...)
	seen := map[int]bool{}
	return slices.DeleteFunc(order, func(i int) bool {
		again := seen[p.Owners[i]]
		seen[p.Owners[i]] = true
		return again
	})
}

// nearestRanges returns the support that holds each of some assets in the range nearest to its weight.
func (p *subproblem) nearestRanges(assets []int, g guide) []int {
	ranges := make([]int, len(assets))
	for k, i := range assets {
		slot, _ := p.Choices.Nearest(i, p.Choices.Allowed[i]&^problem.Out, g.x[i])
		ranges[k] = i*p.Choices.Per + slot
	}
	return ranges
}

// roundingReach is how far from Σy the number of holdings is tried. From severalHoldings on, the neighbouring numbers
// give a factor model nothing new.
const roundingReach, severalHoldings = 2, 30

// roundings holds the assets of highest y, in each allowed number within reach of Σy, and
// improves each support by local search.
func (p *subproblem) roundings(ctx, grace context.Context, g guide) []portfolio {
	order, total, reach := p.ranking(g), floats.Sum(g.y), roundingReach
	if hasFactors(p.Problem) && total > severalHoldings {
		reach = 0
	}
	least, most := max(1, p.MinCount), min(p.MaxCount, len(order))
	centre := max(least, min(most, int(math.Round(total))))
	least, most = max(least, centre-reach), min(most, centre+reach)
	found := make([]portfolio, max(0, most-least+1))
	dense.Parallel(len(found), func(t int) {
		assets := order[:least+t]
		near := portfolio{assets: assets, weights: problem.Pick(g.x, assets)}
		l := p.newLocalSearch()
		found[t] = l.improve(ctx, l.solveSupport(grace, p.nearestRanges(assets, g), near))
	})
	return found
}

// bestOf returns the best of some portfolios, or else the nearest to being feasible.
func bestOf(portfolios []portfolio) portfolio {
	best := noPortfolio()
	for _, p := range portfolios {
		if p.better(best) {
			best = p
		}
	}
	return best
}
