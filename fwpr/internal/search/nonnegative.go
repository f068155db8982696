package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file bounds nodes with the nonnegative term. Such a bound drops xᵀNx, so it
// is tight only near the relaxed point that N was computed for, and never becomes
// exact down the tree. Each node therefore goes on with the first-order method, from
// its parent's iterate, until so few assets are left that a diagonal does as well.

const (
	// diagonalAssets is the number of assets up to which a node has no N.
	diagonalAssets = 20
	// stageIterations is the number of iterations between two bounds.
	stageIterations = 20
	// A node gets another stage, up to mostStages, if the last one fixed fixedShare of
	// its assets or closed closedShare of its gap, or if the method's value is still
	// unsettledShare of the gap away from the bound.
	mostStages, fixedShare, closedShare, unsettledShare = 40, 0.1, 0.4, 1.5
	// trialStages are what N gets to show that it beats the best diagonal.
	trialStages = 3
)

// stageWork returns about the work of one stage on n assets.
func stageWork(n int) int { return stageIterations * n * n * (25 + n/16) }

// largestShift is the shift, in the method's weights, beyond which an iterate is of
// no use.
const largestShift = 100

// certify returns an iterate's split, with the diagonal lowered by as much as makes the residual PSD. It
// reports false if ctx is done, or if the iterate is of no use.
func (p *subproblem) certify(ctx context.Context, d *problem.Problem, solver *admm.Solver) (split, bool) {
	dropped, weights := solver.Multipliers(), solver.Weights()
	if p.recorder != nil {
		shorten(dropped.Products)
	}
	s := newSplit(d, dropped, floats.Sum(weights))
	shift, ok := model.WeightedShift(ctx, s.form.P, weights, largestShift, model.RoughShift)
	s.shift(weights, shift)
	return s, ok
}

// stage runs the first-order method on what is left of a node, and gives the node
// the reformulation that results. It returns the method's y.
func (t *subtree) stage(ctx, grace context.Context, n *node) (y []float64) {
	at := n.with(live)
	assets, d := t.remainder(n, at)
	var solver *admm.Solver
	if n.iterate == nil {
		solver = admm.New(d, true)
	} else {
		solver = admm.Resume(d, true, n.iterate, at)
	}
	solver.Iterate(ctx, grace, stageIterations)
	t.extraWork += stageWork(len(at))
	s, ok := t.certify(grace, d, solver)
	if !ok {
		return nil
	}
	x, y := solver.Point()
	n.adopt(t.newReformulation(assets, d, s), at)
	n.iterate = solver.Save()
	reached := t.relaxer.relax(grace, n, t.cutoff, t.size())
	n.bound, n.start = higher(n.bound, reached), t.relaxer.save()
	t.roundPoint(ctx, assets, x, y)
	return y
}

// roundPoint searches locally from a relaxed point on the given assets.
func (t *subtree) roundPoint(ctx context.Context, assets []int, x, y []float64) {
	if t.settings.noHeuristic {
		return
	}
	g := guide{x: make([]float64, t.N()), y: make([]float64, t.N())}
	for k, i := range assets {
		g.x[i], g.y[i] = x[k], y[k]
	}
	t.offer(bestOf(t.roundings(ctx, ctx, g)))
}

// tryNonnegative gives a node with its best diagonal some stages. Unless they close much of its gap, the node is to
// return to a diagonal. It reports whether the node is still open.
func (t *subtree) tryNonnegative(ctx, grace context.Context, n *node) bool {
	gap := t.cutoff - n.bound.value
	for range trialStages {
		t.stage(ctx, grace, n)
		if !t.solve(grace, n) {
			return false
		}
	}
	if t.cutoff-n.bound.value > usefulShare*gap {
		n.plan.needs = bestDiagonal
	}
	return true
}

// strengthenFirstOrder gives a solved node one stage. It then leaves the node open
// for another if this one paid, and otherwise branches.
func (t *subtree) strengthenFirstOrder(ctx, grace context.Context, n *node) {
	before, gap := len(n.with(live)), t.cutoff-n.bound.value
	y := t.stage(ctx, grace, n)
	if !t.solve(grace, n) {
		return
	}
	if y == nil { // the method was interrupted, or has failed
		n.plan.needs = bestDiagonal
		t.open = append(t.open, *n)
		return
	}
	n.plan.stages++
	left, value := t.cutoff-n.bound.value, n.iterate.Value()/t.unit
	again := left <= (1-closedShare)*gap || math.Abs(value-n.bound.value) > unsettledShare*left
	t.probe(ctx, n)
	if !t.solve(grace, n) {
		return
	}
	best := t.mostFractional(n)
	again = again || float64(len(n.with(live))) <= (1-fixedShare)*float64(before)
	if best.ranges != 0 && again && n.plan.stages < mostStages {
		t.open = append(t.open, *n)
		return
	}
	// The method's own y says more than the relaxation's, whose N is fixed.
	var most float64
	for i, v := range y {
		if allowed := n.Allowed[i]; n.Per == 1 && undecided(allowed) && v*(1-v) > most {
			best, most = branch{i, allowed &^ problem.Out}, v*(1-v)
		}
	}
	n.plan.stages = 0
	t.branch(ctx, *n, best)
}
