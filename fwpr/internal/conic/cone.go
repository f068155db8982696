package conic

// cone is a kind of small symmetric cone. Its methods work on the cones of a whole
// batch: a table has a row for each entry of the cone's vector, and a column for each block.
//
// One formula serves all kinds through the Jordan triple product {a, b, c}, which
// is abc for numbers and ½(ABC + CBA) for matrices. Complementarity, z = μ·s⁻¹, is
// linearised as
//
//	dz = μ·s⁻¹ − z − Θ·ds,   Θ = {a, ·, b}.
//
// The scaling Θ is a positive definite linear map with Θ·s = z, and each kind
// chooses its own a and b. Mehrotra's second-order term is {dz, ds, s⁻¹}, at the
// predictor's dz and ds.
type cone interface {
	// degree returns that of the cone's barrier.
	degree() int
	// invert sets inv = s⁻¹, and reports whether s is interior.
	invert(inv, s table) bool
	// scale sets a and b from an interior s and its inverse, and
	// reports whether z is interior.
	scale(a, b, s, z, inv table) bool
	// subTriple subtracts {a, b, c} from dst.
	subTriple(dst, a, b, c table)
	// addHessian adds entry (i, j) of the matrix of {a, ·, b} to row i·dim + j of theta.
	addHessian(theta, a, b table)
	// maxStep returns the largest α ≤ limit that keeps s + α·ds in the cones.
	maxStep(s, ds table, limit float64) float64
}

// placedCone is a cone of a block, with the first of its rows among that block's.
type placedCone struct {
	cone
	row, dim int
}
