package fwpr

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file compiles a Problem for φ and the steps. Their variables are the signed weights themselves, since two legs
// would leave no room for a diagonal. Each constraint's Source is its row in a certificate.

// signed is a problem for the steps, under construction. Each asset has a long range, after a short one if the
// problem allows that.
type signed struct {
	*problem.Problem
	legs // by range
}

// newSigned returns the problem of Q and the ranges, which it cuts to a greatest size for each asset.
func (p *Problem) newSigned(q problem.Quadratic, sizes []float64) signed {
	s, sides := signed{}, []Side{Long}
	shortLeast, shortMost := p.shortSizes()
	if shortLeast != nil {
		sides = []Side{Short, Long}
	}
	c := &problem.Choices{Ranges: problem.Ranges{Per: len(sides)}}
	c.Allowed, c.Sides = slices.Repeat([]problem.Mask{problem.Out}, p.N()), make([]problem.Interval, 1)
	for i, size := range sizes {
		for slot, side := range sides {
			s.asset, s.scale = append(s.asset, i), append(s.scale, side.sign())
			least, most := p.MinWeight[i], min(p.MaxWeight[i], size, p.Sum().Max+p.MaxShort)
			if side == Short {
				least, most = shortLeast[i], min(shortMost[i], size, p.MaxShort)
			}
			if most > 0 && least <= most*(1+budgetSlack) {
				c.Allowed[i] |= problem.Only(slot)
			}
			ends := []float64{side.sign() * least, side.sign() * max(least, most)}
			c.Lower, c.Upper = append(c.Lower, slices.Min(ends)), append(c.Upper, slices.Max(ends))
		}
	}
	holdings := problem.Affine{Fixed: slices.Repeat([]float64{1}, len(c.Lower))}
	c.Tallies = []problem.Tally{{Affine: holdings, Origin: tallyOf(certificate.HoldingsRow)}}
	s.Problem = problem.Problem{Q: q, Budget: 1}.WithChoices(c).WithHoldings(p.leastHeld(), p.mostHeld())
	return s
}

// compile sets the problem of the steps, for the portfolios with Σ|x| ≤ gross whose weights are within their sizes.
func (in *instance) compile(gross float64, sizes []float64) {
	p, ones := in.stated, slices.Repeat([]float64{1}, in.N())
	s := p.newSigned(in.Q, sizes)
	mean, offset := p.grossReturn()
	s.Shift, s.Return = in.Shift, s.LinearReturn(certificate.ReturnRow, mean, offset)
	shorts, earned := s.each(Short, slices.Repeat([]float64{-1}, in.N())), s.each("", mean)
	floats.AddScaled(earned, -p.BorrowCost, shorts)

	linear, constant := p.affineTerms(in.Q)
	cost := problem.Affine{Slope: s.each("", linear), Fixed: s.each("", p.FixedCost), Constant: constant}
	cost.Add(-p.Goal.slope(), &problem.Affine{Slope: earned, Constant: offset})
	if cost.Fixed != nil || cost.Constant != 0 || floats.Norm(cost.Slope, 1) > 0 {
		s.Choices.Cost = cost
	}

	if p.FullyInvested() {
		s.Problem = s.WithReturnAbove(p.RequiredReturn())
	} else {
		s.Gross = gross
		s.Budget = min(gross, s.typicalGross(p))
		s.addRow(certificate.ReturnRow, earned, Range{p.RequiredReturn() - offset, math.Inf(1)})
		s.addRow(p.firstGeneralRow(), s.each("", ones), p.Sum())
		s.addRow(p.firstGeneralRow()+1, shorts, Range{math.Inf(-1), cmp.Or(p.MaxShort, math.Inf(1))})
	}
	var equations []problem.Equation
	if sum := p.Sum(); sum.Min == sum.Max {
		equations = append(equations, problem.Equation{Coef: ones, Side: sum.Min, Source: p.firstGeneralRow()})
	}
	for k, l := range p.Limits {
		source := certificate.FirstLimitRow + k
		s.addRow(source, s.each("", l.Coefficients), l.sides())
		if l.Min == l.Max {
			equations = append(equations, problem.Equation{Coef: l.Coefficients, Side: l.Min, Source: source})
		}
	}
	equations = problem.Orthonormal(equations)
	if count := min(len(equations), in.N()-1); count > 1 || count == 1 && !p.FullyInvested() {
		s.Equations = equations[:count]
	}
	for k, count := range p.Counts {
		low, high := count.Sides()
		s.Problem = s.WithTally(s.held(p, k), problem.Interval{Min: low, Max: high})
	}
	in.Problem, in.scale = s.Problem, s.Scale()
}

