package result

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

const (
	// bestTolerance is the share by which a bound that is called best may be beaten: twice what Best allows.
	bestTolerance = 2e-5
	// pointTolerance is how far two solves of a relaxation may differ in x and y, where φ is flat.
	pointTolerance = 1e-3
	// provedGap is the default gap of a solution that is called optimal.
	provedGap = 1e-4
	// upperTime is given to the search for a portfolio that attains an upper bound.
	upperTime = 30 * time.Second
	// moreIterations are given to a fresh start from the stored decomposition, besides twice those of the stored run.
	moreIterations = 100
)

// bound computes the bound afresh, and confirms all that the file says of it.
func (v verifier) bound(ctx context.Context, checks Checks) (Outcome, error) {
	o, err := v.relax(ctx, checks.Plane)
	if err = cmp.Or(err, v.confirmBound("the file", v.Bound, o.Relaxation)); err != nil || checks.BoundOnly {
		return o, err
	}
	for _, confirm := range []func(context.Context, fwpr.Relaxation) error{v.confirmRest, v.confirmUpper, v.confirmBest} {
		if err := confirm(ctx, o.Relaxation); errors.Is(err, ErrUnproved) {
			return o, fmt.Errorf("%w; --bound-only checks the bound alone", err)
		} else if err != nil {
			return o, err
		}
	}
	return o, nil
}

func (v verifier) relax(ctx context.Context, plane bool) (o Outcome, err error) {
	o = Outcome{Method: verify, Status: valid}
	own := func(d fwpr.Decomposition) fwpr.Decomposition {
		d.Fingerprint, d.Plane = "", d.Plane || plane
		return d
	}
	if v.Decomposition != nil {
		o.Relaxation, err = v.p.Relax(ctx, own(*v.Decomposition))
		return o, err
	}
	parts := make([]fwpr.CountPart, len(v.Parts))
	for i, stored := range v.Parts {
		parts[i] = fwpr.CountPart{MinAssets: stored.MinAssets, MaxAssets: stored.MaxAssets, Infeasible: stored.Infeasible}
		if stored.Decomposition != nil {
			parts[i].Relaxation.Decomposition = own(*stored.Decomposition)
		} else if !stored.Infeasible {
			return o, fmt.Errorf(`part %d has no key "decomposition"`, i)
		}
	}
	o.ByCount, err = v.p.RelaxByCount(ctx, parts)
	for i, part := range o.ByCount.Parts {
		if !part.Infeasible {
			err = cmp.Or(err, v.confirmBound(fmt.Sprint("part ", i), v.Parts[i].Bound, part.Relaxation))
		}
	}
	o.Relaxation = o.ByCount.Least().Relaxation
	return o, err
}

// confirmBound refuses a claimed bound above that of a relaxation.
func (v verifier) confirmBound(who string, claimed *float64, r fwpr.Relaxation) error {
	if claimed == nil || *claimed <= r.Bound || near(*claimed, r.Bound, v.floor) {
		return nil
	}
	return fmt.Errorf("%s claims the bound %.10g, more than the %.10g that its decomposition gives", who, *claimed, r.Bound)
}

// confirmRest checks the keys that are not those of [Bound]. With y they are the point of a stored
// [fwpr.Relaxation], and otherwise x is a portfolio.
func (v verifier) confirmRest(_ context.Context, r fwpr.Relaxation) error {
	if v.X != nil && v.Rest["y"] == nil {
		_, err := v.solution()
		if err == nil && v.Bound != nil && v.p.Goal.Name() != "" {
			return errors.New("beside a portfolio, its bound would pass for one on the goal, and is on the variance")
		}
		return err
	}
	claims := members{}
	maps.Copy(claims, v.Rest)
	if v.X != nil {
		claims["x"], _ = json.Marshal(v.X) // it came from JSON
	}
	return confirmFigures(claims, r, map[string]float64{
		"x": pointTolerance, "y": pointTolerance, "splits": pointTolerance, "shares": pointTolerance*r.Bound + v.floor,
	})
}

// confirmUpper finds a portfolio that attains the upper bound, unless the instance itself gives that.
func (v verifier) confirmUpper(ctx context.Context, r fwpr.Relaxation) error {
	claimed := v.Upper
	if v.Bound != nil {
		r.Bound = *v.Bound
	}
	if v.Gap != nil && !(claimed.Source != "" && near(*v.Gap, claimed.Gap(r.Bound), claimTolerance)) {
		return fmt.Errorf("the file claims the gap %g, which is not that from its bound to its upper bound", *v.Gap)
	}
	if claimed == (fwpr.UpperBound{}) {
		return nil
	}
	slack := max(claimTolerance*math.Abs(claimed.Value), v.floor)
	confirms := func(found fwpr.UpperBound) bool {
		least := found.Source == fwpr.Proved && claimed.Value*(1-provedGap) <= found.Value+slack
		return found.Source != "" && found.Value <= claimed.Value+slack && (claimed.Source != fwpr.Proved || least)
	}
	if confirms(Upper(ctx, v.p, r)) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, upperTime)
	defer cancel()
	plain := *v.p
	plain.Goal = fwpr.Goal{}
	s, err := plain.Solve(ctx, fwpr.SolveOptions{Gap: claimTolerance})
	if err != nil || confirms(s.Upper()) {
		return err
	}
	return fmt.Errorf("%w: the file claims the upper bound %v, and a search gives %v", ErrUnproved, claimed, s.Upper())
}

