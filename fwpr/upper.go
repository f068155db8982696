package fwpr

import "fmt"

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

// UpperBound is an objective that some portfolio attains. The zero value means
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

// Gap returns (upper − bound)/upper, the report's gap as a fraction, or 0 where
// the upper bound is not positive.
func (u UpperBound) Gap(bound float64) float64 {
	if u.Value <= 0 {
		return 0
	}
	return (u.Value - bound) / u.Value
}

// KnownUpper returns p.Upper, and whether it is set and still belongs to p.
func (p *Problem) KnownUpper() (UpperBound, bool) {
	if p.Upper.Source == "" || p.Upper.Fingerprint != "" && p.Upper.Fingerprint != p.Fingerprint() {
		return UpperBound{}, false
	}
	return p.Upper, true
}
