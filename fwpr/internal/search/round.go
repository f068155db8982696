package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// finalSize assets are searched together, to finalGap or for at most finalRounds.
const finalSize, finalGap, finalRounds = 64, 1e-4, 12

// newShortTree returns the tree of a short search, for the least variance or the most utility.
func newShortTree(whole *problem.Problem) *tree {
	slope, _ := utility(whole.Goal)
	p := newSubproblem(whole, whole.Return.Required, nil).withSlope(slope)
	return newTree(p, Settings{NodeBytes: math.MaxInt}, withinGap(finalGap))
}

// Round returns the weights of a good portfolio near the relaxed x and y, or nil
// if it finds none.
//
// Single moves get stuck where the minimum weights all but fill the budget, so
// it ends with a short branch and bound among the most promising assets.
func Round(ctx, grace context.Context, whole *problem.Problem, x, y []float64) []float64 {
	t, g := newShortTree(whole), guide{x: x, y: y}
	optima := t.roundings(ctx, grace, g)
	chains := t.newChains(bestOf(optima), g)
	t.offer(chains.run(ctx, grace, chains.firstWork()))
	if assets := finalists(append(optima, t.best), t.ranking(g)); assets != nil && ctx.Err() == nil {
		t.queue.push(t.newRoot(t.quickDiagonal(ctx, assets)))
		for round := 0; round < finalRounds && t.queue.len() > 0 && ctx.Err() == nil; round++ {
			t.round(ctx, grace)
		}
	}
	if s := newSolver(whole, Settings{}); s.Goal.Kind == problem.BestRatio || s.Goal.Kind == problem.MostReturn {
		s.consider(grace, t.best)
		return s.X
	}
	return t.weightsOf(t.best)
}

// FirstValue returns the objective of a portfolio that the root's heuristics find, and whether they find one.
// For the most utility that is the variance less 2/γ times the return.
func FirstValue(ctx context.Context, whole *problem.Problem) (value float64, found bool) {
	t := newShortTree(whole)
	root := t.newRoot(t.firstDiagonal(ctx))
	t.root = &root
	if t.firstPortfolio(ctx, ctx) {
		t.queue.push(root)
	}
	for round := 0; round < finalRounds && t.best.violation > 0 && t.queue.len() > 0; round++ {
		t.round(ctx, ctx)
	}
	return t.best.value * t.unit, t.best.violation == 0
}

// finalists returns the holdings of the local optima, and the next assets in the ranking. It returns nil if
// the holdings alone are too many.
func finalists(optima []portfolio, ranked []int) (assets []int) {
	add := func(i int) {
		if at, found := slices.BinarySearch(assets, i); !found {
			assets = slices.Insert(assets, at, i)
		}
	}
	for _, o := range optima {
		for _, i := range o.assets {
			add(i)
		}
	}
	if len(assets) > finalSize {
		return nil
	}
	for k := 0; k < len(ranked) && len(assets) < finalSize; k++ {
		add(ranked[k])
	}
	return assets
}
