package conic

import (
	"context"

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
	p      *program
	fronts []front
	index  frontIndex
	work   []*frontWork // by task
	// reduced holds H, B and S in its upper triangle, and then U, U⁻ᵀB and R.
	reduced dense.Mat
	h, b, s dense.Mat
}

func newKKTSystem(m *Model, p *program) *kktSystem {
	k := &kktSystem{p: p}
	k.fronts, k.index = newFronts(m, p)
	for range p.tasks {
		k.work = append(k.work, newFrontWork(k.fronts))
	}
	vars, rows := p.vars-p.locals, p.unknowns-p.vars
	k.reduced = dense.New(vars+rows, vars+rows)
	k.h = k.reduced.View(0, 0, vars, vars)
	k.b = k.reduced.View(0, vars, vars, rows)
	k.s = k.reduced.View(vars, vars, rows, rows)
	return k
}

// eachFront hands the fronts to f in parallel, a task's worth at a time.
func (k *kktSystem) eachFront(f func(fronts []front, work *frontWork)) {
	dense.Parallel(k.p.tasks, func(task int) {
		from, to := k.p.taskRange(task, len(k.fronts))
		f(k.fronts[from:to], k.work[task])
	})
}

// factor builds and factors the system for the scaling Θ = {a, ·, b}. It fails
// only if the data are not finite or the context is done.
func (k *kktSystem) factor(ctx context.Context, a, b []float64, y *matrixCone) bool {
	p := k.p
	k.eachFront(func(fronts []front, work *frontWork) {
		for i := range fronts {
			fronts[i].assemble(work, p, &k.index, a, b)
			fronts[i].eliminate(work)
		}
	})
	k.assemble(y)
	if !dense.CholeskyRegularised(ctx, k.h) {
		return false
	}
	if k.h.Rows > 0 {
		dense.SolveTransposed(ctx, k.h, k.b)
		dense.RankUpdate(ctx, k.s, 1, k.b)
	}
	return dense.CholeskyRegularised(ctx, k.s)
}

// clearMargin is how far below the diagonal the reduced system is cleared. Rank
// updates work in whole tiles and so write there too, and what they left would
// otherwise add up from one iteration to the next.
const clearMargin = 32

// assemble sets the reduced system, once the fronts have eliminated their locals.
func (k *kktSystem) assemble(y *matrixCone) {
	p, reduced := k.p, k.reduced
	eachBand(reduced.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			row := reduced.Row(i)
			clear(row[max(0, i-clearMargin):i])
			if r := i - k.h.Rows; y != nil && r >= 0 {
				y.schurRow(k.s.Row(r), r)
			} else if i < p.quadratic.Rows {
				clear(row[i+copy(row[i:], p.quadratic.Row(i)[i:]):])
			} else {
				clear(row[i:])
			}
		}
	})
	for i := range k.h.Rows {
		for e := p.coupling.begin(p.locals + i); e < p.coupling.ends[p.locals+i]; e++ {
			reduced.Add(i, int(p.coupling.cols[e])-p.locals, p.coupling.values[e])
		}
	}
	for i := range k.fronts {
		k.fronts[i].extendAdd(reduced, p.locals, k.work[0])
	}
}

// solve overwrites the right-hand side u with the solution, by forward
// substitution through the fronts, U and R, and back substitution in reverse.
func (k *kktSystem) solve(u []float64) {
	k.eachFront(func(fronts []front, work *frontWork) {
		for i := range fronts {
			fronts[i].forward(u, work)
		}
	})
	for i := range k.fronts {
		f := &k.fronts[i]
		for j, at := range f.border {
			u[at] += f.rhs[j]
		}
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
	k.eachFront(func(fronts []front, work *frontWork) {
		for i := range fronts {
			fronts[i].backward(u, work)
		}
	})
}
