package search

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file settles a support on which rounding has left Q indefinite, by spatial
// branch and bound. On a box of weights, adding δ·Σ(x − l)(x − u) ≤ 0 makes the
// objective convex and keeps it a lower bound (the αBB underestimator of Maranas
// and Floudas, 1994). The term vanishes where a weight is at an end of its range, so
// splitting a range at the relaxed weight closes the gap in a few steps.

const (
	// spatialWork caps the search on one support, at some hundredths of a second.
	spatialWork = 3e7
	// splitMargin keeps a split this share of a range away from its ends.
	splitMargin = 0.01
	// boundaryShiftLimit is how many times Q's own shift the weights at their bounds
	// may take on, to spare the others, in at most boundaryShiftTries solves.
	boundaryShiftLimit, boundaryShiftTries = 1e4, 4
)

// box is a range for each weight of a support, with the best that is known on it.
type box struct {
	lower, upper []float64
	near         portfolio
	blank        *proof
}

// solveLeaf finds the best portfolio on a support, and closes it with its bound. It is given a bound
// already known, and the blank for its proof.
func (t *subtree) solveLeaf(ctx context.Context, ranges []int, known bound, blank *proof) {
	p := t.solveSupport(ctx, ranges, portfolio{})
	t.offer(p)
	p.bound = higher(known, p.bound)
	boxes := []box{{problem.Pick(t.Choices.Lower, ranges), problem.Pick(t.Choices.Upper, ranges), p, blank}}
	limit := t.solver.work + spatialWork
	if t.convex() {
		limit += roundingWork // this leaf is the whole search
	}
	for len(boxes) > 0 {
		b := boxes[len(boxes)-1]
		boxes = boxes[:len(boxes)-1]
		open := b.near.bound.value < t.cutoff && b.near.violation == 0
		if open && t.indefinite() && t.solver.work < limit && ctx.Err() == nil {
			if halves := t.refineBox(ctx, &b); halves != nil {
				boxes = append(boxes, halves...)
				continue
			}
		}
		t.close(b.near.bound.value)
		b.blank.fill(b.near.bound.proof, whyLeaf)
	}
}

// refineBox raises a box's bound, and returns its halves unless that closes it.
func (t *subtree) refineBox(ctx context.Context, b *box) []box {
	ranges, assets := b.near.ranges, b.near.assets
	d := t.holding(ranges)
	d.Lower, d.Upper, d.Choices.Lower, d.Choices.Upper = b.lower, b.upper, b.lower, b.upper
	solve := func(f *reformulation) portfolio {
		p := t.solveConvex(ctx, ranges, f, b.near)
		t.offer(p)
		b.near.bound = higher(b.near.bound, p.bound)
		return p
	}
	p := solve(t.plain(ctx, assets, d))
	if p.violation > 0 {
		return nil
	}
	// A shift on the weights at their bounds alone leaves no gap if they stay there.
	shifted := slices.Repeat([]float64{1}, len(assets))
	for try, last := 0, p; try < boundaryShiftTries && b.near.bound.value < t.cutoff; try++ {
		if !b.exemptInterior(shifted, last) {
			break
		}
		s := newSplit(d, admm.Multipliers{Diagonal: make([]float64, len(assets))}, t.unit)
		shift, ok := model.WeightedShift(ctx, s.form.P, shifted, boundaryShiftLimit*t.Shift, model.FineShift)
		if !ok {
			break
		}
		last = solve(t.convexified(assets, d, s, shifted, shift))
	}
	if b.near.bound.value >= t.cutoff {
		return nil
	}
	p.bound = b.near.bound
	return b.split(p)
}

// exemptInterior clears the shift of each weight of p that is strictly inside the
// box, and reports whether that changed any.
func (b *box) exemptInterior(shifted []float64, p portfolio) (changed bool) {
	for i, x := range p.weights {
		if shifted[i] != 0 && x > b.lower[i] && x < b.upper[i] {
			shifted[i], changed = 0, true
		}
	}
	return changed
}

// split halves the box at the weight of p where the underestimator is loosest. It
// returns nil if it is exact at p.
func (b *box) split(p portfolio) []box {
	at, loosest := -1, 0.0
	for i, x := range p.weights {
		if slack := (x - b.lower[i]) * (b.upper[i] - x); slack > loosest {
			at, loosest = i, slack
		}
	}
	if at < 0 {
		return nil
	}
	margin := splitMargin * (b.upper[at] - b.lower[at])
	point := min(b.upper[at]-margin, max(b.lower[at]+margin, p.weights[at]))
	below, above := box{b.lower, slices.Clone(b.upper), p, nil}, box{slices.Clone(b.lower), b.upper, p, nil}
	below.upper[at], above.lower[at] = point, point
	below.blank, above.blank = b.blank.split(weightSplit(p.assets[at], point), whyBranch)
	return []box{above, below}
}
