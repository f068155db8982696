package certificate

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// term is a variable's bracket in L: the coefficients of t², t and held, and its minima over
// the ranges that hold it and that do not. All that a coefficient multiplies is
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
	w.holdable, leaf.Bound = w.holdable[:0], inf
	for _, i := range w.live {
		if !w.domains[i].holdable {
			continue
		}
		w.holdable = append(w.holdable, i)
		if v := &w.variables[i]; v.sign > 0 || v.sign < 0 && !w.domains[v.asset].holdable {
			leaf.Assets++
		}
	}
	if w.void {
		return nil
	}
	l, err := w.lagrangian(s)
	if err != nil {
		return err
	}
	// bound is the leaf's, once L has risen by so much.
	bound := func(rise float64) float64 {
		raised := addDown(l, rise)
		switch {
		case rise == inf || s.Rule == Empty && raised > 0:
			return inf
		case s.Rule == Empty:
			return -inf
		}
		return raised
	}
	leaf.Bound = bound(0)
	w.beta = min(w.beta, leaf.Bound)
	for _, j := range w.live {
		if w.variables[j].sign == 0 {
			continue
		}
		i := w.variables[j].asset
		long, short := &w.terms[i], &term{ifHeld: inf}
		if w.MaxShort > 0 {
			short = &w.terms[w.n+i]
		}
		if leaf.Bound < w.ifHeld[i] && min(long.ifHeld, short.ifHeld) < inf {
			w.ifHeld[i] = min(w.ifHeld[i], bound(min(long.rise(long.ifHeld), short.rise(short.ifHeld))))
		}
		if leaf.Bound < w.ifOut[i] {
			w.ifOut[i] = min(w.ifOut[i], bound(max(long.rise(long.ifOut), short.rise(short.ifOut))))
		}
	}
	return nil
}

// rise is how far one of the term's minima is above the lesser one, rounded down.
func (t *term) rise(restricted float64) float64 {
	least := min(t.ifHeld, t.ifOut)
	switch restricted {
	case inf:
		return inf
	case least:
		return 0
	}
	return addDown(restricted, -least)
}

// lagrangian is L, rounded down. It leaves each variable's minima in w.terms.
func (w *walk) lagrangian(s *Step) (float64, error) {
	for _, i := range w.live {
		w.terms[i] = term{}
	}
	var l, turnover, traded float64
	subtract := func(r *row, multiplier float64) {
		l = addDown(l, r.constant.scale(-multiplier).lo)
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
		point, setTerms := &w.part.Points[s.Point], w.decomposedTerms
		if point.Specific {
			setTerms = w.specificTerms
		}
		value, err := setTerms(point)
		if err != nil {
			return 0, err
		}
		for _, i := range w.holdable {
			w.terms[i].linear, w.terms[i].held = addDown(w.terms[i].linear, w.slopes[i].lo), w.variables[i].fixedCost
		}
		l = addDown(w.offset.lo, -value.hi)
		subtract(&w.rows[ReturnRow], w.part.Slope)
	}
	for k, multiplier := range s.Multipliers {
		r := &w.rows[s.Rows[k]]
		l = addDown(l, r.sides.scale(multiplier).lo)
		subtract(r, multiplier)
	}
	for _, i := range w.live {
		t, d, v := &w.terms[i], &w.domains[i], &w.variables[i]
		t.ifHeld = inf
		if d.ranges == 1<<out && v.current == 0 {
			continue
		}
		if d.ranges&(1<<out) == 0 {
			t.ifOut = inf
		} else if v.current > 0 {
			t.ifOut = addDown(traded, mulDown(turnover, v.current))
		}
		for r := sold; r <= bought; r++ {
			if s := &v.spans[r]; d.ranges>>r&1 == 1 {
				trade := addDown(mulDown(traded, s.traded), mulDown(turnover, -s.direction*v.current))
				linear := addDown(t.linear, mulDown(turnover, s.direction))
				least := minimum(t.square, linear, s.outer.meet(d.weight))
				t.ifHeld = min(t.ifHeld, addDown(addDown(t.held, trade), least))
			}
		}
		l = addDown(l, min(t.ifHeld, t.ifOut))
	}
	return l, nil
}

// decomposedTerms gives the holdable variables their terms of V from a decomposition, and returns ẑᵀPẑ.
func (w *walk) decomposedTerms(point *Point) (interval, error) {
	t, total, perUnit := &w.tangent, w.gross/w.unit, 1/w.unit
	t.moveTo(w.convex[point.Decomposition], point)
	for _, i := range w.holdable {
		j, found := slices.BinarySearch(t.Assets, i)
		if !found {
			return t.value, fmt.Errorf("asset %d can be held, but is outside decomposition %d", i, point.Decomposition)
		}
		linear := addDown(t.gradient(j).lo, mulDown(-total, t.Plane[j]))
		w.terms[i] = term{square: mulDown(t.Diagonal[j], perUnit*perUnit), linear: mulDown(linear, 2*perUnit)}
	}
	return t.value, nil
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
