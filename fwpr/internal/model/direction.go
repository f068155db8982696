package model

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// DirectionSettings say which decompositions Maximise searches, and which it prefers.
type DirectionSettings struct {
	Plane bool
	// TieBreak is 0, FineTieBreak or CoarseTieBreak.
	TieBreak float64
	// GapShare, if positive, ends the solve once the maximum of g − Origin is known to that relative accuracy.
	GapShare, Origin float64
	Stabilization
	Progress Progress
}

// Stabilization keeps a direction near the decomposition that it starts from.
type Stabilization struct {
	// Weight is t ≥ 0. The penalty is t·‖Δ‖, or t·‖Δ‖²/(mean variance) if
	// Squared, where Δ lists the changes of each dᵢ, X_hh, X_hk and X_kk.
	Weight  float64
	Squared bool
	// Centre has the gradient's blocks, in their order.
	Centre Terms
}

// Maximum is the decomposition that maximises a linear function.
type Maximum struct {
	Outcome
	Terms
	// Ceiling bounds the function itself, if there was no stabilization.
	Ceiling Ceiling
	// Inexact says that GapShare applied, so that the terms may fall well short of the ceiling.
	Inexact bool
	dual    dense.Mat // V, in Q's own units, or empty
}

// Margins and slacks are eigenvalues of Q scaled to a unit diagonal. Together they
// stay within ShiftAllowance.
const (
	// A singular Q is raised by narrowMargin, so that the problem has a solution,
	// or by wideMargin on a second try. Relax pays for that in the bound.
	narrowMargin, wideMargin = 1e-10, 3e-7
	// thinSlack is how far beyond the margin the residual of a singular Q may be
	// from PSD. Shrinking cannot mend a direction in which Q itself is zero.
	thinSlack = 1e-7
	// harmlessLoss is the share of a direction that may be lost to make it feasible
	// without calling for the second try.
	harmlessLoss = 1e-6
)

const (
	// directionTolerance is a digit better than FineTieBreak. The first diagonal and a ceiling
	// without a tie-break are results in themselves, and a singular Q needs the digits to become
	// feasible, so those get fineTolerance.
	directionTolerance, fineTolerance = 3e-7, 1e-9
	// directionFloor is the scaled objective below which they are absolute.
	directionFloor = 1e-1
	// normalVariance is M below, as a multiple of the largest variance.
	normalVariance = 200
)

// Maximise returns the decomposition that maximises the linear function g, less
// the stabilization's penalty.
//
// The solver is given the dual, whose multipliers are the decomposition:
//
//	min ⟨Q, V⟩  s.t.  V ⪰ 0,  Vᵢᵢ ≥ gᵢ,  V's block on (h, k) ⪰ g's block.
func Maximise(ctx, grace context.Context, d *problem.Problem, g Terms, settings DirectionSettings) Maximum {
	// Where the decompositions on the budget plane are unbounded, those of Q + M·AᵀA are a large bounded part
	// of them. A has the equations' coefficients.
	if plane := problem.Orthonormal(d.Plane()); settings.Plane && pinned(plane, d.N(), g.pairs()) != nil {
		q := d.Q.Dense().Clone()
		for _, e := range plane {
			for i, a := range e.Coef {
				dense.Axpy(q.Row(i), normalVariance*d.Scale()*a, e.Coef)
			}
		}
		m := maximiseTwice(ctx, grace, newScaled(ctx, d, q, false), g, settings.Exact())
		m.Ceiling = NoCeiling()
		return m
	}
	f := newScaled(ctx, d, d.Q.Dense(), settings.Plane)
	var m Maximum
	var e *elimination
	if settings.Weight == 0 {
		e = eliminateIdle(ctx, f, g)
	}
	if e == nil {
		m = maximiseTwice(ctx, grace, f, g, settings)
	} else {
		active := newScaled(ctx, e.data, e.data.Q.Dense(), false)
		m = e.extend(ctx, maximiseTwice(ctx, grace, active, e.restrict(g), settings))
	}
	m.Ceiling, m.dual = m.Ceiling.complete(ctx, d, g, f.plane, m.dual, e != nil), dense.Mat{}
	return m
}

