package fwpr

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/internal/plural"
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
	// X and Y are the relaxed weights and indicators. Where y is not unique, and
	// has no fixed cost, count by group or short position to mind, it is min(1, x/l), which gives the
	// supergradient of least norm.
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
	// Costs is the rest: the linear term, the fixed costs, the constant and a utility's term in the return.
	Costs float64 `json:"costs,omitempty"`
}

// Total returns the objective. It exceeds the bound by the solver's duality gap
// and the repair's penalty.
func (s Shares) Total() float64 {
	return s.Residual + floats.Sum(s.Diagonal) + floats.Sum(s.Blocks) + s.Costs
}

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

// Clone returns a copy that shares no storage with r, to edit.
func (r Relaxation) Clone() Relaxation { return deepCopy(r) }

// String gives the bound and how fractional the solution is.
func (r Relaxation) String() string {
	s := fmt.Sprintf("bound %.7g, with %d of %d indicators fractional", r.Bound, len(r.Fractional()), len(r.Y))
	if len(r.Splits) > 0 {
		s += ", " + plural.Count(len(r.Splits), "pair")
	}
	if r.Solver.Status != Optimal && r.Solver.Status != "" {
		s += fmt.Sprintf(" (%s, error %.1g)", r.Solver.Status, r.Solver.Error)
	}
	return s
}

// prepareAt validates p and a relaxation, which a caller may have edited.
func (p *Problem) prepareAt(r Relaxation) (*instance, Relaxation, error) {
	in, err := p.prepare(context.Background(), multipliedOut)
	if err == nil {
		r, err = in.checkRelaxation(r)
	}
	return in, r, err
}

// checkRelaxation returns a copy of r that shares no storage with it.
func (in *instance) checkRelaxation(r Relaxation) (_ Relaxation, err error) {
	p := in.stated
	r.Decomposition, err = in.checkShape(r.Decomposition)
	if err := cmp.Or(
		in.checkStamp("the relaxation", r.Stamp),
		p.checkVector("the relaxation's x", r.X), p.checkVector("the relaxation's y", r.Y),
		checkNumber("the relaxation's bound", r.Bound), err,
		checkLength("the relaxation", len(r.Splits), "split", len(r.Decomposition.Blocks), "block"),
	); err != nil {
		return r, err
	}
	for i, x := range r.X {
		if !in.allows(i, x, r.Y[i]) {
			return r, fmt.Errorf("the relaxation has x = %g and y = %g for %s, outside l·y ≤ x ≤ u·y and 0 ≤ y ≤ 1",
				x, r.Y[i], p.describe(i))
		}
	}
	for i, s := range r.Splits {
		if b := r.Decomposition.Blocks[i]; s.Pair != b.Pair() {
			return r, fmt.Errorf("the relaxation's split %d is for the pair (%d, %d), but its block is for (%d, %d)",
				i, s.H, s.K, b.H, b.K)
		}
		if err := cmp.Or(in.checkSplit(s), r.checkSums(s)); err != nil {
			return r, err
		}
	}
	r.Stamp = in.stamp
	return r.Clone(), nil
}
