package fwpr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// UpperSource says how far an upper bound can be trusted to be the optimum.
type UpperSource string

// The sources of an upper bound.
const (
	// Proved is the optimum, within the gap that was asked of [Problem.Solve].
	Proved UpperSource = "proved"
	// Heuristic is the objective of a feasible portfolio.
	Heuristic UpperSource = "heuristic"
	// Published is the best objective that an instance's authors report.
	Published UpperSource = "published"
)

// UpperBound is a value of [Problem.Objective] that some portfolio attains. The zero value means
// that none is known.
type UpperBound struct {
	Value  float64     `json:"value"`
	Source UpperSource `json:"source"`
	// Fingerprint is that of the problem that the value is for. If it is set,
	// editing the problem retires the bound.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// String gives the value and its source.
func (u UpperBound) String() string {
	if u.Source == "" {
		return "no upper bound"
	}
	return fmt.Sprintf("%.8g (%s)", u.Value, u.Source)
}

// Gap returns (upper − bound)/|upper|, the report's gap as a fraction. Where the upper bound is 0 it is the plain
// difference, and for the zero value 0. It cannot tell whether the upper bound still belongs to a problem;
// [Problem.Gap] does.
func (u UpperBound) Gap(bound float64) float64 {
	if u == (UpperBound{}) {
		return 0
	}
	return (u.Value - bound) / cmp.Or(math.Abs(u.Value), 1)
}

// KnownUpper returns p.Upper, and whether it is set and still belongs to p.
func (p *Problem) KnownUpper() (UpperBound, bool) {
	if p.Upper.Source == "" || p.Upper.Fingerprint != "" && p.Upper.Fingerprint != p.Fingerprint() {
		return UpperBound{}, false
	}
	return p.Upper, true
}

// UpperValue returns the best known objective, which is the optimum if p.Upper is
// proved. It is an error if none is known, or if p has been edited since.
func (p *Problem) UpperValue() (float64, error) {
	if p == nil || p.Upper.Source == "" {
		return 0, errors.New("no portfolio of the problem is known: solve it, and store the solution's Upper in it")
	}
	if _, known := p.KnownUpper(); !known {
		return 0, fmt.Errorf("%w: the problem has been edited since its upper bound %v was found; solve it again",
			ErrForeign, p.Upper)
	}
	return p.Upper.Value, nil
}

// Gap returns the report's gap from a bound to [Problem.UpperValue], as a fraction of
// that value. It has the same errors, and one more if that value is 0 and the bound lower.
func (p *Problem) Gap(bound float64) (float64, error) {
	upper, err := p.UpperValue()
	if err := cmp.Or(err, checkNumber("the bound", bound)); err != nil {
		return 0, err
	}
	if upper == 0 && bound < 0 {
		return 0, fmt.Errorf("the best objective is 0, so a gap relative to it has no meaning; "+
			"the bound is %g below it", -bound)
	}
	return p.Upper.Gap(bound), nil
}

// Describe gives the gap from a bound to this value in words.
func (u UpperBound) Describe(bound float64) string {
	if u.Source == Proved {
		return fmt.Sprintf("gap %.3f%% to the proved optimum %.8g", 100*u.Gap(bound), u.Value)
	}
	return fmt.Sprintf("gap %.3f%% to the upper bound %v", 100*u.Gap(bound), u)
}
