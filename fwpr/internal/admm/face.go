package admm

import (
	"context"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// projectOnFace overwrites the upper triangle of m with that of the nearest PSD matrix that vanishes on the normals.
// With F their orthonormal rows and Π = I − FᵀF, that is the positive part of ΠMΠ.
func (s *Solver) projectOnFace(ctx context.Context) {
	// ΠMΠ = M − FᵀG − GᵀF, for G = FM − ½(FMFᵀ)F.
	m, g := s.m, dense.New(len(s.normals), s.m.Cols)
	m.MirrorUpper()
	for k, normal := range s.normals {
		m.MulVec(g.Row(k), normal.Coef)
		for _, other := range s.normals {
			dense.Axpy(g.Row(k), -dense.Dot(g.Row(k), other.Coef)/2, other.Coef)
		}
	}
	for i := range m.Rows {
		for k, normal := range s.normals {
			dense.Axpy(m.Row(i)[i:], -normal.Coef[i], g.Row(k)[i:])
			dense.Axpy(m.Row(i)[i:], -g.At(k, i), normal.Coef[i:])
		}
	}
	s.cone.Project(ctx, m)
}
