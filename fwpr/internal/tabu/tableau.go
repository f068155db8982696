package tabu

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file keeps the best weights for the options taken, by principal pivoting on the matrix
//
//	[ −δI  A ]
//	[  Aᵀ  G ]
//
// of the Lagrangian in z = (λ, t). Each column has a value z, and a slope g that is half the Lagrangian's
// derivative; a row's is a·t − δλ. A free option or an active row is swept (Goodnight, "A tutorial on the SWEEP
// operator", 1979): its g is given, and its z follows. For the others z is given, and g follows. The swept
// matrix T maps a change in what is given to the change in what follows, with the sign of z reversed.

const (
	// maxPending is the most pivots whose updates wait for one pass over the tableau.
	maxPending = 12
	// settledGain is the change in the objective below which a pivot is not worth taking.
	settledGain = 1e-11
	// pivotsPerLine caps the pivots that settle the weights, since the largest-gain rule can cycle.
	pivotsPerLine = 3
)

// line is a row of T. The tableau has one for each of the model's rows, and for each option taken.
type line struct {
	column int
	swept  bool
	given  float64
	// applied is how many of the pending updates the stored row has had.
	applied int
}

// tableau is the lines of T, with its diagonal and what follows in every column.
type tableau struct {
	*Model
	ends
	lines             []line
	stored            dense.Mat
	diagonal, follows []float64
	// bounds are the sides of the rows, less the jumps of the options taken.
	bounds []problem.Interval

	// Each pending update subtracts wwᵀ/d from T. It has w as a row of updates, and d in pivots.
	updates      dense.Mat
	pivots, coef []float64
	// work counts operations, in about nanoseconds.
	work int
}

// entriesPerWork is how many entries of T a pass handles in a unit of work.
const entriesPerWork = 8

// reset leaves no option taken, and no row active.
func (t *tableau) reset() {
	head, size := t.head(), len(t.options)
	if t.updates.Cols != size {
		t.updates, t.stored = dense.New(maxPending, size), dense.New(2*head+maxPending, size)
	}
	t.lines, t.pivots = t.lines[:0], t.pivots[:0]
	t.follows, t.diagonal = append(t.follows[:0], t.linear...), append(t.diagonal[:0], t.linear...)
	t.bounds = append(t.bounds[:0], t.sides...)
	for k := range head {
		copy(t.stored.Row(k), t.rows.Row(k))
		t.lines, t.diagonal[k] = append(t.lines, line{column: k}), -softness
	}
	for j := head; j < size; j++ {
		i := t.options[j].asset
		t.diagonal[j] = t.data.Q.Diagonal(i)/t.unit + 1 + t.lift
	}
	t.work += 4 * size
}

// row returns a line's entries, with all updates applied.
func (t *tableau) row(at int) []float64 {
	l, row := &t.lines[at], t.stored.Row(at)
	if left := len(t.pivots) - l.applied; left > 0 {
		t.coef = t.coef[:0]
		for p := l.applied; p < len(t.pivots); p++ {
			t.coef = append(t.coef, -t.updates.At(p, l.column)/t.pivots[p])
		}
		t.updates.View(l.applied, 0, left, len(row)).AddMulVecT(row, t.coef)
		l.applied, t.work = len(t.pivots), t.work+20+(1+left)*len(row)/(2*entriesPerWork)
	}
	row[l.column] = t.diagonal[l.column]
	return row
}

// flush applies the pending updates to every line.
func (t *tableau) flush() {
	for at := range t.lines {
		t.row(at)
		t.lines[at].applied = 0
	}
	t.pivots = t.pivots[:0]
}

// give changes what is given on a line.
func (t *tableau) give(at int, value float64) {
	if l := &t.lines[at]; value != l.given {
		dense.Axpy(t.follows, value-l.given, t.row(at))
		l.given = value
	}
}

