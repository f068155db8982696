package search

import "slices"

// node is an open part of the search.
type node struct {
	frame   *frame
	choices []choice // by the frame's assets; all others are dropped
	counts  counts
	bound   float64
	// tuned is the range of counts that the frame's diagonal was computed for.
	tuned counts
	start warmStart
}

// warmStart is where the parent's relaxation ended.
type warmStart struct {
	at        []int32 // the positive weights
	x         []float64
	prices    prices
	stiffness float64
}

func (r *relaxer) save() warmStart {
	w := warmStart{prices: r.prices, stiffness: r.stiffness}
	var positive int
	for _, i := range r.live {
		if r.x[i] > 0 {
			positive++
		}
	}
	w.at, w.x = make([]int32, 0, positive), make([]float64, 0, positive)
	for _, i := range r.live {
		if r.x[i] > 0 {
			w.at, w.x = append(w.at, int32(i)), append(w.x, r.x[i])
		}
	}
	return w
}

// enter readies the relaxer for a node.
func (r *relaxer) enter(n *node) {
	r.load(n.frame, n.choices)
	r.counts, r.prices, r.stiffness = n.counts, n.start.prices, n.start.stiffness
	for k, i := range n.start.at {
		r.x[i] = n.start.x[k]
	}
}

// child returns a copy of n that can make choices of its own.
func (n node) child() node {
	n.choices = slices.Clone(n.choices)
	return n
}

// with returns the positions in the frame of the assets with any of the choices.
func (n *node) with(choices ...choice) []int {
	var at []int
	for i, c := range n.choices {
		if slices.Contains(choices, c) {
			at = append(at, i)
		}
	}
	return at
}

// reframe moves the node to a frame on the assets at the given positions, which
// must include all that are not dropped.
func (n *node) reframe(f *frame, at []int) {
	start := warmStart{prices: n.start.prices, stiffness: n.start.stiffness}
	for k, i := range n.start.at {
		if to, found := slices.BinarySearch(at, int(i)); found {
			start.at, start.x = append(start.at, int32(to)), append(start.x, n.start.x[k])
		}
	}
	n.frame, n.choices, n.start = f, pick(n.choices, at), start
}

// bytes returns about how much memory the node takes, without its frame.
func (n *node) bytes() int { return 200 + len(n.choices) + 12*len(n.start.at) }
