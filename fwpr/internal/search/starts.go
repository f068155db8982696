package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// This file chooses where local search starts: from a relaxation's point, from
// greedy growth around single assets, and from perturbations of the incumbent.

// guide is a relaxation's point, over all assets.
type guide struct {
	x, y        []float64
	multipliers multipliers
}

// guide returns the relaxer's point for a problem of n assets.
func (r *relaxer) guide(n int) guide {
	g := guide{make([]float64, n), make([]float64, n), r.dual.clone()}
	for _, i := range r.live {
		g.x[r.assets[i]], g.y[r.assets[i]] = r.x[i], r.lottery(i).Chance(^model.Out)
	}
	return g
}

// ranking orders the assets that can be held by y. Where l = 0 every y is 1, so x
// counts too.
func (p *problem) ranking(g guide) []int {
	order := slices.DeleteFunc(model.Indices(p.N()), func(i int) bool { return p.Upper[i] == 0 })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(g.y[j]+g.x[j], g.y[i]+g.x[i]) })
	return order
}

// sizes returns the allowed numbers of holdings within reach of Σy.
func (p *problem) sizes(g guide, reach, available int) (least, most int) {
	least, most = max(1, p.MinCount), min(p.MaxCount, available)
	centre := max(least, min(most, int(math.Round(floats.Sum(g.y)))))
	return max(least, centre-reach), min(most, centre+reach)
}

// nearestRanges returns the support that holds each of some assets in the range nearest to its weight.
func (p *problem) nearestRanges(assets []int, g guide) []int {
	ranges := make([]int, len(assets))
	for k, i := range assets {
		slot, _ := p.Choices.Nearest(i, p.Choices.Allowed[i]&^model.Out, g.x[i])
		ranges[k] = i*p.Choices.Per + slot
	}
	return ranges
}

// roundings holds the assets of highest y, in each number within reach of Σy, and
// improves each support by local search. For each number it returns the best found
// by swaps alone, and the best once adds and drops are allowed too.
func (p *problem) roundings(ctx context.Context, g guide, reach int) []portfolio {
	order := p.ranking(g)
	least, most := p.sizes(g, reach, len(order))
	found := make([]portfolio, 2*max(0, most-least+1))
	dense.Parallel(len(found)/2, func(t int) {
		l, assets := p.newLocalSearch(), order[:least+t]
		start := l.solveSupport(ctx, p.nearestRanges(assets, g), portfolio{assets: assets, weights: model.Pick(g.x, assets)})
		found[2*t] = l.improve(ctx, start, false)
		found[2*t+1] = l.improve(ctx, found[2*t], true)
	})
	return found
}

func bestOf(portfolios []portfolio) portfolio {
	i := incumbent{noPortfolio()}
	for _, p := range portfolios {
		i.offer(p)
	}
	return i.best
}

const (
	// chains is the number of independent searches. It is fixed so that the result
	// does not depend on the cores.
	chains = 4
	// greedyStarts is the number of assets that a support is grown around, and
	// maxGrownSize the largest support for which that is quick.
	greedyStarts, maxGrownSize = 32, 50
	// restartAfter is the number of failed perturbations that ends a chain's descent.
	restartAfter = 24
)

// multistart is iterated local search (Lourenço, Martin and Stützle, 2003), for
// the given work in each chain. A chain first grows supports greedily around the
// leading assets of g. Then it replaces a few holdings of its best portfolio at
// random, searches locally and keeps any gain, and starts afresh when that fails
// too often. One seed gives one result.
func (p *problem) multistart(ctx context.Context, g guide, best portfolio, work int, seed uint64) portfolio {
	order := p.ranking(g)
	_, size := p.sizes(g, 0, len(order))
	if best.violation == 0 {
		size = len(best.assets)
	}
	if p.Choices.Per > 1 {
		return p.wander(ctx, best, work, seed)
	}
	if size > maxGrownSize || size >= len(order) {
		return best
	}
	found := make([]portfolio, chains)
	dense.Parallel(chains, func(chain int) {
		l, rng := p.newLocalSearch(), rand.New(rand.NewPCG(seed, uint64(chain)))
		descend := func(assets []int, size int, from multipliers) portfolio {
			return l.improve(ctx, l.solveSupport(ctx, l.grow(ctx, assets, size, from), portfolio{}), true)
		}
		working := func() bool { return l.solver.work < work && ctx.Err() == nil }
		own := incumbent{best}
		for start := chain; seed == 0 && start < min(greedyStarts, len(order)) && working(); start += chains {
			own.offer(descend([]int{order[start]}, size, g.multipliers))
		}
		for current, failures := own.best, 0; working(); failures++ {
			if current.violation > 0 || failures >= restartAfter {
				current, failures = descend([]int{order[rng.IntN(len(order))]}, size, g.multipliers), 0
			} else if next := descend(perturb(rng, current.assets, order), len(current.assets), current.multipliers); next.better(current) {
				current, failures = next, 0
			}
			own.offer(current)
		}
		found[chain] = own.best
	})
	return bestOf(found)
}

// perturb drops up to half of a support, and adds one asset of the ranking, more
// often an early one.
func perturb(rng *rand.Rand, assets, ranking []int) []int {
	kept := slices.Clone(assets)
	rng.Shuffle(len(kept), func(i, j int) { kept[i], kept[j] = kept[j], kept[i] })
	kept = kept[:max(0, len(kept)-2-rng.IntN(max(1, len(kept)/2)))]
	if in := ranking[rng.IntN(1+rng.IntN(len(ranking)))]; !slices.Contains(kept, in) {
		kept = append(kept, in)
	}
	return kept
}

// A chain of wander takes kickMoves random moves, among the kickChoices most promising.
const kickMoves, kickChoices = 2, 60

// wander is multistart where assets have several ranges. It has only the random moves.
func (p *problem) wander(ctx context.Context, best portfolio, work int, seed uint64) portfolio {
	found := slices.Repeat([]portfolio{best}, chains)
	dense.Parallel(chains, func(chain int) {
		l, rng := p.newLocalSearch(), rand.New(rand.NewPCG(seed, uint64(chain)))
		for l.solver.work < work && ctx.Err() == nil && best.violation == 0 {
			next := found[chain]
			for range kickMoves {
				if moves := l.rangeMoves(next); len(moves) > 0 {
					next = l.solveSupport(ctx, moves[rng.IntN(min(kickChoices, len(moves)))].apply(next.ranges), next)
				}
			}
			found[chain] = bestOf([]portfolio{found[chain], l.improve(ctx, next, true)})
		}
	})
	return bestOf(found)
}
