package fwpr

import (
	"cmp"
	"context"
	"fmt"

	"github.com/perspective/perspective/internal/plural"
)

// Verdict is what the line search made of a trial point.
type Verdict string

// The verdicts on a trial point.
const (
	// Accepted means that the point ends the search.
	Accepted Verdict = "accepted"
	// TooLong means that the Armijo condition fails: φ has gained too little.
	TooLong Verdict = "too-long"
	// TooShort means that the Armijo condition holds but φ still rises steeply.
	TooShort Verdict = "too-short"
	// Overshot means that the Armijo condition holds but φ falls steeply.
	Overshot Verdict = "overshot"
)

// Trial is φ at one point of a segment.
type Trial struct {
	Alpha float64 `json:"alpha"`
	Bound float64 `json:"bound"`
	// Slope is a supergradient of φ along the segment.
	Slope float64 `json:"slope"`
	// Verdict is empty for a point that was only sampled.
	Verdict Verdict `json:"verdict,omitempty"`
}

// Ending says how a line search ended.
type Ending string

// The endings of a line search.
const (
	// WolfeMet means that a point met the Armijo and Wolfe conditions.
	WolfeMet Ending = "wolfe"
	// FullStep means that φ still rises at the end of the segment.
	FullStep Ending = "full-step"
	// Maximum means that the point is the segment's best, within the tolerance.
	// For ArmijoWolfe it means a kink, at which the Wolfe condition cannot hold.
	Maximum Ending = "maximum"
	// BestTrial means that the trials or the time ran out, and the search ended
	// on its best point.
	BestTrial Ending = "best-trial"
	// NoAscent means that no point was better than the start.
	NoAscent Ending = "no-ascent"
)

// Step is the outcome of a line search.
type Step struct {
	Stamp
	// Alpha is the step taken, and Relaxation is φ there.
	Alpha      float64    `json:"alpha"`
	Relaxation Relaxation `json:"relaxation"`
	Ending     Ending     `json:"ending,omitempty"`
	// Start is the point α = 0, and Trials are the others in the order tried.
	Start  Trial   `json:"start"`
	Trials []Trial `json:"trials,omitempty"`
	// Options are those used, with the defaults filled in.
	Options SearchOptions `json:"options"`
}

// String gives the step, the bounds before and after, and how the search ended.
func (s Step) String() string {
	return fmt.Sprintf("step %.4g takes the bound from %.7g to %.7g (%s, %s)",
		s.Alpha, s.Start.Bound, s.Relaxation.Bound, plural.Count(len(s.Trials), "trial"), s.Ending)
}

// Sample computes φ and its slope at the given points of [0, 1] along a
// direction, to draw the segment.
func (p *Problem) Sample(ctx context.Context, d Direction, alphas ...float64) ([]Trial, error) {
	return step(ctx, "Sample", p, multipliedOut, func(in *instance) ([]Trial, error) {
		d, err := in.checkDirection(d)
		trials := make([]Trial, len(alphas))
		for i := 0; i < len(alphas) && err == nil; i++ {
			trials[i], _, err = in.try(ctx, d, alphas[i])
		}
		return trials, err
	}, d, alphas)
}

// try relaxes the decomposition at one point of a segment.
func (in *instance) try(ctx context.Context, d Direction, alpha float64) (Trial, Relaxation, error) {
	if !(alpha >= 0 && alpha <= 1) {
		return Trial{}, Relaxation{}, fmt.Errorf("α is %v, outside the segment [0, 1]", alpha)
	}
	r, err := in.relax(ctx, d.At(alpha))
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return Trial{}, r, fmt.Errorf("at α = %g: %w", alpha, err)
	}
	return Trial{Alpha: alpha, Bound: r.Bound, Slope: in.slope(r, d)}, r, nil
}

// slope returns the slope along d of the supergradient at r.
func (in *instance) slope(r Relaxation, d Direction) float64 {
	return in.supergradient(r, d.pairs()).Slope(d.From, d.To)
}
