package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file finds eigenvalues of a tridiagonal matrix by bisection (Golub and Van Loan, Matrix Computations,
// §8.4). The number of eigenvalues below a shift is that of the changes of sign among the leading principal
// minors of T − shift·I. The minors need no division, and many shifts go through them side by side.

const (
	// shiftLanes is the number of shifts in one pass.
	shiftLanes = 16
	// The minors are scaled back to 1 after each rescaledRows rows. With the squares of the off-diagonal entries
	// raised to leastCoupling, those rows cannot take them out of range.
	rescaledRows, leastCoupling = 8, 1e-34
	// bisections takes an interval of length 1 to the rounding in T.
	bisections = 52
)

// sturm is a tridiagonal matrix divided by norm, a bound on the size of its eigenvalues.
type sturm struct {
	// coupling[i] is the square of the entry between the rows i − 1 and i.
	diagonal, coupling []float64
	norm               float64
}

func (t *tridiagonal) sturm() sturm {
	s := sturm{make([]float64, t.n), make([]float64, t.n), negligibleNorm}
	var above float64
	for i, below := range t.offDiagonal {
		s.norm, above = max(s.norm, math.Abs(t.diagonal[i])+math.Abs(above)+math.Abs(below)), below
	}
	above = 0
	for i, below := range t.offDiagonal {
		s.diagonal[i], s.coupling[i], above = t.diagonal[i]/s.norm, max(leastCoupling, above*above), below/s.norm
	}
	return s
}

// bisect sets values to the eigenvalues with the indices from first on, in ascending order. They must lie from low
// to low + 1 in the scaled matrix.
func (s sturm) bisect(values []float64, first int, low float64) {
	Bands(len(values)*len(s.diagonal) > threadWork/100, len(values), shiftLanes, func(from, to int) {
		var shifts [shiftLanes]float64
		var below [shiftLanes]int64
		for k := range shifts {
			shifts[k] = low + 0.5
		}
		for step, move := 0, 0.25; step < bisections; step, move = step+1, move/2 {
			s.countBelow(&shifts, &below)
			for k, count := range below {
				shifts[k] += math.Copysign(move, float64(int64(first+from+k)-count))
			}
		}
		floats.ScaleTo(values[from:to], s.norm, shifts[:to-from])
	})
}

// countBelow counts the eigenvalues below each shift.
func (s sturm) countBelow(shifts *[shiftLanes]float64, below *[shiftLanes]int64) {
	if hasSIMD {
		countBelowSIMD(s.diagonal, s.coupling[:len(s.diagonal)], shifts, below)
		return
	}
	for k, shift := range shifts {
		minor, last, changes := 1.0, 0.0, uint64(0)
		for i, d := range s.diagonal {
			minor, last = (d-shift)*minor-s.coupling[i]*last, minor
			changes += (math.Float64bits(minor) ^ math.Float64bits(last)) >> 63
			if (i+1)%rescaledRows == 0 {
				scale := 1 / (math.Abs(minor) + math.Abs(last))
				minor, last = scale*minor, scale*last
			}
		}
		below[k] = int64(changes)
	}
}

//go:noescape
func countBelowSIMD(diagonal, coupling []float64, shifts *[shiftLanes]float64, below *[shiftLanes]int64)
