package conic

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// rotated is the second-order cone 2·s₀·s₁ ≥ s₂² + s₃² + …, s₀, s₁ ≥ 0, of the
// given dimension. Keeping it rotated avoids the cancellation of s₀ ± s₁ when
// one is tiny. J is the matrix of its form: sᵀJs = 2·s₀·s₁ − s₂² − ….
// Alizadeh and Goldfarb (2003) give the algebra of these cones.
type rotated int

func (rotated) degree() int { return 2 }

// reflected returns the column and the value of the one entry in row i of J.
func reflected(i int) (j int, sign float64) {
	if i < 2 {
		return 1 - i, 1
	}
	return i, -1
}

// form returns aᵀJb.
func (r rotated) form(a, b table) (sum perBlock) {
	for i := range int(r) {
		j, sign := reflected(i)
		dense.AddProduct(sum[:a.width], sign, a.row(i), b.row(j))
	}
	return sum
}

// inner returns aᵀb.
func (r rotated) inner(a, b table) (sum perBlock) {
	for i := range int(r) {
		dense.AddProduct(sum[:a.width], 1, a.row(i), b.row(i))
	}
	return sum
}

// invert uses s⁻¹ = 2·Js/(sᵀJs).
func (r rotated) invert(inv, s table) bool {
	det := r.form(s, s)
	interior := positive(det[:s.width]) && positive(s.row(0))
	for l, v := range det[:s.width] {
		det[l] = 2 / v
	}
	clear(inv.data)
	for i := range int(r) {
		j, sign := reflected(i)
		dense.AddProduct(inv.row(i), sign, det[:], s.row(j))
	}
	return interior
}

// scale sets a and b to the scaling point w of Nesterov and Todd (1997), for
// which {w, s, w} = z. With r = √(zᵀJz/sᵀJs), that is (z + r·Js)/√(sᵀz + r·sᵀJs).
func (r rotated) scale(a, b, s, z, _ table) bool {
	detS, detZ, sz := r.form(s, s), r.form(z, z), r.inner(s, z)
	var ofZ, ofS perBlock
	for l, det := range detS[:s.width] {
		ratio := math.Sqrt(detZ[l] / det)
		ofZ[l] = 1 / math.Sqrt(sz[l]+ratio*det)
		ofS[l] = ratio * ofZ[l]
	}
	clear(a.data)
	for i := range int(r) {
		j, sign := reflected(i)
		dense.AddProduct(a.row(i), 1, ofZ[:], z.row(i))
		dense.AddProduct(a.row(i), sign, ofS[:], s.row(j))
	}
	copy(b.data, a.data)
	return positive(ofS[:s.width]) && positive(z.row(0))
}

// subTriple uses {a, b, c} = ½((a·b)c + (c·b)a − (aᵀJc)Jb).
func (r rotated) subTriple(dst, a, b, c table) {
	ab, cb, ac := r.inner(a, b), r.inner(c, b), r.form(a, c)
	for i := range int(r) {
		j, sign := reflected(i)
		dense.AddProduct(dst.row(i), -0.5, ab[:], c.row(i))
		dense.AddProduct(dst.row(i), -0.5, cb[:], a.row(i))
		dense.AddProduct(dst.row(i), sign/2, ac[:], b.row(j))
	}
}

// addHessian uses {a, ·, a} = aaᵀ − ½(aᵀJa)J, since scale makes b equal to a.
func (r rotated) addHessian(theta, a, _ table) {
	det := r.form(a, a)
	for i := range int(r) {
		for j := range int(r) {
			dense.AddProduct(theta.row(i*int(r)+j), 1, a.row(i), a.row(j))
		}
		j, sign := reflected(i)
		dense.Axpy(theta.row(i*int(r)+j), -sign/2, det[:])
	}
}

// maxStep finds the least positive root of (s + α·ds)ᵀJ(s + α·ds) = aα² + 2bα + c,
// by whichever formula is free of cancellation for the sign of b.
func (r rotated) maxStep(s, ds table, limit float64) float64 {
	square, cross, constant := r.form(ds, ds), r.form(s, ds), r.form(s, s)
	for l, a := range square[:s.width] {
		b, c := cross[l], constant[l]
		if c+limit*(2*b+limit*a) > 0 && c+limit*b > 0 { // the cone holds the whole step
			continue
		}
		root := math.Sqrt(max(0, b*b-a*c))
		if b < 0 {
			limit = min(limit, c/(root-b))
		} else if a < 0 {
			limit = min(limit, (b+root)/-a)
		}
	}
	return limit
}
