package conic

import "math"

// psd3 is the cone of 3×3 PSD matrices, stored as 00, 11, 22, √2·01, √2·02,
// √2·12 so that the inner product of vectors is that of matrices.
//
// Its algebra is written out entry by entry, because a model has a cone for each
// pair of assets; BenchmarkInvertPSD3 compares that with gonum's general routines.
type psd3 struct{}

const invSqrt2 = 1 / math.Sqrt2

// sym3 is a symmetric 3×3 matrix.
type sym3 struct{ a00, a11, a22, a01, a02, a12 float64 }

// load3 unpacks the cone's vector at the start of v.
func load3(v []float64) sym3 {
	_ = v[5]
	return sym3{v[0], v[1], v[2], v[3] * invSqrt2, v[4] * invSqrt2, v[5] * invSqrt2}
}

func (m sym3) full() [3][3]float64 {
	return [3][3]float64{{m.a00, m.a01, m.a02}, {m.a01, m.a11, m.a12}, {m.a02, m.a12, m.a22}}
}

// times returns m·(x, y, z).
func (m *sym3) times(x, y, z float64) (float64, float64, float64) {
	return m.a00*x + m.a01*y + m.a02*z, m.a01*x + m.a11*y + m.a12*z, m.a02*x + m.a12*y + m.a22*z
}

// ldl3 holds D and T = L⁻¹ of a factorisation LDLᵀ with a unit lower triangular L.
type ldl3 struct{ d0, d1, d2, t10, t20, t21 float64 }

// factor returns the factorisation of m, and whether m is positive definite.
func (m *sym3) factor() (f ldl3, positive bool) {
	l10, l20 := m.a01/m.a00, m.a02/m.a00
	d1, e := m.a11-l10*m.a01, m.a12-l10*m.a02
	l21 := e / d1
	d2 := m.a22 - l20*m.a02 - l21*e
	return ldl3{m.a00, d1, d2, -l10, l10*l21 - l20, -l21}, m.a00 > 0 && d1 > 0 && d2 > 0
}

func (psd3) size() (dim, degree int) { return 6, 3 }

// invert uses s⁻¹ = TᵀD⁻¹T.
func (psd3) invert(inv, s []float64) bool {
	for ; len(s) > 0; inv, s = inv[6:], s[6:] {
		m := load3(s)
		f, ok := m.factor()
		if !ok {
			return false
		}
		e1, e2 := 1/f.d1, 1/f.d2
		inv[0] = 1/f.d0 + f.t10*f.t10*e1 + f.t20*f.t20*e2
		inv[1] = e1 + f.t21*f.t21*e2
		inv[2] = e2
		inv[3] = math.Sqrt2 * (f.t10*e1 + f.t20*f.t21*e2)
		inv[4] = math.Sqrt2 * f.t20 * e2
		inv[5] = math.Sqrt2 * f.t21 * e2
	}
	return true
}

// scale chooses Θ = {z, ·, s⁻¹}, which gives the HKM direction (see matrixCone).
func (psd3) scale(a, b, _, z, inv []float64) bool {
	copy(a, z)
	copy(b, inv)
	for ; len(z) > 0; z = z[6:] {
		m := load3(z)
		if _, ok := m.factor(); !ok {
			return false
		}
	}
	return true
}

func (psd3) subTriple(dst, a, b, c []float64) {
	for at := 0; at < len(dst); at += 6 {
		ma, mb, mc := load3(a[at:]), load3(b[at:]), load3(c[at:])
		p00, p10, p20 := ma.times(mb.times(mc.a00, mc.a01, mc.a02))
		p01, p11, p21 := ma.times(mb.times(mc.a01, mc.a11, mc.a12))
		p02, p12, p22 := ma.times(mb.times(mc.a02, mc.a12, mc.a22))
		out := dst[at : at+6]
		out[0] -= p00
		out[1] -= p11
		out[2] -= p22
		out[3] -= (p01 + p10) * invSqrt2
		out[4] -= (p02 + p20) * invSqrt2
		out[5] -= (p12 + p21) * invSqrt2
	}
}

// hessian forms the symmetric Kronecker product of a and b. Entry (ij, kl) is
// aᵢₖbⱼₗ + aᵢₗbⱼₖ + aⱼₖbᵢₗ + aⱼₗbᵢₖ, times the weights of ij and kl.
func (psd3) hessian(theta *hessian, a, b []float64) {
	x, y := load3(a).full(), load3(b).full()
	weight := [6]float64{0.5, 0.5, 0.5, invSqrt2, invSqrt2, invSqrt2}
	for p, ij := range [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}} {
		xi, xj, yi, yj := &x[ij[0]], &x[ij[1]], &y[ij[0]], &y[ij[1]]
		set := func(q, k, l int) {
			if q >= p {
				v := weight[p] * weight[q] * (xi[k]*yj[l] + xi[l]*yj[k] + xj[k]*yi[l] + xj[l]*yi[k])
				theta[p][q], theta[q][p] = v, v
			}
		}
		set(0, 0, 0)
		set(1, 1, 1)
		set(2, 2, 2)
		set(3, 0, 1)
		set(4, 0, 2)
		set(5, 1, 2)
	}
}

// stepBisections find a step to a millionth of the limit, far less than the share
// of the way that a step leaves to the boundary.
const stepBisections = 20

// maxStep bisects on the test of positive definiteness, so the step that it
// returns has passed that test. The roots of the cubic det(s + α·ds) would be less
// accurate, and only the few cones that shorten the step pay for the bisection.
func (psd3) maxStep(s, ds []float64, limit float64) float64 {
	for ; len(s) > 0; s, ds = s[6:], ds[6:] {
		m, d := load3(s), load3(ds)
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
