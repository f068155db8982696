package fwpr

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// This file holds what takes a problem beyond weights that are nonnegative and sum to 1.

// Range is the values from Min to Max. math.Inf leaves a side open, and JSON then omits it.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// Exactly returns the range of one value, for [Problem.Budget].
func Exactly(value float64) *Range { return &Range{value, value} }

// Unlimited returns the range of all values, for a problem that has no budget.
func Unlimited() *Range { return &Range{math.Inf(-1), math.Inf(1)} }

type rangeJSON struct {
	Min *float64 `json:"min,omitempty"`
	Max *float64 `json:"max,omitempty"`
}

func (r Range) json() (out rangeJSON) {
	if !math.IsInf(r.Min, -1) {
		out.Min = &r.Min
	}
	if !math.IsInf(r.Max, 1) {
		out.Max = &r.Max
	}
	return out
}

// MarshalJSON omits an open side.
func (r Range) MarshalJSON() ([]byte, error) { return json.Marshal(r.json()) }

// UnmarshalJSON refuses an unknown key, since a misspelt side would otherwise be left open.
func (r *Range) UnmarshalJSON(data []byte) error {
	type fields Range
	*r = *Unlimited()
	return about(`the budget must be like {"min": 0.9, "max": 1}, or {} for none`, decodeStrictly(data, (*fields)(r)))
}

// on writes the range as an inequality on the given term.
func (r Range) on(term string) string {
	switch below, above := !math.IsInf(r.Min, -1), !math.IsInf(r.Max, 1); {
	case r.Min == r.Max:
		return fmt.Sprintf("%s = %.6g", term, r.Min)
	case below && above:
		return fmt.Sprintf("%.6g ≤ %s ≤ %.6g", r.Min, term, r.Max)
	case below:
		return fmt.Sprintf("%s ≥ %.6g", term, r.Min)
	case above:
		return fmt.Sprintf("%s ≤ %.6g", term, r.Max)
	}
	return term + " is free"
}

// check checks the sides of what has the given name.
func (r Range) check(name string) error {
	err := cmp.Or(checkSide("the min of "+name, r.Min, -1), checkSide("the max of "+name, r.Max, 1))
	if err == nil && r.Min > r.Max {
		return fmt.Errorf("%s has min %g above its max %g", name, r.Min, r.Max)
	}
	return err
}

// Side is the sign of a position. The zero value stands for both signs.
type Side string

// The sides.
const (
	Long  Side = "long"
	Short Side = "short"
)

// sign returns +1 or −1, or 0 for both sides.
func (s Side) sign() float64 { return map[Side]float64{Long: 1, Short: -1}[s] }

// Sum returns the range of Σx.
func (p *Problem) Sum() Range { return *cmp.Or(p.Budget, Exactly(1)) }

// FullyInvested reports whether the weights are nonnegative and sum to 1.
func (p *Problem) FullyInvested() bool { return p.MaxShort == 0 && p.Sum() == Range{1, 1} }

// HasCosts reports whether the objective has more terms than the variance.
func (p *Problem) HasCosts() bool {
	return len(p.Linear) > 0 || len(p.FixedCost) > 0 || p.Constant != 0
}

// Leveraged reports whether a weight may exceed 1.
func (p *Problem) Leveraged() bool { return p.MaxShort > 0 || p.Sum().Max > 1 }

// greatestSize returns the most that a weight or a trade can be.
func (p *Problem) greatestSize() float64 {
	if p.Leveraged() {
		return largest
	}
	return 1
}

// Shorts returns Σ max(0, −x), the total size of the short positions.
func Shorts(x []float64) (total float64) {
	for _, weight := range x {
		total += max(0, -weight)
	}
	return total
}

// shortSizes returns the least and the greatest size of each short position, or nil if there can be none.
func (p *Problem) shortSizes() (least, most []float64) {
	if p.MaxShort == 0 {
		return nil, nil
	}
	least, most = p.MinShortWeight, p.MaxShortWeight
	if len(least) == 0 {
		least = p.MinWeight
	}
	if len(most) == 0 {
		most = p.MaxWeight
	}
	return least, most
}

