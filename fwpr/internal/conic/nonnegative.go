package conic

import "github.com/perspective/perspective/fwpr/internal/dense"

// nonNegative is the cone s ≥ 0, whose scaling is Θ = z/s.
type nonNegative struct{}

func (nonNegative) degree() int { return 1 }

func (nonNegative) invert(inv, s table) bool {
	for l, v := range s.data {
		inv.data[l] = 1 / v
	}
	return positive(s.data)
}

func (nonNegative) scale(a, b, _, z, inv table) bool {
	copy(a.data, z.data)
	copy(b.data, inv.data)
	return positive(z.data)
}

// positive reports whether all values are above 0, which NaN is not.
func positive(values []float64) bool {
	for _, v := range values {
		if !(v > 0) {
			return false
		}
	}
	return true
}

func (nonNegative) subTriple(dst, a, b, c table) {
	dense.AddTriple(dst.data, -1, a.data, b.data, c.data)
}

func (nonNegative) addHessian(theta, a, b table) { dense.AddProduct(theta.data, 1, a.data, b.data) }

func (nonNegative) maxStep(s, ds table, limit float64) float64 {
	for l, v := range s.data {
		if v+limit*ds.data[l] < 0 {
			limit = -v / ds.data[l]
		}
	}
	return limit
}
