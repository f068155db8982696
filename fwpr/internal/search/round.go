package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

const (
	// finalSize assets are searched together, to finalGap or for at most
	// finalRounds.
	finalSize, finalGap, finalRounds = 64, 1e-4, 12
	// roundingReach is how far from Σy the number of holdings is tried.
	roundingReach = 2
)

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
	optima := t.roundings(ctx, grace, g, roundingReach)
	chains := t.newChains(optima, g)
	t.offer(chains.run(ctx, grace, chains.firstWork()))
	if assets := t.finalists(ctx, append(optima, t.best), t.ranking(g)); assets != nil && ctx.Err() == nil {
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

// finalists returns the holdings of the local optima, and then by turns the next
// asset that each would take in and the next in the ranking. It returns nil if
// the holdings alone are too many.
func (p *subproblem) finalists(ctx context.Context, optima []portfolio, ranked []int) []int {
	var assets []int
	add := func(i int) {
		if !slices.Contains(assets, i) {
			assets = append(assets, i)
		}
	}
	queues, l := [][]int{ranked}, p.newLocalSearch()
	for _, o := range optima {
		for _, i := range o.assets {
			add(i)
		}
		if len(assets) > finalSize {
			return nil
		}
		var entering []int
		for _, m := range l.moves(ctx, o, false, math.Inf(1)) {
			if in := m.changes[0].in; in >= 0 {
				entering = append(entering, in/p.Choices.Per)
			}
		}
		queues = append(queues, entering)
	}
	for turn := 0; len(assets) < min(finalSize, len(ranked)); turn++ {
		queue := &queues[turn%len(queues)]
		for before := len(assets); len(*queue) > 0 && len(assets) == before; *queue = (*queue)[1:] {
			add((*queue)[0])
		}
	}
	slices.Sort(assets)
	return assets
}
