package datasets

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// Limit keeps the total weight of a group or of one asset within a range, or the weighted sum of a
// column of numbers such as betas. Options.Groups has the groups and the columns.
type Limit struct {
	// Name is a group or a column's heading, in any case. If several columns have
	// the group, the heading comes first, as in "country:Other". It may also be the
	// name of a limit that the instance has, whose range is then replaced. Failing
	// those it is an asset, and "asset:ALDR" is one in any case.
	Name string `json:"name"`
	// Min and Max are the ends of the range. Nil leaves one open.
	Min *float64 `json:"min,omitempty"`
	Max *float64 `json:"max,omitempty"`
}

// ParseLimit reads a limit as --limit takes it: "Energy=0.1:0.3", "Energy=:30%" or
// "beta=0.9:".
func ParseLimit(s string) (Limit, error) {
	m := append(text.Map(rangeForm.FindStringSubmatch(s), text.Trim), "", "", "", "")
	l, ok := parseEnds(m[2], m[3])
	l.Name = m[1]
	if !ok || m[0] == "" {
		return Limit{}, fmt.Errorf("%q is not a limit: write NAME=MIN:MAX, as in Energy=0.1:30%%, and leave out a "+
			"side that is open, as in Energy=:0.3", s)
	}
	return l, l.validate()
}

// parseEnds reads the ends of a range, of which an open one is empty.
func parseEnds(low, high string) (l Limit, ok bool) {
	ok = true
	number := func(written string) *float64 {
		v, isNumber := text.Written(written, text.Point)
		if written == "" {
			return nil
		}
		ok = ok && isNumber && !strings.Contains(written, ",")
		return &v.Value
	}
	l.Min, l.Max = number(low), number(high)
	return l, ok
}

var rangeForm = regexp.MustCompile(`^(.*[^<>])=([^=:]*):([^=]*)$`)

// ends returns the range, with infinities for its open ends.
func (l Limit) ends() (low, high float64) {
	return or(l.Min, -unbounded), or(l.Max, unbounded)
}

func (l Limit) validate() error {
	low, high := l.ends()
	if text.Trim(l.Name) == "" || cmp.Or(l.Min, l.Max) == nil || low > high {
		return fmt.Errorf("--limit on %q has min %g and max %g: give a name, a min or a max, and min ≤ max",
			l.Name, low, high)
	}
	return nil
}

// Count keeps the number of holdings in a group within a range.
type Count struct {
	// Name is a group, as in a [Limit], or a count that the instance has, whose range is then replaced.
	// Failing those it is an asset, so that a Min of 1 holds it, or else "long" or "short" for one side.
	Name string `json:"name"`
	Min  int    `json:"min,omitempty"`
	// Max is nil for no limit; [fwpr.AtMost] makes one.
	Max *int `json:"max,omitempty"`
}

// ParseCount reads a count as --count takes it: "Energy=1:2", "Energy=2:" or "Energy=:1".
func ParseCount(s string) (Count, error) {
	l, err := ParseLimit(s)
	low, high := or(l.Min, 0), or(l.Max, 0)
	c := Count{Name: l.Name, Min: int(low)}
	if l.Max != nil {
		c.Max = fwpr.AtMost(int(high))
	}
	if err != nil || min(low, high) < 0 || float64(c.Min) != low || float64(int(high)) != high {
		return Count{}, fmt.Errorf(
			"%q is not a count: write GROUP=MIN:MAX in whole numbers, 0 ≤ min ≤ max, as in Energy=1:2, and "+
				"leave out a side that is open, as in Energy=:2", s)
	}
	return c, nil
}
