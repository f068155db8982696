package fwpr

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/fwpr/internal/search"
)

// Relax computes φ(D, X), the bound of a decomposition, by solving its
// second-order cone problem: step 2 of the method. It minimises xᵀRx plus the
// perspectives of D and the blocks and any further terms, with y relaxed to [0, 1]; see [Problem.Objective].
//
// It checks the decomposition first. Faults at the level of rounding, up to 1e-6
// of the largest variance, are repaired and paid for; larger ones are errors.
//
// A factor model of any size takes a diagonal of at most its specific variances, in time linear in n.
func (p *Problem) Relax(ctx context.Context, d Decomposition) (Relaxation, error) {
	return step(ctx, "Relax", p, asStated, func(in *instance) (Relaxation, error) { return in.relaxGiven(ctx, d) }, d)
}

// relaxGiven is relax for a caller's decomposition.
func (in *instance) relaxGiven(ctx context.Context, d Decomposition) (Relaxation, error) {
	d, err := in.checkShape(d)
	if err != nil {
		return Relaxation{}, err
	}
	return in.relax(ctx, d)
}

// relax takes over a well-shaped d. If the solver is interrupted, the result is
// still a valid bound. The specific variances of a factor model first get the search's own method, which is quicker.
func (in *instance) relax(ctx context.Context, d Decomposition) (Relaxation, error) {
	if in.leavesFactors(d) && in.Gross == 0 && slices.Equal(d.Diagonal, in.stated.Factors.SpecificVariance) {
		solved := search.RelaxFactors(ctx, in.Problem, in.Q.(*problem.Factored))
		r := in.relaxation(d, Repair{}, solved)
		solved.Error += math.Abs(r.Shares.Total()/r.Bound - 1)
		r.Solver = solverInfo(solved.Outcome)
		if r.Solver.Status == Optimal {
			return r, nil
		}
	}
	return in.relaxNode(ctx, d, in.Problem)
}

// relaxNode solves φ on a part of the problem. It checks d against the whole, whose tolerances d was made for.
func (in *instance) relaxNode(ctx context.Context, d Decomposition, node *problem.Problem) (Relaxation, error) {
	residual, repair, err := in.repair(ctx, d)
	if err != nil {
		return Relaxation{}, err
	}
	t := model.Terms{Diagonal: d.Diagonal, Blocks: activeBlocks(d)}
	return in.relaxation(d, repair, model.Relax(ctx, node, residual, t, progress(ctx, "relax"))), nil
}

// activeBlocks returns the blocks that are not zero. A zero block constrains
// nothing, since holding its two assets independently is always a feasible split.
func activeBlocks(d Decomposition) []model.Block {
	return slices.DeleteFunc(mapped(d.Blocks, Block.term), func(b model.Block) bool { return b.HH+b.KK == 0 })
}

// relaxation describes a solver's result for the repaired d.
func (in *instance) relaxation(d Decomposition, repair Repair, solved model.Relaxed) Relaxation {
	r := Relaxation{
		Stamp: in.stamp, Decomposition: d, Bound: max(in.floor(), min(in.beyond, solved.Bound-repair.Penalty)),
		X: solved.X, Y: in.settleIndicators(solved.X, solved.Y, activeBlocks(d)),
		Repair: repair, Solver: solverInfo(solved.Outcome),
	}
	for _, b := range d.Blocks {
		if b.trace() == 0 {
			r.Splits = append(r.Splits, r.minNormSplit(b.Pair()))
			continue
		}
		r.Splits = append(r.Splits, r.split(b.Pair(), Scenario(solved.Splits[0])))
		solved.Splits = solved.Splits[1:]
	}
	r.Shares = in.shares(r)
	r.Shares.Costs = solved.Costs
	return r
}

// manyAssets is the size up to which φ fits well within the grace period.
const manyAssets = 500

// relaxAnyway is relax for a caller that must give a bound even if ctx is
// done. A diagonal on many assets then goes to the active-set method, which needs
// no large factorisation. The last resort is the bound that needs no solve.
func (in *instance) relaxAnyway(ctx context.Context, d Decomposition) (Relaxation, error) {
	grace := in.graceFor(ctx)
	hurry := len(d.Blocks) == 0 && in.N() > manyAssets && in.plain() && in.stated.Factors == nil
	solving := grace
	if hurry {
		solving = ctx
	}
	var r Relaxation
	err := solving.Err()
	if err == nil {
		r, err = in.relax(solving, d)
	}
	if hurry && ctx.Err() != nil && (err != nil || r.Solver.Status != Optimal) {
		residual, repair, fault := in.repair(grace, d)
		if fault == nil {
			return in.relaxation(d, repair, search.Relax(grace, in.Problem, residual, d.Diagonal)), nil
		}
		err = fault
	}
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

// rebound returns r with its bound computed afresh from its decomposition, since
// a number that a caller can edit proves nothing. It keeps r's x and y.
func (in *instance) rebound(ctx context.Context, r Relaxation) (Relaxation, error) {
	fresh, err := in.relaxAnyway(ctx, r.Decomposition.Clone())
	r.Bound, r.Shares, r.Repair, r.Solver = fresh.Bound, fresh.Shares, fresh.Repair, fresh.Solver
	return r, err
}

// plain reports whether the weights sum to 1, and have no costs and no count but that of all holdings.
func (in *instance) plain() bool {
	return in.Gross == 0 && in.Choices.Cost.Slope == nil && len(in.stated.Counts) == 0
}

// settleIndicators raises y to min(1, x/l) for the assets in no block. That is
// optimal for them unless it breaks the limit on holdings, or something else depends on y.
func (in *instance) settleIndicators(x, y []float64, blocks []model.Block) []float64 {
	if in.Choices.Per > 1 || in.Choices.Cost.Fixed != nil || len(in.stated.Counts) > 0 {
		return y
	}
	raised := make([]float64, len(y))
	for i, l := range in.Lower {
		switch {
		case in.Upper[i] == 0:
		case x[i] >= l && (x[i] > 0 || y[i] > 0):
			raised[i] = 1
		case x[i] > 0:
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
	image := make([]float64, in.N())
	in.Q.AddProduct(image, problem.Indices(in.N()), r.X)
	for i, x := range r.X {
		d := r.Decomposition.Diagonal[i]
		s.Residual += x*image[i] - d*x*x
		s.Diagonal[i] = d * x * in.heldWeight(i, x, r.Y[i])
	}
	for i, row := range r.Decomposition.Nonnegative {
		s.Residual -= r.X[i] * dense.Dot(r.X, row)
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
