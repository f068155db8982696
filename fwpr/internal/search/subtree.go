package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

const (
	// diveWork is what a subtree gets for its depth-first search: some hundreds of
	// nodes.
	diveWork = 1e6
	// integrality is how far a weight may be from 0 or l and count as being there.
	integrality = 1e-7
)

// target returns the cutoff for an incumbent, which may be no portfolio. A node whose bound reaches the
// cutoff is pruned.
type target func(p *subproblem, best portfolio) float64

// findings is what a search has learnt apart from its open nodes.
type findings struct {
	best   portfolio // the incumbent
	target func(best portfolio) float64
	cutoff float64
	// frozen keeps the incumbent as it is, so that a test sees any wrong pruning in the bound.
	frozen bool
	nodes  int
	// closed is the least bound of any part that has left the search: a pruned node,
	// a leaf, or the side of an asset that was fixed.
	closed float64
}

func (f *findings) offer(p portfolio) {
	if p.violation == 0 && p.better(f.best) && !f.frozen {
		f.best, f.cutoff = p, f.target(p)
	}
}

// close records that a part with the given bound leaves the search.
func (f *findings) close(bound float64) { f.closed = min(f.closed, bound) }

// prunes closes a part if its bound reaches the cutoff, and reports whether it did.
func (f *findings) prunes(bound float64) bool {
	if !(bound >= f.cutoff) { // a NaN prunes nothing
		return false
	}
	f.close(bound)
	return true
}

// subtree is one thread's work on one open node. It shares nothing that changes.
type subtree struct {
	supportSolver
	findings
	relaxer  relaxer
	open     []node // what it leaves for later, as a stack
	settings Settings
	// extraWork counts what the two active-set solvers do not.
	extraWork int
}

func (t *tree) newSubtree() *subtree {
	s := &subtree{settings: t.settings, findings: t.findings}
	s.subproblem, s.relaxer.subproblem = t.subproblem, t.subproblem
	s.nodes, s.closed = 0, math.Inf(1)
	return s
}

func (t *subtree) work() int { return t.relaxer.work + t.solver.work + t.extraWork }

// size returns the size of the objective, against which a gap is wide or narrow. With a slope the
// objective may be near 0, so this is the incumbent's variance. It is 0 without one.
func (t *subtree) size() float64 { return math.Abs(t.best.variance) / t.unit }

// explore strengthens a node and branches on it, and then searches depth first
// below it for a while.
func (t *subtree) explore(ctx, grace context.Context, root node) {
	t.strengthen(ctx, grace, &root)
	budget := t.work() + diveWork
	for len(t.open) > 0 && t.work() < budget && ctx.Err() == nil {
		n := t.open[len(t.open)-1]
		if n.plan.needs != nothing {
			return // the node needs a reformulation of its own first
		}
		t.open = t.open[:len(t.open)-1]
		if t.solve(ctx, &n) {
			t.branch(ctx, n, t.mostFractional(&n))
		}
	}
}

// solve relaxes a node and excludes ranges by reduced cost. It reports whether the
// node stays open, and leaves the relaxer at its solution if so.
func (t *subtree) solve(ctx context.Context, n *node) bool {
	r := &t.relaxer
	if !(n.bound.value >= t.cutoff) {
		t.nodes++
		n.bound = t.relax(ctx, n)
	}
	if t.prunes(n.bound.value) {
		n.blank.fill(n.bound.proof, whyPruned)
		return false
	}
	n.start = r.save()
	if hasFactors(t.Problem) {
		t.excludeAtOnce(n)
	}
	for _, i := range r.live {
		allowed := n.Allowed[i]
		for slot := problem.OutSlot; slot < n.Per && undecided(n.Allowed[i]); slot++ {
			if !allowed.Has(slot) {
				continue
			}
			if value, threshold := r.forced(i, slot, allowed); t.prunes(value) {
				n.exclude(branch{i, problem.Only(slot)}, r.prove(threshold), whyReducedCost)
			}
		}
	}
	return true
}

// excludeAtOnce puts out the assets whose reduced costs prune all their ranges. A proof has one leaf for them all,
// in which a cut says that one of them is held.
func (t *subtree) excludeAtOnce(n *node) {
	r, least, anyHeld := &t.relaxer, math.Inf(1), new(certificate.Cut)
	l := &r.lagrangian
	for _, i := range r.live {
		if value := l.value + l.cost[i] - l.displaced; !n.Allowed[i].Held() && t.prunes(value) {
			n.Allowed[i], least = problem.Out, min(least, value)
			anyHeld.Assets, anyHeld.Coefficients = append(anyHeld.Assets, n.assets[i]), append(anyHeld.Coefficients, 1)
		}
	}
	if n.blank == nil || anyHeld.Assets == nil {
		return
	}
	leaf, multiplier := r.prove(l.displaced), t.unit*(least-l.value)
	if leaf.Rule == certificate.Empty { // the node has no room for one more holding
		multiplier = 1
	}
	n.keepWithin(pricedCut{anyHeld, multiplier}, 0, leaf, whyReducedCost)
}

// relax returns a node's bound, and offers its solution if each weight is in a range there.
func (t *subtree) relax(ctx context.Context, n *node) bound {
	if !t.propagate(n) {
		return bound{math.Inf(1), t.refutation(multipliers{}, nil)}
	}
	r := &t.relaxer
	reached := higher(n.bound, r.relax(ctx, n, t.cutoff, t.size()))
	if reached.value >= t.cutoff {
		return reached
	}
	var near portfolio
	for _, i := range r.live {
		if r.x[i] == 0 {
			continue
		}
		slot, distance := n.Nearest(i, n.Allowed[i], r.x[i])
		if distance > integrality {
			return reached
		}
		if slot != problem.OutSlot {
			near.ranges = append(near.ranges, n.assets[i]*n.Per+slot)
			near.assets, near.weights = append(near.assets, n.assets[i]), append(near.weights, r.x[i])
		}
	}
	t.offer(t.solveSupport(ctx, near.ranges, near))
	return reached
}

// mostFractional returns the branch to take. It has no ranges if all assets are decided.
func (t *subtree) mostFractional(n *node) (best branch) {
	const preferHeld = 1e-9 // among whole chances
	highest := -1.0
	for _, i := range t.relaxer.live {
		if n.Allowed[i].Decided() {
			continue
		}
		b, chance := t.relaxer.branchOn(i)
		score := chance*(1-chance) + preferHeld*chance
		if score > highest && b.ranges != 0 && b.ranges != n.Allowed[i] {
			best, highest = b, score
		}
	}
	return best
}

// branch splits a node. Given no branch it takes any, and with none left the node is one support.
func (t *subtree) branch(ctx context.Context, n node, b branch) {
	if b.ranges == 0 {
		i := slices.IndexFunc(n.Allowed, undecided)
		if i < 0 {
			t.solveLeaf(ctx, n.support(), n.bound, n.blank)
			return
		}
		b = branch{i, problem.Only(n.Allowed[i].Last())}
	}
	taken := n.divide(b, whyBranch)
	t.open = append(t.open, n, taken)
}