// exchange brings what follows on a line to a target, and makes it the given one. The target is a z if the line
// is swept, and a g otherwise.
func (t *tableau) exchange(at int, target float64) {
	if len(t.pivots) == maxPending {
		t.flush()
	}
	l := &t.lines[at]
	j, sign := l.column, 1.0
	if l.swept {
		sign = -1
	}
	pivot := t.diagonal[j]
	t.give(at, l.given+(sign*target-t.follows[j])/pivot)
	w := t.updates.Row(len(t.pivots))
	copy(w, t.row(at))
	w[j] -= sign
	inverse, diagonal := 1/pivot, t.diagonal[:len(w)]
	for k, v := range w {
		diagonal[k] -= v * v * inverse
	}
	t.pivots, diagonal[j], t.work = append(t.pivots, pivot), -inverse, t.work+50+len(w)
	t.follows[j], l.given, l.swept = -sign*l.given, target, !l.swept
}

// variable returns the z and the g of a line.
func (t *tableau) variable(at int) (z, g float64) {
	l := &t.lines[at]
	if l.swept {
		return -t.follows[l.column], l.given
	}
	return l.given, t.follows[l.column]
}

// take adds the line of an option, at t = 0.
func (t *tableau) take(j int) (at int) {
	t.flush()
	at = len(t.lines)
	if at == t.stored.Rows {
		larger := dense.New(2*at, t.stored.Cols)
		copy(larger.Data, t.stored.Data)
		t.stored = larger
	}
	row := t.stored.Row(at)
	t.original(row, j)
	t.coef = t.coef[:0]
	for _, l := range t.lines {
		var entry float64
		if l.swept {
			entry = row[l.column]
		}
		t.coef = append(t.coef, -entry)
	}
	t.stored.View(0, 0, at, len(row)).AddMulVecT(row, t.coef)
	// Rounding errors grow from move to move unless the pivot is that of this row, and T stays symmetric.
	t.diagonal[j] = row[j]
	for k, l := range t.lines {
		row[l.column] = t.stored.At(k, j)
	}
	t.lines, t.work = append(t.lines, line{column: j}), t.work+50+len(row)+at*len(row)/(2*entriesPerWork)
	t.jump(j, 1)
	return at
}

// drop brings an option back to t = 0, and moves the last line to its place.
func (t *tableau) drop(at int) {
	if t.lines[at].swept {
		t.exchange(at, 0)
	} else {
		t.give(at, 0)
	}
	t.jump(t.lines[at].column, -1)
	last := len(t.lines) - 1
	copy(t.stored.Row(at), t.stored.Row(last))
	t.lines[at], t.lines = t.lines[last], t.lines[:last]
}

// jump adds a multiple of an option's jumps to the rows.
func (t *tableau) jump(j int, times float64) {
	for k := range t.head() {
		shift := times * t.jumps.At(k, j)
		t.bounds[k] = less(t.bounds[k], shift)
		if t.lines[k].swept {
			t.give(k, t.lines[k].given-shift)
		}
	}
}

// violation returns how far what follows on a line is from the optimality conditions, and the nearest value that
// meets them.
func (t *tableau) violation(at int) (excess, target float64) {
	z, g := t.variable(at)
	j, swept := t.lines[at].column, t.lines[at].swept
	switch isRow := at < t.head(); {
	case isRow && swept:
		if b := t.bounds[j]; b.Min < b.Max && (z > 0) == (g-b.Min < b.Max-g) {
			excess = z
		}
	case isRow:
		excess = t.bounds[j].Excess(g)
		target = g - excess
	case swept:
		target = min(t.upper[j], max(t.lower[j], z))
		excess = z - target
	case g < 0 && z < t.upper[j] || g > 0 && z > t.lower[j]:
		excess = g
	}
	return excess, target
}

// settle pivots until the weights are the best for the options taken.
func (t *tableau) settle() {
	for range pivotsPerLine * len(t.lines) {
		worst, most, to := None, settledGain, 0.0
		for at, l := range t.lines {
			if excess, target := t.violation(at); excess*excess > most*math.Abs(t.diagonal[l.column]) {
				worst, most, to = at, excess*excess/math.Abs(t.diagonal[l.column]), target
			}
		}
		t.work += 5 * len(t.lines)
		if worst == None {
			return
		}
		t.exchange(worst, to)
	}
}

// objective returns that of the model, with the rows' penalties.
func (t *tableau) objective() float64 {
	value := t.constant
	for at, l := range t.lines {
		if z, g := t.variable(at); at < t.head() {
			value -= z * g
		} else {
			value += z*(g+t.linear[l.column]) + t.fixed[l.column]
		}
	}
	return value
}
