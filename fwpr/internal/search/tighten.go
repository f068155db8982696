package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
)

// tighten alternates probing and new diagonals on a node while they pay, and
// then branches.
func (t *task) tighten(ctx context.Context, n *node) {
	for t.solve(ctx, n) {
		if ctx.Err() != nil {
			t.open = append(t.open, *n)
			return
		}
		if total := t.relaxer.total(); n.counts.least < n.counts.most && t.countMatters(n) {
			t.branchOnCount(*n, total)
			return
		}
		asset, alive := t.probe(ctx, n)
		if !alive {
			return
		}
		if live := n.with(open, held); asset >= 0 && (n.tuned != n.counts || float64(len(live)) <= retuneShare*float64(len(n.choices))) {
			t.retune(ctx, n, live)
			continue
		}
		n.tuned = n.counts
		t.branch(ctx, *n, asset)
		return
	}
}

// countMatters reports whether fixing the count can raise the bound. It cannot
// if an open asset may be counted without any weight.
func (t *task) countMatters(n *node) bool {
	return !slices.ContainsFunc(n.with(open), func(i int) bool { return n.frame.lower[i] == 0 })
}

// branchOnCount gives the two counts around Σy a node each, and the rest of the
// range a node on either side.
func (t *task) branchOnCount(n node, total float64) {
	below := min(n.counts.most-1, max(n.counts.least, int(total)))
	for _, c := range [...]counts{{n.counts.least, below - 1}, {below + 2, n.counts.most}, {below, below}, {below + 1, below + 1}} {
		if c.least <= c.most {
			child := n.child()
			child.counts = c
			t.open = append(t.open, child)
		}
	}
}

// retune computes the best diagonal for what is left of the node. Fewer assets,
// fixed holdings and a fixed count each allow a better one.
func (t *task) retune(ctx context.Context, n *node, live []int) {
	assets := pick(n.frame.assets, live)
	d := t.restrict(assets)
	d.MinCount, d.MaxCount = n.counts.least, min(n.counts.most, len(live))
	for _, i := range live {
		d.Held = append(d.Held, n.choices[i] == held)
	}
	diagonal := pick(n.frame.diagonal, live)
	for i := range diagonal {
		diagonal[i] *= t.unit
	}
	if best := model.SolveBest(ctx, d, nil, true, diagonalTolerance, nil); best.Value/t.unit >= n.bound-1e-5*math.Abs(n.bound) {
		diagonal = best.Diagonal
	}
	if f := t.splitFrame(ctx, assets, d, diagonal); f != nil {
		n.reframe(f, live)
	}
	n.tuned = n.counts
}

// probe solves the node with each open asset held and dropped in turn, and fixes
// those for which one side is cut off. It returns the asset whose two sides rise
// most, or −1 if none is open, and whether the node is still open.
func (t *task) probe(ctx context.Context, n *node) (asset int, alive bool) {
	r := &t.relaxer
	y := r.indicators()
	side := func(i int, c choice, needed bool) float64 {
		if !needed || ctx.Err() != nil {
			return n.bound
		}
		n.choices[i] = c
		r.enter(n)
		bound := max(n.bound, r.relax(ctx, t.cutoff()))
		if bound < t.cutoff() {
			t.tryIntegral(ctx)
		}
		n.choices[i] = open
		return bound
	}
	asset = -1
	best, before, raised := -1.0, n.bound, n.bound
	for _, i := range n.with(open) {
		up, down := side(i, held, y[i] < 1), side(i, dropped, y[i] > 0)
		raised = max(raised, min(up, down))
		switch cutoff := t.cutoff(); {
		case raised >= cutoff:
			return -1, false
		case up >= cutoff:
			n.choices[i] = dropped
		case down >= cutoff:
			n.choices[i] = held
		default:
			tiny := 1e-6 * (cutoff - before)
			if score := (up - before + tiny) * (down - before + tiny); score > best {
				asset, best = i, score
			}
		}
	}
	n.bound = raised
	return asset, true
}
