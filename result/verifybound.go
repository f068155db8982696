package result

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

const (
	// pointTolerance is how far two solves of a relaxation may differ in x and y, where φ is flat.
	pointTolerance = 1e-3
	// provedGap is the default gap of a solution that is called optimal.
	provedGap = 1e-4
	// upperTime is given to the search for a portfolio that attains an upper bound.
	upperTime = 30 * time.Second
	// From generalVersion on, a bound takes the whole model.
	generalVersion = 4
)

// bound computes the bound afresh, and confirms all that the file says of it.
func (v verifier) bound(ctx context.Context, checks Checks) (Outcome, error) {
	bounded := v.asBounded()
	o, err := bounded.relax(ctx, checks.Plane)
	if bounded.p.Goal != v.p.Goal {
		o.Notes = []string{"the file is from before version 4, so its bound is on the variance"}
	}
	if err = cmp.Or(err, v.confirmBound("the file", v.Bound, o.Relaxation)); err != nil || checks.BoundOnly {
		return o, err
	}
	if err := v.confirmRest(o.Relaxation); err != nil {
		return o, err
	}
	upper := *v.p
	upper.Goal, v.p = bounded.p.Goal, &upper
	if err := v.confirmUpper(ctx, o.Relaxation); err != nil {
		return o, err
	}
	return o, bounded.confirmBest(ctx, o.Relaxation)
}

// asBounded returns the verifier for the problem as the file's version bounds it. Before generalVersion, a bound left
// out the counts and a utility, and its plane was that of the budget alone, and of no other equation.
func (v verifier) asBounded() verifier {
	version := v.Version
	if v.Decomposition != nil {
		version = cmp.Or(version, v.Decomposition.Version)
	}
	if version == 0 || version >= generalVersion {
		return v
	}
	p := *v.p
	p.Goal.RiskAversion, p.Counts, p.Limits = 0, nil, nil
	for _, l := range v.p.Limits {
		if l.Min == l.Max {
			p.Limits = append(p.Limits, fwpr.Limit{Coefficients: l.Coefficients, Min: l.Min, Max: math.Inf(1)})
			l.Min = math.Inf(-1)
		}
		p.Limits = append(p.Limits, l)
	}
	v.p = &p
	return v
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
		parts[i] = fwpr.CountPart{
			MinAssets: stored.MinAssets, MaxAssets: stored.MaxAssets, Infeasible: stored.Infeasible,
		}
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
	return fmt.Errorf("%s claims the bound %.10g, and its decomposition gives only %.10g", who, *claimed, r.Bound)
}

// confirmRest checks the keys that are not those of [Bound]. With y they are the point of a stored
// [fwpr.Relaxation], and otherwise x is a portfolio.
func (v verifier) confirmRest(r fwpr.Relaxation) error {
	if v.X != nil && v.Rest["y"] == nil {
		_, err := v.solution()
		if err == nil && v.Bound != nil && v.p.Goal.Name() != "" {
			return errors.New("the file has a portfolio for a goal, but its bound is on " +
				v.p.Objective())
		}
		return err
	}
	claims := lo.Assign(v.Rest)
	if v.X != nil {
		claims["x"], _ = json.Marshal(v.X) // it came from JSON
	}
	return confirmFigures(claims, r, map[string]float64{
		"x": pointTolerance, "y": pointTolerance, "splits": pointTolerance,
		"shares": pointTolerance*math.Abs(r.Bound) + v.floor,
	})
}

// confirmUpper finds a portfolio that attains the upper bound, unless the instance itself gives that.
func (v verifier) confirmUpper(ctx context.Context, r fwpr.Relaxation) error {
	claimed := v.Upper
	if v.Bound != nil {
		r.Bound = *v.Bound
	}
	if v.Gap != nil && !(claimed != nil && near(*v.Gap, claimed.Gap(r.Bound), claimTolerance)) {
		return fmt.Errorf("the file claims the gap %g, which does not follow from its bound and upper bound", *v.Gap)
	}
	if claimed == nil {
		return nil
	}
	slack := max(claimTolerance*math.Abs(claimed.Value), v.floor)
	confirms := func(found fwpr.UpperBound) bool {
		least := found.Source == fwpr.Proved && claimed.Value-provedGap*math.Abs(claimed.Value) <= found.Value+slack
		return found.Source != "" && found.Value <= claimed.Value+slack && (claimed.Source != fwpr.Proved || least)
	}
	if confirms(Upper(ctx, v.p, r)) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, upperTime)
	defer cancel()
	s, err := v.p.Bounded().Solve(ctx, fwpr.SolveOptions{Gap: claimTolerance})
	if err != nil || confirms(s.Upper()) {
		return err
	}
	return fmt.Errorf("%w: the file claims the upper bound %.8g, and a search gives %v",
		ErrUnproved, claimed.Value, s.Upper())
}
