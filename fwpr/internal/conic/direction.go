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
}

// predictor sets the direction to the affine-scaling one, which aims at μ = 0.
// It only guides the corrector, so it is not refined.
func (s *solver) predictor(ctx context.Context) {
	t := target{mu: 0, eta: 1}
	s.beginDirection(t, false)
	s.setRHS(t, nil)
	s.addKKTSolution()
	s.finishDirection(ctx, t)
}

// corrector replaces the predictor by the direction that aims at σ times the
// present μ. With secondOrder it is Mehrotra's combined direction, which takes
// from the predictor the product of dz and ds that Newton's method neglects.
func (s *solver) corrector(ctx context.Context, sigma float64, secondOrder bool) {
	t := target{mu: sigma * s.complementarity / s.totalDegree(), eta: 1}
	if s.Thin {
		t.eta = 1 - sigma
	}
	s.beginDirection(t, secondOrder)
	s.setRHS(t, nil)
	s.addKKTSolution()
	s.refine(ctx, t)
	s.finishDirection(ctx, t)
}

// beginDirection sets du and ds to zero, and dz and dZ to the values that go with
// that. The direction then meets all Newton equations but the first two.
func (s *solver) beginDirection(t target, secondOrder bool) {
	floats.ScaleTo(s.scratch, -1, s.z)
	dense.AddProduct(s.scratch, t.mu, s.weights, s.sInv)
	if secondOrder {
		s.eachBatch(func(b *batch) { b.subTriple(s.scratch, s.dz, s.ds, s.sInv) })
	}
	clear(s.ds)
	s.dz, s.scratch = s.scratch, s.dz
	clear(s.du)
	if s.matrix != nil {
		s.matrix.beginDirection(t.eta, secondOrder)
	}
}

// setRHS sets rhs to the residual of the first two Newton equations at the
// present direction. du is s.du, or nil to save work while that is zero.
func (s *solver) setRHS(t target, du []float64) {
	floats.ScaleTo(s.rhs, t.eta, s.residual)
	s.addGradient(s.rhs, du, s.dz)
	if s.matrix != nil {
		s.matrix.addDirectionEntries(s.rhs[s.vars:], t.mu)
	}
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
	if s.matrix != nil {
		s.matrix.addToDirection(s.rhs[s.vars:])
	}
}

// refine improves the direction by iterative refinement. The residual comes from
// the Newton equations themselves and not from the assembled matrix, so this also
// corrects the rounding of the assembly and the regularisation of the pivots.
func (s *solver) refine(ctx context.Context, t target) {
	last := math.Inf(1)
	for round := 0; round < maxRefinements && ctx.Err() == nil; round++ {
		s.setRHS(t, s.du)
		norm := s.weightedNorm(s.rhs)
		if norm < refinementTolerance*s.complementarity || !(norm < refinementDecrease*last) {
			return
		}
		last = norm
		s.addKKTSolution()
	}
}

// finishDirection forms dY, which is left to the end because it costs a dense
// product.
func (s *solver) finishDirection(ctx context.Context, t target) {
	if s.matrix != nil && ctx.Err() == nil {
		s.matrix.finishDirection(ctx, t.mu)
	}
}
