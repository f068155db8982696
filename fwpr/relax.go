package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// Relaxation is the perspective relaxation of one decomposition, solved.
type Relaxation struct {
	Stamp
	// Decomposition is the one that was relaxed, after any repair.
	Decomposition Decomposition `json:"decomposition"`
	// Bound is φ(D, X). It comes from the solver's multipliers, with their
	// errors charged against it, so it is a lower bound on the problem's optimum
	// whatever the solver's status.
	Bound float64 `json:"bound"`
	// X and Y are the relaxed weights and indicators. Where y is not unique it
	// is min(1, x/l), which gives the supergradient of least norm.
	X []float64 `json:"x"`
	Y []float64 `json:"y"`
	// Splits has one split for each block of the decomposition.
	Splits []Split    `json:"splits,omitempty"`
	Shares Shares     `json:"shares"`
	Repair Repair     `json:"repair"`
	Solver SolverInfo `json:"solver"`
}

// Shares are the terms of the relaxation's objective at its solution.
type Shares struct {
	// Residual is xᵀRx. It can be negative on the budget plane.
	Residual float64 `json:"residual"`
	// Diagonal holds dᵢxᵢ²/yᵢ for each asset.
	Diagonal []float64 `json:"diagonal"`
	// Blocks holds each block's three perspective terms, summed.
	Blocks []float64 `json:"blocks,omitempty"`
}

// Total returns the objective. It exceeds the bound by the solver's duality gap
// and the repair's penalty.
func (s Shares) Total() float64 { return s.Residual + floats.Sum(s.Diagonal) + floats.Sum(s.Blocks) }

// FractionalTolerance is the default ε of §5: y is fractional between ε and 1 − ε.
const FractionalTolerance = 1e-4

// Fractional returns the assets whose y is fractional.
func (r Relaxation) Fractional() []int {
	var assets []int
	for i, y := range r.Y {
		if min(y, 1-y) > FractionalTolerance {
			assets = append(assets, i)
		}
	}
	return assets
}

// String gives the bound and how fractional the solution is.
func (r Relaxation) String() string {
	s := fmt.Sprintf("bound %.7g with %d of %d y fractional", r.Bound, len(r.Fractional()), len(r.Y))
	if len(r.Splits) > 0 {
		s += ", " + count(len(r.Splits), "pair")
	}
	if r.Solver.Status != Optimal && r.Solver.Status != "" {
		s += fmt.Sprintf(" (%s, error %.1g)", r.Solver.Status, r.Solver.Error)
	}
	return s
}

// Relax computes φ(D, X), the bound of a decomposition, by solving its
// second-order cone problem with the constraints (6)–(11): step 2 of the method.
//
// It checks the decomposition first. Faults at the level of rounding, up to 1e-6
// of the largest variance, are repaired and paid for; larger ones are errors.
func (p *Problem) Relax(ctx context.Context, d Decomposition) (Relaxation, error) {
	in, d, err := p.prepareWith(ctx, d)
	if err != nil {
		return Relaxation{}, err
	}
	r, err := in.relax(ctx, d)
	return whole(ctx, r, err)
}

// relax takes over a well-shaped d. If the solver is interrupted, the result is
// still a valid bound.
func (in *instance) relax(ctx context.Context, d Decomposition) (Relaxation, error) {
	residual, repair, err := in.repair(ctx, d)
	if err != nil {
		return Relaxation{}, err
	}
	// A zero block constrains nothing, since (14)–(15) always give a split.
	active := d.terms()
	active.Blocks = slices.DeleteFunc(active.Blocks, func(b model.Block) bool { return b.HH+b.KK == 0 })
	solved := model.Relax(ctx, &in.Data, residual, active, progress(ctx, "relax"))

	r := Relaxation{
		Stamp: in.stamp, Decomposition: d, Bound: max(in.floor(), solved.Bound-repair.Penalty),
		X: solved.X, Y: in.settleIndicators(solved.X, solved.Y, active.Blocks),
		Repair: repair, Solver: solverInfo(solved.Outcome),
	}
	for _, b := range d.Blocks {
		if b.HH+b.KK == 0 {
			r.Splits = append(r.Splits, r.minNormSplit(b.Pair()))
			continue
		}
		r.Splits = append(r.Splits, r.split(b.Pair(), Scenario(solved.Splits[0])))
		solved.Splits = solved.Splits[1:]
	}
	r.Shares = in.shares(r)
	return r, nil
}

