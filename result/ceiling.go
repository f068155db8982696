package result

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

const (
	// bestTolerance is the share by which a bound that is called best may be beaten: twice what Best allows.
	bestTolerance = 2e-5
	// moreIterations are given to a run from the stored decomposition, besides twice those of the stored run.
	moreIterations = 100
	// countPairs is the default limit on the pairs of a bound by count.
	countPairs = 32 * 31 / 2
	// Before allPairsVersion, the status Converged spoke only of a run's last pairs.
	allPairsVersion = 3
)

// ceilingClaim says that no bound is above a value.
type ceilingClaim struct {
	text  string
	value float64
}

// confirmBest checks the ceiling, and a status that calls the bound best. Both say that no bound is above some value.
// The file cannot show that, so it takes a run that proves the same.
func (v verifier) confirmBest(ctx context.Context, r fwpr.Relaxation) error {
	d := r.Decomposition
	best := Method{Name: Best, Nonnegative: d.Nonnegative != nil, ByCount: v.Parts != nil}
	best.Variant.Options.Plane = d.Plane
	if v.Method == BestDiagonal {
		best.Name = BestDiagonal
	}
	if len(d.Blocks) > countPairs {
		best.Variant.Options.Index.MaxPairs = max(len(d.Blocks), fwpr.DefaultMaxPairs)
	}
	ceiling := math.Inf(1)
	if v.Ceiling != nil {
		ceiling = *v.Ceiling
		claim := ceilingClaim{fmt.Sprint("the ceiling ", ceiling), ceiling}
		if err := v.confirmCeiling(ctx, claim, r, v.reruns(best, d)...); err != nil {
			return err
		}
	}
	slack := bestTolerance*math.Abs(r.Bound) + claimFloor*v.largest
	claim := ceilingClaim{fmt.Sprintf("the status %.40q", v.Status), r.Bound + slack}
	converged, iterated := v.Status == fwpr.Converged, v.Method == FrankWolfe && v.Iterations > 0
	switch {
	case slices.Contains(modestStatuses, v.Status), converged && ceiling <= claim.value:
		return nil
	case converged && v.Version > 0 && v.Version < allPairsVersion && !best.Nonnegative:
		best.Name = BestDiagonal
		for _, b := range d.Blocks {
			best.Name, best.Pairs = Best, append(best.Pairs, b.Pair())
		}
	case converged:
		return v.confirmCeiling(ctx, claim, r, v.reruns(best, d)...)
	case v.Status != fwpr.Optimal || iterated:
		return unproved(claim.text)
	case (v.Method == First || v.Method == FrankWolfe) && !best.Nonnegative:
		return v.confirmLargestTrace(ctx, d)
	case v.Method == FrankWolfe:
		best.Name = BestDiagonal
	}
	return v.confirmCeiling(ctx, claim, r, v.bestRuns(best)...)
}

// bestRuns lists the runs for a best bound: one that ends with its first ceiling, one with the file's settings, and
// the given one. Near 0 a ceiling is mostly rounding, so only the same settings give the same one.
func (v verifier) bestRuns(best Method) (runs []Method) {
	quick, again := best, best
	quick.Gap, again.Gap, again.Variant.Options.Index.MaxPairs = 1, v.Settings.Gap, v.Settings.MaxPairs
	if !best.ByCount && best.Name == Best {
		runs = append(runs, quick)
	}
	if v.Settings != (Settings{}) {
		runs = append(runs, again)
	}
	return append(runs, best)
}

// reruns lists the runs that may prove the ceiling. For Frank-Wolfe, that is for d's plane and nonnegative term, and
// they are the stored run, the best bound, and a converging variant that starts from d.
func (v verifier) reruns(best Method, d fwpr.Decomposition) []Method {
	best.ByCount = false
	if v.Method == Best || v.Method == BestDiagonal {
		return v.bestRuns(best)
	}
	again := Method{Name: FrankWolfe, Nonnegative: best.Nonnegative}
	again.Variant, _ = variant.Named(v.Variant) // otherwise it is the report's method
	loop := fwpr.Options{Plane: d.Plane, MaxIterations: max(0, v.Iterations), Direction: v.Settings.Direction}
	loop.Index.MaxPairs = v.Settings.MaxPairs
	again.Variant.Options = loop
	onward := Method{Name: FrankWolfe, Variant: variant.Bundle()}
	onward.Variant.Options = fwpr.Options{Start: &d, MaxIterations: 2*loop.MaxIterations + moreIterations}
	if best.Nonnegative { // the best bound would choose another N
		return []Method{again, onward}
	}
	return []Method{again, best, onward}
}

// confirmCeiling runs methods until one proves that no bound like r is above the ceiling, or finds one that is.
func (v verifier) confirmCeiling(ctx context.Context, claim ceilingClaim, r fwpr.Relaxation, methods ...Method) error {
	ceiling := claim.value + max(claimTolerance*math.Abs(claim.value), v.floor)
	d, found := r.Decomposition, r.Bound
	for _, m := range methods {
		if found > ceiling {
			break
		}
		running, stop := context.WithCancel(ctx)
		m.Progress = func(t fwpr.Trace) {
			if proved := t.Last().Ceiling; t.Bound() > ceiling || proved != 0 && proved <= ceiling {
				stop()
			}
		}
		o, err := m.Run(running, v.p)
		stop()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		sameTerm := slices.EqualFunc(o.Relaxation.Decomposition.Nonnegative, d.Nonnegative, slices.Equal)
		if m.Name == FrankWolfe && !sameTerm {
			continue // its ceiling is for another N
		}
		found = max(found, o.Relaxation.Bound)
		closed := o.Ceiling != 0 && o.Ceiling <= ceiling
		isBest := o.Status == fwpr.Converged || o.Status == fwpr.Optimal && m.Name != FrankWolfe
		if found <= ceiling && (closed || isBest) {
			return nil
		}
	}
	if found > ceiling {
		return fmt.Errorf("the file claims %s, but a decomposition has the bound %.10g", claim.text, found)
	}
	return fmt.Errorf("%w: the file claims %s, but running the method again did not prove it", ErrUnproved, claim.text)
}

// confirmLargestTrace checks the status of the method first.
func (v verifier) confirmLargestTrace(ctx context.Context, d fwpr.Decomposition) error {
	first, err := v.p.Decompose(ctx, fwpr.DecomposeOptions{Plane: d.Plane})
	trace, largest := floats.Sum(d.Diagonal), floats.Sum(first.Diagonal)
	if err == nil && trace < largest-bestTolerance*max(largest, v.largest) {
		return fmt.Errorf("the file claims that its trace, %.10g, is optimal, but a diagonal has %.10g", trace, largest)
	}
	return err
}
