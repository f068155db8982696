package problem

import (
	"math"
	"slices"
)

// Problem is a compiled problem. Its methods return shallow copies, and leave it as it is unless they say otherwise.
type Problem struct {
	// Q is positive semidefinite but for rounding, and Q + Shift·I is positive definite.
	Q     Quadratic
	Shift float64
	// Budget is the sum of the weights, and is positive.
	Budget float64
	// Gross, if it is not 0, frees the weights: they may have either sign and any sum, and Σ|x| is at most Gross
	// at an optimum. Budget is then only a typical size of Σ|x|, and there are no rows. A search takes no such problem.
	Gross float64
	// Equations, if there are any, define the budget plane in place of the budget alone (form.go).
	Equations []Equation
	Rows      []Row
	Choices   *Choices
	// Rests gives each asset the range, allowed or not, that leaves its weight as it is today. It is nil if
	// nothing is held today.
	Rests []int
	// Owners is nil unless the variables are the legs of weights, and a slack. It gives each leg its asset. At most
	// one leg of an asset is held. The slack comes last, and is always held.
	Owners []int
	// Typical is then a sum of the legs that the constraints call for. The Budget may be far more.
	Typical float64
	Return  Return
	Goal    Goal

	// These follow from the choices, and WithChoices sets them. Lower and Upper are each asset's least and
	// greatest weight if it is held, and both are 0 if it cannot be. The counts bound the number of holdings.
	Lower, Upper       []float64
	MinCount, MaxCount int
}

// Slack is the owner of the slack.
const Slack = -1

// IsSlack reports whether a variable is the slack.
func (p *Problem) IsSlack(j int) bool { return p.Owners != nil && p.Owners[j] == Slack }

// Legs returns the pairs of variables that are the two legs of an asset, each in ascending order.
func (p *Problem) Legs() (pairs [][2]int) {
	first := map[int]int{}
	for j, owner := range p.Owners {
		if i, found := first[owner]; found {
			pairs = append(pairs, [2]int{i, j})
		}
		first[owner] = j
	}
	return pairs
}

// New returns the problem of least variance, with a budget of 1, in which each weight is 0 or lies from
// lower to upper.
func New(q Quadratic, lower, upper []float64) *Problem {
	n := q.N()
	holdings := Tally{Affine: Affine{Fixed: slices.Repeat([]float64{1}, n)}}
	c := &Choices{
		Ranges{Per: 1, Lower: lower, Upper: upper, Tallies: []Tally{holdings}},
		Region{Allowed: slices.Repeat([]Mask{Out}, n), Sides: []Interval{{Max: float64(n)}}},
	}
	for i, u := range upper {
		if u > 0 {
			c.Allowed[i] |= Only(0)
		}
	}
	p := Problem{Q: q, Budget: 1}
	p.Return = p.LinearReturn(0, make([]float64, n), 0)
	return p.WithChoices(c)
}

// Unconstrained returns the problem of least variance with a budget of 1 and no other constraint.
func Unconstrained(q Quadratic) *Problem {
	return New(q, make([]float64, q.N()), slices.Repeat([]float64{1}, q.N()))
}

// N returns the number of assets.
func (p *Problem) N() int { return p.Q.N() }

// WithChoices returns the problem on other choices.
func (p Problem) WithChoices(c *Choices) *Problem {
	n := len(c.Allowed)
	p.Choices, p.Lower, p.Upper = c, make([]float64, n), make([]float64, n)
	for i, allowed := range c.Allowed {
		p.Lower[i], p.Upper[i] = c.Hull(i, allowed)
	}
	p.MinCount, p.MaxCount = int(c.Sides[Holdings].Min), int(min(float64(n), c.Sides[Holdings].Max))
	return &p
}

// Clone returns a copy whose ranges, region and list of tallies may be edited.
func (p *Problem) Clone() *Problem {
	c := *p.Choices
	c.Lower, c.Upper, c.Tallies = slices.Clone(c.Lower), slices.Clone(c.Upper), slices.Clone(c.Tallies)
	c.Allowed, c.Sides = slices.Clone(c.Allowed), slices.Clone(c.Sides)
	return p.WithChoices(&c)
}

// WithHoldings returns the problem with another range for the number of holdings.
func (p *Problem) WithHoldings(least, most int) *Problem {
	c := *p.Choices
	c.Sides = slices.Clone(c.Sides)
	c.Sides[Holdings] = Interval{float64(least), float64(most)}
	return p.WithChoices(&c)
}

// WithRow returns the problem with the constraint a·x ∈ sides as its last row, unless the budget implies that.
func (p Problem) WithRow(source int, a []float64, sides Interval) *Problem {
	if row, binds := p.NewRow(source, a, sides); binds {
		p.Rows = append(slices.Clip(p.Rows), row)
	}
	return &p
}

// WithTally returns the problem with one more tally, unless both its sides are open.
func (p Problem) WithTally(t Tally, sides Interval) *Problem {
	if !math.IsInf(sides.Min, -1) || !math.IsInf(sides.Max, 1) {
		c := *p.Choices
		c.Tallies, c.Sides = append(slices.Clip(c.Tallies), t), append(slices.Clip(c.Sides), sides)
		p.Choices = &c
	}
	return &p
}

// On returns Q and the rows on some assets, with the given choices for those. It has no return and no goal.
func (p *Problem) On(assets []int, c *Choices) *Problem {
	on := Problem{Q: p.Q.Restricted(assets), Budget: p.Budget}
	if p.Owners != nil {
		on.Owners = Pick(p.Owners, assets)
	}
	for _, r := range p.Rows {
		on.Rows = append(on.Rows, r.On(assets))
	}
	return on.WithChoices(c)
}

// Among returns the whole problem on some ascending assets, with a stored Q. The others are out.
func (p *Problem) Among(assets []int) *Problem {
	c := p.Choices
	on := p.On(assets, &Choices{c.On(assets), Region{Pick(c.Allowed, assets), c.Sides}})
	on.Q, on.Shift, on.Typical, on.Return = twice{Stored(on.Q.Dense()), on.Q}, p.Shift, p.Typical, p.Return
	on.Return.Affine, on.Return.Mean = p.Return.On(assets, c.Per), Pick(p.Return.Mean, assets)
	for k := 0; k < len(assets) && p.Rests != nil; k++ {
		on.Rests = append(on.Rests, k*c.Per+p.Rests[assets[k]]%c.Per)
	}
	return on
}

// Held reports whether asset i must be held.
func (p *Problem) Held(i int) bool { return p.Choices.Allowed[i].Held() }

// Size returns the greatest |x| of asset i, which is 0 if it cannot be held.
func (p *Problem) Size(i int) float64 { return max(-p.Lower[i], p.Upper[i]) }

// EitherSign reports whether asset i may be long and may be short.
func (p *Problem) EitherSign(i int) bool { return p.Lower[i] < 0 && p.Upper[i] > 0 }

// SameSign reports whether xₕxₖ ≥ 0 follows from the ranges.
func (p *Problem) SameSign(h, k int) bool {
	return min(p.Lower[h], p.Lower[k]) >= 0 || max(p.Upper[h], p.Upper[k]) <= 0
}

// Pick returns the values at some indices.
func Pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, at := range indices {
		picked[i] = values[at]
	}
	return picked
}

// Indices returns 0, 1, …, n − 1.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
