package certificate

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// domain is what a node allows one variable.
type domain struct {
	ranges   uint8    // a bit for each allowed range that meets weight
	holdable bool     // whether the weight can be positive
	weight   interval // in the problem's units
}

const allRanges = 1<<(bought+1) - 1

// walk visits the nodes of one part. It holds one node, which each split changes in place.
type walk struct {
	*model
	part    *Part
	convex  []*convex
	rows    []row
	domains []domain
	// live lists the variables but those that a cut has put out, and that are 0 today. Only they have terms in a leaf.
	live     []int
	void     bool // some variable has no allowed weight, neither leg of an asset may be out, or a row's sides cross
	tangent  tangent
	terms    []term
	holdable []int    // the variables that the last leaf can hold
	listed   []*Step  // the last leaf that listed each row
	trail    []func() // undoes what the open splits have changed, from last to first
	// β over all portfolios, and over those that hold or do not hold each asset.
	beta          float64
	ifHeld, ifOut []float64
}

// frame is an open split, with the length of the trail in its parent, and whether that is void.
type frame struct {
	step         *Step
	second, void bool
	trail        int
}

// change sets a part of the node, until the walk leaves that node.
func change[T domain | interval | []int](w *walk, part *T, value T) {
	before := *part
	*part, w.trail = value, append(w.trail, func() { *part = before })
}

// newWalk checks the decompositions of a part, and stands at its first node.
func (m *model) newWalk(ctx context.Context, part *Part) (*walk, error) {
	size := len(m.variables)
	w := &walk{
		model: m, part: part, rows: slices.Clone(m.rows), terms: make([]term, size),
		tangent: tangent{px: make([]interval, size), known: make([]bool, size)},
		listed:  make([]*Step, len(m.rows)+len(part.Cuts)),
		beta:    inf, ifHeld: m.forAll(inf), ifOut: m.forAll(inf),
	}
	w.rows[ReturnRow].sides.lo = max(m.MinReturn, part.minReturn())
	w.void = crossed(w.rows)
	for _, cut := range part.Cuts {
		w.rows = append(w.rows, row{sides: interval{-inf, inf}, held: cut, whole: true})
	}
	for i := range size {
		w.domains = append(w.domains, m.domain(i, allRanges, interval{0, m.gross}))
		w.live = append(w.live, i)
	}
	for k := range part.Decompositions {
		p, err := m.newConvex(ctx, &part.Decompositions[k], w.rows)
		if err != nil {
			return nil, fmt.Errorf("decomposition %d: %w", k, err)
		}
		w.convex = append(w.convex, p)
	}
	return w, ctx.Err()
}

// crossed reports whether some row has its min above its max.
func crossed(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return r.sides.empty() })
}

// domain allows variable i those of some ranges that meet an interval.
func (m *model) domain(i int, ranges uint8, weight interval) domain {
	d, v := domain{weight: weight}, &m.variables[i]
	for r := range v.spans {
		s := &v.spans[r]
		allowed := ranges>>r&1 == 1 && !s.inner.meet(weight).empty()
		positive := s.outer.meet(weight).hi > 0
		if allowed && (positive || r == out || v.sign == 0) { // A leg of size 0 is out, but the slack never is.
			d.ranges |= 1 << r
			d.holdable = d.holdable || positive
		}
	}
	return d
}

// restrict leaves variable i only those of some ranges and weights that the node allows it.
func (w *walk) restrict(i int, ranges uint8, weight interval) {
	d := &w.domains[i]
	change(w, d, w.domain(i, d.ranges&ranges, d.weight.meet(weight)))
	w.void = w.void || d.ranges == 0
}

// mustHoldBoth reports whether neither leg of an asset may be out.
func (w *walk) mustHoldBoth(asset int) bool {
	return w.MaxShort > 0 && (w.domains[asset].ranges|w.domains[w.n+asset].ranges)&(1<<out) == 0
}

// run takes the steps in preorder.
func (w *walk) run(ctx context.Context) (leaves []Leaf, err error) {
	if len(w.part.Steps) == 0 {
		w.beta, w.ifHeld, w.ifOut = -inf, w.forAll(-inf), w.forAll(-inf)
	}
	var open []frame
	for k := range w.part.Steps {
		switch step := &w.part.Steps[k]; {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case k > 0 && len(open) == 0:
			err = errors.New("it comes after the tree's last leaf")
		case step.Rule == Bound || step.Rule == Empty:
			leaves = append(leaves, Leaf{Step: k})
			if err = w.leaf(step, &leaves[len(leaves)-1]); err == nil {
				open, err = w.next(open)
			}
		default:
			open = append(open, frame{step: step, void: w.void, trail: len(w.trail)})
			err = w.enter(step, false)
		}
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", k, err)
		}
	}
	if len(open) > 0 {
		return nil, fmt.Errorf("the steps end at step %d, before the tree does", len(w.part.Steps)-1)
	}
	return leaves, nil
}

