package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// SearchMethod is a kind of line search.
type SearchMethod string

// The line searches.
const (
	// ArmijoWolfe stops at the first point of sufficient increase, as §7 does.
	ArmijoWolfe SearchMethod = "armijo-wolfe"
	// NearExact finds the segment's maximum, to 1e-8 of the bound.
	NearExact SearchMethod = "near-exact"
)

// SearchOptions tune the line search. The zero value is ArmijoWolfe.
type SearchOptions struct {
	Method SearchMethod `json:"method,omitempty"`
	// Armijo is c₁ in φ(α) ≥ φ(0) + c₁·α·φ′(0); zero means 1e-4.
	Armijo float64 `json:"armijo,omitempty"`
	// Wolfe is c₂ in |φ′(α)| ≤ c₂·φ′(0); zero means 0.9.
	Wolfe float64 `json:"wolfe,omitempty"`
	// MaxTrials caps the evaluations of φ; zero means 12, or 50 for NearExact.
	MaxTrials int `json:"max_trials,omitempty"`
}

const (
	// defaultArmijo and defaultWolfe are the textbook constants.
	defaultArmijo, defaultWolfe = 1e-4, 0.9
	// searchTolerance is the relative gain that is not worth another trial. It is
	// ten times the accuracy of φ.
	searchTolerance = 1e-8
	// bracketMargin keeps a trial this share of the bracket away from its ends.
	bracketMargin = 1e-3
)

// filled returns the options with their defaults, checked.
func (o SearchOptions) filled() (SearchOptions, error) {
	o.Method = cmp.Or(o.Method, ArmijoWolfe)
	o.Armijo, o.Wolfe = cmp.Or(o.Armijo, defaultArmijo), cmp.Or(o.Wolfe, defaultWolfe)
	switch o.Method {
	case ArmijoWolfe:
		o.MaxTrials = cmp.Or(o.MaxTrials, 12)
	case NearExact:
		o.MaxTrials = cmp.Or(o.MaxTrials, 50)
	default:
		return o, fmt.Errorf("unknown line search %q: choose %q or %q", o.Method, ArmijoWolfe, NearExact)
	}
	return o, cmp.Or(checkSize("the option Armijo", o.Armijo, 1), checkSize("the option Wolfe", o.Wolfe, 1),
		checkSize("the option MaxTrials", o.MaxTrials, math.MaxInt))
}

// judge gives the verdict on a trial of a search that began at start.
func (o SearchOptions) judge(start, t Trial) Verdict {
	armijo, wolfe := o.Armijo, o.Wolfe
	if o.Method == NearExact {
		armijo, wolfe = 0, 0
	}
	switch {
	case t.Bound <= start.Bound+armijo*t.Alpha*start.Slope:
		return TooLong
	case t.Slope < -wolfe*start.Slope:
		return Overshot
	case t.Slope > wolfe*start.Slope && t.Alpha < 1:
		return TooShort
	}
	return Accepted
}

// LineSearch looks for a higher bound on the direction's segment, starting from
// r, the relaxation of d.From: step 4 of the method. It computes r's bound
// afresh, and the step's bound is never below that.
func (p *Problem) LineSearch(ctx context.Context, r Relaxation, d Direction, opts SearchOptions) (Step, error) {
	return step(ctx, "LineSearch", p, multipliedOut, func(in *instance) (Step, error) {
		r, errStart := in.checkRelaxation(r)
		d, errDirection := in.checkDirection(d)
		if err := cmp.Or(errStart, errDirection); err != nil {
			return Step{}, err
		}
		apart := Direction{From: r.Decomposition, To: d.From}.Length()
		if apart > roundingLevel*(in.scale+floats.Norm(d.From.Diagonal, 2)) {
			return Step{}, errors.New("the direction does not start at the relaxation's decomposition: " +
				"give the relaxation of the direction's From")
		}
		r, err := in.rebound(ctx, r)
		if err != nil {
			return Step{}, err
		}
		return in.lineSearch(ctx, r, d, opts)
	}, r, d, opts)
}

