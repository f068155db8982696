package fwpr

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/memo"
)

// This file bounds the best bound from above by that of the restricted problem, in which only a few assets may be held.
// Fewer assets can only raise a bound. If they include all that the best decomposition's relaxation holds, the two are
// nearly equal.

const (
	// A restricted problem has from fewestLeading to mostLeading assets. The pairs of more would cost about as much as
	// the whole problem.
	fewestLeading, mostLeading = 22, 50
	// leadingMargin is the number of its assets for each one that a relaxation holds.
	leadingMargin = 1.75
	// missedY is the y from which an asset that it lacks is added.
	missedY = 0.02
)

// byClaim returns the assets in descending order of y, with ties broken by the weights.
func byClaim(r Relaxation) []int {
	assets, gross := problem.Indices(len(r.Y)), max(1, floats.Norm(r.X, math.Inf(1)))
	claim := func(i int) float64 { return r.Y[i] + math.Abs(r.X[i])/gross }
	slices.SortStableFunc(assets, func(i, j int) int { return cmp.Compare(claim(j), claim(i)) })
	return assets
}

// widen adds the assets that a relaxation suggests to those of a restricted problem. It returns nil if it adds none,
// or if the relaxation holds too many.
func widen(assets []int, r Relaxation) []int {
	held, wider := floats.Sum(r.Y), slices.Clone(assets)
	for _, i := range byClaim(r) {
		wanted := float64(len(wider)) < max(fewestLeading, leadingMargin*held) || assets != nil && r.Y[i] > missedY
		if wanted && len(wider) < mostLeading && !slices.Contains(assets, i) {
			wider = append(wider, i)
		}
	}
	if len(wider) == len(assets) || held > mostLeading {
		return nil
	}
	slices.Sort(wider)
	return wider
}

// solveRestricted returns the best bound on some assets, or nil if they give none.
func solveRestricted(
	ctx context.Context, d *problem.Problem, assets []int, settings model.BestSettings, diagonalOnly bool,
) *model.Best {
	if assets == nil || ctx.Err() != nil {
		return nil
	}
	part := model.Restrict(ctx, d, assets)
	if part == nil {
		return nil
	}
	settings.Pairs = nil
	if !diagonalOnly {
		settings.Pairs = model.AllPairs(problem.Indices(len(assets)))
	}
	solved := model.SolveBest(ctx, ctx, part, settings)
	return &solved
}

// restrictedCeiling returns a ceiling for the decompositions with the Plane and the N of a relaxation's, or +Inf. It is
// for runs whose own ceiling stays far above, as their directions cannot have all pairs.
func (in *instance) restrictedCeiling(ctx context.Context, r Relaxation) float64 {
	if n := in.N(); n*(n-1)/2 <= DefaultMaxPairs {
		return math.Inf(1)
	}
	ceiling, _ := memo.Step(ctx, "a run's ceiling", func() (float64, error) {
		d, settings := r.Decomposition, model.BestSettings{Steep: !in.plain(), Tolerance: momentTolerance}
		settings.Plane = d.Plane
		if solved := solveRestricted(ctx, in.without(d.Nonnegative), widen(nil, r), settings, false); solved != nil {
			return lowered(math.Inf(1), max(solved.Ceiling, in.floor())), nil
		}
		return math.Inf(1), nil
	}, in.stamp, r)
	return ceiling
}
