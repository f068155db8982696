package fwpr

import (
	"fmt"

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
}

// Value returns how many of the group's assets the weights x hold.
func (c Count) Value(x []float64) (held int) {
	for _, i := range c.Assets {
		if i >= 0 && i < len(x) && x[i] > 0 {
			held++
		}
	}
	return held
}

// String gives the count as a range of holdings.
func (c Count) String() string {
	switch {
	case c.Min == c.Max:
		return fmt.Sprintf("%s in %s", plural.Count(c.Min, "holding"), c.Name)
	case c.Max >= len(c.Assets):
		return fmt.Sprintf("at least %s in %s", plural.Count(c.Min, "holding"), c.Name)
	case c.Min == 0:
		return fmt.Sprintf("at most %s in %s", plural.Count(c.Max, "holding"), c.Name)
	}
	return fmt.Sprintf("%d to %d holdings in %s", c.Min, c.Max, c.Name)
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
	if in.Max == nil {
		c.Max = max(c.Min, len(c.Assets))
	} else {
		c.Max = *in.Max
	}
	return nil
}

// describeCount names count k in a message.
func (p *Problem) describeCount(k int) string {
	if name := p.Counts[k].Name; name != "" {
		return fmt.Sprintf("the count %q", name)
	}
	return fmt.Sprintf("count %d", k)
}

// checkCounts checks each count by itself.
func (p *Problem) checkCounts() error {
	for k, c := range p.Counts {
		name, seen := p.describeCount(k), map[int]bool{}
		if c.Min < 0 || c.Min > c.Max {
			return fmt.Errorf("%s has min %d and max %d: it needs 0 ≤ min ≤ max", name, c.Min, c.Max)
		}
		for _, i := range c.Assets {
			switch {
			case i < 0 || i >= p.N():
				return fmt.Errorf("%s lists asset %d: assets go from 0 to %d", name, i, p.N()-1)
			case seen[i]:
				return fmt.Errorf("%s lists %s twice", name, p.describe(i))
			case c.Min > 0 && p.MinWeight[i] == 0 && p.MaxWeight[i] > 0:
				return fmt.Errorf("the min of %s needs a positive minimum weight l, and that of %s is 0: %s",
					name, p.describe(i), anyWeightCounts)
			}
			seen[i] = true
		}
	}
	return nil
}
