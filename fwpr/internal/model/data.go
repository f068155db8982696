// Package model writes the method's convex problems for the conic solver and
// reads their solutions back: the perspective bound φ, the Frank-Wolfe
// direction, and the best bound over all decompositions.
//
// Its callers check their input; nothing here does.
package model

import (
	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Data is a mean-variance problem with buy-in thresholds.
type Data struct {
	Q         dense.Mat // symmetric, and PSD but for rounding
	Mean      []float64
	MinReturn float64 // −Inf for none
	// Lower and Upper are l and u.
	Lower, Upper []float64
	// MinCount ≤ Σy ≤ MaxCount.
	MinCount, MaxCount int
	// Held, if not nil, marks assets with y = 1. They must be in no pair.
	Held []bool
}

// N returns the number of assets.
func (d *Data) N() int { return d.Q.Rows }

// Scale returns the largest variance, or 1 if Q is zero.
func (d *Data) Scale() float64 {
	var scale float64
	for i := range d.N() {
		scale = max(scale, d.Q.At(i, i))
	}
	if scale == 0 {
		return 1
	}
	return scale
}

// Pair is two assets, H < K.
type Pair struct{ H, K int }

// Block is a symmetric 2×2 matrix on the assets H < K.
type Block struct {
	H, K       int
	HH, HK, KK float64
}

// Terms are the diagonal and the blocks of a decomposition, or a linear
// function of them. In a function, HK multiplies the off-diagonal entry once.
type Terms struct {
	Diagonal []float64
	Blocks   []Block
}

// Split is how a pair's weights divide among its scenarios. It gives the
// scenario in which both are held; the other two follow from (6) and (7).
type Split struct{ Y, XH, XK float64 }

// Progress is told each iteration of the solver and its error. It may be nil.
type Progress func(iteration int, err float64)

// Outcome says how a solve ended.
type Outcome struct {
	Status     conic.Status
	Iterations int
	Error      float64
}

func outcome(s *conic.Solution) Outcome { return Outcome{s.Status, s.Iterations, min(1, s.Error)} }
