package result

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// Checks narrow or adjust [Stored.Verify]. The zero value checks every claim.
type Checks struct {
	// WeightsOnly checks only that the weights meet the constraints.
	WeightsOnly bool
	// BoundOnly checks only a bound's decompositions, and the bounds that it claims for them.
	BoundOnly bool
	// Plane takes each decomposition as one on the budget plane.
	Plane bool
}

// ErrUnproved means that a file claims something that may be true, but was not confirmed.
var ErrUnproved = errors.New("not confirmed")

const (
	// A figure may be off by claimTolerance of it, for its printed digits and another solver's accuracy.
	claimTolerance = 1e-6
	// A variance may also be off by claimFloor of the assets' median variance, which no outlier sets.
	claimFloor = 1e-12
	// passTolerance is the share of its value by which rounding may take a portfolio past a proved bound.
	passTolerance = 1e-4
)

// verifier is the state of one Verify.
type verifier struct {
	*Stored
	p *fwpr.Problem
	// floor is the error that any variance may have, and largest the greatest variance of an asset.
	floor, largest float64
}

// Verify returns an error unless it confirms every claim in the file. Keys that only record a run, such as its
// number of nodes, claim nothing. The file is judged on its merits: another problem's fingerprint only adds
// [fwpr.ErrForeign] to an error.
func (s *Stored) Verify(ctx context.Context, p *fwpr.Problem, checks Checks) (Verdict, error) {
	if err := p.CheckNumbers(); err != nil {
		return Verdict{}, err
	}
	variances := lo.Times(p.N(), p.Excess().Variance)
	slices.Sort(variances)
	v := verifier{Stored: s, p: p, floor: claimFloor * variances[p.N()/2], largest: variances[p.N()-1]}
	verdict, err := v.verify(ctx, checks)
	if errors.Is(err, ErrUnproved) {
		way := "solve --certificate FILE writes one, and --weights-only checks the weights alone"
		if s.IsBound() {
			way = "--bound-only checks the bound alone"
		}
		err = fmt.Errorf("%w; %s", err, way)
	}
	if stored, own := s.fingerprint(), p.Fingerprint(); err != nil && stored != "" && stored != own {
		err = fmt.Errorf("this is the %w: give the same instance and flags as when it was made (its fingerprint is "+
			"%.40q, and this problem's is %q)\nso the check fails (%w)", fwpr.ErrForeign, stored, own, err)
	}
	verdict.Version, verdict.Instance, verdict.Method, verdict.Status = fwpr.LatestVersion, p.Name, verify, valid
	verdict.Goal = cmp.Or(string(p.Goal.Name()), variance)
	if p.HasCosts() {
		verdict.Goal = objective
	}
	return verdict, err
}

// fingerprint returns the file's own, or that of a decomposition in it.
func (s *Stored) fingerprint() string {
	fingerprint := s.Fingerprint
	for _, part := range append(s.Parts, Part{Decomposition: s.Decomposition}) {
		if part.Decomposition != nil {
			fingerprint = cmp.Or(fingerprint, part.Decomposition.Fingerprint)
		}
	}
	return fingerprint
}

func (v verifier) verify(ctx context.Context, checks Checks) (Verdict, error) {
	switch {
	case checks.WeightsOnly && v.Points != nil && v.X == nil:
		return v.points()
	case checks.WeightsOnly:
		x, err := evaluate(v.p, v.X)
		return measured(x), err
	case v.Certificate != nil:
		return v.proof(ctx)
	case v.Points != nil:
		return Verdict{}, unproved("a bound at each of its points")
	case v.IsBound():
		o, err := v.bound(ctx, checks)
		return Verdict{Outcome: &o}, err
	case len(v.X) == 0 && v.Status == "":
		return Verdict{}, errors.New(`it has no key "decomposition", no "parts" and no weights "x": ` +
			"make it with bound --json, or solve --certificate")
	}
	verdict, err := v.solution()
	if err == nil && (v.Bound != nil || v.Ceiling != nil || v.Gap != nil || v.Upper != nil) {
		err = unproved("a bound")
	}
	return verdict, err
}

func unproved(claim string) error {
	return fmt.Errorf("%w: the file claims %s, and has no proof", ErrUnproved, claim)
}

