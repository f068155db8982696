package fwpr

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/model"
)

// CeilingOn returns the ceiling of the problem restricted to any ascending assets, or +Inf.
func (p *Problem) CeilingOn(ctx context.Context, assets []int, opts BestOptions) float64 {
	in, opts := Must(p.prepare(ctx, multipliedOut)), opts.filled()
	settings := model.BestSettings{
		Plane: opts.Plane, Nonnegative: opts.Nonnegative, Steep: !in.plain(), Tolerance: momentTolerance,
	}
	if solved := solveRestricted(ctx, in.Problem, assets, settings, opts.DiagonalOnly); solved != nil {
		return max(solved.Ceiling, in.floor())
	}
	return math.Inf(1)
}

// AsFactorModel finds the model in a shrunk covariance.
var AsFactorModel = (*Problem).asFactorModel