// maximiseTwice makes the solver's answer feasible. Where Q is singular the solver
// can stall too far from feasibility, and shrinking then costs much of the bound. A
// wider margin gives it an interior to work in, so it gets a second try with one.
func maximiseTwice(ctx, grace context.Context, f *scaled, g Terms, settings DirectionSettings) Maximum {
	var slack float64
	if f.thin {
		slack = thinSlack
		f.c.AddDiagonal(narrowMargin)
	}
	for retried := false; ; retried = true {
		m := maximise(ctx, f, g, settings)
		share := f.decomposition(ctx, grace, &m.Terms, func(int) float64 { return slack })
		if share > 1-harmlessLoss || !f.thin || retried || ctx.Err() != nil {
			return m
		}
		f.c.AddDiagonal(wideMargin)
	}
}

func maximise(ctx context.Context, f *scaled, g Terms, settings DirectionSettings) Maximum {
	// A singular Q needs all digits to become feasible, and lowerDual cannot keep V on the budget plane.
	if f.thin || settings.Weight > 0 || f.plane != nil && settings.TieBreak == CoarseTieBreak {
		settings = settings.Exact()
	}
	if settings.Weight == 0 {
		settings.Centre = g // any will do
	}
	m := newDirection(f, g, settings.Stabilization)
	m.Matrix, m.Lifts = f.reduce(f.c), f.lifts

	w, diagonal := make([]conic.Expr, len(f.risk)), make([]conic.Cone, len(f.risk))
	for i := range w {
		m.Block()
		w[i] = m.ownVar(i)(startW, 0, startW)
		m.Link(f.index[i], f.index[i], w[i])
		diagonal[i] = m.NonNegative(w[i].Minus(m.slope(i, i, g.Diagonal[i], settings.Centre.Diagonal[i])))
		m.closeBall()
	}
	blocks := make([]conic.Cone, len(g.Blocks))
	for i, b := range g.Blocks {
		m.pairBlock(b.H, b.K, 1)
		centre := settings.Centre.Blocks[i]
		hh, kk := m.slope(b.H, b.H, b.HH, centre.HH), m.slope(b.K, b.K, b.KK, centre.KK)
		hh, kk = hh.Plus(1, conic.Const(settings.TieBreak)), kk.Plus(1, conic.Const(settings.TieBreak))
		hk := m.slope(b.H, b.K, b.HK, centre.HK).Times(0.5)
		cross := m.Local(m.Start(hk), -startW, startW)
		m.Link(f.index[b.H], f.index[b.K], cross)
		blocks[i] = m.Rotated(w[b.H].Minus(hh), w[b.K].Minus(kk), cross.Minus(hk).Times(math.Sqrt2))
		m.closeBall()
	}

	solving := conic.Settings{
		Tolerance: directionTolerance, Floor: directionFloor, Thin: f.thin,
		KeepMatrix: settings.Weight == 0, Progress: settings.Progress,
	}
	if len(blocks) == 0 || f.thin || settings.TieBreak == 0 {
		solving.Tolerance = fineTolerance
	}
	var origin float64
	if settings.GapShare > 0 { // the objective becomes the gap, and the floor keeps the tolerance of an exact solve
		origin = settings.Origin / m.unit
		m.Cost(-origin, conic.Const(1))
		solving.Floor = solving.Tolerance * max(directionFloor, origin) / settings.GapShare
		solving.Tolerance = settings.GapShare
	}
	s := conic.Solve(ctx, m.Model, solving)
	best := Maximum{Outcome: outcome(s), Inexact: settings.GapShare > 0}
	if y := s.Matrix; s.Violation < metRows && y.Rows > 0 {
		value := origin + s.Objective
		if settings.TieBreak == CoarseTieBreak {
			m.lowerDual(ctx, y, g.Diagonal)
			value = dense.Inner(f.c, y)
		}
		best.Ceiling = Ceiling{OnPairs: (value + s.ViolationCost) * m.unit, Shift: f.shift}
		best.dual = f.expand(y)
		f.divide(best.dual, m.unit)
	}
	for _, c := range diagonal {
		best.Diagonal = append(best.Diagonal, s.Dual(c)[0])
	}
	for i, c := range blocks {
		z := s.Dual(c)
		best.Blocks = append(best.Blocks, Block{g.Blocks[i].H, g.Blocks[i].K, z[0], z[2] / math.Sqrt2, z[1]})
	}
	return best
}

