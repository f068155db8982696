package fwpr

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/perspective/perspective/internal/plural"
)

// Count is a range for the number of holdings in a group, such as a sector.
//
// Give both sides. A Max of len(Assets) or more leaves that side open, and so does JSON
// without the key.
type Count struct {
	// Name labels the count in results and errors.
	Name string `json:"name"`
	// Assets lists the group by index.
	Assets []int `json:"assets"`
	Min    int   `json:"min"`
	Max    int   `json:"max"`
	// Side, if set, counts only the long positions or only the short ones.
	Side Side `json:"side,omitempty"`
}

// Value returns how many of the group's assets the weights x hold.
func (c Count) Value(x []float64) (held int) {
	for _, i := range c.Assets {
		if i >= 0 && i < len(x) && x[i] != 0 && x[i]*c.Side.sign() >= 0 {
			held++
		}
	}
	return held
}

// String gives the count as a range of holdings.
func (c Count) String() string {
	where := string(c.Side)
	if c.Name != "" && c.Name != where {
		where = strings.TrimSpace(where + " in " + c.Name)
	}
	where = cmp.Or(where, "in a group")
	switch {
	case c.Min == c.Max:
		return plural.Count(c.Min, "holding") + " " + where
	case c.Max >= len(c.Assets):
		return "at least " + plural.Count(c.Min, "holding") + " " + where
	case c.Min == 0:
		return "at most " + plural.Count(c.Max, "holding") + " " + where
	}
	return fmt.Sprintf("%d to %d holdings %s", c.Min, c.Max, where)
}

// UnmarshalJSON refuses an unknown key, since a misspelt side would otherwise be left open.
func (c *Count) UnmarshalJSON(data []byte) error {
	type fields Count
	var in struct {
		fields
		Max *int `json:"max"`
	}
	if err := decodeStrictly(data, &in); err != nil {
		return fmt.Errorf("the count %q: %w", in.Name, err)
	}
	*c = Count(in.fields)
	open := max(c.Min, len(c.Assets))
	c.Max = *cmp.Or(in.Max, &open)
	return nil
}

// mayBeTiny reports whether an asset's position on a side has no least size.
func (p *Problem) mayBeTiny(i int, side Side) bool {
	least, most := p.shortSizes()
	long := side != Short && p.MinWeight[i] == 0 && p.MaxWeight[i] > 0
	return long || side != Long && least != nil && least[i] == 0 && most[i] > 0
}

// checkCounts checks each count by itself.
func (p *Problem) checkCounts() error {
	for k, c := range p.Counts {
		name, seen := describeNamed("count", c.Name, k), map[int]bool{}
		if c.Min < 0 || c.Min > c.Max {
			return fmt.Errorf("%s has min %d and max %d: it needs 0 ≤ min ≤ max", name, c.Min, c.Max)
		}
		if c.Side != "" && c.Side.sign() == 0 {
			return fmt.Errorf("the side of %s is %q: it must be %q or %q", name, c.Side, Long, Short)
		}
		if c.Side != "" && len(c.Assets) == 0 {
			return fmt.Errorf("%s has a side and no assets: list all of them to count the whole side", name)
		}
		for _, i := range c.Assets {
			switch {
			case i < 0 || i >= p.N():
				return fmt.Errorf("%s lists asset %d: assets go from 0 to %d", name, i, p.N()-1)
			case seen[i]:
				return fmt.Errorf("%s lists %s twice", name, p.describe(i))
			case c.Min > 0 && p.mayBeTiny(i, c.Side):
				return fmt.Errorf("the min of %s needs a positive minimum weight l, and that of %s is 0: %s",
					name, p.describe(i), anyWeightCounts)
			}
			seen[i] = true
		}
	}
	return nil
}
