package search

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file keeps the heuristics of a factor model to a shortlist, on which Q is multiplied out. Their moves cost
// O(nK) and more, and few of a large universe's assets have any chance.

const (
	// A shortlist has shortlistAssets, and shortlistPerHolding more for each holding.
	shortlistAssets, shortlistPerHolding = 300, 2
	// manyHoldings is the most holdings that the heuristics improve. Rounding more loses next to nothing.
	manyHoldings = 600
	// rankingWork is the work of ranking one change.
	rankingWork = 300
)

// shortlist is a subproblem on some of another's assets, which ascend.
type shortlist struct {
	*subproblem
	assets []int
}

// hasFactors reports whether Q is kept as factors.
func hasFactors(d *problem.Problem) bool {
	_, factored := d.Q.(*problem.Factored)
	return factored
}

// among returns the shortlist of a portfolio's assets and the first of some others. It has all assets if Q is stored,
// or if there are many holdings.
func (p *subproblem) among(held portfolio, ranked []int) shortlist {
	if !hasFactors(p.Problem) || len(held.assets) > manyHoldings {
		return shortlist{subproblem: p}
	}
	size := min(len(ranked), shortlistAssets+shortlistPerHolding*len(held.assets))
	assets := slices.Compact(slices.Sorted(slices.Values(slices.Concat(held.assets, ranked[:size]))))
	near := *p
	near.Problem, near.groups, near.recorder = p.Among(assets), nil, nil
	near.own, near.legs = p.own.On(assets, p.Choices.Per), near.Legs()
	return shortlist{&near, assets}
}

// inward returns a portfolio by the shortlist's numbers, and outward by those of the whole problem.
func (s shortlist) inward(p portfolio) portfolio {
	return s.renumbered(p, func(i int) int {
		at, _ := slices.BinarySearch(s.assets, i)
		return at
	})
}

func (s shortlist) outward(p portfolio) portfolio {
	return s.renumbered(p, func(at int) int { return s.assets[at] })
}

func (s shortlist) renumbered(p portfolio, number func(asset int) int) portfolio {
	if s.assets == nil {
		return p
	}
	per := s.Choices.Per
	p.ranges = slices.Clone(p.ranges)
	for k, r := range p.ranges {
		p.ranges[k] = number(r/per)*per + r%per
	}
	p.assets = s.assetsOf(p.ranges)
	return p
}

// improveAmongBest is improve on the shortlist of the assets that would gain most by a change of their own, and
// again on a new one while that helps.
func (l *localSearch) improveAmongBest(ctx context.Context, p portfolio) portfolio {
	for limit := l.solver.work + localWork; l.solver.work < limit && ctx.Err() == nil; {
		var ranked []int
		for _, c := range l.rangeChanges(p) {
			ranked = append(ranked, c.asset)
		}
		near := l.among(p, ranked)
		inner := near.newLocalSearch()
		next := near.outward(inner.improve(ctx, near.inward(p)))
		l.solver.work += inner.solver.work + rankingWork*len(ranked)
		if !next.better(p) {
			break
		}
		p = next
	}
	return p
}