// finite returns the greatest number in place of +Inf, as JSON needs.
func finite(limit float64) float64 { return min(limit, largest) }

// infinite undoes finite.
func infinite(limit float64) float64 {
	if limit == largest {
		return math.Inf(1)
	}
	return limit
}

// describeGeneral lists these conditions in words.
func (p *Problem) describeGeneral() (list []string) {
	switch sum := p.Sum(); sum {
	case *Unlimited():
		list = append(list, "no budget")
	case Range{1, 1}:
	default:
		list = append(list, sum.on("Σx"))
	}
	if least, most := p.shortSizes(); len(least) > 0 && len(most) > 0 {
		list = append(list, sizes("short position", least, most))
	}
	if !math.IsInf(p.MaxShort, 1) {
		list = withTerm(list, "at most %.4g short in all", p.MaxShort)
	}
	list = withTerm(list, "a cost of %.4g per unit held short", p.BorrowCost)
	list = withTerm(list, "a return of %.4g on cash", p.CashReturn)
	if len(p.Linear) > 0 {
		list = append(list, "a linear term")
	}
	if len(p.FixedCost) > 0 {
		list = append(list, "fixed costs")
	}
	return list
}

// withTerm adds a number in words to a list, unless it is 0.
func withTerm(list []string, format string, value float64) []string {
	if value == 0 {
		return list
	}
	return append(list, fmt.Sprintf(format, value))
}

// sizes gives in words the least and the greatest of some weights, which have the given name.
func sizes(name string, least, most []float64) string {
	if math.IsInf(slices.Min(most), 1) {
		return fmt.Sprintf("minimum %s %s, no maximum", name, span(least))
	}
	return fmt.Sprintf("minimum %s %s, maximum %s", name, span(least), strings.ReplaceAll(span(most), "+Inf", "∞"))
}

// checkSizes checks the least and the greatest size of each position on one side.
func (p *Problem) checkSizes(lName, uName string, least, most []float64) error {
	err := p.checkUnsigned("the "+lName, least, "give its size, and allow short positions with max_short")
	if err := cmp.Or(err, p.checkVector("the "+uName, mapped(most, finite))); err != nil {
		return err
	}
	for i, l := range least {
		if l > most[i] {
			return fmt.Errorf("the %s = %g of %s exceeds its %s = %g", lName, l, p.describe(i), uName, most[i])
		} else if l > p.greatestSize() {
			return fmt.Errorf("the %s of %s is %g, more than the whole budget: weights are fractions, so 5%% is 0.05",
				lName, p.describe(i), l)
		}
	}
	return nil
}

// checkGeneral checks the budget, the short positions and the objective's further terms.
func (p *Problem) checkGeneral() error {
	err := cmp.Or(
		p.Sum().check("the budget"),
		checkSize("the greatest total of short positions (max_short)", finite(p.MaxShort), largest),
		checkSize("the cost of borrowing (borrow_cost)", p.BorrowCost, largest),
		checkNumber("the constant", p.Constant),
		checkNumber("the return on cash", p.CashReturn),
	)
	shortTerms := len(p.MinShortWeight) > 0 || len(p.MaxShortWeight) > 0 || p.BorrowCost > 0
	switch {
	case err != nil:
		return err
	case p.MaxShort == 0 && shortTerms:
		return errors.New("the problem gives sizes or a cost for short positions, but allows none: " +
			"give their greatest total (max_short)")
	case p.HasCosts() && p.Goal.Name() != "":
		return fmt.Errorf("the goal of %v cannot be combined with a linear term, fixed costs or a constant: "+
			"leave out the goal, or those terms", p.Goal)
	}
	if least, most := p.shortSizes(); p.MaxShort > 0 {
		err = p.checkSizes("least short weight", "greatest short weight", least, most)
	}
	if len(p.Linear) > 0 {
		err = cmp.Or(err, p.checkVector("the linear term c", p.Linear))
	}
	if len(p.FixedCost) > 0 {
		err = cmp.Or(err, p.checkUnsigned("the fixed cost f", p.FixedCost, "it must be 0 or more"))
	}
	return err
}
