package fwpr

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file compiles a problem to the standard form that a search takes, and that docs/certificates.md defines.
// Its variables are nonnegative and have a fixed sum: the long leg of each weight, any short legs, and a
// slack. A fully invested problem is its own standard form. Each constraint's Source is its row in a certificate.

// legs ties a compiled problem's variables or ranges to the assets. The leg j belongs to asset[j], and is long or
// short as scale[j] is positive or negative. It is 0 for a slack.
type legs struct {
	asset []int
	scale []float64
}

// each returns the value of each leg's asset for the legs on a side, and 0 for the others. No values give nil.
func (l legs) each(side Side, values []float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	on := problem.Pick(values, l.asset)
	for j, scale := range l.scale {
		if scale == 0 || scale*side.sign() < 0 {
			on[j] = 0
		}
	}
	return on
}

// held returns the tally of the count k.
func (l legs) held(p *Problem, k int) problem.Tally {
	members := make([]float64, p.N())
	for _, i := range p.Counts[k].Assets {
		members[i] = 1
	}
	held := problem.Affine{Fixed: l.each(p.Counts[k].Side, members)}
	return problem.Tally{Affine: held, Origin: tallyOf(certificate.FirstLimitRow + len(p.Limits) + k)}
}

// standard is a problem in standard form.
type standard struct {
	*problem.Problem
	// The variables sum to gross/unit. Each adds its value times its scale, ±unit or 0, to its asset's weight.
	legs
	gross, unit float64
	// outside is set if the constraints alone allow a greater gross weight.
	outside *certificate.Outside
}

// hasSlack reports whether Σ|x| can vary.
func (p *Problem) hasSlack() bool {
	sum := p.Sum()
	return p.MaxShort > 0 || sum.Min < sum.Max || sum.Max <= 0
}

// coefficients returns a linear function of the weights as one of the variables.
func (s *standard) coefficients(a []float64) []float64 {
	on := problem.Pick(a, s.asset)
	floats.Mul(on, s.scale)
	return on
}

// weights returns the weights at a point of the standard form, or nil for nil.
func (s *standard) weights(z []float64) []float64 {
	if z == nil {
		return nil
	}
	x := make([]float64, slices.Max(s.asset)+1)
	for j, value := range z {
		x[s.asset[j]] += s.scale[j] * value
	}
	return x
}

// variables returns the point of the standard form at some weights, with 0 for the slack.
func (s *standard) variables(x []float64) []float64 {
	z := s.coefficients(x)
	for j, v := range z {
		z[j] = max(0, v/(s.unit*s.unit))
	}
	return z
}

// affineTerms returns the objective's linear term and constant. They hold any benchmark weights b, as −2Qb
// and bᵀQb, unless q is relative to those already.
func (p *Problem) affineTerms(q problem.Quadratic) (linear []float64, constant float64) {
	linear = make([]float64, p.N())
	if b := p.BenchmarkWeights; len(b) > 0 && !p.foldsBenchmark() {
		q.AddProduct(linear, problem.Indices(len(b)), b)
		constant = floats.Dot(linear, b)
		floats.Scale(-2, linear)
	}
	if len(p.Linear) > 0 {
		floats.Add(linear, p.Linear)
	}
	return linear, constant + p.Constant
}

// grossReturn returns the return before the costs of trading and borrowing, as mean·x + offset.
func (p *Problem) grossReturn() (mean []float64, offset float64) {
	mean, benchmark := slices.Clone(p.Mean), Limit{Coefficients: p.Mean}.Value(p.BenchmarkWeights)
	if p.FullyInvested() {
		floats.AddConst(-benchmark, mean)
		return mean, 0
	}
	floats.AddConst(-p.CashReturn, mean)
	return mean, p.CashReturn - benchmark
}

// standardForm returns that of the portfolios with Σ|x| ≤ gross.
func (in *instance) standardForm(gross float64) *standard {
	p := in.stated
	s := &standard{gross: gross, unit: math.Exp2(math.Ceil(math.Log2(gross)))}
	s.Problem = s.addVariables(p, in.Q)
	s.Shift = s.unit * s.unit * in.Shift
	if p.hasSlack() { // an asset's two legs, and the slack, make Q singular
		s.Shift = 2*s.Shift + termRounding*s.Scale()
	}
	s.addObjective(p, in.Q)
	s.addConstraints(p)
	if !p.Trading.IsZero() {
		s.addTrading(p.Trading)
	}
	return s
}

// objectiveFloor returns a bound on the objective that needs no solve: 0, less Q's rounding and what the further terms
// can take off. If Q is unchecked its least entry stands in, since zᵀQz is B² times a mean of the entries.
func (in *instance) objectiveFloor() float64 {
	s, p := in.full, in.stated
	floor := 0 - s.ShiftCost(s.Shift)
	switch {
	case in.unchecked && (!p.FullyInvested() || p.Factors != nil):
		return -largest
	case in.unchecked:
		floor = min(0, floats.Min(s.Q.Dense().Data))
	}
	return floor + p.Constant - s.gross*floats.Norm(p.Linear, math.Inf(1))
}

