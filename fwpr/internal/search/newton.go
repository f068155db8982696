package search

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// cancellation is the share of a column's squared norm left by orthogonalising it
// below which that is done again. It happens with dependent rows or a singular H.
const cancellation = 1e-4

// newtonStep is the storage of solveNewton.
type newtonStep struct {
	// next holds the multipliers at the end of the step.
	next multipliers

	active  []int // the active rows
	columns []float64
	norms   []float64
	change  []float64
}

// solveNewton returns the move p of the free weights to the minimum on the active
// set, and sets next. With H = LLᵀ their Hessian, A the budget and the active rows
// on them, g the Lagrangian's gradient at the centre and r the residuals of A,
//
//	Hp − AᵀΔ = −g,   Ap + δΔ = −r
//
// gives the multipliers' change Δ from the centre. That Δ is the least-squares
// solution of [L⁻¹Aᵀ; √δ·I]·Δ = [L⁻¹g; −r/√δ], found by modified Gram–Schmidt, since
// the normal equations would lose δ to rounding. The last multipliers are no base
// to work from: they may be huge, and would drown the step.
func (s *activeSet) solveNewton() []float64 {
	w, rows := &s.newton, s.rows
	w.next.set(s.centre)
	w.active = w.active[:0]
	for k, at := range s.sides {
		if at == inactive {
			w.next.rows[k] = 0
		} else {
			w.active = append(w.active, k)
		}
	}
	free, size := len(s.free), 1+len(w.active)
	height, root := free+size, math.Sqrt(regularization)
	w.columns, w.norms, w.change = resize(w.columns, (size+1)*height), resize(w.norms, size), resize(w.change, size)
	clear(w.columns)
	clear(w.change)
	column := func(c int) []float64 { return w.columns[c*height:][:height] }

	rhs, budget := column(size), column(0)
	for k, i := range s.free {
		own := s.piece(i).Rate(s.diagonal[i], s.x[i])
		rhs[k], budget[k] = s.gradient[i]+own-w.next.budget, 1
	}
	total := -s.budget
	for _, i := range s.live {
		total += s.x[i]
	}
	rhs[free] = -total / root
	for c, r := range w.active {
		a, coef, lambda := column(c+1), rows[r].Coef, w.next.rows[r]
		for k, i := range s.free {
			a[k] = coef[i]
			rhs[k] -= lambda * coef[i]
		}
		residual := s.values[r]
		if s.sides[r] == upperSide {
			residual -= rows[r].Width
		}
		rhs[free+c+1] = -residual / root
	}

	// The lower part of an orthogonalised column is √δ times the combination of the
	// original columns that it is, so no back substitution is needed.
	s.factor.forward(rhs)
	for c := range size {
		a := column(c)
		s.factor.forward(a)
		a[free+c] = root
		w.norms[c] = dense.Dot(a, a)
		for before := math.Inf(1); c > 0 && w.norms[c] < cancellation*before; {
			for b := range c {
				dense.Axpy(a, -dense.Dot(a, column(b))/w.norms[b], column(b))
			}
			before, w.norms[c] = w.norms[c], dense.Dot(a, a)
		}
		share := dense.Dot(a, rhs) / w.norms[c]
		dense.Axpy(rhs, -share, a)
		for b := range c + 1 {
			w.change[b] += share / root * a[free+b]
		}
	}
	w.next.budget += w.change[0]
	for c, r := range w.active {
		w.next.rows[r] += w.change[c+1]
	}
	step := rhs[:free]
	for k := range step {
		step[k] = -step[k]
	}
	s.factor.backward(step)
	s.work += (size+2)*free*free/4 + size*size*(8+height/4) + 2*len(s.live)
	return step
}
