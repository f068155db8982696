package model

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/conic"
)

// Pull keeps a direction near the decomposition that it starts from.
type Pull struct {
	// Weight is t ≥ 0. The penalty is t·‖Δ‖, or t·‖Δ‖²/(mean variance) if
	// Squared, where Δ lists the changes of each dᵢ, X_hh, X_hk and X_kk.
	Weight  float64
	Squared bool
	// Centre has the gradient's blocks, in their order.
	Centre Terms
}

// Maximise returns the decomposition that maximises the linear function g, less
// the pull's penalty.
//
// The solver is given the dual, whose multipliers are the decomposition:
//
//	min ⟨Q, W⟩  s.t.  W ⪰ 0,  Wᵢᵢ ≥ gᵢ,  W's block on (h, k) ⪰ g's block.
func Maximise(ctx context.Context, d *Data, g Terms, plane bool, pull Pull, progress Progress) (Terms, Outcome) {
	// With two assets the block 11ᵀ vanishes on the plane, so the decompositions
	// there are unbounded. Those of Q + M·11ᵀ are a large bounded part of them.
	var lifted float64
	if plane && d.N() == 2 && len(g.Blocks) > 0 {
		plane, lifted = false, 100*d.Scale()
	}
	var o Outcome
	terms := inFrame(ctx, d, plane, lifted, func(f *frame) (t Terms) {
		t, o = maximise(ctx, f, g, pull, progress)
		return t
	})
	return terms, o
}

func maximise(ctx context.Context, f *frame, g Terms, pull Pull, progress Progress) (Terms, Outcome) {
	d, m := f.data, newDirection(f, g, pull)
	c, lift := f.reduce(f.c)
	m.Matrix(c, lift)

	paired := make([]bool, d.N())
	for _, b := range g.Blocks {
		paired[b.H], paired[b.K] = true, true
	}
	w := make([]conic.Expr, d.N())
	diagonal := make([]conic.Cone, d.N())
	for i := range w {
		m.Block()
		variable := m.Local
		if paired[i] {
			variable = m.Shared
		}
		w[i] = variable(startW, 0, startW)
		m.Link(f.index(i), f.index(i), w[i])
		diagonal[i] = m.NonNegative(w[i].Minus(m.slope(i, i, g.Diagonal[i], pull.Centre.diagonal(i))))
		m.closePull()
	}
	blocks := make([]conic.Cone, len(g.Blocks))
	for i, b := range g.Blocks {
		m.WeightedBlock(blockWeight)
		centre := pull.Centre.block(i)
		hh, kk := m.slope(b.H, b.H, b.HH, centre.HH), m.slope(b.K, b.K, b.KK, centre.KK)
		hk := m.slope(b.H, b.K, b.HK, centre.HK).Times(0.5)
		cross := m.Local(m.Start(hk), -startW, startW)
		m.Link(f.index(b.H), f.index(b.K), cross)
		blocks[i] = m.Rotated(w[b.H].Minus(hh), w[b.K].Minus(kk), cross.Minus(hk).Times(math.Sqrt2))
		m.closePull()
	}

	// A direction need only be a digit better than the loop's tolerance. The first
	// diagonal is a result in itself, and a singular Q needs the digits to become
	// feasible.
	tolerance := 1e-7
	if len(blocks) == 0 || f.thin {
		tolerance = 1e-9
	}
	s := conic.Solve(ctx, m.Model, conic.Settings{Tolerance: tolerance, Floor: 1e-1, Thin: f.thin, Progress: progress})
	t := Terms{make([]float64, d.N()), make([]Block, len(blocks))}
	for i, c := range diagonal {
		t.Diagonal[i] = s.Dual(c)[0]
	}
	for i, c := range blocks {
		z := s.Dual(c)
		t.Blocks[i] = Block{g.Blocks[i].H, g.Blocks[i].K, z[0], z[2] / math.Sqrt2, z[1]}
	}
	return t, outcome(s)
}

// blockWeight is the barrier weight of a block. The maximiser is often far from
// unique, and the solver ends at the weighted centre of the optimal face. Heavy
// blocks choose a maximiser that leaves little in the residual, where it cannot
// help the bound. On the "o" family that ends Frank-Wolfe ten to a hundred times
// closer to the best bound than a weight of 1 does.
const blockWeight = 10

// startW is the start of Wᵢᵢ. The scaled gradient is at most 1.
const startW = 2

func (t Terms) diagonal(i int) float64 {
	if t.Diagonal == nil {
		return 0
	}
	return t.Diagonal[i]
}

func (t Terms) block(i int) Block {
	if t.Blocks == nil {
		return Block{}
	}
	return t.Blocks[i]
}

// direction writes the gradient's entries. A pull lets each one move by t·v,
// with ‖v‖ ≤ 1 or at a price in ‖v‖², which is the dual of its penalty.
type direction struct {
	*conic.Model
	risk []float64
	unit float64 // the largest scaled entry of the gradient
	pull Pull

	price  float64      // of v², if the pull is squared
	ball   conic.Row    // otherwise Σ (each block's ‖v‖²) = 1
	share  float64      // a block's start in that sum
	opened []conic.Expr // the open block's v
}

func newDirection(f *frame, g Terms, pull Pull) *direction {
	m := &direction{Model: new(conic.Model), risk: f.risk, pull: pull}
	var meanVariance float64
	for i, s := range f.risk {
		m.unit = max(m.unit, math.Abs(g.Diagonal[i])*s*s)
		meanVariance += s * s / float64(len(f.risk))
	}
	for _, b := range g.Blocks {
		h, k := f.risk[b.H], f.risk[b.K]
		m.unit = max(m.unit, math.Abs(b.HH)*h*h, math.Abs(b.KK)*k*k, math.Abs(b.HK)*h*k/2)
	}
	if m.unit == 0 {
		m.unit = meanVariance
	}
	if pull.Squared {
		m.price = pull.Weight * meanVariance / (4 * m.unit)
	} else if pull.Weight > 0 {
		m.ball, m.share = m.Row(1), 1/float64(len(g.Diagonal)+len(g.Blocks))
	}
	return m
}

// slope returns the scaled gradient's entry for the assets h and k.
func (m *direction) slope(h, k int, g, centre float64) conic.Expr {
	scale := m.risk[h] * m.risk[k] / m.unit
	e := conic.Const(g * scale)
	if m.pull.Weight == 0 {
		return e
	}
	reach := min(1, 1/(m.pull.Weight*scale))
	v := m.Local(0, -reach, reach)
	m.Cost(m.pull.Weight*centre/m.unit, v)
	m.Square(m.price, v)
	m.opened = append(m.opened, v)
	return e.Plus(-m.pull.Weight*scale, v)
}

// closePull puts the open block's v in the unit ball.
func (m *direction) closePull() {
	if len(m.opened) > 0 && !m.pull.Squared {
		r := m.Local(m.share, 0, 1)
		m.Rotated(append([]conic.Expr{r, conic.Const(0.5)}, m.opened...)...)
		m.Add(m.ball, 1, r)
	}
	m.opened = m.opened[:0]
}
