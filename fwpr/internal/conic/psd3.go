package conic

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// psd3 is the cone of 3×3 PSD matrices, stored as 00, 11, 22, √2·01, √2·02,
// √2·12 so that the inner product of vectors is that of matrices.
//
// Its algebra is written out entry by entry, because a model has a cone for each
// pair of assets; BenchmarkInvertPSD3 compares that with gonum's general routines.
type psd3 struct{}

const invSqrt2 = 1 / math.Sqrt2

// sym3 is a symmetric 3×3 matrix.
type sym3 struct{ a00, a11, a22, a01, a02, a12 float64 }

// load3 unpacks the vector in column l.
func load3(v table, l int) sym3 {
	return sym3{
		v.at(0, l), v.at(1, l), v.at(2, l),
		v.at(3, l) * invSqrt2, v.at(4, l) * invSqrt2, v.at(5, l) * invSqrt2,
	}
}

// Entry (i, j) of the matrix is weight3[i][j] times entry place3[i][j] of its vector.
var (
	place3  = [3][3]int{{0, 3, 4}, {3, 1, 5}, {4, 5, 2}}
	weight3 = [3][3]float64{{1, invSqrt2, invSqrt2}, {invSqrt2, 1, invSqrt2}, {invSqrt2, invSqrt2, 1}}
)

// ldl3 holds D and T = L⁻¹ of a factorisation LDLᵀ with a unit lower triangular L.
type ldl3 struct{ d0, d1, d2, t10, t20, t21 float64 }

// factor returns the factorisation of m, and whether m is positive definite.
func (m sym3) factor() (f ldl3, positive bool) {
	l10, l20 := m.a01/m.a00, m.a02/m.a00
	d1, e := m.a11-l10*m.a01, m.a12-l10*m.a02
	l21 := e / d1
	d2 := m.a22 - l20*m.a02 - l21*e
	return ldl3{m.a00, d1, d2, -l10, l10*l21 - l20, -l21}, m.a00 > 0 && d1 > 0 && d2 > 0
}

func (psd3) degree() int { return 3 }

// invert uses s⁻¹ = TᵀD⁻¹T.
func (psd3) invert(inv, s table) bool {
	for l := range s.width {
		f, ok := load3(s, l).factor()
		if !ok {
			return false
		}
		e1, e2 := 1/f.d1, 1/f.d2
		inv.set(0, l, 1/f.d0+f.t10*f.t10*e1+f.t20*f.t20*e2)
		inv.set(1, l, e1+f.t21*f.t21*e2)
		inv.set(2, l, e2)
		inv.set(3, l, math.Sqrt2*(f.t10*e1+f.t20*f.t21*e2))
		inv.set(4, l, math.Sqrt2*f.t20*e2)
		inv.set(5, l, math.Sqrt2*f.t21*e2)
	}
	return true
}

// scale chooses Θ = {z, ·, s⁻¹}, which gives the HKM direction (see matrixCone).
func (k psd3) scale(a, b, _, z, inv table) bool {
	interior := k.invert(a, z)
	copy(a.data, z.data)
	copy(b.data, inv.data)
	return interior
}

func (psd3) subTriple(dst, a, b, c table) {
	for j := range 3 {
		for k := range 3 {
			var bc perBlock // entry (k, j) of BC
			for i := range 3 {
				dense.AddProduct(bc[:b.width], weight3[k][i]*weight3[i][j], b.row(place3[k][i]), c.row(place3[i][j]))
			}
			for i := range 3 {
				dense.AddProduct(dst.row(place3[i][j]), -weight3[i][j]*weight3[i][k], a.row(place3[i][k]), bc[:])
			}
		}
	}
}

// addHessian forms the symmetric Kronecker product: entry (k, l) of X adds aᵢₖbₗⱼ to entry (i, j) of AXB.
func (psd3) addHessian(theta, a, b table) {
	for ij := range 9 {
		for kl := range 9 {
			i, j, k, l := ij/3, ij%3, kl/3, kl%3
			weight := weight3[i][j] * weight3[k][l] * weight3[i][k] * weight3[l][j]
			entry := theta.row(6*place3[i][j] + place3[k][l])
			dense.AddProduct(entry, weight, a.row(place3[i][k]), b.row(place3[l][j]))
		}
	}
}

// stepBisections find a step to a millionth of the limit, far less than the share
// of the way that a step leaves to the boundary.
const stepBisections = 20

// maxStep bisects on the test of positive definiteness, so the step that it
// returns has passed that test. The roots of the cubic det(s + α·ds) would be less
// accurate, and only the few cones that shorten the step pay for the bisection.
func (psd3) maxStep(s, ds table, limit float64) float64 {
	for l := range s.width {
		m, d := load3(s, l), load3(ds, l)
		inside := func(t float64) bool {
			sum := sym3{
				m.a00 + t*d.a00, m.a11 + t*d.a11, m.a22 + t*d.a22,
				m.a01 + t*d.a01, m.a02 + t*d.a02, m.a12 + t*d.a12,
			}
			_, ok := sum.factor()
			return ok
		}
		if inside(limit) {
			continue
		}
		low := 0.0
		for range stepBisections {
			if mid := (low + limit) / 2; inside(mid) {
				low = mid
			} else {
				limit = mid
			}
		}
		limit = low
	}
	return limit
}