// addRow adds a linear constraint, given by range. Free weights take it as a tally whose typical value is 1.
func (s *signed) addRow(source int, slope []float64, sides Range) {
	if s.Gross == 0 {
		s.Problem = s.WithRow(source, slope, problem.Interval(sides))
		return
	}
	size := floats.Norm(slope, math.Inf(1))
	scale, reach := 1/cmp.Or(size*s.Budget, 1), size*s.Gross
	// Leave out the sides that Σ|x| ≤ Gross keeps far away.
	if sides.Min < -2*reach || reach == 0 && sides.Min == 0 {
		sides.Min = math.Inf(-1)
	}
	if sides.Max > 2*reach || reach == 0 && sides.Max == 0 {
		sides.Max = math.Inf(1)
	}
	t := problem.Tally{Origin: problem.Origin{Source: source, Scale: scale}}
	t.Slope = floats.ScaleTo(make([]float64, len(slope)), scale, slope)
	s.Problem = s.WithTally(t, problem.Interval{Min: scale * sides.Min, Max: scale * sides.Max})
}

// typicalGross returns the size of the weights that the constraints or the costs call for, to set units by.
func (s signed) typicalGross(p *Problem) float64 {
	distance := func(sides Range) float64 { return math.Abs(problem.Interval(sides).Excess(0)) }
	size := distance(p.Sum())
	leastReturn := Limit{Coefficients: p.Mean, Min: p.RequiredReturn(), Max: largest}
	for _, l := range append(slices.Clip(p.Limits), leastReturn) {
		if norm := floats.Norm(l.Coefficients, math.Inf(1)); norm > 0 {
			size = max(size, distance(l.sides())/norm)
		}
	}
	risks := s.Risks()
	for r, slope := range s.Choices.Cost.Slope {
		i := s.asset[r]
		lowest := -slope / (2 * risks[i] * risks[i])
		size = max(size, math.Abs(min(s.Upper[i], max(s.Lower[i], lowest))))
	}
	return cmp.Or(max(size, slices.Min(p.MinWeight)), s.Gross/float64(s.MaxCount))
}

// riseMargin is the factor between the rise of the objective that limits the weights, and that of a known portfolio.
const riseMargin = 4

// limitWeights compiles the problem within limits that hold an optimum. Where the constraints give only loose
// ones, it takes those at which the function F of gross.go has risen well above a known portfolio and above
// F(0). As F(x) − F(x̂) = (x − x̂)ᵀQ(x − x̂), a rise ρ keeps xᵢ within √(ρ·(Q⁻¹)ᵢᵢ) of x̂ᵢ.
func (in *instance) limitWeights() {
	p, n, gross := in.stated, in.N(), in.full.gross
	sizes, outside := slices.Repeat([]float64{gross}, n), in.full.outside
	in.beyond = largest / 2
	if outside != nil {
		inverse := in.definite.InverseDiagonal()
		radius := gross/math.Sqrt(float64(p.mostHeld())) - floats.Norm(outside.Centre, 2)
		toZero := in.Q.Value(problem.Indices(n), outside.Centre)
		rise := riseMargin * max(outside.Eigenvalue*radius*radius, toZero)
		for i, centre := range outside.Centre {
			sizes[i] = math.Abs(centre) + math.Sqrt(rise*inverse[i])
		}
		gross = min(p.impliedGross(), floats.Sum(slices.Sorted(slices.Values(sizes))[n-p.mostHeld():]))
		in.beyond = rise - toZero
	}
	in.compile(gross, sizes)
	in.beyond += in.Choices.Cost.Constant
}
