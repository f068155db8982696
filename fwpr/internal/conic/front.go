package conic

import (
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// front is each block's part of the Newton matrix: its frontal matrix, in the
// words of the multifrontal method (Duff and Reid, 1983). On the locals, the shared
// variables and the rows of a pattern it is
//
//	[H   B   R]
//	[Bᵀ  E   0]
//	[Rᵀ  0   0]
//
// With H = UᵀD⁻¹U, where D is the diagonal of U, eliminating the locals leaves [E 0; 0 0] − VᵀD⁻¹V
// for the reduced system, where V = DU⁻ᵀ[B R]. The last block row is never stored, so a
// front's memory grows only linearly with the number of rows.
type front struct {
	// upper holds the upper triangle of the first two block rows. After the elimination, the
	// first is [U V] with its diagonal inverted.
	upper table
	// r has the entries of R. The row of each is its place in upper.data.
	r     []term
	theta table // work space
}

// entry returns entry (i, j) of the fronts.
func (b *batch) entry(i, j int) []float64 { return b.upper.row(i*b.columns + j) }

// assemble sets the fronts to GᵀΘG for Θ = {x, ·, y}, plus the locals' entries of P and A.
func (b *batch) assemble(x, y, square []float64) {
	for i := range b.locals + b.shared {
		clear(b.view(b.upper.data, 0, i*b.columns+i, b.columns-i).data)
	}
	for i := range b.locals {
		copy(b.entry(i, i), b.localsOf(square)[i*b.count:])
	}
	for _, t := range b.r {
		b.upper.data[t.row] += t.coef
	}
	end := 0
	for _, c := range b.cones {
		theta := b.view(b.theta.data, 0, 0, c.dim*c.dim)
		clear(theta.data)
		c.addHessian(theta, b.part(x, c), b.part(y, c))
		first := end
		for end < len(b.g) && b.g[end].row < c.row+c.dim {
			end++
		}
		for i, s := range b.g[first:end] {
			for j, t := range b.g[first:end] {
				if s.column <= t.column {
					weight := theta.row((s.row-c.row)*c.dim + t.row - c.row)
					dense.AddTriple(b.entry(s.column, t.column), 1, b.coefs.row(first+i), b.coefs.row(first+j), weight)
				}
			}
		}
	}
}

// eliminate runs Gaussian elimination on the locals.
func (b *batch) eliminate() {
	for i := range b.locals {
		copy(b.vector.row(i), b.entry(i, i))
	}
	for i := range b.locals {
		inverse := b.entry(i, i)
		for l, diagonal := range b.vector.row(i) {
			inverse[l] = 1 / dense.RegularisePivot(inverse[l], diagonal)
		}
		for j := i + 1; j < b.locals+b.shared; j++ {
			for k := j; k < b.columns; k++ {
				dense.AddTriple(b.entry(j, k), -1, inverse, b.entry(i, j), b.entry(i, k))
			}
		}
	}
}

// extendAdd adds what the elimination left to the upper triangle of the reduced
// system, whose first unknown is offset. The block of the multipliers is stored
// with its sign changed.
func (b *batch) extendAdd(reduced dense.Mat, offset int) {
	for j := b.locals; j < b.columns; j++ {
		for k := j; k < b.columns; k++ {
			values := b.vector.row(0)
			if j < b.locals+b.shared {
				values = b.entry(j, k)
			} else {
				clear(values)
				for i := range b.locals {
					dense.AddTriple(values, 1, b.entry(i, i), b.entry(i, j), b.entry(i, k))
				}
			}
			rows, columns := b.border[j-b.locals], b.border[k-b.locals]
			if b.common[j-b.locals] && b.common[k-b.locals] {
				reduced.Add(int(rows[0])-offset, int(columns[0])-offset, floats.Sum(values))
				continue
			}
			for l, v := range values {
				reduced.Add(int(rows[l])-offset, int(columns[l])-offset, v)
			}
		}
	}
}

// forward takes the locals' part r of the right-hand side u. It sets b.vector to U⁻ᵀr on the locals, and
// to −VᵀU⁻ᵀr on the border.
func (b *batch) forward(u []float64) {
	x := b.vector
	clear(x.data[copy(x.data, b.localsOf(u)):])
	for i := range b.locals {
		floats.Mul(x.row(i), b.entry(i, i))
		for j := i + 1; j < b.columns; j++ {
			dense.AddProduct(x.row(j), -1, x.row(i), b.entry(i, j))
		}
	}
}

// backward solves for the locals in u, after forward and once u holds the
// solution of the reduced system.
func (b *batch) backward(u []float64) {
	x := b.vector
	b.gatherBorder(u)
	for i := b.locals - 1; i >= 0; i-- {
		for j := i + 1; j < b.columns; j++ {
			dense.AddTriple(x.row(i), -1, b.entry(i, i), b.entry(i, j), x.row(j))
		}
	}
	copy(b.localsOf(u), x.data)
}
