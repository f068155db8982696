package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
)

// DiagonalRule is a way to choose the first diagonal.
type DiagonalRule string

// The rules for the first diagonal.
const (
	// LargestTrace maximises ΣD subject to Q − D ⪰ 0, as §4 does.
	LargestTrace DiagonalRule = "largest-trace"
	// LeastEigenvalue takes D = λmin(Q)·I.
	LeastEigenvalue DiagonalRule = "least-eigenvalue"
	// ZeroDiagonal takes D = 0, whose bound is the plain continuous relaxation.
	ZeroDiagonal DiagonalRule = "zero"
	// SpecificVariance takes the d of a factor model, which needs no solve.
	SpecificVariance DiagonalRule = "specific-variance"
)

// DecomposeOptions choose the first decomposition. The zero value is the
// report's, the diagonal of largest trace, or for a factor model its specific variances.
type DecomposeOptions struct {
	Rule DiagonalRule `json:"rule,omitempty"`
	// Diagonal, if set, is taken in place of a rule, once checked.
	Diagonal []float64 `json:"diagonal,omitempty"`
	// Plane works on the budget plane; see [Decomposition].
	Plane bool `json:"plane,omitempty"`
}

// Decompose returns a decomposition of Q with a diagonal and no blocks: step 1
// of the method.
func (p *Problem) Decompose(ctx context.Context, opts DecomposeOptions) (Decomposition, error) {
	return step(ctx, "Decompose", p, asStated, func(in *instance) (Decomposition, error) {
		return in.decompose(ctx, opts)
	}, opts)
}

// decompose yields a feasible decomposition even if it is interrupted.
func (in *instance) decompose(ctx context.Context, opts DecomposeOptions) (Decomposition, error) {
	d := in.zeroDecomposition(opts.Plane)
	if opts.Diagonal != nil {
		if opts.Rule != "" {
			return d, errors.New("the options give both a rule and a diagonal: choose one")
		}
		d.Diagonal = opts.Diagonal
		return in.checkDecomposition(ctx, d)
	}
	factors := in.stated.Factors
	if opts.Rule == "" && factors != nil {
		opts.Rule = SpecificVariance
	}
	switch opts.Rule {
	case SpecificVariance:
		if factors == nil {
			return d, fmt.Errorf("the diagonal rule %q is for a factor model, and the problem has none", opts.Rule)
		}
		copy(d.Diagonal, factors.SpecificVariance)
	case "", LargestTrace:
		if err := cmp.Or(in.stated.checkDense(), checkMemory(in.N(), 0)); err != nil {
			return d, err
		}
		ones := model.Terms{Diagonal: slices.Repeat([]float64{1}, in.N())}
		settings := model.DirectionSettings{Plane: opts.Plane, Progress: progress(ctx, "decompose")}
		d.Diagonal = model.Maximise(ctx, in.graceFor(ctx), in.Problem, ones, settings).Diagonal
	case LeastEigenvalue:
		if err := in.stated.checkDense(); err != nil {
			return d, err
		}
		const precision = 1e-12 // relative, as close as Cholesky can tell
		least := model.LeastEigenvalue(ctx, in.residualForm(d).P, precision)
		d.Diagonal = slices.Repeat([]float64{max(0, least)}, in.N())
	case ZeroDiagonal:
	default:
		return d, fmt.Errorf("unknown diagonal rule %q: choose %q, %q, %q or %q",
			opts.Rule, LargestTrace, LeastEigenvalue, ZeroDiagonal, SpecificVariance)
	}
	return d, nil
}

func (in *instance) zeroDecomposition(budgetPlane bool) Decomposition {
	return Decomposition{Stamp: in.stamp, Plane: budgetPlane, Diagonal: make([]float64, in.N())}
}
