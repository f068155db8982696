package fwpr

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/fwpr/internal/search"
)

// claimMargin is the share by which a claim is weaker than what our checker proves, so that one which
// rounds differently confirms it too.
const claimMargin = 1e-12

// entryRoundings, and benchmarkRoundings for each asset, are those in an entry of Q relative to benchmark weights.
const entryRoundings, benchmarkRoundings = 16, 4

// certificateFormat returns what a search needs to write its proof.
func (in *instance) certificateFormat() *search.Format {
	p := in.stated
	f := &search.Format{
		RangeNames: rangeNames(in.full.Choices.Per),
		FirstCut:   p.firstGeneralRow(),
	}
	if p.hasSlack() {
		f.FirstCut += 2
	}
	if b := p.BenchmarkWeights; p.foldsBenchmark() {
		// The terms of an entry are at most (σᵢ + σᵀb)·(σⱼ + σᵀb).
		for i, row := range p.Covariance {
			f.Rounding = append(f.Rounding, math.Sqrt(math.Abs(row[i])))
		}
		floats.AddConst(floats.Dot(f.Rounding, b), f.Rounding)
		floats.Scale(math.Sqrt(entryRoundings+benchmarkRoundings*float64(len(b))), f.Rounding)
	}
	if model := p.Factors; model != nil {
		// The terms of an entry are at most the product of two such risks.
		risks, share := model.risks(), model.rounding()/problem.Roundoff
		for i, row := range model.Exposures {
			risk := math.Sqrt(model.SpecificVariance[i])
			for j, exposure := range row {
				risk += math.Abs(exposure) * risks[j]
			}
			f.Rounding = append(f.Rounding, math.Sqrt(share)*risk)
		}
		f.Rounding = in.full.each("", f.Rounding)
		floats.Scale(in.full.unit, f.Rounding)
	}
	return f
}

// certify returns a search's certificate without its portfolio, and weakens the state to what the
// checker proves from it.
func (in *instance) certify(ctx context.Context, state *search.State) *certificate.Certificate {
	ctx = context.WithoutCancel(ctx) // a search that was stopped gives a proof too
	c := &certificate.Certificate{Version: certificate.Version, Fingerprint: in.stamp.Fingerprint, Parts: state.Parts}
	if !in.stated.FullyInvested() {
		c.Gross, c.Unit, c.Outside = in.full.gross, in.full.unit, in.full.outside
	}
	if f := in.stated.Factors; f != nil && len(f.Covariance) > 0 {
		c.FactorShift = f.risks()
		floats.Mul(c.FactorShift, c.FactorShift)
		floats.Scale(f.rounding(), c.FactorShift)
	}
	sign := in.sense()
	claimed := *c
	if in.stated.Goal.MaxSharpe && !state.Infeasible { // only a claim of a bound lets a checker leave out x = 0
		claimed.Bound = AtMost(math.Inf(1))
	}
	checked, err := certificate.Check(ctx, in.stated.Statement(), &claimed)
	if err != nil { // no search has run, or rounding has left a decomposition unproved
		c.Parts, checked = []certificate.Part{{}}, certificate.Result{Bound: math.Inf(-int(sign))}
	}
	state.Infeasible = checked.Infeasible && state.X == nil
	c.Infeasible = state.Infeasible
	if c.Infeasible {
		return c
	}
	// The portfolio meets the rows only to rounding, and the checker may prove more than its value.
	bound := min(sign*checked.Bound, sign*state.Bound)
	state.Bound = sign * bound
	if !math.IsInf(bound, 0) {
		state.Bound = sign * (bound - claimMargin*math.Abs(bound))
		c.Bound = new(float64)
		*c.Bound = state.Bound
	}
	return c
}

// sense is 1 if the goal is minimised, and −1 if it is maximised.
func (in *instance) sense() float64 {
	if in.stated.Goal.Name() != "" {
		return -1
	}
	return 1
}
