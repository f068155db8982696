package certificate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// Result is what a certificate proves.
type Result struct {
	// Bound is on the goal: from below for least variance, from above for the others. It may be infinite.
	Bound      float64
	Infeasible bool       // there is no portfolio
	Portfolio  *Portfolio // nil if the certificate has no X
	Leaves     [][]Leaf   // by part, in the order of the steps
	// IfHeld[i] and IfOut[i] are as Bound, over the portfolios that hold and do not hold asset i.
	// Where there is none, a bound is +∞ for least variance and −∞ for the other goals.
	IfHeld, IfOut []float64
}

// Leaf is a step that ends its node.
type Leaf struct {
	Step   int
	Bound  float64 // on the variance less the part's slope times the return
	Assets int     // how many assets can still be held
}

// Check verifies c against p. A malformed step, a P that is not proved positive semidefinite,
// or a claim stronger than what is proved is an error that names the cause and the place.
// The violations of c.X are reported, and are not an error.
func Check(ctx context.Context, p *Problem, c *Certificate) (Result, error) {
	if p == nil || c == nil {
		return Result{}, errors.New("a check needs a problem and a certificate")
	}
	limit := maxAssets
	if p.MaxShort > 0 {
		limit /= 2
	}
	if len(p.Mean) > limit && p.Factors == nil {
		return Result{}, fmt.Errorf("problem: it has %d assets, and the checker takes at most %d "+
			"unless the covariance is a factor model", len(p.Mean), limit)
	}
	if err := p.validate(); err != nil {
		return Result{}, fmt.Errorf("problem: %w", err)
	}
	if err := c.validate(p); err != nil {
		return Result{}, err
	}
	scaled := p
	if len(c.Scales) > 0 {
		scaled = p.Scaled(c.Scales)
		if scaled.validate() != nil {
			return Result{}, errors.New("the scales are so extreme that they would round the problem's numbers")
		}
	}
	m := newModel(scaled, cmp.Or(c.Gross, 1), cmp.Or(c.Unit, 1))
	m.setReturns()
	if p.Factors != nil {
		if err := m.setShift(ctx, c.FactorShift); err != nil {
			return Result{}, fmt.Errorf("the factors' covariance plus factor_shift: %w", err)
		}
	}
	if err := m.setObjective(ctx, c.Parts); err != nil {
		return Result{}, err
	}
	outside, err := m.outsideBound(ctx, c.Outside)
	if err != nil {
		return Result{}, err
	}
	r := Result{Bound: outside, IfHeld: m.forAll(outside), IfOut: m.forAll(outside)}
	if c.Bound != nil && !c.Infeasible && m.skipsEmptyPortfolio() {
		m.rows[HoldingsRow].sides.lo, r.Bound = 1, min(outside, 0)
		r.IfOut = m.forAll(r.Bound)
	}
	for k := range c.Parts {
		if err := m.addPart(ctx, c.Parts[k:], &r); err != nil {
			return Result{}, fmt.Errorf("part %d: %w", k, err)
		}
	}
	r.Infeasible = r.Bound == inf
	sign := 1.0
	if !p.leastVariance() {
		sign, r.Bound = -1, 0-r.Bound
		for i := range m.n {
			r.IfHeld[i], r.IfOut[i] = 0-r.IfHeld[i], 0-r.IfOut[i]
		}
	}
	switch {
	case outside == -inf && (c.Infeasible || c.Bound != nil && finite(*c.Bound)):
		return Result{}, fmt.Errorf("the proof covers only the portfolios with Σ|x| ≤ %v, "+
			"and the problem allows larger ones", m.gross)
	case c.Infeasible && !r.Infeasible:
		return Result{}, fmt.Errorf("the claim is that there is no portfolio, but only the bound %v is proved", r.Bound)
	case c.Bound != nil && !(sign**c.Bound <= sign*r.Bound):
		return Result{}, fmt.Errorf("the claim is the bound %v, but only %v is proved", *c.Bound, r.Bound)
	case len(c.X) > 0:
		r.Portfolio = p.evaluate(c.X)
	}
	return r, ctx.Err()
}

// addPart checks the first of some parts, and lowers the bounds in r to its goalBound.
func (m *model) addPart(ctx context.Context, parts []Part, r *Result) error {
	w, err := m.newWalk(ctx, &parts[0])
	if err != nil {
		return err
	}
	served := m.returns.meet(w.rows[ReturnRow].sides)
	if len(parts) > 1 {
		served.hi = min(served.hi, parts[1].minReturn())
	}
	bound := func(beta float64) float64 { return m.goalBound(beta, parts[0].Slope, served, m.largest) }
	leaves, err := w.run(ctx)
	r.Leaves, r.Bound = append(r.Leaves, leaves), min(r.Bound, bound(w.beta))
	for i := range m.n {
		r.IfHeld[i] = min(r.IfHeld[i], bound(w.ifHeld[i]))
		r.IfOut[i] = min(r.IfOut[i], bound(w.ifOut[i]))
	}
	return err
}
