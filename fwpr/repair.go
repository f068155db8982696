package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Repair records what was done about rounding in a decomposition (§8). Unlike
// the report's rescaling, these repairs keep the bound valid for Q itself.
type Repair struct {
	// Terms counts the diagonal entries and blocks that were made PSD.
	Terms int `json:"terms"`
	// Shift is the δ for which R + δI stood in for the residual R.
	Shift float64 `json:"shift"`
	// Penalty is the most that δ‖x‖² can be within the ranges, plus the rounding in
	// any terms far larger than Q. It has been subtracted from the bound.
	Penalty float64 `json:"penalty"`
}

// checkDecomposition returns a repaired copy of d, or an error if d is infeasible beyond rounding.
func (in *instance) checkDecomposition(ctx context.Context, d Decomposition) (Decomposition, error) {
	d, err := in.checkShape(d)
	if err == nil {
		_, _, err = in.repair(ctx, d)
	}
	return d, err
}

// prepareWith validates p and the shape of d, and returns d as checkShape does.
func (p *Problem) prepareWith(d Decomposition) (*instance, Decomposition, error) {
	in, err := p.prepare(context.Background(), multipliedOut)
	if err == nil {
		d, err = in.checkShape(d)
	}
	return in, d, err
}

// checkShape checks all of d but definiteness. It returns a stamped copy whose
// blocks have H < K.
func (in *instance) checkShape(d Decomposition) (Decomposition, error) {
	diagonalErr := in.stated.checkVector("the decomposition's diagonal", d.Diagonal)
	if err := cmp.Or(in.checkStamp("the decomposition", d.Stamp), diagonalErr); err != nil {
		return d, err
	}
	d = d.Clone()
	nonnegative, err := in.checkNonnegative(d.Nonnegative)
	d.Stamp, d.Nonnegative = in.stamp, nonnegative
	return d, cmp.Or(err, in.checkBlocks("the decomposition", d.Blocks))
}

// checkBlocks orders each block in place, and checks their pairs and numbers.
func (in *instance) checkBlocks(name string, blocks []Block) error {
	for i, b := range blocks {
		blocks[i] = b.ordered()
		if size := max(math.Abs(b.HH), math.Abs(b.HK), math.Abs(b.KK)); unusable(size) {
			return checkNumber(fmt.Sprintf("the size of an entry of %s's block (%d, %d)", name, b.H, b.K), size)
		}
	}
	return checkPairs(name, in.N(), mapped(blocks, Block.Pair)...)
}

// repair makes the terms of a well-shaped d PSD, in place, and returns its
// residual, shifted to be PSD too. A fault beyond rounding is an error.
func (in *instance) repair(ctx context.Context, d Decomposition) (residual problem.Form, r Repair, _ error) {
	const infeasible = "the decomposition is infeasible"
	tolerance := roundingLevel * max(in.scale, in.Largest()) // an outlier brings rounding of its own size
	for i, v := range d.Diagonal {
		if v < -tolerance {
			return residual, r, fmt.Errorf("%s: its diagonal entry for %s is negative, %g",
				infeasible, in.stated.describe(i), v)
		}
		if v < 0 {
			d.Diagonal[i] = 0
			r.Terms++
		}
	}
	for i, b := range d.Blocks {
		if least := b.trace()/2 - math.Hypot((b.HH-b.KK)/2, b.HK); least < -tolerance {
			return residual, r, fmt.Errorf(
				"%s: its block (%d, %d) is not positive semidefinite, with eigenvalue %.5g",
				infeasible, b.H, b.K, least)
		} else if b.HH < 0 || b.KK < 0 || b.HK*b.HK > b.HH*b.KK {
			lift := max(0, -least) + termRounding*b.Norm()
			d.Blocks[i] = b.plus(lift, Block{HH: 1, KK: 1})
			r.Terms++
		}
	}
	if ctx.Err() != nil {
		return residual, r, ctx.Err()
	}
	if in.leavesFactors(d) {
		return residual, r, nil
	} else if err := in.stated.checkDense(); err != nil {
		return residual, r, err
	}
	residual = in.residualForm(d)
	var ok bool
	r.Shift, ok = model.Shift(ctx, residual.P, tolerance+2*in.Shift)
	if !ok {
		least := model.LeastEigenvalue(ctx, residual.P, messagePrecision)
		terms, where := "Q − D − ΣX", ""
		if d.Nonnegative != nil {
			terms += " − N"
		}
		if d.Plane {
			where = " on the budget plane"
		}
		return residual, r, cmp.Or(ctx.Err(),
			fmt.Errorf("%s: its residual %s is not positive semidefinite%s, with eigenvalue %.5g",
				infeasible, terms, where, least))
	}
	residual.P.AddDiagonal(r.Shift)
	r.Penalty = in.ShiftCost(r.Shift) + in.cancellation(d)
	return residual, r, nil
}

// leavesFactors reports whether the residual of d is a factor model, and is kept so. It then has no Form.
func (in *instance) leavesFactors(d Decomposition) bool {
	_, factored := in.Q.(*problem.Factored)
	within := func(taken, specific float64) bool { return taken <= specific }
	return factored && len(d.Blocks) == 0 && d.Nonnegative == nil &&
		slices.EqualFunc(d.Diagonal, in.stated.Factors.SpecificVariance, within)
}

const (
	// termRounding is a few units in the last place of a double.
	termRounding = 1e-15
	// ordinaryTerm is the most that an entry of D can be on the budget plane, in units of
	// the largest variance, unless N or a block cancels it or there is one asset.
	ordinaryTerm = 4
)

// cancellation returns what rounding can add to a bound whose terms dwarf Q. On
// the budget plane such terms can be feasible, and cancel in exact arithmetic.
func (in *instance) cancellation(d Decomposition) float64 {
	var size float64
	look := func(i int, term float64) {
		if term > ordinaryTerm*max(in.scale, in.Q.Diagonal(i)) {
			size = max(size, term)
		}
	}
	for i, v := range d.Diagonal {
		look(i, v)
		if d.Nonnegative != nil {
			look(i, floats.Max(d.Nonnegative[i]))
		}
	}
	for _, b := range d.Blocks {
		look(b.H, b.HH)
		look(b.K, b.KK)
	}
	return termRounding * float64(in.N()+3) * size * in.MostGross() * in.MostGross()
}
