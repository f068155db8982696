package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

const (
	// BestNonnegative ends when some stages have together raised the bound by less than
	// nonnegativeTolerance of it, or after maxIterations.
	nonnegativeTolerance, maxIterations = 5e-4, 2000
	// Those are leastStalled stages, or as many as take stalledWork, up to mostStalled.
	leastStalled, mostStalled, stalledWork = 3, 20, 5e8
)

// Nonnegative is a decomposition with a nonnegative term, and its relaxation.
type Nonnegative struct {
	model.Terms
	// Relaxed has the active-set method's bound, which may be a little below φ, and
	// the first-order method's outcome.
	model.Relaxed
}

// BestNonnegative returns a diagonal and an N ≥ 0 of nearly the best bound on the
// budget plane, by the first-order method. The bound does not rise at every step,
// so it keeps the best that it has certified, starting from D = N = 0. d must have
// two assets or more.
func BestNonnegative(ctx, grace context.Context, d *problem.Problem, progress model.Progress) Nonnegative {
	p, assets := asItStands(d), problem.Indices(d.N())
	plain := p.plain(grace, assets, p.on(assets, p.region(assets)))
	best := Nonnegative{model.Terms{Diagonal: make([]float64, d.N())}, p.relaxRoot(grace, plain)}
	outcome, bounds := model.Outcome{Status: conic.Stalled, Error: 1}, []float64{best.Bound}
	stalledStages := min(mostStalled, max(leastStalled, stalledWork/stageWork(d.N())))
	for solver := admm.New(d, false); outcome.Iterations < maxIterations && ctx.Err() == nil; {
		outcome.Iterations += solver.Iterate(ctx, grace, stageIterations)
		finishing := ctx // a stage that is done is worth more than a later one in a hurry
		if len(bounds) == 1 {
			finishing = grace
		}
		s, ok := p.certify(finishing, d, solver)
		if !ok {
			break
		}
		t := s.Terms(nil)
		absorbNegative(t)
		s.form, s.Diagonal = d.Form(t.Residual(d.Q, 1), true, p.unit), slices.Clone(t.Diagonal)
		relaxed := p.relaxRoot(finishing, p.newReformulation(assets, d, s))
		if relaxed.Bound > best.Bound && finishing.Err() == nil {
			best = Nonnegative{t, relaxed}
		}
		bounds = append(bounds, best.Bound)
		distance := math.Abs(solver.Value() - best.Bound)
		outcome.Error = min(1, distance/max(math.Abs(best.Bound), problem.ZeroLevel*p.scale))
		if progress != nil {
			progress(outcome.Iterations, outcome.Error)
		}
		last := len(bounds) - 1 - stalledStages
		stalled := last > 0 && best.Bound-bounds[last] <= nonnegativeTolerance*math.Abs(best.Bound)
		if stalled && (bounds[last] > bounds[0] || last > stalledStages) {
			break
		}
	}
	if ctx.Err() != nil {
		outcome.Status = conic.Interrupted
	}
	best.Outcome = outcome
	return best
}

// absorbNegative moves any negative dᵢ into N. On the budget plane
// −xᵢ² = Σⱼ≠ᵢ xᵢxⱼ − xᵢ, so that changes the residual by a linear term only.
func absorbNegative(t model.Terms) {
	for i, d := range slices.Clone(t.Diagonal) {
		if d >= 0 {
			continue
		}
		t.Diagonal[i] = 0
		for j := range t.Diagonal {
			if j != i {
				t.Nonnegative.Add(i, j, -d/2)
				t.Nonnegative.Add(j, i, -d/2)
			}
		}
	}
}
