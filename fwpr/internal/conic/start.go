package conic

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// newSolver lays out the model and allocates the work space.
func newSolver(m *Model, settings Settings) *solver {
	p := compile(m)
	s := &solver{Settings: settings, program: p, kkt: newKKTSystem(p), matrix: newMatrixCone(m)}
	s.leastMerit = math.Inf(1)
	for _, v := range []*[]float64{&s.z, &s.sInv, &s.a, &s.b, &s.ds, &s.dz, &s.scratch} {
		*v = make([]float64, len(p.h))
	}
	for _, v := range []*[]float64{&s.u, &s.residual, &s.du, &s.rhs} {
		*v = make([]float64, p.unknowns)
	}
	return s
}

// initialise takes w from the model's start, and chooses z and Y so that
// complementarity holds exactly. It reports whether the start is interior.
func (s *solver) initialise(ctx context.Context, m *Model) bool {
	for v, at := range s.place {
		s.u[at] = m.start[v]
	}
	s.s = s.slacks(nil, s.u)
	for _, b := range s.batches {
		for _, c := range b.cones {
			if !c.invert(b.part(s.sInv, c), b.part(s.s, c)) {
				return false
			}
		}
	}
	mu := s.initialMu(m)
	dense.AddProduct(s.z, mu, s.weights, s.sInv)
	// Yᵢᵢ is about μ/Zᵢᵢ, so this multiplier nearly meets a row that fixes Yᵢᵢ.
	for _, e := range m.entries {
		if e.i == e.j && m.rhs[e.row] > 0 {
			s.lambda()[e.row] = mu / m.rhs[e.row]
		}
	}
	return ctx.Err() == nil && s.matrix.initialise(ctx, s.lambda(), mu)
}

// initialMu returns 1, which suits an objective of about 1, or more if the rows
// ask for larger entries of Y. A Y that starts too small makes the multipliers
// overshoot.
func (s *solver) initialMu(m *Model) float64 {
	rows := make([]float64, s.unknowns)
	s.addGradient(rows, s.u, s.z)
	mu := 1.0
	if s.Steep {
		mu += s.quadraticForm()
		for i, c := range s.linear[:s.vars] {
			mu += math.Abs(c * s.u[i])
		}
	}
	for _, e := range m.entries {
		mu = max(mu, math.Abs(rows[s.vars+e.row]))
	}
	return mu
}
