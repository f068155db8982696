package viz

import (
	"gonum.org/v1/gonum/floats"
)

// A certificate's steps speak of the variables of the standard form: each asset's long leg, then any short legs, and
// then any slack.

// legs returns the number of variables before the slack.
func (p proof) legs() int {
	if p.MaxShort > 0 {
		return 2 * p.N()
	}
	return p.N()
}

// size returns variable j at the weights x, which may be empty, in the problem's own units.
func (p proof) size(j int, x []float64) float64 {
	switch {
	case len(x) == 0:
		return 0
	case j < p.N():
		return max(0, x[j])
	case j < p.legs():
		return max(0, -x[j-p.N()])
	}
	return p.gross - floats.Norm(x, 1)
}

// variable names variable j.
func (p proof) variable(j int) string {
	name := p.Asset(j % p.N())
	if len(p.Assets) == 0 {
		name = "asset " + name
	}
	switch {
	case j >= p.legs():
		return "the slack"
	case j >= p.N():
		return name + " (short)"
	case p.MaxShort > 0:
		return name + " (long)"
	}
	return name
}