// next undoes splits up to the last one that has a second child left, and enters that child.
func (w *walk) next(open []frame) ([]frame, error) {
	for ; len(open) > 0; open = open[:len(open)-1] {
		f := &open[len(open)-1]
		for _, undo := range slices.Backward(w.trail[f.trail:]) {
			undo()
		}
		w.trail, w.void = w.trail[:f.trail], f.void
		if !f.second {
			f.second = true
			return open, w.enter(f.step, true)
		}
	}
	return nil, nil
}

// enter narrows the node to the first or the second child of a split.
func (w *walk) enter(s *Step, second bool) error {
	ranges, half := uint8(0), interval{-inf, inf}
	switch s.Rule {
	case SplitCount:
		if !index(s.Row, len(w.rows)) || !w.rows[s.Row].whole || tooLarge(s.Count) {
			return fmt.Errorf("row %d is not an integer row, or the count %d is beyond ±2^52", s.Row, s.Count)
		}
		half.hi = float64(s.Count)
		if second {
			half = interval{half.hi + 1, inf}
		}
		r, isCut := &w.rows[s.Row], s.Row >= len(w.model.rows)
		change(w, &r.sides, r.sides.meet(half))
		w.void = w.void || r.sides.empty()
		if half.hi == 0 && isCut && len(r.held.Assets) > 0 && slices.Min(r.held.Coefficients) > 0 {
			w.narrow(r.held.Assets)
		}
		return nil
	case SplitWeight:
		if !finite(s.Weight) {
			return errors.New("the weight is not finite")
		}
		ranges, half.hi = allRanges, s.Weight*w.unit // The children cover the node however this rounds.
		if second {
			half = interval{half.hi, inf}
		}
	case SplitRanges:
		for _, name := range s.Ranges {
			r := slices.Index(rangeNames, name)
			if r < 0 {
				return fmt.Errorf("unknown range %.20q", name)
			}
			ranges |= 1 << r
		}
		if second {
			ranges = ^ranges
		}
	default:
		return fmt.Errorf("unknown rule %.20q", s.Rule)
	}
	if !index(s.Asset, len(w.variables)) {
		return fmt.Errorf("there is no asset %d", s.Asset)
	}
	w.restrict(s.Asset, ranges, half)
	w.void = w.void || w.mustHoldBoth(w.variables[s.Asset].asset)
	return nil
}

// narrowedShare is the share of the live variables that a cut must put out for the lists to be made anew. The memory
// of a path's frames is then linear in n.
const narrowedShare = 0.25

// narrow puts out the variables of a cut that has positive coefficients and is at most 0. If they are many, the
// leaves below take no time for them.
func (w *walk) narrow(cut []int) {
	closed, beta := map[int]bool{}, w.beta
	for _, j := range cut {
		if w.domains[j].ranges&^(1<<out) != 0 {
			closed[j] = true
			w.restrict(j, 1<<out, interval{-inf, inf})
		}
	}
	// Once the walk leaves this child, its β holds for the portfolios without any asset that it could not hold.
	w.beta, w.trail = inf, append(w.trail, func() {
		for j := range closed {
			i := w.variables[j].asset
			if !w.domains[i].holdable && (w.MaxShort == 0 || !w.domains[w.n+i].holdable) {
				w.ifOut[i] = min(w.ifOut[i], w.beta)
			}
		}
		w.beta = min(w.beta, beta)
	})
	if float64(len(closed)) < narrowedShare*float64(len(w.live)) {
		return
	}
	for j := range closed {
		w.terms[j] = term{ifHeld: inf}
	}
	gone := func(j int) bool { return closed[j] && w.variables[j].current == 0 }
	shorten := func(list *[]int) { change(w, list, slices.DeleteFunc(slices.Clone(*list), gone)) }
	shorten(&w.live)
	for k := range w.model.rows { // their coefficients are all 1
		shorten(&w.rows[k].held.Assets)
	}
}
