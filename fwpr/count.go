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

// checkCountable checks that the assets' positions on a side have a least size, as a least number of them needs.
func (p *Problem) checkCountable(name string, side Side, assets []int) error {
	least, most := p.shortSizes()
	for _, i := range assets {
		long := side != Short && p.MinWeight[i] == 0 && p.MaxWeight[i] > 0
		if long || side != Long && least != nil && least[i] == 0 && most[i] > 0 {
			return fmt.Errorf("%s needs a positive minimum weight l, and that of %s is 0: "+
				"any weight, however small, would count as a holding", name, p.describe(i))
		}
	}
	return nil
}

// checkCounts checks each count by itself.
func (p *Problem) checkCounts() error {
	for k, c := range p.Counts {
		name := describeNamed("count", c.Name, k)
		err := p.checkAssets(name, c.Assets)
		switch {
		case c.Min < 0 || c.Min > c.Max:
			return fmt.Errorf("%s has min %d and max %d: it needs 0 ≤ min ≤ max", name, c.Min, c.Max)
		case c.Side != "" && c.Side.sign() == 0:
			return fmt.Errorf("the side of %s is %q: it must be %q or %q", name, c.Side, Long, Short)
		case c.Side != "" && len(c.Assets) == 0:
			return fmt.Errorf("%s has a side and no assets: list all of them to count the whole side", name)
		case err == nil && c.Min > 0:
			err = p.checkCountable("the min of "+name, c.Side, c.Assets)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
