package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

const (
	// shortlistSize assets are searched together, for at most shortlistRounds.
	shortlistSize   = 64
	shortlistRounds = 12
)

// Round returns the weights of a good portfolio near the relaxed x and y, or nil
// if it finds none. shift·I must make Q positive definite.
//
// Single moves get stuck where the minimum weights all but fill the budget, so
// it ends with a short branch and bound among the most promising assets.
func Round(ctx context.Context, d *model.Data, shift float64, x, y []float64) []float64 {
	p := newProblem(d, shift)
	optima := p.localOptima(ctx, x, y)
	t := newTree(p, 1e-4, math.MaxInt)
	t.offer(bestOf(optima))
	if assets := p.shortlist(ctx, optima, ranking(x, y)); assets != nil && ctx.Err() == nil {
		t.plant(ctx, assets, nil)
		for round := 0; round < shortlistRounds && t.pool.len() > 0 && ctx.Err() == nil; round++ {
			t.visit(ctx)
		}
	}
	return p.spread(t.best)
}

// spread returns a portfolio's weights for all assets, or nil if it has none.
func (p *problem) spread(best portfolio) []float64 {
	if best.violation > 0 {
		return nil
	}
	x := make([]float64, p.N())
	for k, i := range best.assets {
		x[i] = best.weights[k]
	}
	return x
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// ranking orders the assets by y. Where l = 0 every y is 1, so x counts too.
func ranking(x, y []float64) []int {
	order := indices(len(x))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(y[j]+x[j], y[i]+x[i]) })
	return order
}

// localOptima holds the assets of highest y, in several numbers around Σy, and
// improves each set by local search. For each number it returns the best found
// by swaps alone, and the best once adds and drops are allowed too.
func (p *problem) localOptima(ctx context.Context, x, y []float64) []portfolio {
	order := ranking(x, y)
	centre := max(1, min(p.MaxCount, int(math.Round(floats.Sum(y)))))
	least, most := max(1, centre-2), min(p.MaxCount, centre+2)
	found := make([]portfolio, 2*(most-least+1))
	dense.Parallel(most-least+1, func(t int) {
		w, assets := &weigher{problem: p}, order[:least+t]
		start := w.weigh(ctx, assets, portfolio{assets: assets, weights: pick(x, assets)})
		found[2*t] = w.improve(ctx, start, false)
		found[2*t+1] = w.improve(ctx, found[2*t], true)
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

// shortlist returns the holdings of the local optima, and then by turns the next
// asset that each would take in and the next in the ranking. It returns nil if
// the holdings alone are too many.
func (p *problem) shortlist(ctx context.Context, optima []portfolio, ranked []int) []int {
	var assets []int
	add := func(i int) {
		if i >= 0 && !slices.Contains(assets, i) {
			assets = append(assets, i)
		}
	}
	queues := [][]int{ranked}
	for _, o := range optima {
		for _, i := range o.assets {
			add(i)
		}
		if len(assets) > shortlistSize {
			return nil
		}
		var entering []int
		for _, m := range (&weigher{problem: p}).moves(ctx, o, false) {
			entering = append(entering, m.in)
		}
		queues = append(queues, entering)
	}
	for turn := 0; len(assets) < min(shortlistSize, p.N()); turn++ {
		queue := &queues[turn%len(queues)]
		for before := len(assets); len(*queue) > 0 && len(assets) == before; *queue = (*queue)[1:] {
			add((*queue)[0])
		}
	}
	slices.Sort(assets)
	return assets
}
