package fwpr

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
)

// This file restates a problem: for a checker, and relative to its benchmark.

// Statement returns the problem as [certificate.Check] and [certificate.Evaluate] take it. It copies no
// matrix, and computes nothing.
func (p *Problem) Statement() *certificate.Problem {
	p = p.WithDefaults()
	s := &certificate.Problem{
		Covariance: p.Covariance, Mean: p.Mean, MinWeight: p.MinWeight, MaxWeight: p.MaxWeight,
		MinReturn: p.RequiredReturn(), MinAssets: p.MinAssets, MaxAssets: p.MaxAssets,
		MinTrade: p.Trading.MinTrade, TradeCost: p.Trading.Cost, TradeFee: p.Trading.Fee,
		RiskAversion: p.Goal.RiskAversion, MaxVolatility: p.Goal.MaxVolatility,
		MaxSharpe: p.Goal.MaxSharpe, RiskFree: p.Goal.RiskFree,
		Linear: p.Linear, FixedCost: p.FixedCost, Constant: p.Constant, Budget: (*certificate.Budget)(p.Budget),
		MaxShort: p.MaxShort, BorrowCost: p.BorrowCost, CashReturn: p.CashReturn,
	}
	if f := p.Factors; f != nil {
		s.Factors = &certificate.Factors{Exposures: f.Exposures, Covariance: f.Covariance, Specific: f.SpecificVariance}
	}
	s.MinShortWeight, s.MaxShortWeight = p.shortSizes()
	s.MaxTurnover, s.MaxTrades = p.Trading.limits()
	if len(p.Trading.Current) > 0 {
		s.Current = p.Trading.Current
	}
	if len(p.BenchmarkWeights) > 0 {
		s.BenchmarkWeights = p.BenchmarkWeights
	}
	for _, l := range p.Limits {
		s.Limits = append(s.Limits, certificate.Limit{Coefficients: l.Coefficients, Min: l.Min, Max: l.Max})
	}
	for _, c := range p.Counts {
		s.Counts = append(s.Counts, certificate.Count{
			Assets: c.Assets, Min: float64(c.Min), Max: float64(c.Max), Side: int(c.Side.sign()),
		})
	}
	return s
}

// Excess returns p, or with benchmark weights b a shallow copy without them, whose Q and μ are those of
// x − b. That is the Q which a decomposition splits. As x − b = (I − b1ᵀ)x, they are (I − 1bᵀ)Q(I − b1ᵀ) and
// μ − μᵀb. A problem that is malformed, is not fully invested or has a factor model is returned as it is.
func (p *Problem) Excess() *Problem {
	n, b := p.N(), p.BenchmarkWeights
	p = p.WithDefaults()
	misfit := func(row []float64) bool { return len(row) != n }
	if !p.foldsBenchmark() || misfit(b) || misfit(p.Mean) || slices.ContainsFunc(p.Covariance, misfit) {
		return p
	}
	q, image := p.Covariance.symmetric(), make([]float64, n)
	q.MulVec(image, b)
	c, variance := *p, floats.Dot(image, b)
	c.BenchmarkWeights, c.Covariance, c.Mean = nil, NewMatrix(n), slices.Clone(p.Mean)
	floats.AddConst(-floats.Dot(p.Mean, b), c.Mean)
	for i, row := range c.Covariance {
		for j := range row {
			row[j] = q.At(i, j) - (image[i] + image[j]) + variance
		}
	}
	return &c
}

// foldsBenchmark reports whether there are benchmark weights that go into Q. In a factor model that would hide d, so
// they are a linear term there, as they are where Σx may differ from 1.
func (p *Problem) foldsBenchmark() bool {
	return len(p.BenchmarkWeights) > 0 && p.FullyInvested() && p.Factors == nil
}

// Bounded returns the problem whose optimum φ, Frank-Wolfe and the best bounds are compared with. That is a shallow
// copy of p, which asks for the least variance in place of a goal other than the most utility.
func (p *Problem) Bounded() *Problem {
	c := *p
	c.Goal = Goal{RiskAversion: p.Goal.RiskAversion}
	return &c
}

// Objective says in words what those bounds are on. For the most utility it is −2/γ times the utility.
func (p *Problem) Objective() string {
	switch {
	case p.HasCosts():
		return "the objective"
	case p.Goal.Name() == MostUtility:
		return "the variance less 2/γ times the return"
	}
	return "the variance"
}

// Relaxes says what those bounds leave out of the problem, or is empty. They hold for every portfolio all the
// same. Only Solve and Round take all of a problem.
func (p *Problem) Relaxes() string {
	trading := p.Trading
	if math.IsInf(p.RequiredReturn(), -1) && p.Goal.Name() != MostUtility { // costs then bind nothing
		trading.Cost, trading.Fee = 0, 0
	}
	left := trading.conditions()
	if p.Goal != p.Bounded().Goal {
		left = append(left, "the goal of "+p.Goal.String())
	}
	if left == nil {
		return ""
	}
	return fmt.Sprintf("this bound is on %s, and leaves out: %s", p.Objective(), strings.Join(left, "; "))
}
