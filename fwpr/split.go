package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"
)

// Scenario is one of the ways in which a pair can be held (§3): its probability
// Y, and the parts of the two weights that it carries.
type Scenario struct {
	Y  float64 `json:"y"`
	XH float64 `json:"xh"`
	XK float64 `json:"xk"`
}

// Split divides a pair's x and y among its scenarios. It is feasible if the parts
// add up to the assets' x and y, each part meets l·y ≤ x ≤ u·y, and the three y sum
// to at most 1: the report's (6)–(11). In the fourth scenario neither asset is held.
type Split struct {
	Pair
	OnlyH Scenario `json:"only_h"`
	OnlyK Scenario `json:"only_k"`
	Both  Scenario `json:"both"`
}

// String gives the probabilities of the four scenarios.
func (s Split) String() string {
	return fmt.Sprintf("pair (%d, %d): only %d %.4f, only %d %.4f, both %.4f, neither %.4f",
		s.H, s.K, s.H, s.OnlyH.Y, s.K, s.OnlyK.Y, s.Both.Y, max(0, 1-s.OnlyH.Y-s.OnlyK.Y-s.Both.Y))
}

// Split returns the split of a pair that has the given scenario for both
// assets; the other two get what is left of x and y. [Problem.SplitGradient] checks
// whether it is feasible.
func (r Relaxation) Split(pair Pair, both Scenario) (Split, error) {
	if err := r.checkPair(pair); err != nil {
		return Split{}, err
	}
	return r.split(pair, both), nil
}

// MinNormSplit returns the split in which the two assets are held independently, the
// report's (14)–(15). Its gradient, (xₕ²/yₕ − xₕ², 0, xₖ²/yₖ − xₖ²), has the least norm
// of all.
func (r Relaxation) MinNormSplit(pair Pair) (Split, error) {
	if err := r.checkPair(pair); err != nil {
		return Split{}, err
	}
	return r.minNormSplit(pair), nil
}

func (r Relaxation) checkPair(pair Pair) error {
	return checkPairs("the split", min(len(r.X), len(r.Y)), pair)
}

func (r Relaxation) split(pair Pair, both Scenario) Split {
	return Split{
		Pair: pair, Both: both,
		OnlyH: Scenario{Y: r.Y[pair.H] - both.Y, XH: r.X[pair.H] - both.XH},
		OnlyK: Scenario{Y: r.Y[pair.K] - both.Y, XK: r.X[pair.K] - both.XK},
	}
}

func (r Relaxation) minNormSplit(pair Pair) Split {
	yh, yk := r.Y[pair.H], r.Y[pair.K]
	return r.split(pair, Scenario{yh * yk, r.X[pair.H] * yk, r.X[pair.K] * yh})
}

// SplitGradient returns the supergradient's components for a pair at any split: the
// second moments of its scenarios less those of x, the report's (13). An infeasible
// split is an error.
func (p *Problem) SplitGradient(s Split) (PairGradient, error) {
	in, err := p.prepare(context.Background(), multipliedOut)
	if err := cmp.Or(err, checkPairs("the split", p.N(), s.Pair)); err != nil {
		return PairGradient{}, err
	}
	if err := in.checkSplit(s); err != nil {
		return PairGradient{}, err
	}
	return in.splitGradient(s), nil
}

func (in *instance) splitGradient(s Split) PairGradient {
	xh, xk := s.OnlyH.XH+s.Both.XH, s.OnlyK.XK+s.Both.XK
	bothH, bothK := in.heldWeight(s.H, s.Both.XH, s.Both.Y), in.heldWeight(s.K, s.Both.XK, s.Both.Y)
	return PairGradient{
		Pair: s.Pair,
		HH:   s.OnlyH.XH*in.heldWeight(s.H, s.OnlyH.XH, s.OnlyH.Y) + s.Both.XH*bothH - xh*xh,
		KK:   s.OnlyK.XK*in.heldWeight(s.K, s.OnlyK.XK, s.OnlyK.Y) + s.Both.XK*bothK - xk*xk,
		HK:   2 * (s.Both.Y*bothH*bothK - xh*xk),
	}
}

// slack is how far a caller's x and y may be outside their constraints.
const slack = 1e-9

// allows reports whether x and y meet l·y ≤ x ≤ u·y and 0 ≤ y ≤ 1 for asset i.
func (in *instance) allows(i int, x, y float64) bool {
	room := slack * max(in.Budget, in.Size(i))
	return y >= -slack && y <= 1+slack && x >= in.Lower[i]*y-room && x <= in.Upper[i]*y+room
}

func (in *instance) checkSplit(s Split) error {
	var fault string
	switch {
	case s.OnlyH.XK != 0 || s.OnlyK.XH != 0:
		fault = "a scenario gives weight to an asset that it does not hold"
	case !in.allows(s.H, s.OnlyH.XH, s.OnlyH.Y) || !in.allows(s.K, s.OnlyK.XK, s.OnlyK.Y):
		fault = "an asset held alone breaks l·y ≤ x ≤ u·y with y in [0, 1], the report's (8) and (11)"
	case !in.allows(s.H, s.Both.XH, s.Both.Y) || !in.allows(s.K, s.Both.XK, s.Both.Y):
		fault = "the assets held together break l·y ≤ x ≤ u·y with y in [0, 1], the report's (9) and (11)"
	case s.OnlyH.Y+s.OnlyK.Y+s.Both.Y > 1+slack:
		fault = "the y of its scenarios sum to more than 1, which breaks the report's (10)"
	default:
		return nil
	}
	return fmt.Errorf("the split of the pair (%d, %d) is infeasible: %s", s.H, s.K, fault)
}

// checkSums checks that the scenarios add up to the relaxation's x and y.
func (r Relaxation) checkSums(s Split) error {
	want := r.split(s.Pair, s.Both)
	off := math.Abs(want.OnlyH.Y-s.OnlyH.Y) + math.Abs(want.OnlyH.XH-s.OnlyH.XH) +
		math.Abs(want.OnlyK.Y-s.OnlyK.Y) + math.Abs(want.OnlyK.XK-s.OnlyK.XK)
	if off > 4*slack*max(1, math.Abs(r.X[s.H]), math.Abs(r.X[s.K])) {
		return fmt.Errorf("the split of the pair (%d, %d) does not add up to the relaxation's x and y, "+
			"which breaks the report's (6) or (7)", s.H, s.K)
	}
	return nil
}
