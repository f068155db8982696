package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

const (
	// diagonalTolerance is the accuracy of a best diagonal. Any diagonal is
	// valid, and the last digits buy no nodes.
	diagonalTolerance = 1e-6
	// failedDiagonal is how far, relatively, a semidefinite solve may end below the
	// node's bound before it counts as having failed.
	failedDiagonal = 1e-5
	// retuneShare is the share of a reformulation's assets left at which a node gets
	// a new one.
	retuneShare = 0.7
	// leastRise is the share of the gap that strong branching credits to a side whose
	// bound does not rise, so that the product still ranks the other side.
	leastRise = 1e-6
	// probeFailures is how many branches in a row may stay open before probing ends.
	probeFailures = 5
)

// strengthen alternates strong branching and new reformulations on a node while
// they pay, and then branches.
func (t *subtree) strengthen(ctx, grace context.Context, n *node) {
	for t.solve(ctx, n) {
		if ctx.Err() != nil {
			t.open = append(t.open, *n)
			return
		}
		if t.holdFreeAssets(n) {
			continue
		}
		left := len(n.with(live))
		if t.worthEnumerating(n, left) {
			if t.enumerate(ctx, n) {
				return
			}
			n.plan.enumerable = false
			continue
		}
		firstOrder := n.plan.needs == nonnegativeTerm
		if firstOrder && (left > diagonalAssets || t.settings.firstOrder && left > 2) {
			t.strengthenFirstOrder(ctx, grace, n)
			return
		}
		if firstOrder || n.factored() && n.shrunk() {
			t.extraWork += t.setBestDiagonal(ctx, grace, n, nil)
			continue
		}
		if n.holdings().Min < n.holdings().Max && countMatters(n) {
			t.branchOnCount(*n, t.relaxer.holdings())
			return
		}
		best, alive := t.strongBranching(ctx, n)
		if !alive {
			return
		}
		if best.ranges != 0 && (n.plan.needs != nothing || n.shrunk()) {
			t.extraWork += t.setBestDiagonal(ctx, grace, n, nil)
			continue
		}
		n.plan.needs = nothing
		t.branch(ctx, *n, best)
		return
	}
}

// shrunk reports whether so many of a node's assets are out that it gets a new reformulation.
func (n *node) shrunk() bool { return float64(len(n.with(live))) <= retuneShare*float64(len(n.assets)) }

// holdFreeAssets holds the undecided assets with l = 0 if the count cannot bind, since
// holding one then excludes no weights. It reports whether there were any.
//
// A certificate has no rule for that, and needs none if those are all the undecided assets: the
// Lagrangian of the one support that is left then holds whether they are out or not.
func (t *subtree) holdFreeAssets(n *node) (found bool) {
	if !t.simple() || t.Owners != nil || n.holdings().Max < float64(len(t.relaxer.live)) {
		return false
	}
	open := n.with(undecided)
	costly := func(i int) bool { return n.Lower[i] > 0 || t.Choices.Cost.At(n.assets[i], 0) > 0 }
	free := slices.DeleteFunc(slices.Clone(open), costly)
	if t.recorder != nil && (len(free) < len(open) || n.holdings().Min > 0 || n.recorded.cuts != nil) {
		return false
	}
	for _, i := range free {
		n.Allowed[i] &^= problem.Out
	}
	return len(free) > 0
}

// countMatters reports whether fixing the count can raise the bound. It cannot
// if every asset is held or out, or if one may be counted without any weight.
func countMatters(n *node) bool {
	open := n.with(func(allowed problem.Mask) bool { return live(allowed) && !allowed.Held() })
	weightless := func(i int) bool { return n.Lower[i*n.Per+n.Allowed[i].First()] == 0 }
	return len(open) > 0 && !slices.ContainsFunc(open, weightless)
}

// branchOnCount gives the two counts around Σy a node each, and the rest of the
// range a node on either side.
func (t *subtree) branchOnCount(n node, total float64) {
	if n.plan.needs == nothing {
		n.plan.needs = bestDiagonal
	}
	all := n.holdings()
	below := min(all.Max-1, max(all.Min, math.Floor(total)))
	if below > all.Min {
		t.open = append(t.open, n.divideHoldings(below-1))
	}
	lower := n.divideHoldings(below)
	if below+1 < all.Max {
		upper := n.divideHoldings(below + 1)
		t.open, n = append(t.open, n), upper
	}
	t.open = append(t.open, lower, n)
}