// evaluate measures weights, which must be a portfolio.
func evaluate(p *fwpr.Problem, weights []float64) (*certificate.Portfolio, error) {
	if len(weights) == 0 {
		return nil, errors.New(`it has no weights "x"`)
	}
	x, err := certificate.Evaluate(p.Statement(), weights)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(weights, func(weight float64) bool { return weight < 0 }); i >= 0 && p.MaxShort == 0 {
		return nil, fmt.Errorf("x is not a portfolio: weight %d is negative, %g", i, weights[i])
	}
	if !(x.Relative <= certificate.Tolerance) {
		return nil, fmt.Errorf(
			"x is not a portfolio: it breaks the constraint %q by a relative %.3g, and the tolerance is %g",
			x.Where, x.Relative, certificate.Tolerance)
	}
	return x, nil
}

// measured returns the verdict on a portfolio, which may be nil.
func measured(x *certificate.Portfolio) Verdict {
	if x == nil {
		return Verdict{}
	}
	return Verdict{Value: finite(x.Value), Violation: &x.Violation, RelativeViolation: &x.Relative}
}

// points checks the weights of a frontier, each at its own least return and without the goal.
func (v verifier) points() (verdict Verdict, err error) {
	p := *v.p
	p.Goal = fwpr.Goal{}
	for k, point := range v.Points {
		p.SetMinReturn(point.MinReturn)
		if weights := append(point.X, point.Solution.X...); len(weights) > 0 {
			if _, err := evaluate(&p, weights); err != nil {
				return verdict, fmt.Errorf("point %d: %w", k, err)
			}
			verdict.Points++
		}
	}
	if verdict.Points == 0 {
		err = errors.New("no point has weights")
	}
	return verdict, err
}

// proof checks a certificate and its portfolio.
func (v verifier) proof(ctx context.Context) (Verdict, error) {
	proved, err := certificate.Check(ctx, v.p.Statement(), v.Certificate)
	if err != nil || len(v.X) == 0 {
		return Verdict{Bound: finite(proved.Bound), Infeasible: proved.Infeasible}, err
	}
	x, err := evaluate(v.p, v.X)
	if err != nil {
		return Verdict{}, err
	}
	if proved.Infeasible {
		return Verdict{}, errors.New("x is not a portfolio: the file itself proves that there is none")
	}
	gap := x.Value - proved.Bound
	if v.p.Goal.Name() != "" {
		gap = -gap
	}
	if -gap > passTolerance*math.Abs(x.Value)+v.floor {
		return Verdict{}, fmt.Errorf("x is not a portfolio: its value %v beats the bound %v", x.Value, proved.Bound)
	}
	verdict := measured(x)
	verdict.Bound = finite(proved.Bound)
	if verdict.Bound != nil && verdict.Value != nil {
		verdict.Gap = new(float64)
		if gap > 0 {
			verdict.Gap = finite(gap / math.Abs(x.Value))
		}
	}
	return verdict, nil
}

// solution checks weights that come without a certificate, the figures that follow from them, and their status.
func (v verifier) solution() (Verdict, error) {
	status := unproved(fmt.Sprintf("the status %.40q", v.Status))
	if len(v.X) == 0 {
		return Verdict{}, status
	}
	x, err := evaluate(v.p, v.X)
	if err != nil {
		return Verdict{}, err
	}
	s := fwpr.Solution{X: v.X, Objective: x.Variance, Violation: x.Violation, Trades: v.p.Trades(v.X)}
	s.Goal = fwpr.GoalResult{Name: v.p.Goal.Name(), Value: x.Value}
	for i, weight := range v.X {
		if weight != 0 {
			s.Holdings = append(s.Holdings, fwpr.Holding{Asset: i, Name: v.p.Asset(i), Weight: weight})
		}
	}
	slices.SortStableFunc(s.Holdings, func(a, b fwpr.Holding) int { return cmp.Compare(b.Weight, a.Weight) })
	risk := math.Sqrt(v.floor)
	err = confirmFigures(v.Rest, newPortfolio(v.p, s), map[string]float64{
		"objective": v.floor, "volatility": risk, "tracking_error": risk, "violation": certificate.Tolerance,
		"cash": certificate.Tolerance,
	})
	if err == nil && !slices.Contains(modestStatuses, v.Status) {
		err = status
	}
	return measured(x), err
}

// modestStatuses claim nothing but that the weights or the bound are valid.
var modestStatuses = []fwpr.Status{
	"", valid, fwpr.Feasible, fwpr.Inexact, fwpr.Stalled, fwpr.IterationLimit, fwpr.PairLimit, fwpr.TimeLimit,
	fwpr.Interrupted, fwpr.GapLimit,
}
