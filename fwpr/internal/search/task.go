package search

import "context"

const (
	// diagonalTolerance is the accuracy of a best diagonal. Any diagonal is
	// valid, and the last digits buy no nodes.
	diagonalTolerance = 1e-6
	// retuneShare is the share of a frame's assets left at which a node gets a
	// new diagonal.
	retuneShare = 0.7
	// diveWork is what a task spends depth first: some hundreds of nodes.
	diveWork = 1e6
)

// task is one thread's visit to a subtree. It shares nothing that changes.
type task struct {
	weigher
	goal    goal
	relaxer relaxer

	incumbent
	nodes  int
	leaves float64 // the least bound of a node with nothing left to branch on
	open   []node  // what it leaves for later, as a stack
}

func (t *task) cutoff() float64 { return t.goal.cutoff(t.best.value) }

// run spends care on the subtree's root, then searches depth first for a while.
func (t *task) run(ctx context.Context, root node) {
	t.tighten(ctx, &root)
	budget := t.relaxer.work + diveWork
	for len(t.open) > 0 && t.relaxer.work < budget && ctx.Err() == nil {
		n := t.open[len(t.open)-1]
		if n.tuned != n.counts {
			return // a new count deserves a task, and a diagonal, of its own
		}
		t.open = t.open[:len(t.open)-1]
		if t.solve(ctx, &n) {
			t.branch(ctx, n, t.mostFractional(&n))
		}
	}
}

// solve relaxes a node and fixes assets by reduced cost. It reports whether the
// node stays open.
func (t *task) solve(ctx context.Context, n *node) bool {
	r := &t.relaxer
	if n.bound < t.cutoff() {
		t.nodes++
		r.enter(n)
		n.bound = max(n.bound, r.relax(ctx, t.cutoff()))
	}
	if n.bound < t.cutoff() {
		t.tryIntegral(ctx)
	}
	cutoff := t.cutoff()
	if n.bound >= cutoff {
		return false
	}
	n.start = r.save()
	for _, i := range r.live {
		if n.choices[i] != open {
			continue
		}
		if bound, preferred := r.flipped(i); bound >= cutoff {
			n.choices[i] = preferred
		}
	}
	return true
}

// tryIntegral weighs the relaxation's holdings if it has no fractional y.
func (t *task) tryIntegral(ctx context.Context) {
	r := &t.relaxer
	for _, i := range r.live {
		if x := r.x[i]; x > 1e-7 && x < r.lower[i]-1e-7 {
			return
		}
	}
	near := portfolio{}
	for _, i := range r.live {
		if r.x[i] > r.lower[i]/2 {
			near.assets, near.weights = append(near.assets, r.assets[i]), append(near.weights, r.x[i])
		}
	}
	if len(near.assets) <= t.MaxCount {
		t.offer(t.weigh(ctx, near.assets, near))
	}
}

// mostFractional returns the open asset to branch on, or −1 if there is none.
func (t *task) mostFractional(n *node) int {
	r := &t.relaxer
	pick, best := -1, -1.0
	for _, i := range r.live {
		if n.choices[i] != open {
			continue
		}
		y := r.y(i)
		if score := y*(1-y) + 1e-9*y; score > best {
			pick, best = i, score
		}
	}
	return pick
}

// branch splits a node on an asset. With none left, the node is one portfolio.
func (t *task) branch(ctx context.Context, n node, asset int) {
	if asset < 0 {
		p := t.weigh(ctx, pick(n.frame.assets, n.with(held)), portfolio{})
		t.offer(p)
		t.leaves = min(t.leaves, max(n.bound, p.bound))
		return
	}
	up := n.child()
	n.choices[asset], up.choices[asset] = dropped, held
	t.open = append(t.open, n, up)
}
