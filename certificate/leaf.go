package certificate

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// term is an asset's bracket in L: the coefficients of t², t and held, and its minima over
// the ranges that hold the asset and that do not. All that a coefficient multiplies is
// nonnegative, so each is rounded down.
type term struct{ square, linear, held, ifHeld, ifOut float64 }

// leaf bounds the node, and lowers β to that bound.
func (w *walk) leaf(s *Step, leaf *Leaf) error {
	if !vector(s.Multipliers, len(s.Rows)) {
		return errors.New("each row needs a finite multiplier")
	}
	for _, k := range s.Rows {
		if !index(k, len(w.rows)) || w.listed[k] == s {
			return fmt.Errorf("row %d does not exist, or is listed twice", k)
		}
		w.listed[k] = s
	}
	if s.Rule == Bound && !index(s.Point, len(w.part.Points)) {
		return fmt.Errorf("there is no point %d", s.Point)
	}
	holdable := w.holdable[:0]
	for i := range w.domains {
		if w.domains[i].holdable {
			holdable = append(holdable, i)
		}
	}
	w.holdable, leaf.Assets, leaf.Bound = holdable, len(holdable), inf
	if w.void {
		return nil
	}
	l, err := w.lagrangian(s)
	if err != nil {
		return err
	}
	// bound is the leaf's, once an asset's minimum has risen from least to restricted.
	bound := func(least, restricted float64) float64 {
		raised := l
		if restricted > least {
			raised = addDown(l, addDown(restricted, -least))
		}
		switch {
		case restricted == inf || s.Rule == Empty && raised > 0:
			return inf
		case s.Rule == Empty:
			return -inf
		}
		return raised
	}
	leaf.Bound = bound(0, 0)
	w.beta = min(w.beta, leaf.Bound)
	for i := range w.terms {
		t := &w.terms[i]
		least := min(t.ifHeld, t.ifOut)
		if w.domains[i].holdable && leaf.Bound < w.ifHeld[i] {
			w.ifHeld[i] = min(w.ifHeld[i], bound(least, t.ifHeld))
		}
		if leaf.Bound < w.ifOut[i] {
			w.ifOut[i] = min(w.ifOut[i], bound(least, t.ifOut))
		}
	}
	return nil
}

// lagrangian is L, rounded down. It leaves each asset's minima in w.terms.
func (w *walk) lagrangian(s *Step) (float64, error) {
	clear(w.terms)
	var l, turnover, traded float64
	subtract := func(r *row, multiplier float64) {
		turnover = addDown(turnover, mulDown(-multiplier, r.turnover))
		traded = addDown(traded, mulDown(-multiplier, r.traded))
		for k, i := range r.held.Assets {
			if w.domains[i].ranges != 1<<out {
				w.terms[i].held = addDown(w.terms[i].held, mulDown(-multiplier, float64(r.held.Coefficients[k])))
			}
		}
		if r.linear != nil {
			for _, i := range w.holdable {
				w.terms[i].linear = addDown(w.terms[i].linear, r.linear[i].scale(-multiplier).lo)
			}
		}
	}
	if s.Rule == Bound {
		point, t := &w.part.Points[s.Point], &w.tangent
		t.moveTo(w.convex[point.Decomposition], point)
		for _, i := range w.holdable {
			j, found := slices.BinarySearch(t.Assets, i)
			if !found {
				return 0, fmt.Errorf("asset %d can be held, but is outside decomposition %d", i, point.Decomposition)
			}
			w.terms[i] = term{square: t.Diagonal[j], linear: mulDown(2, addDown(t.gradient(j).lo, -t.Plane[j]))}
		}
		l = -t.value.hi
		subtract(&w.rows[ReturnRow], w.part.Slope)
	}
	for k, multiplier := range s.Multipliers {
		r := &w.rows[s.Rows[k]]
		l = addDown(l, r.sides.scale(multiplier).lo)
		subtract(r, multiplier)
	}
	for i := range w.terms {
		t, d, x0 := &w.terms[i], &w.domains[i], w.current[i]
		t.ifHeld = inf
		if d.ranges == 1<<out && x0 == 0 {
			continue
		}
		if d.ranges&(1<<out) == 0 {
			t.ifOut = inf
		} else if x0 > 0 {
			t.ifOut = addDown(traded, mulDown(turnover, x0))
		}
		for r := sold; r <= bought; r++ {
			if d.ranges>>r&1 == 1 {
				sign := float64(r - kept) // On this range, turnover is sign·(t − x⁰), and traded is sign².
				constant := addDown(t.held, addDown(mulDown(traded, sign*sign), mulDown(turnover, -sign*x0)))
				linear := addDown(t.linear, mulDown(turnover, sign))
				least := minimum(t.square, linear, w.spans[i][r].outer.meet(d.weight))
				t.ifHeld = min(t.ifHeld, addDown(constant, least))
			}
		}
		l = addDown(l, min(t.ifHeld, t.ifOut))
	}
	return l, nil
}

// minimum is the least of at² + bt over some t ≥ 0, rounded down.
func minimum(a, b float64, t interval) float64 {
	at := func(t float64) float64 { return mulDown(t, addDown(mulDown(a, t), b)) }
	switch {
	case a <= 0 || t.lo == t.hi:
		return min(at(t.lo), at(t.hi))
	case addDown(mulDown(a, 2*t.lo), b) >= 0:
		return at(t.lo)
	case addUp(mulUp(a, 2*t.hi), b) <= 0:
		return at(t.hi)
	}
	return mulDown(-0.25, mulUp(math.Abs(b), above(math.Abs(b)/a)))
}
