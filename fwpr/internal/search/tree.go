package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

const (
	// subtreesPerRound is fixed so that the search does not depend on the cores.
	subtreesPerRound = 32
	// roundingWork is the work, a few seconds' worth, that the search spends on nodes
	// that only the rounding in Q keeps open. The problem is then not
	// convex at the scale that matters, and a proof may take exponential time.
	roundingWork = 1e9
)

// tree is the whole search.
type tree struct {
	*subproblem
	findings
	settings Settings
	queue    *queue
	// root is the root while it is worked on outside the queue.
	root *node
	// shared, if not nil, is for all trees on the same portfolios.
	shared *split
	least  float64 // the highest bound so far on the whole tree
	// work counts all of the tree's work, but for chainWork, which each chain has been given.
	// withinRounding is the work on nodes that only the rounding in Q keeps open.
	work, chainWork, withinRounding int
	guide                           guide
	// chains is nil unless the root has stayed open after local search.
	chains chains
	// subsets is nil unless that search may yet close the tree.
	subsets *subsets
	// progress, if not nil, is called after each stage and each round.
	progress func(*tree)
}

func newTree(p *subproblem, settings Settings, target target) *tree {
	t := &tree{subproblem: p, settings: settings, queue: newQueue(settings.NodeBytes), least: math.Inf(-1)}
	ceiling := p.ceiling()
	t.best, t.closed = noPortfolio(), math.Inf(1)
	t.target = func(best portfolio) float64 { return min(ceiling, target(p, best)) }
	t.cutoff = t.target(t.best)
	return t
}

// gapMargin keeps the gap that is proved inside the one that was asked for, after
// the objective is rounded differently.
const gapMargin = 0.99

// withinGap returns the target of a proof to a relative gap, or to what double precision can resolve.
func withinGap(gap float64) target {
	return func(p *subproblem, best portfolio) float64 {
		if best.violation > 0 {
			return math.Inf(1)
		}
		return best.value - gapMargin*max(gap*math.Abs(best.value), p.resolution(best)/p.unit)
	}
}

// roundedSizes is how many times a portfolio's own size its rounding is allowed for.
const roundedSizes = 16

// resolution returns the difference from a portfolio's objective that double precision cannot resolve, in Q's own
// units. A budget that is mostly slack does not count, or a loose one would make any portfolio optimal.
func (p *subproblem) resolution(at portfolio) float64 {
	share, variance := 1.0, p.scale
	if slack := slices.Index(at.assets, p.N()-1); p.Owners != nil && slack >= 0 {
		share = min(1, roundedSizes*max(p.Typical, p.Budget-at.weights[slack])/p.Budget)
		var risk float64 // the root of the size of the terms of xᵀQx
		for k, i := range at.assets {
			risk += at.weights[k] * math.Sqrt(max(0, p.Q.Diagonal(i)))
		}
		if p.own.Slope == nil || risk == 0 && p.own.Constant == 0 { // the optimum may be 0
			risk += math.Sqrt(p.scale) * p.Typical
		}
		variance = min(p.scale*share*share, roundedSizes*roundedSizes*risk*risk)
	}
	terms := variance + p.slope*max(share*p.spread, math.Abs(at.mean))
	return problem.ZeroLevel * (terms + math.Abs(p.own.Constant))
}

// run is branch and bound, until all nodes are pruned, rounding prevents that, or ctx is done.
func (t *tree) run(ctx, grace context.Context) {
	t.openRoot(ctx, grace)
	for t.queue.len() > 0 && ctx.Err() == nil && t.withinRounding < roundingWork {
		t.round(ctx, grace)
		t.searchSubsets(ctx, subsetShare*t.work)
		owed := int(t.searchShare()*float64(t.work))/chainCount - t.chainWork
		if owed > t.chains.firstWork() && t.queue.len() > 0 {
			t.searchMore(ctx, grace, owed)
		}
		t.report()
	}
}

// round explores the most promising nodes in parallel, and merges what they find
// in a fixed order.
func (t *tree) round(ctx, grace context.Context) {
	roots := make([]node, min(t.queue.len(), subtreesPerRound))
	for i := range roots {
		roots[i] = t.queue.pop()
	}
	subtrees := make([]*subtree, len(roots))
	dense.Parallel(len(roots), func(i int) {
		subtrees[i] = t.newSubtree()
		subtrees[i].explore(ctx, grace, roots[i])
	})
	before := t.best
	for i, done := range subtrees {
		t.merge(done)
		root := roots[i]
		shiftMatters := root.shiftCost*t.unit > problem.ZeroLevel*t.scale
		if t.roundingDominates() || shiftMatters && root.bound.value+2*root.shiftCost >= t.cutoff {
			t.withinRounding += done.work()
		}
	}
	if t.best.better(before) && !t.settings.noHeuristic {
		t.offer(t.newLocalSearch().improve(ctx, t.best))
	}
}

// roundingDominates reports whether the best objective is itself within the rounding in Q.
func (t *tree) roundingDominates() bool {
	return t.indefinite() && !t.hasCosts() && t.best.value*t.unit <= 2*t.ShiftCost(t.Shift)
}

func (t *tree) merge(done *subtree) {
	t.nodes, t.work = t.nodes+done.nodes, t.work+done.work()
	t.close(done.closed)
	t.offer(done.best)
	for _, n := range done.open {
		t.queue.push(n)
	}
}

func (t *tree) report() {
	if t.progress != nil {
		t.progress(t)
	}
}

// bound returns the least bound over the closed parts and the open nodes, which together cover every
// portfolio. It is in Q's own units, and infinite if there is proved to be none.
func (t *tree) bound() float64 {
	least := min(t.closed, t.queue.bound())
	if t.root != nil {
		least = min(least, t.root.bound.value)
	}
	t.least = max(t.least, least)
	if t.least >= t.ceiling() {
		return math.Inf(1)
	}
	return t.unit * t.least
}

// proof ends the open nodes, and returns the whole proof.
func (t *tree) proof() *proof {
	if t.recorder == nil {
		return nil
	}
	for _, n := range slices.Concat(t.queue.byBound, t.queue.overflow) {
		n.blank.fill(n.bound.proof, whyOpen)
	}
	return t.recorder.root
}
