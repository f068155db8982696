package model

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file takes the idle assets out of a direction's problem: those that are in no
// pair and have no slope. They get dᵢ = 0, and the residual is then PSD exactly where
// that of Q's Schur complement on the other assets is. A relaxation holds few assets,
// so the problem that is left is small however large Q is.

const (
	// idleSlope is the scaled slope, relative to the largest, that counts as none.
	idleSlope = 1e-7
	// leastIdle is the number of idle assets from which taking them out pays.
	leastIdle = 32
)

// elimination is Q on the active assets, with the idle ones minimised out.
type elimination struct {
	active []int
	data   *problem.Problem
	// basis has a row for each active asset: the move of all weights that changes
	// that one by 1, and no other active one, at the least variance.
	basis dense.Mat
}

// eliminateIdle returns nil if it would not pay, or if Q is too near singular. On the
// budget plane the idle assets take up the budget, so the problem that is left is off it. They may be
// unable to take up other equations, and it then returns nil too.
func eliminateIdle(ctx context.Context, f *scaled, g Terms) *elimination {
	n, unit := f.data.N(), largestSlope(g, f.risk)
	busy := make([]bool, n)
	for _, b := range g.Blocks {
		busy[b.H], busy[b.K] = true, true
	}
	var active, idle []int
	for i, s := range f.risk {
		if busy[i] || g.Diagonal[i]*s*s > idleSlope*unit {
			active = append(active, i)
		} else {
			idle = append(idle, i)
		}
	}
	if f.thin || len(idle) < leastIdle || len(active) == 0 || f.plane != nil && f.data.Equations != nil {
		return nil
	}
	pivoted := newSubspace(n, scaledRows(f.plane, f.risk, slices.Min(problem.Pick(f.risk, idle))), idle)
	c := pivoted.reduce(f.c)
	idle = slices.DeleteFunc(idle, func(i int) bool { return pivoted.index[i] >= c.Rows })
	part := func(rows, cols []int) dense.Mat {
		m := dense.New(len(rows), len(cols))
		for r, i := range rows {
			to, from := m.Row(r), c.Row(pivoted.index[i])
			for k, j := range cols {
				to[k] = from[pivoted.index[j]]
			}
		}
		return m
	}
	factor, cross, schur := part(idle, idle), part(idle, active), part(active, active)
	if !dense.Cholesky(ctx, factor) {
		return nil
	}
	dense.SolveTransposed(ctx, factor, cross)
	dense.RankUpdate(ctx, schur, -1, cross)
	if ctx.Err() != nil {
		return nil
	}
	schur.MirrorUpper()

	e := &elimination{active, problem.Unconstrained(problem.Stored(schur)), dense.New(len(active), n)}
	column := make([]float64, len(idle))
	for a, i := range active {
		for b, j := range active {
			schur.Row(a)[b] *= f.risk[i] * f.risk[j]
		}
		for r := range idle {
			column[r] = cross.At(r, a)
		}
		dense.Backward(factor, column)
		move := e.basis.Row(a)
		move[i] = 1
		for r, j := range idle {
			move[j] = -column[r] * f.risk[i] / f.risk[j]
		}
		if f.plane != nil {
			move[pivoted.order[n-1]] = -floats.Sum(move)
		}
	}
	return e
}

// restrict returns g on the active assets.
func (e *elimination) restrict(g Terms) (t Terms) {
	t.Diagonal = problem.Pick(g.Diagonal, e.active)
	for _, b := range g.Blocks {
		b.H, _ = slices.BinarySearch(e.active, b.H)
		b.K, _ = slices.BinarySearch(e.active, b.K)
		t.Blocks = append(t.Blocks, b)
	}
	return t
}

// extend turns a maximum on the active assets into one on all.
func (e *elimination) extend(ctx context.Context, m Maximum) Maximum {
	n, diagonal := e.basis.Cols, m.Diagonal
	m.Diagonal = make([]float64, n)
	for a, i := range e.active {
		m.Diagonal[i] = diagonal[a]
	}
	for k, b := range m.Blocks {
		m.Blocks[k].H, m.Blocks[k].K = e.active[b.H], e.active[b.K]
	}
	if m.dual.Rows > 0 {
		half, transposed := dense.New(len(e.active), n), dense.New(n, len(e.active))
		dense.Mul(ctx, half, m.dual, e.basis)
		transposed.TransposeFrom(e.basis)
		m.dual = dense.New(n, n)
		dense.Mul(ctx, m.dual, transposed, half)
	}
	return m
}