// addVariables returns the problem of Q and the variables' ranges.
func (s *standard) addVariables(p *Problem, q problem.Quadratic) *problem.Problem {
	var lower, upper []float64
	add := func(asset int, sign, least, most float64) {
		most = min(most, s.gross)
		if least > most {
			least, most = 0, 0
		}
		s.asset, s.scale = append(s.asset, asset), append(s.scale, sign*s.unit)
		lower, upper = append(lower, least/s.unit), append(upper, most/s.unit)
	}
	for i, l := range p.MinWeight {
		add(i, 1, l, p.MaxWeight[i])
	}
	least, most := p.shortSizes()
	for i, l := range least {
		add(i, -1, l, most[i])
	}
	if p.hasSlack() {
		add(0, 0, 0, s.gross)
	}
	if factors, factored := q.(*problem.Factored); factored {
		q = factors.Mapped(s.asset, s.scale)
	} else if p.hasSlack() || s.unit != 1 {
		lifted := dense.New(len(s.asset), len(s.asset))
		for j, i := range s.asset {
			floats.ScaleTo(lifted.Row(j), s.scale[j], s.coefficients(q.Column(i)))
		}
		q = problem.Stored(lifted)
	}
	c := problem.New(q, lower, upper)
	c.Budget, c.Choices.Tallies[problem.Holdings].Origin = s.gross/s.unit, tallyOf(certificate.HoldingsRow)
	n := p.N() + len(least) // without the slack
	fewest, mostHeld := p.leastHeld(), min(n, cmp.Or(p.MaxAssets, n))
	if p.hasSlack() { // it is always held, and counts as a holding
		c.Owners, c.Typical = append(slices.Clone(s.asset[:n]), problem.Slack), p.ownSize()/s.unit
		c.Choices.Allowed[n], fewest, mostHeld = problem.Only(0), fewest+1, mostHeld+1
	}
	return c.WithHoldings(fewest, mostHeld)
}

// leastHeld returns the fewest holdings, or 0 if the budget implies that many.
func (p *Problem) leastHeld() int {
	if p.MinAssets == 1 && problem.Interval(p.Sum()).Excess(0) != 0 {
		return 0
	}
	return p.MinAssets
}

func (s *standard) addObjective(p *Problem, q problem.Quadratic) {
	if linear, constant := p.affineTerms(q); constant != 0 || floats.Norm(linear, 1) > 0 {
		s.Choices.Cost = problem.Affine{Slope: s.coefficients(linear), Constant: constant}
	}
	s.Choices.Cost.Fixed = s.each("", p.FixedCost)
	mean, offset := p.grossReturn()
	mean = s.coefficients(mean)
	floats.AddScaled(mean, -p.BorrowCost, s.shorts())
	s.Return = s.LinearReturn(certificate.ReturnRow, mean, offset)
	s.Return.Required, s.Goal = p.RequiredReturn(), p.Goal.compile()
}

// shorts returns the coefficients of Σ max(0, −x).
func (s *standard) shorts() []float64 {
	return s.each(Short, slices.Repeat([]float64{s.unit}, len(s.asset)))
}

// firstGeneralRow returns the row of the budget in a certificate. That of the short positions follows it.
func (p *Problem) firstGeneralRow() int {
	return certificate.FirstLimitRow + len(p.Limits) + len(p.Counts)
}

func (s *standard) addConstraints(p *Problem) {
	for k, l := range p.Limits {
		s.Problem = s.WithRow(certificate.FirstLimitRow+k, s.coefficients(l.Coefficients), problem.Interval(l.sides()))
	}
	if sum := p.Sum(); p.hasSlack() {
		s.Problem = s.WithRow(p.firstGeneralRow(), s.scale, problem.Interval(sum))
		// The short positions are half of Σ|x| − Σx.
		if s.gross > (sum.Min+2*p.MaxShort)+termRounding*s.gross {
			sides := problem.Interval{Min: math.Inf(-1), Max: p.MaxShort}
			s.Problem = s.WithRow(p.firstGeneralRow()+1, s.shorts(), sides)
		}
	}
	for k, count := range p.Counts {
		s.Problem = s.WithTally(s.held(p, k), problem.Interval{Min: float64(count.Min), Max: float64(count.Max)})
	}
}

// tallyOf returns the origin of a tally that is a certificate's row as it stands.
func tallyOf(row int) problem.Origin { return problem.Origin{Source: row, Scale: 1} }

func (g Goal) compile() problem.Goal {
	kinds := map[GoalName]problem.GoalKind{
		MostUtility: problem.MostUtility, MostReturn: problem.MostReturn, BestSharpe: problem.BestRatio,
	}
	return problem.Goal{
		Kind: kinds[g.Name()], RiskAversion: g.RiskAversion, RiskFree: g.RiskFree,
		MaxVariance: g.MaxVolatility * g.MaxVolatility,
	}
}

// slope returns 2/γ for a utility, which is −γ/2 times the variance less slope times the return. It is 0 for
// the other goals.
func (g Goal) slope() float64 {
	if g.RiskAversion == 0 {
		return 0
	}
	return 2 / g.RiskAversion
}
