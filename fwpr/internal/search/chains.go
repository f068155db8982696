package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/tabu"
)

// This file runs tabu search, and shares the work between that and the tree.

// chainCount is the number of independent searches. It is fixed so that the result does not depend on the cores.
const chainCount = 4

// chain is an iterated tabu search. It restarts from its current portfolio, again and again.
type chain struct {
	*localSearch
	// near has the assets that it searches, and its portfolios are by their numbers.
	near          shortlist
	tabu          *tabu.Search
	best, current portfolio
	// hits is the number of far restarts that have ended at the best value, and idle the number
	// of restarts since current changed.
	restarts, hits, idle int
}

// One restart in nearEvery stays near. After more than mostIdle without a gain, the chain goes on from where a far
// one ends, even if that is worse. Otherwise it can stay among the neighbours of one local minimum for good.
const nearEvery, mostIdle = 3, 3

// chains do not share their portfolios, so that their agreement says something.
type chains []chain

// newChains returns chains that start from a portfolio, feasible or not. It returns nil if that has no support, or
// needs no search.
func (p *subproblem) newChains(start portfolio, g guide) (c chains) {
	if start.assets == nil || len(start.assets) > manyHoldings && hasFactors(p.Problem) {
		return nil
	}
	near := p.among(start, p.ranking(g))
	p, start = near.subproblem, near.inward(start)
	// Where assets rest unchanged, one swap exchanges two trades, and where they rest out it exchanges two holdings.
	// So the chains take turns. A holding far below the usual weight always rests out, as most of those are sold.
	options := []*tabu.Model{p.tabuModel(math.Inf(1))}
	if p.Rests != nil {
		options = append(options, p.tabuModel(1/float64(1+2*len(start.assets))))
	}
	for k := range chainCount {
		walker := tabu.NewSearch(options[k%len(options)], uint64(k))
		c = append(c, chain{localSearch: p.newLocalSearch(), near: near, tabu: walker, best: start, current: start})
	}
	return c
}

// tabuModel returns the model in which each asset rests in the range that leaves it unchanged. It rests out if it
// has no such range, or its weight is below the given one.
func (p *subproblem) tabuModel(least float64) *tabu.Model {
	c, rests := p.Choices, slices.Repeat([]int{tabu.None}, p.N())
	for i, r := range p.Rests {
		if c.Allowed[i].Has(r%c.Per) && c.Lower[r] >= least {
			rests[i] = r
		}
	}
	return tabu.NewModel(p.Problem, p.unit, rests)
}

// restart walks from the chain's portfolio. The walk's estimates are poor where many weights are at their
// bounds, so local search ends it. A walk may take the given work.
func (c *chain) restart(ctx, grace context.Context, work int) {
	c.restarts++
	far := c.restarts%nearEvery != 0
	next := c.improve(ctx, c.solveSupport(grace, c.tabu.Restart(ctx, c.current.ranges, far, work), c.current))
	c.idle++
	if next.better(c.current) || far && c.idle > mostIdle && next.violation == 0 {
		c.current, c.idle = next, 0
	}
	if !c.best.matches(next) {
		c.hits = 0
	}
	if far && next.matches(c.best) {
		c.hits++
	}
	if next.better(c.best) {
		c.best = next
	}
}

// run goes on until each chain has had the given work in all, and returns the best portfolio. One walk may take as
// much, so walks grow with the search.
func (c chains) run(ctx, grace context.Context, work int) portfolio {
	found := make([]portfolio, len(c))
	dense.Parallel(len(c), func(k int) {
		own := &c[k]
		for own.solver.work+own.tabu.Work()+own.tabu.SetupWork(own.current.ranges) < work && ctx.Err() == nil {
			own.restart(ctx, grace, work)
		}
		found[k] = own.near.outward(own.best)
	})
	return bestOf(found)
}

// agreedHits is how often each chain must reach a portfolio before the bound gets its turn.
const agreedHits = 2

// hits returns how often every chain has reached a portfolio as good as the given one.
func (c chains) hits(best portfolio) int {
	hits := math.MaxInt32
	for _, own := range c {
		hits = min(hits, own.hits)
		if !own.best.matches(best) {
			return 0
		}
	}
	return hits
}

// sameValue is the relative difference between two values that counts as none.
const sameValue = 1e-7

// matches reports whether a is as good as b.
func (a portfolio) matches(b portfolio) bool { return a.value <= b.value+sameValue*math.Abs(b.value) }

const (
	// searchWorkPerAsset is the work in each chain at first. A wide gap
	// gets at least wideSearchFactor times as much again.
	searchWorkPerAsset, wideSearchFactor = 5e3, 6
	// shortWalk is the work of one, as a multiple of that before its first move.
	shortWalk = 3
	// reportedWork is the most work in each chain between two calls of the tree's progress.
	reportedWork = 1e8
	// For each unit of the tree's work, tabu search gets leastSearchShare, and hopelessShare times the square of the
	// relative gap. The less likely a proof is, the more of the time goes to the portfolio. That part fades as the
	// chains reach the same one again and again.
	leastSearchShare, hopelessShare = 0.03, 2
	// A factor model's gap counts as at least factorsGap there. Even a small one is hard to close.
	factorsGap = 0.5
)

// firstWork returns the work in each chain at first.
func (c chains) firstWork() int {
	if c == nil {
		return 0
	}
	work := searchWorkPerAsset * c[0].N()
	if c[0].near.assets != nil { // a short walk, however many the holdings
		work += shortWalk * c[0].tabu.SetupWork(c[0].best.ranges)
	}
	return work
}

// searchMore gives each chain more work.
func (t *tree) searchMore(ctx, grace context.Context, work int) {
	for ; work > 0 && t.chains != nil && ctx.Err() == nil; work -= reportedWork {
		t.chainWork += min(work, reportedWork)
		t.offer(t.chains.run(ctx, grace, t.chainWork))
		t.report()
	}
}

// searchFirst doubles the chains' work until they agree, or have had as much as a first stage will take. A problem
// too hard to prove then has its portfolio before any time goes to the bound.
func (t *tree) searchFirst(ctx, grace context.Context) {
	work := wideSearchFactor * t.chains.firstWork()
	for t.chains != nil && ctx.Err() == nil {
		t.searchMore(ctx, grace, work)
		if t.chains.hits(t.best) >= agreedHits || chainCount*t.chainWork > stageWork(t.N()) {
			return
		}
		work = t.chainWork
	}
}

// searchShare returns the work that is due to the chains for each unit of the tree's.
func (t *tree) searchShare() float64 {
	gap := t.gap(t.queue.bound())
	if t.best.violation > 0 || !(gap > 0) {
		return leastSearchShare
	}
	if hasFactors(t.Problem) {
		gap = max(gap, factorsGap)
	}
	return leastSearchShare + hopelessShare*min(1, gap*gap)*agreedHits/float64(agreedHits+t.chains.hits(t.best))
}
