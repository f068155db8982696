package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// target says where a search direction aims. The direction solves the Newton
// equations
//
//	P·dw + Aᵀdλ − Gᵀdz = −η·(dual residual)
//	A·dw + 𝒜(dY)       = −η·(primal residual)
//	ds = G·dw
//	dz = μ·s⁻¹ − z − Θ·ds − (second-order term)
//
// and those of matrixCone for dY and dZ. In a weighted block, μ is multiplied by
// the weight. Substituting ds, dz and dY leaves the equations of kktSystem.
type target struct {
	mu  float64 // the point of the central path
	eta float64 // the share of the residuals that a full step removes
	// secondOrder takes from the last direction the product of dz and ds that Newton's method neglects.
	secondOrder bool
	refinements int // the most rounds of iterative refinement
}

// findDirection replaces the direction by the one that aims at t.
//
// It is refined against the Newton equations themselves and not the assembled matrix, which also corrects the
// rounding of the assembly and the regularisation of the pivots. dY is formed last, since it costs a dense product.
func (s *solver) findDirection(ctx context.Context, t target) {
	s.beginDirection(t)
	s.setRHS(t, nil)
	s.addKKTSolution()
	last := math.Inf(1)
	for round := 0; round < t.refinements && ctx.Err() == nil; round++ {
		s.setRHS(t, s.du)
		norm := s.weightedNorm(s.rhs)
		if norm < refinementTolerance*s.complementarity || !(norm < refinementDecrease*last) {
			break
		}
		last = norm
		s.addKKTSolution()
	}
	s.matrix.finishDirection(ctx, t.mu)
}

// beginDirection sets du and ds to zero, and dz and dZ to the values that go with
// that. The direction then meets all Newton equations but the first two.
func (s *solver) beginDirection(t target) {
	floats.ScaleTo(s.scratch, -1, s.z)
	dense.AddProduct(s.scratch, t.mu, s.weights, s.sInv)
	if t.secondOrder {
		s.eachBatch(func(b *batch) { b.subTriple(s.scratch, s.dz, s.ds, s.sInv) })
	}
	clear(s.ds)
	s.dz, s.scratch = s.scratch, s.dz
	clear(s.du)
	s.matrix.beginDirection(t)
}

// setRHS sets rhs to the residual of the first two Newton equations at the
// present direction. du is s.du, or nil to save work while that is zero.
func (s *solver) setRHS(t target, du []float64) {
	floats.ScaleTo(s.rhs, t.eta, s.residual)
	s.addGradient(s.rhs, du, s.dz)
	s.matrix.addDirectionEntries(s.rhs[s.vars:], t.mu)
	floats.Scale(-1, s.rhs)
}

// addKKTSolution solves the KKT system for rhs, adds the solution to du, and
// changes ds, dz and dZ so that their equations still hold.
func (s *solver) addKKTSolution() {
	s.kkt.solve(s.rhs)
	dense.Axpy(s.du, 1, s.rhs)
	clear(s.scratch)
	s.eachBatch(func(b *batch) {
		b.addMul(s.scratch, s.rhs)
		b.subTriple(s.dz, s.a, s.scratch, s.b)
	})
	dense.Axpy(s.ds, 1, s.scratch)
	s.matrix.addToDirection(s.rhs[s.vars:])
}