// lineSearch keeps the maximum of the concave φ between two trials. If it is
// interrupted it ends on its best point.
func (in *instance) lineSearch(ctx context.Context, r Relaxation, d Direction, opts SearchOptions) (Step, error) {
	opts, err := opts.filled()
	if err != nil {
		return Step{}, err
	}
	start := Trial{Bound: r.Bound, Slope: in.slope(r, d)}
	s := Step{Stamp: in.stamp, Relaxation: r, Ending: BestTrial, Start: start, Options: opts}
	tolerance := searchTolerance*math.Abs(r.Bound) + r.noise()
	around := bracket{start: s.Start, low: s.Start}
	ascends := start.Slope > tolerance
	for alpha := firstTrial(d.From.LastStep); ascends && len(s.Trials) < opts.MaxTrials; alpha = around.next() {
		t, at, err := in.try(ctx, d, alpha)
		if ctx.Err() != nil {
			break
		} else if err != nil {
			return Step{}, err
		}
		t.Verdict = opts.judge(s.Start, t)
		if t.Verdict == Accepted && t.Slope < 0 && t.Bound-r.Bound <= defaultTolerance*math.Abs(r.Bound) {
			t.Verdict = Overshot // so small a gain would end the run, and a shorter step gains more
		}
		if t.Bound > s.Relaxation.Bound {
			s.Alpha, s.Relaxation = alpha, at
		} else if t.Verdict == Accepted {
			t.Verdict = Overshot
		}
		s.Trials = append(s.Trials, t)
		if t.Verdict == Accepted {
			s.Ending = WolfeMet
			if alpha == 1 && t.Slope > 0 {
				s.Ending = FullStep
			}
			break
		}
		around.narrow(t)
		if _, ceiling := around.peak(); ceiling <= s.Relaxation.Bound+tolerance {
			s.Ending = Maximum
			break
		}
	}
	if s.Alpha == 0 && ctx.Err() == nil {
		s.Ending = NoAscent
	}
	return s, nil
}

// noise returns how far the bound may be below the true φ.
func (r Relaxation) noise() float64 {
	if r.Solver.Status == Interrupted {
		return 0
	}
	return max(0, r.Shares.Total()-r.Bound)
}

// longStep is the step from which the next search starts at 1, which often ends the whole
// run. Shorter steps come in runs, so the search starts at the last one.
const longStep = 0.1

// firstTrial returns the α to try first, given the step that led to the start.
func firstTrial(last float64) float64 {
	if last > 0 && last < longStep {
		return last
	}
	return 1
}

// bracket holds a trial on each side of the maximum. While φ has risen at every
// trial, high is the zero value.
type bracket struct{ start, low, high Trial }

func (b *bracket) narrow(t Trial) {
	if t.Slope > 0 && t.Alpha < 1 {
		b.low = t
	} else {
		b.high = t
	}
}

// peak returns where the two tangents cross. Concavity keeps φ below them.
func (b *bracket) peak() (alpha, ceiling float64) {
	if b.high.Alpha == 0 {
		return 1, b.low.Bound + (1-b.low.Alpha)*b.low.Slope
	}
	if b.high.Slope >= 0 {
		return b.high.Alpha, b.high.Bound
	}
	width := b.high.Alpha - b.low.Alpha
	advance := (b.high.Bound - b.low.Bound - b.high.Slope*width) / (b.low.Slope - b.high.Slope)
	advance = min(width, max(0, advance))
	return b.low.Alpha + advance, b.low.Bound + advance*b.low.Slope
}

// next returns the next point to try. The tangents' crossing is exact at a kink
// and halves the bracket on a parabola.
func (b *bracket) next() float64 {
	if b.high.Alpha == 0 { // where the slope would vanish on a parabola
		fall := (b.start.Slope - b.low.Slope) / b.start.Slope
		return min(1, b.low.Alpha*max(2, 1/max(0, fall)))
	}
	alpha, _ := b.peak()
	margin := bracketMargin * (b.high.Alpha - b.low.Alpha)
	return min(b.high.Alpha-margin, max(b.low.Alpha+margin, alpha))
}