// setBestDiagonal gives a node the best diagonal for what is left of it, and
// returns the work that took. Fewer assets, fixed holdings and a fixed count each
// allow a better one.
func (p *subproblem) setBestDiagonal(ctx, grace context.Context, n *node, progress model.Progress) (work int) {
	at := n.with(live)
	assets, d := p.remainder(n, at)
	n.plan.needs = nothing
	if hasFactors(d) { // on so many assets, the specific variances are nearly the best
		n.adopt(p.plain(grace, assets, d), at)
		return len(at) * n.columns.Cols
	}
	cuts := p.cuts(assets, d)
	best, terms := solveBest(ctx, grace, d, model.BestSettings{
		Plane: true, Cuts: inequalities(cuts), Tolerance: diagonalTolerance, Progress: progress,
	})
	known := n.bound.value
	failed := best.Value/p.unit < known-failedDiagonal*math.Abs(known)
	if failed && (known > 0 || p.hasCosts()) && n.iterate == nil {
		for k, i := range at {
			best.Diagonal[k] = p.unit * n.diagonal[i]
		}
		terms = withVanishing(d, best.Diagonal)
	}
	if f := p.reformulate(grace, assets, d, terms); f != nil {
		n.adopt(f, at)
		p.charge(n, cuts, best.CutMultipliers)
	} else if grace.Err() == nil {
		n.adopt(p.plain(grace, assets, d), at)
	}
	return best.Iterations * (2000*len(at) + int(model.Work(len(at), 0)/10))
}

// strongBranching solves the node on both sides of a branch for each undecided asset in turn,
// and excludes the sides that are pruned. It returns the branch whose two sides rise most, which has
// no ranges if there is none, and whether the node is still open.
func (t *subtree) strongBranching(ctx context.Context, n *node) (best branch, alive bool) {
	open := n.with(undecided)
	branches, chances := make([]branch, len(open)), make([]float64, len(open))
	for k, i := range open {
		branches[k], chances[k] = t.relaxer.branchOn(i)
	}
	trial := n.copy()
	side := func(b branch, needed bool) bound {
		if !needed || ctx.Err() != nil {
			return n.bound
		}
		return t.boundOn(ctx, n, &trial, b)
	}
	// A factor model has too many assets to probe those with a whole y, unless that may show it infeasible.
	many := n.factored() || hasFactors(t.Problem) && len(n.assets) > problem.DenseAssets && t.best.violation == 0
	highest, raised := -1.0, n.bound
	for k, b := range branches {
		other := branch{b.at, n.Allowed[b.at] &^ b.ranges}
		b.ranges &= n.Allowed[b.at]
		if b.ranges == 0 || other.ranges == 0 {
			continue // reduced costs have excluded a side since the relaxation was solved
		}
		if whole := chances[k] == 0 || chances[k] == 1; whole && many {
			continue
		}
		up, down := side(b, chances[k] < 1), side(other, chances[k] > 0)
		if both := min(up.value, down.value); both > raised.value {
			raised = bound{both, n.blank.blank()}
			if n.blank != nil {
				first, second := raised.proof.split(rangesSplit(n.assets[b.at], b.ranges), whyStrong)
				first.fill(up.proof, whyStrong)
				second.fill(down.proof, whyStrong)
			}
		}
		switch {
		case t.prunes(raised.value):
			n.blank.fill(raised.proof, whyStrong)
			return branch{}, false
		case t.prunes(up.value):
			n.exclude(b, up.proof, whyStrong)
		case t.prunes(down.value):
			n.exclude(other, down.proof, whyStrong)
		default:
			before := n.bound.value
			least := leastRise * (t.cutoff - before)
			if score := (up.value - before + least) * (down.value - before + least); score > highest {
				best, highest = b, score
			}
		}
	}
	n.bound = raised
	return best, true
}

// boundOn returns the bound on one branch of a node. It overwrites trial, a copy of the node.
func (t *subtree) boundOn(ctx context.Context, n, trial *node, b branch) bound {
	copy(trial.Allowed, n.Allowed)
	whole := n.blank.blank()
	trial.Allowed[b.at], trial.blank = b.ranges, whole
	reached := t.relax(ctx, trial)
	trial.blank.fill(reached.proof, whyStrong)
	return bound{reached.value, whole}
}

// probe excludes the branches of a solved node that their own bounds prune. It tries the least likely first, and
// gives up after probeFailures in a row. That is strong branching without the choice of a branch, and a proof labels
// it so.
func (t *subtree) probe(ctx context.Context, n *node) {
	type candidate struct {
		branch
		chance, reduced float64
	}
	var candidates []candidate
	r := &t.relaxer
	for _, i := range n.with(undecided) {
		b, chance := r.branchOn(i)
		reduced, _ := r.forced(i, n.Allowed[i].Last(), n.Allowed[i])
		other := branch{i, ^b.ranges}
		candidates = append(candidates, candidate{b, chance, reduced}, candidate{other, 1 - chance, reduced})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.chance, b.chance), cmp.Compare(b.reduced, a.reduced))
	})
	trial, failures := n.copy(), 0
	for _, c := range candidates {
		if failures == probeFailures || c.chance == 1 || ctx.Err() != nil {
			return
		}
		c.ranges &= n.Allowed[c.at]
		if c.ranges == 0 || c.ranges == n.Allowed[c.at] {
			continue
		}
		if reached := t.boundOn(ctx, n, &trial, c.branch); t.prunes(reached.value) {
			n.exclude(c.branch, reached.proof, whyStrong)
			failures = 0
		} else {
			failures++
		}
	}
}
