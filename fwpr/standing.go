package fwpr

import "math"

// Standing says where the value of a limit or a count lies in its range.
type Standing string

// The standings, as JSON writes them.
const (
	Slack  Standing = ""
	AtMin  Standing = "min"
	AtMax  Standing = "max"
	AtBoth Standing = "both" // an equation that holds
	Broken Standing = "broken"
)

// String gives the standing in words.
func (s Standing) String() string {
	return map[Standing]string{
		Slack: "slack", AtMin: "at its min", AtMax: "at its max", AtBoth: "fixed", Broken: "broken",
	}[s]
}

// bindingTolerance is the distance from a side, as a share of Σ|aᵢxᵢ|, within which a limit binds.
const bindingTolerance = 1e-7

// Standing says whether the limit binds at the weights x.
func (l Limit) Standing(x []float64) Standing {
	var size float64
	for i := range min(len(x), len(l.Coefficients)) {
		size += math.Abs(l.Coefficients[i] * x[i])
	}
	return standing(l.Value(x), l.Min, l.Max, bindingTolerance*size)
}

// Standing says whether the count binds at the weights x.
func (c Count) Standing(x []float64) Standing {
	low, high := c.Sides()
	return standing(float64(c.Value(x)), low, high, 0)
}

// Sides returns the count's range. A side that every portfolio meets is infinite.
func (c Count) Sides() (low, high float64) {
	low, high = float64(c.Min), float64(c.Max)
	if c.Min == 0 {
		low = math.Inf(-1)
	}
	if c.Max >= len(c.Assets) {
		high = math.Inf(1)
	}
	return low, high
}

// standing places a value in a range, whose sides it meets if it is near them.
func standing(value, low, high, near float64) Standing {
	switch {
	case value < low-near || value > high+near:
		return Broken
	case low == high:
		return AtBoth
	case value >= high-near:
		return AtMax
	case value <= low+near:
		return AtMin
	}
	return Slack
}
