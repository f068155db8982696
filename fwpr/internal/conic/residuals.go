package conic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// updateResiduals sets the complementarity, and the residuals: the dual one,
// Pw + c + Aᵀλ − Gᵀz, followed by the primal one, Aw + 𝒜(Y) − b.
func (s *solver) updateResiduals() {
	copy(s.residual, s.linear)
	s.addGradient(s.residual, s.u, s.z)
	for _, e := range s.matrix.entries {
		s.residual[s.vars+e.row] += s.matrix.y.At(e.i, e.j)
	}
	s.complementarity = dense.Dot(s.s, s.z) + s.matrix.complementarity
}

// weightedNorm returns the 1-norm of residuals in the units of the objective: to
// first order, the most that they can move the bound. A dual residual is weighted
// by its variable's range, and a primal one by its row's multiplier.
func (s *solver) weightedNorm(residual []float64) float64 {
	sum := s.rowsCost(residual)
	for i, r := range residual[:s.vars] {
		sum += math.Abs(r) * (s.upper[i] - s.lower[i])
	}
	return sum
}

// rowsCost returns the rows' part of weightedNorm.
func (s *solver) rowsCost(residual []float64) (cost float64) {
	for i, lambda := range s.lambda() {
		cost += math.Abs(residual[s.vars+i]) * (1 + math.Abs(lambda))
	}
	return cost
}

// quadraticForm returns wᵀPw.
func (s *solver) quadraticForm() float64 {
	if !s.isQuadratic {
		return 0
	}
	var sum float64
	for i := range s.quadratic.Rows {
		sum += s.u[s.locals+i] * dense.Dot(s.quadratic.Row(i), s.u[s.locals:])
	}
	for i, c := range s.square {
		sum += c * s.u[i] * s.u[i]
	}
	return sum
}

// lagrangianBound returns the least value, over the variables' ranges, of the
// tangent at w to the Lagrangian
//
//	L(w) = objective − coneTerm + λᵀ(Aw + 𝒜(Y) − b),   coneTerm = zᵀ(h + Gw) + ⟨Y, Z⟩.
//
// Since z is in the cones, L is at most the objective at every feasible point,
// and since L is convex, it lies above its tangent. The result is therefore a
// lower bound even if the multipliers are not dual feasible. Neumaier and
// Shcherbina (2004) bound linear programs in this way. Y has no range, so with a
// large matrix the result ignores the residual of Z and is only an estimate.
func (s *solver) lagrangianBound(objective, coneTerm float64) float64 {
	bound := objective - coneTerm + dense.Dot(s.residual[s.vars:], s.lambda())
	magnitude := math.Abs(objective) + math.Abs(coneTerm)
	for i, r := range s.residual[:s.vars] {
		term := min(r*(s.lower[i]-s.u[i]), r*(s.upper[i]-s.u[i]))
		bound, magnitude = bound+term, magnitude+math.Abs(term)
	}
	return bound - termRounding*magnitude - multiplierRounding*(floats.Norm(s.lambda(), 1)+floats.Norm(s.z, 1))
}

// termRounding is the rounding error in that sum for each unit of its terms, which are huge at an iterate that
// has left the ranges.
const termRounding = 1e-14

// multiplierRounding is the rounding error in the Lagrangian for each unit of the
// multipliers, given rows and variables of about unit size. It matters where the
// feasible set has no interior, and the multipliers grow without bound.
const multiplierRounding = 1e-15
