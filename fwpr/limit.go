package fwpr

import (
	"encoding/json"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/internal/plural"
)

// Limit is a linear constraint on the weights, Min ≤ Coefficients·x ≤ Max, such
// as the total weight of a sector or the portfolio's beta.
//
// Give both sides. math.Inf(-1) or math.Inf(1) leaves one open, and JSON then
// omits it. Min = Max makes an equation.
type Limit struct {
	// Name labels the limit in results and errors.
	Name string
	// Coefficients has one value for each asset.
	Coefficients []float64
	Min, Max     float64
}

// Value returns Coefficients·x, over the entries that both have.
func (l Limit) Value(x []float64) float64 {
	n := min(len(x), len(l.Coefficients))
	return floats.Dot(l.Coefficients[:n], x[:n])
}

// String gives the limit as an inequality on its name.
func (l Limit) String() string { return l.on(l.Name) }

// on writes the limit as an inequality on the given term.
func (l Limit) on(term string) string {
	switch below, above := !math.IsInf(l.Min, -1), !math.IsInf(l.Max, 1); {
	case l.Min == l.Max:
		return fmt.Sprintf("%s = %.6g", term, l.Min)
	case below && above:
		return fmt.Sprintf("%.6g ≤ %s ≤ %.6g", l.Min, term, l.Max)
	case below:
		return fmt.Sprintf("%s ≥ %.6g", term, l.Min)
	case above:
		return fmt.Sprintf("%s ≤ %.6g", term, l.Max)
	}
	return term + " is free"
}

type limitJSON struct {
	Name         string    `json:"name"`
	Coefficients []float64 `json:"coefficients"`
	rangeJSON
}

// MarshalJSON omits an open side.
func (l Limit) MarshalJSON() ([]byte, error) {
	return json.Marshal(limitJSON{l.Name, l.Coefficients, Range{l.Min, l.Max}.json()})
}

// UnmarshalJSON reads what MarshalJSON wrote. It refuses an unknown key, since a
// misspelt side would otherwise be left open.
func (l *Limit) UnmarshalJSON(data []byte) error {
	var in limitJSON
	if err := decodeStrictly(data, &in); err != nil {
		return fmt.Errorf("the limit %q: %w", in.Name, err)
	}
	*l = Limit{in.Name, in.Coefficients, in.sides().Min, in.sides().Max}
	return nil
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

// anyWeightCounts is why a least number of holdings needs l > 0.
const anyWeightCounts = "any weight, however small, would count as a holding"

// checkLimits checks the limits and the least number of holdings, each by itself.
func (p *Problem) checkLimits() error {
	for k, l := range p.Limits {
		name := p.describeLimit(k)
		if len(l.Coefficients) != p.N() {
			return fmt.Errorf("%s has %s for %s",
				name, plural.Count(len(l.Coefficients), "coefficient"), plural.Count(p.N(), "asset"))
		}
		if err := p.checkVector("in "+name+", the coefficient", l.Coefficients); err != nil {
			return err
		}
		if err := (Range{l.Min, l.Max}).check(name); err != nil {
			return err
		}
	}
	switch least := p.MinAssets; {
	case least < 0:
		return fmt.Errorf("the least number of holdings (min_assets) is %d: it must be positive, or 0 for none", least)
	case p.MaxAssets > 0 && least > p.MaxAssets:
		return fmt.Errorf("the least number of holdings (min_assets), %d, exceeds the limit K = %d (max_assets)",
			least, p.MaxAssets)
	case least > p.N():
		return fmt.Errorf("the least number of holdings (min_assets), %d, exceeds the %s",
			least, plural.Count(p.N(), "asset"))
	}
	for i := range p.N() {
		if p.leastHeld() > 0 && p.mayBeTiny(i, "") {
			return fmt.Errorf("a least number of holdings (min_assets) needs a positive minimum weight l, "+
				"and that of %s is 0: %s", p.describe(i), anyWeightCounts)
		}
	}
	return nil
}