// A tie-break is added to the scaled slopes of each block's diagonal. The maximiser is often far from unique, and
// this chooses one that leaves little in the residual, where it cannot help the bound. On the "o" family that ends
// Frank-Wolfe hundreds of times closer to the best bound. It acts only if it is not below the solver's tolerance, so
// an inexact solve needs the coarse one. The fine one raises the ceiling by about its own share.
const (
	FineTieBreak   = 2e-6
	CoarseTieBreak = 0.1
)

// Exact returns the settings for a solve to the solver's full accuracy.
func (s DirectionSettings) Exact() DirectionSettings {
	s.GapShare, s.TieBreak = 0, min(s.TieBreak, FineTieBreak)
	return s
}

// projectionError is ten times the error of a PSD projection, relative to the matrix's norm.
const projectionError = 1e-7

// lowerDual takes the coarse tie-break out of the scaled dual solution v, as far as it can. Without it v still covers
// the slopes, and so does its positive part, which is no smaller and is PSD again.
func (m *direction) lowerDual(ctx context.Context, v dense.Mat, slopes []float64) {
	norm := math.Sqrt(dense.Inner(v, v))
	for i, g := range slopes {
		v.Set(i, i, max(v.At(i, i)-CoarseTieBreak, g*square(m.risk[i])/m.unit))
	}
	new(dense.PSDProjector).Project(ctx, v)
	v.MirrorUpper()
	v.AddDiagonal(projectionError * norm)
}

// startW is the start of Wᵢᵢ. The scaled gradient is at most 1.
const startW = 2

// direction writes the gradient's entries. Stabilization lets each one move by t·v,
// with ‖v‖ ≤ 1 or at a price in ‖v‖², which is the dual of its penalty.
type direction struct {
	pairModel
	risk []float64
	unit float64 // the largest scaled entry of the gradient
	Stabilization

	price  float64      // of v², if the stabilization is squared
	ball   conic.Row    // otherwise Σ (each block's ‖v‖²) = 1
	share  float64      // a block's start in that sum
	opened []conic.Expr // the open block's v
}

// largestSlope returns the largest entry of g for Q scaled by the given risks.
func largestSlope(g Terms, risk []float64) (largest float64) {
	for i, s := range risk {
		largest = max(largest, math.Abs(g.Diagonal[i])*s*s)
	}
	for _, b := range g.Blocks {
		h, k := risk[b.H], risk[b.K]
		largest = max(largest, math.Abs(b.HH)*h*h, math.Abs(b.KK)*k*k, math.Abs(b.HK)*h*k/2)
	}
	return largest
}

func newDirection(f *scaled, g Terms, s Stabilization) *direction {
	m := &direction{
		pairModel: newPairModel(len(f.risk), g.pairs()), risk: f.risk, unit: largestSlope(g, f.risk), Stabilization: s,
	}
	meanVariance := dense.Dot(f.risk, f.risk) / float64(len(f.risk))
	if m.unit == 0 {
		m.unit = meanVariance
	}
	if s.Squared {
		m.price = s.Weight * meanVariance / (4 * m.unit)
	} else if s.Weight > 0 {
		m.ball, m.share = m.Row(1), 1/float64(len(g.Diagonal)+len(g.Blocks))
	}
	return m
}

// slope returns the scaled gradient's entry for the assets h and k.
func (m *direction) slope(h, k int, g, centre float64) conic.Expr {
	scale := m.risk[h] * m.risk[k] / m.unit
	e := conic.Const(g * scale)
	if m.Weight == 0 {
		return e
	}
	reach := min(1, 1/(m.Weight*scale))
	v := m.Local(0, -reach, reach)
	m.Cost(m.Weight*centre/m.unit, v)
	m.Square(m.price, v)
	m.opened = append(m.opened, v)
	return e.Plus(-m.Weight*scale, v)
}

// closeBall puts the open block's v in the unit ball.
func (m *direction) closeBall() {
	if len(m.opened) > 0 && !m.Squared {
		r := m.Local(m.share, 0, 1)
		m.Rotated(append([]conic.Expr{r, conic.Const(0.5)}, m.opened...)...)
		m.Add(m.ball, 1, r)
	}
	m.opened = m.opened[:0]
}
