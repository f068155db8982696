package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/search"
)

// This file finds the gross weight G = Σ|x| within which an optimum lies. Where the constraints give none, or a
// loose one, the objective does. Let F be the objective without its fixed costs and the costs of trading and
// borrowing, x̂ its minimiser, and λ the least eigenvalue of Q. Then F(x) ≥ F(x̂) + λ‖x − x̂‖², so a portfolio that
// beats one of value v lies within √((v − F(x̂))/λ) of x̂. With K holdings, Σ|x| is at most √K·‖x‖.

const (
	// A gross weight is loose from looseGross times the size of the problem's own numbers on. The first
	// portfolio is sought within that, and then within grossGrowth times as much, up to grossTries times.
	looseGross, grossGrowth, grossTries = 4, 16, 5
	// definiteShare is the least eigenvalue of the correlations that bounds the weights.
	definiteShare = 1e-10
	// grossMargin is the room that λ, the distance and a sum of sizes leave for a checker's rounding.
	grossMargin = 0.02
)

// impliedGross returns a value that the constraints keep Σ|x| within. It may be +Inf.
func (p *Problem) impliedGross() float64 {
	sum := p.Sum()
	if !p.hasSlack() {
		return sum.Max
	}
	greatest := slices.Clone(p.MaxWeight)
	_, short := p.shortSizes()
	for i, u := range short {
		greatest[i] = max(greatest[i], u)
	}
	slices.Sort(greatest)
	long := floats.Sum(p.MaxWeight)
	bySizes := min(floats.Sum(greatest[p.N()-p.mostHeld():]), 2*long-sum.Min, long+p.MaxShort)
	bySums := sum.Max + 2*p.MaxShort
	if bySums-sum.Max < 2*p.MaxShort || bySums-2*p.MaxShort < sum.Max { // the sum was rounded down
		bySums = math.Nextafter(bySums, math.Inf(1))
	}
	gross := min(bySums, bySizes+grossMargin*(math.Abs(bySizes)+floats.Sum(finiteSizes(sum.Min))))
	if gross <= 0 { // at most x = 0 is left
		return 1
	}
	return gross
}

// finiteSizes returns the sizes of those values that are finite.
func finiteSizes(values ...float64) (sizes []float64) {
	for _, v := range values {
		if !math.IsInf(v, 0) {
			sizes = append(sizes, math.Abs(v))
		}
	}
	return sizes
}

// mostHeld returns K, or n if there is no such limit.
func (p *Problem) mostHeld() int { return min(p.N(), cmp.Or(p.MaxAssets, p.N())) }

// ownSize returns the size of the weights that the budget and the thresholds call for.
func (p *Problem) ownSize() float64 {
	sum := p.Sum()
	return cmp.Or(floats.Max(append(finiteSizes(sum.Min, sum.Max), floats.Max(p.MinWeight))), 1)
}

// standardise sets the standard form, within a gross weight that holds an optimum.
func (in *instance) standardise(ctx context.Context) error {
	p := in.stated
	implied := p.impliedGross()
	size := p.ownSize()
	var outside *certificate.Outside
	gross := implied
	var err error
	if implied > looseGross*size && !in.unchecked {
		gross, outside, err = in.provedGross(ctx, size, implied)
	}
	switch {
	case gross < implied:
	case !math.IsInf(implied, 1):
		gross, outside = implied, nil
	case ctx.Err() != nil:
		gross, in.unchecked = size, true
	default:
		return fmt.Errorf("the weights have no limit, and %w: give a greatest weight (max_weight), "+
			"or a budget and a greatest total of short positions (max_short)", err)
	}
	in.full = in.standardForm(gross)
	in.full.outside = outside
	return nil
}

// provedGross returns a gross weight beyond which no portfolio is optimal, with its proof. It returns +Inf and
// the reason if it finds none. It seeks a first portfolio from the given size up to the implied gross weight.
func (in *instance) provedGross(ctx context.Context, size, implied float64) (float64, *certificate.Outside, error) {
	p, none := in.stated, math.Inf(1)
	if p.Goal.MaxSharpe {
		return none, nil, errors.New("the best Sharpe ratio may need ever larger ones")
	}
	definite, ok := model.NewDefinite(ctx, in.Q, definiteShare, p.checkDense() == nil)
	if !ok {
		return none, nil, errors.New("the matrix Q is singular or nearly so, which may leave the problem unbounded")
	}
	lambda := (1 - grossMargin) * definite.Least
	in.definite = definite
	linear, constant := p.affineTerms(in.Q)
	if slope := p.Goal.slope(); slope > 0 {
		mean, offset := p.grossReturn()
		floats.AddScaled(linear, -slope, mean)
		constant -= slope * offset
	}
	centre := floats.ScaleTo(make([]float64, p.N()), -0.5, linear)
	definite.Solve(centre)
	least := constant + floats.Dot(linear, centre)/2

	known := p.Goal.MaxVolatility * p.Goal.MaxVolatility
	trial, found := looseGross*max(size, floats.Norm(centre, 2), floats.Norm(p.Trading.Current, 1)), known > 0
	for try := 0; try < grossTries && !found && trial < grossGrowth*implied; try++ {
		known, found = search.FirstValue(ctx, in.standardForm(min(trial, implied)).Problem)
		trial *= grossGrowth
	}
	if !found {
		return none, nil, errors.New("no portfolio was found, so the problem may be infeasible")
	}
	rise := max(0, known-least) + leastGap*(math.Abs(known)+math.Abs(constant)+math.Abs(least))
	distance := floats.Norm(centre, 2) + math.Sqrt(rise/lambda)
	gross := (1 + grossMargin) * math.Sqrt(float64(p.mostHeld())) * distance
	return cmp.Or(gross, size), &certificate.Outside{Eigenvalue: lambda, Centre: centre}, nil
}