// confirmBest checks the ceiling, and a status that calls the bound best. Both say that no bound is above some value.
// The file cannot show that, so it takes a run that proves the same.
func (v verifier) confirmBest(ctx context.Context, r fwpr.Relaxation) error {
	d := r.Decomposition
	best := Method{Name: Best, Nonnegative: d.Nonnegative != nil, ByCount: v.Parts != nil}
	best.Variant.Options.Plane = d.Plane
	ceiling := math.Inf(1)
	if v.Ceiling != nil {
		ceiling = *v.Ceiling
		if err := v.confirmCeiling(ctx, fmt.Sprint("the ceiling ", ceiling), ceiling, r, v.reruns(best, d)...); err != nil {
			return err
		}
	}
	claim, highest := fmt.Sprintf("the status %.40q", v.Status), r.Bound*(1+bestTolerance)+claimFloor*v.largest
	converged, iterated := v.Status == fwpr.Converged, v.Method == FrankWolfe && v.Iterations > 0
	switch {
	case slices.Contains(modestStatuses, v.Status), converged && ceiling <= highest:
		return nil
	case converged && v.Version > 0 && v.Version < 3 && !best.Nonnegative: // it then spoke only of the last pairs
		best.Name = BestDiagonal
		for _, b := range d.Blocks {
			best.Name, best.Pairs = Best, append(best.Pairs, b.Pair())
		}
	case converged:
		return v.confirmCeiling(ctx, claim, highest, r, v.reruns(best, d)...)
	case v.Status != fwpr.Optimal || iterated:
		return fmt.Errorf("%w: the file claims %s, which is not that of such a bound", ErrUnproved, claim)
	case (v.Method == First || v.Method == FrankWolfe) && !best.Nonnegative:
		return v.confirmLargestTrace(ctx, d)
	case v.Method == BestDiagonal || v.Method == FrankWolfe:
		best.Name = BestDiagonal
	}
	if usual := 32 * 31 / 2; len(d.Blocks) > usual { // the default of a bound by count
		best.Variant.Options.Index.MaxPairs = max(len(d.Blocks), fwpr.DefaultMaxPairs)
	}
	return v.confirmCeiling(ctx, claim, highest, r, best)
}

// reruns lists the runs that may prove a ceiling for d's plane and nonnegative term: the stored one, the best bound,
// and a converging variant that starts from d.
func (v verifier) reruns(best Method, d fwpr.Decomposition) []Method {
	again, onward := Method{Name: FrankWolfe, Nonnegative: best.Nonnegative}, Method{Name: FrankWolfe}
	again.Variant, _ = variant.Named(v.Variant) // otherwise it is the report's method
	again.Variant.Options.Plane, again.Variant.Options.MaxIterations = d.Plane, max(0, v.Iterations)
	onward.Variant, _ = variant.Named("bundle")
	loop := &onward.Variant.Options
	loop.Start, loop.Plane, loop.MaxIterations = &d, d.Plane, 2*max(0, v.Iterations)+moreIterations
	if best.Nonnegative { // the best bound would choose another N
		return []Method{again, onward}
	}
	best.ByCount = false
	return []Method{again, best, onward}
}

// confirmCeiling runs methods until one proves that no bound like r is above the ceiling, or finds one that is.
func (v verifier) confirmCeiling(ctx context.Context, claim string, ceiling float64, r fwpr.Relaxation, methods ...Method) error {
	ceiling += max(claimTolerance*math.Abs(ceiling), v.floor)
	d, found := r.Decomposition, r.Bound
	for _, m := range methods {
		if found > ceiling {
			break
		}
		running, stop := context.WithCancel(ctx)
		m.Progress = func(t fwpr.Trace) {
			if proved := t.Last().Ceiling; t.Bound() > ceiling || proved > 0 && proved <= ceiling {
				stop()
			}
		}
		o, err := m.Run(running, v.p)
		stop()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if m.Name == FrankWolfe && !slices.EqualFunc(o.Relaxation.Decomposition.Nonnegative, d.Nonnegative, slices.Equal) {
			continue
		}
		found = max(found, o.Relaxation.Bound)
		closed := o.Ceiling > 0 && o.Ceiling <= ceiling
		if found <= ceiling && (closed || o.Status == fwpr.Optimal && m.Name != FrankWolfe) {
			return nil
		}
	}
	if found > ceiling {
		return fmt.Errorf("the file claims %s, but a decomposition has the bound %.10g", claim, found)
	}
	return fmt.Errorf("%w: the file claims %s, and no run here proved that", ErrUnproved, claim)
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
