package fwpr

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

// Limit is a linear constraint on the weights, Min ≤ Coefficients·x ≤ Max, such
// as the total weight of a sector or the portfolio's beta.
//
// Give both sides. math.Inf(-1) or math.Inf(1) leaves one open, and JSON then
// omits it. Min = Max makes an equation.
type Limit struct {
	// Name labels the limit in results and errors.
	Name string `json:"name"`
	// Coefficients has one value for each asset.
	Coefficients []float64 `json:"coefficients"`
	Min          float64   `json:"min"`
	Max          float64   `json:"max"`
}

func (l Limit) sides() Range { return Range{l.Min, l.Max} }

// Value returns Coefficients·x, over the entries that both have.
func (l Limit) Value(x []float64) float64 {
	n := min(len(x), len(l.Coefficients))
	return floats.Dot(l.Coefficients[:n], x[:n])
}

// String gives the limit as an inequality on its name.
func (l Limit) String() string { return l.sides().on(l.Name) }

type limitJSON struct {
	Name         string    `json:"name"`
	Coefficients []float64 `json:"coefficients"`
	rangeJSON
}

// MarshalJSON omits an open side.
func (l Limit) MarshalJSON() ([]byte, error) {
	return json.Marshal(limitJSON{l.Name, l.Coefficients, l.sides().json()})
}

// UnmarshalJSON reads what MarshalJSON wrote. It refuses an unknown key, since a
// misspelt side would otherwise be left open.
func (l *Limit) UnmarshalJSON(data []byte) error {
	type fields Limit
	*l = Limit{Min: math.Inf(-1), Max: math.Inf(1)}
	err := decodeStrictly(data, (*fields)(l))
	return about(fmt.Sprintf("the limit %q", l.Name), err)
}

// describeLimit names limit k in a message.
func (p *Problem) describeLimit(k int) string { return describeNamed("limit", p.Limits[k].Name, k) }

// describeNamed gives the name of a limit or a count, or else its index.
func describeNamed(kind, name string, k int) string {
	if name != "" {
		return fmt.Sprintf("the %s %q", kind, name)
	}
	return fmt.Sprintf("%s %d", kind, k)
}

// checkLimits checks the limits and the least number of holdings, each by itself.
func (p *Problem) checkLimits() error {
	for k, l := range p.Limits {
		name := p.describeLimit(k)
		if err := cmp.Or(
			checkLength(name, len(l.Coefficients), "coefficient", p.N(), "asset"),
			p.checkVector("in "+name+", the coefficient", l.Coefficients), l.sides().check(name),
		); err != nil {
			return err
		}
	}
	const name = "the least number of holdings (min_assets)"
	switch least := p.MinAssets; {
	case p.MaxAssets > 0 && least > p.MaxAssets:
		return fmt.Errorf("%s, %d, exceeds the limit K = %d (max_assets)", name, least, p.MaxAssets)
	case least > p.N():
		return fmt.Errorf("%s, %d, exceeds the %s", name, least, plural.Count(p.N(), "asset"))
	case p.leastHeld() > 0:
		return p.checkCountable(name, "", problem.Indices(p.N()))
	}
	return checkSize(name, p.MinAssets, p.N())
}