// relaxAnyway is relax for a caller that must report a bound even if ctx is
// done. It falls back on the bound that needs no solve.
func (in *instance) relaxAnyway(ctx context.Context, d Decomposition) (Relaxation, error) {
	grace, stop := model.Grace(ctx)
	defer stop()
	r, err := in.relax(grace, d)
	if err == nil || grace.Err() == nil {
		return r, err
	}
	n := in.N()
	return Relaxation{
		Stamp: in.stamp, Decomposition: in.zeroDecomposition(d.Plane), Bound: in.floor(),
		X: make([]float64, n), Y: make([]float64, n), Shares: Shares{Diagonal: make([]float64, n)},
		Solver: SolverInfo{Status: Interrupted, Error: 1},
	}, nil
}

// settleIndicators raises y to min(1, x/l) for the assets in no block. That is
// optimal for them unless it breaks the limit on holdings.
func (in *instance) settleIndicators(x, y []float64, blocks []model.Block) []float64 {
	raised := make([]float64, len(y))
	for i, l := range in.Lower {
		switch {
		case in.Upper[i] == 0:
		case x[i] >= l:
			raised[i] = 1
		default:
			raised[i] = x[i] / l
		}
	}
	for _, b := range blocks {
		raised[b.H], raised[b.K] = y[b.H], y[b.K]
	}
	if floats.Sum(raised) > float64(in.MaxCount) {
		return y
	}
	return raised
}

func (in *instance) shares(r Relaxation) Shares {
	s := Shares{Diagonal: make([]float64, in.N())}
	for i, x := range r.X {
		d := r.Decomposition.Diagonal[i]
		s.Residual += x*dense.Dot(r.X, in.Q.Row(i)) - d*x*x
		s.Diagonal[i] = d * x * in.heldWeight(i, x, r.Y[i])
	}
	for i, b := range r.Decomposition.Blocks {
		xh, xk := r.X[b.H], r.X[b.K]
		plain := b.HH*xh*xh + 2*b.HK*xh*xk + b.KK*xk*xk
		s.Residual -= plain
		s.Blocks = append(s.Blocks, plain+in.splitGradient(r.Splits[i]).dot(b))
	}
	return s
}

// heldWeight returns x/y, the weight given that asset i is held. Clamping it to
// [l, u] keeps x²/y sound where both are rounding noise.
func (in *instance) heldWeight(i int, x, y float64) float64 {
	if y <= 0 {
		return 0
	}
	return min(in.Upper[i], max(in.Lower[i], x/y))
}

// prepareAt validates p and a relaxation, which a caller may have edited.
func (p *Problem) prepareAt(ctx context.Context, r Relaxation) (*instance, Relaxation, error) {
	in, err := p.prepare(ctx)
	if err != nil {
		return nil, r, err
	}
	r, err = in.checkRelaxation(r)
	return in, r, err
}

// checkRelaxation returns a copy of r that shares no storage with it.
func (in *instance) checkRelaxation(r Relaxation) (Relaxation, error) {
	p := in.problem
	err := cmp.Or(in.checkStamp("relaxation", r.Stamp), p.checkVector("the relaxation's x", r.X), p.checkVector("the relaxation's y", r.Y))
	if err != nil {
		return r, err
	}
	if !usable(r.Bound) {
		return r, fmt.Errorf("the relaxation's bound is %s", unusable(r.Bound))
	}
	if r.Decomposition, err = in.checkShape(r.Decomposition); err != nil {
		return r, err
	}
	for i, x := range r.X {
		if !in.allows(i, x, r.Y[i]) {
			return r, fmt.Errorf("the relaxation has x = %g and y = %g for %s, outside l·y ≤ x ≤ u·y and 0 ≤ y ≤ 1", x, r.Y[i], p.describe(i))
		}
	}
	if len(r.Splits) != len(r.Decomposition.Blocks) {
		return r, fmt.Errorf("the relaxation has %s for %s", count(len(r.Splits), "split"), count(len(r.Decomposition.Blocks), "block"))
	}
	for i, s := range r.Splits {
		if b := r.Decomposition.Blocks[i]; s.Pair != b.Pair() {
			return r, fmt.Errorf("the relaxation's split %d is for the pair (%d, %d), but its block is for (%d, %d)", i, s.H, s.K, b.H, b.K)
		}
		if err := cmp.Or(in.checkSplit(s), r.checkSums(s)); err != nil {
			return r, err
		}
	}
	r.Stamp, r.X, r.Y, r.Splits = in.stamp, slices.Clone(r.X), slices.Clone(r.Y), slices.Clone(r.Splits)
	r.Shares.Diagonal, r.Shares.Blocks = slices.Clone(r.Shares.Diagonal), slices.Clone(r.Shares.Blocks)
	return r, nil
}
