package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// kktSystem solves the Newton equations in dw and dλ, the Karush–Kuhn–Tucker
// (KKT) system
//
//	[P + GᵀΘG   Aᵀ] [dw]
//	[A          −M] [dλ] = rhs,
//
// where M is the large matrix's Schur complement. The fronts eliminate the locals,
// which leaves the reduced system
//
//	[H    B]
//	[Bᵀ  −S]
//
// in the shared variables and the rows. Two Cholesky factorisations solve it,
// H = UᵀU and S + BᵀH⁻¹B = RᵀR, with no pivoting. Dependent rows make the second
// matrix singular; dense.RegularisePivot then keeps its pivots positive.
type kktSystem struct {
	p *program
	// reduced holds H, B and S in its upper triangle, and then U, U⁻ᵀB and R.
	reduced dense.Mat
	h, b, s dense.Mat
}

func newKKTSystem(p *program) *kktSystem {
	vars, rows := p.vars-p.locals, p.unknowns-p.vars
	r := dense.New(vars+rows, vars+rows)
	return &kktSystem{p, r, r.View(0, 0, vars, vars), r.View(0, vars, vars, rows), r.View(vars, vars, rows, rows)}
}

// factor builds and factors the system for the scaling Θ = {a, ·, b}. It fails
// only if the data are not finite or the context is done.
func (k *kktSystem) factor(ctx context.Context, a, b []float64, y *matrixCone) bool {
	k.p.eachBatch(func(blocks *batch) {
		blocks.assemble(a, b, k.p.square)
		blocks.eliminate()
	})
	k.assemble(y)
	if done := k.eliminateSparse(); done < k.h.Rows {
		left := k.h.Rows - done
		h, b := k.h.View(done, done, left, left), k.b.View(done, 0, left, k.b.Cols)
		if !dense.CholeskyRegularised(ctx, h) {
			return false
		}
		dense.SolveTransposed(ctx, h, b)
		dense.RankUpdate(ctx, k.s, 1, b)
	}
	return dense.CholeskyRegularised(ctx, k.s)
}

// sparseShare is the most nonzeros, as a share of a row, at which indexed loops beat the dense kernels.
const sparseShare = 0.1

// eliminateSparse factors the leading rows of [H B] for as long as they are sparse, and returns their number.
func (k *kktSystem) eliminateSparse() int {
	diagonal := k.h.Diagonal()
	var columns []int
	for i := range diagonal {
		row := k.reduced.Row(i)
		columns = columns[:0]
		for j := i + 1; j < len(row); j++ {
			if row[j] != 0 {
				columns = append(columns, j)
			}
		}
		if float64(len(columns)) >= sparseShare*float64(len(row)-i) {
			return i
		}
		row[i] = math.Sqrt(dense.RegularisePivot(row[i], diagonal[i]))
		for _, j := range columns {
			row[j] /= row[i]
		}
		for at, j := range columns {
			below, factor := k.reduced.Row(j), row[j]
			if j < k.h.Rows { // S is stored with its sign changed
				factor = -factor
			}
			for _, l := range columns[at:] {
				below[l] += factor * row[l]
			}
		}
	}
	return len(diagonal)
}

// clearMargin is how far below the diagonal the reduced system is cleared. Rank
// updates work in whole tiles and so write there too, and what they left would
// otherwise add up from one iteration to the next.
const clearMargin = 32

// assemble sets the reduced system, once the fronts have eliminated their locals.
func (k *kktSystem) assemble(y *matrixCone) {
	p, reduced := k.p, k.reduced
	dense.Bands(true, reduced.Rows, rowsPerBand, func(from, to int) {
		for i := from; i < to; i++ {
			row := reduced.Row(i)
			clear(row[max(0, i-clearMargin):])
			if i < p.quadratic.Rows {
				copy(row[i:], p.quadratic.Row(i)[i:])
			}
		}
	})
	y.addSchur(k.s)
	for i := range k.h.Rows {
		reduced.Add(i, i, p.square[p.locals+i])
	}
	for _, t := range p.a {
		if i := int(t.column) - p.locals; i >= 0 {
			reduced.Add(i, int(t.row)-p.locals, t.coef)
		}
	}
	for _, b := range p.batches {
		b.extendAdd(reduced, p.locals)
	}
}

// rowsPerBand is the number of rows of a dense matrix in one task.
const rowsPerBand = 96

// solve overwrites the right-hand side u with the solution, by forward
// substitution through the fronts, U and R, and back substitution in reverse.
func (k *kktSystem) solve(u []float64) {
	k.p.eachBatch(func(b *batch) { b.forward(u) })
	for _, b := range k.p.batches {
		b.scatterBorder(u)
	}
	w, lambda := u[k.p.locals:k.p.vars], u[k.p.vars:]
	dense.Forward(k.h, w)
	floats.Scale(-1, lambda)
	k.b.AddMulVecT(lambda, w)
	dense.Forward(k.s, lambda)
	dense.Backward(k.s, lambda)
	for i := range w {
		w[i] -= dense.Dot(k.b.Row(i), lambda)
	}
	dense.Backward(k.h, w)
	k.p.eachBatch(func(b *batch) { b.backward(u) })
}
