// Package model writes the method's convex problems for the conic solver and
// reads their solutions back: the perspective bound φ, the Frank-Wolfe
// direction, the best bound over all decompositions, and the linear programs that
// prove limits infeasible.
//
// Its callers check their input; nothing here does.
package model

import (
	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Pair is two assets, H < K.
type Pair struct{ H, K int }

// Block is a symmetric 2×2 matrix on the assets H < K.
type Block struct {
	H, K       int
	HH, HK, KK float64
}

// Terms are what a decomposition takes out of Q, or a linear function of its
// diagonal and blocks. In a function, HK multiplies the off-diagonal entry once.
type Terms struct {
	Diagonal []float64
	Blocks   []Block
	// Nonnegative is N, or empty.
	Nonnegative dense.Mat
}

// Split is how a pair's weights divide among its scenarios. It gives the
// scenario in which both are held; the other two carry what is left of x and y.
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
