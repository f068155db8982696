package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Relax is model.Relax for a diagonal alone, by the active-set method. It is
// quicker on many assets, and less accurate where the limit on holdings binds.
func Relax(ctx context.Context, d *problem.Problem, residual problem.Form, diagonal []float64) model.Relaxed {
	p := asItStands(d)
	s := split{residual, admm.Multipliers{Diagonal: slices.Clone(diagonal)}}
	return p.relaxRoot(ctx, p.newReformulation(problem.Indices(d.N()), d, s))
}

// RelaxFactors is model.Relax for all the specific variances of a factor model, and nonnegative weights. It is far
// quicker, but its Error is only how far x and y miss the constraints, and the caller must check the bound's gap.
func RelaxFactors(ctx context.Context, d *problem.Problem, q *problem.Factored) model.Relaxed {
	p := asItStands(d)
	return p.relaxRoot(ctx, p.specific(problem.Indices(d.N()), d, q))
}

// relaxRoot solves a reformulation's relaxation with no asset fixed.
func (p *subproblem) relaxRoot(ctx context.Context, f *reformulation) model.Relaxed {
	root, r := p.newRoot(f), relaxer{subproblem: p, wantsPoint: true}
	bound := r.relax(ctx, &root, math.Inf(1), 0)
	relaxed := model.Relaxed{
		Outcome: model.Outcome{Status: conic.Interrupted, Error: 1},
		Bound:   p.unit * min(bound.value, p.ceiling()), X: r.x, Y: r.guide(len(r.x)).y,
	}
	if f.factored() {
		values := make([]float64, len(r.Tallies))
		r.tally(values)
		relaxed.Error = math.Abs(floats.Sum(r.x) - r.budget)
		for _, row := range r.rows {
			relaxed.Error += row.Violation(floats.Dot(r.x, row.Coef))
		}
		for k, value := range values {
			relaxed.Error += math.Abs(r.Sides[k].Excess(value)) / max(1, value)
		}
		relaxed.Costs = p.Choices.Cost.Constant
		for _, i := range r.live {
			relaxed.Costs += r.lottery(i).Mean(&p.Choices.Cost, i)
		}
	}
	return relaxed
}

// relaxer solves a node's relaxation. It ascends the dual function of the tallies' prices, with one
// active-set solve for each trial.
type relaxer struct {
	activeSet
	subproblem *subproblem
	ascent     model.Ascent
	// lagrangian is the bound at the last trial.
	lagrangian lagrangian
	// wantsPoint says that x and y are results too, beside the bound.
	wantsPoint bool

	// These belong to the solve in hand.
	ctx          context.Context //nolint:containedctx // The ascent calls back without one.
	cutoff, size float64
	best         bound
}

const (
	// firstPriceStep is the first estimate of the price that moves a count by one.
	firstPriceStep = 1e-2
	// tallyTolerance is the error in a tally that ends the ascent.
	tallyTolerance = 1e-7
	// relevantGain is the most gain that matters, as a share of the objective's size.
	relevantGain = 1e-2
	// factoredShare of that matters on factors, where there are many holdings, and one branch closes little of the gap.
	factoredShare = 0.1
	// suspectMove is the move of the multipliers from their centre at which the rows may be infeasible.
	suspectMove = 2
)

// relax returns the best bound that it finds for a node, and stops early at the cutoff. The objective's
// size counts as no less than the given one. The relaxer is left at the last point tried.
func (r *relaxer) relax(ctx context.Context, n *node, cutoff, size float64) bound {
	r.load(n.reformulation, n.Region, n.start.multipliers)
	r.prices.At = append(r.prices.At[:0], n.start.prices.At...)
	r.prices.Metric = append(r.prices.Metric[:0], n.start.prices.Metric...)
	for _, w := range n.start.weights {
		r.x[w.at] = w.x
	}
	r.ctx, r.cutoff, r.size, r.best = ctx, cutoff, size, bound{value: math.Inf(-1)}
	r.ascent.Maximise(r, &r.prices, r.Sides, tallyTolerance)
	return r.best
}

// At solves the relaxation at the prices, which are the relaxer's own.
func (r *relaxer) At(_, values []float64) (minimum float64, enough bool) {
	r.minimise(r.ctx)
	minimum = r.lagrangian.evaluate(&r.activeSet)
	if minimum > r.best.value {
		r.best = bound{minimum, r.prove(r.lagrangian.threshold())}
	}
	if r.best.value < r.cutoff && r.dual.distance(r.centre) > suspectMove {
		if farkas, price, found := r.refute(); found {
			r.best = bound{math.Inf(1), r.subproblem.refutation(farkas, []float64{price})}
		}
	}
	r.tally(values)
	if most := r.Sides[problem.Holdings].Max; values[problem.Holdings] > most && r.subproblem.simple() {
		values[problem.Holdings] = max(most, values[problem.Holdings]-r.spareHoldings())
	}
	return minimum, r.best.value >= r.cutoff || r.ctx.Err() != nil || r.exhausted()
}

// spareHoldings returns how far Σy can fall at no cost. An asset with no diagonal term and no price on
// its y may have any y down to x/u. Without this the ascent would climb toward a kink at its start.
func (r *relaxer) spareHoldings() (spare float64) {
	price := r.prices.At[problem.Holdings]
	for _, i := range r.live {
		if r.x[i] > 0 && r.diagonal[i] == 0 && r.arc(i, price).Fixed == 0 && !r.Allowed[i].Held() {
			spare += r.lottery(i).Chance(^problem.Out) - r.x[i]/r.Upper[i]
		}
	}
	return spare
}

// Relevant returns the distance to the cutoff, but no more than a share of the objective's size.
func (r *relaxer) Relevant(best float64) float64 {
	relevant := min(r.cutoff-best, relevantGain*max(r.size, math.Abs(best)))
	if r.factored() && r.wantsPoint { // only the tallies end the ascent
		return math.Inf(-1)
	} else if r.factored() {
		return factoredShare * relevant
	}
	return relevant
}

// prove returns the proof of the last Lagrangian, with the holdings priced so that an asset is held
// if its cost is below the threshold. An infinite threshold says that the count cannot be met.
func (r *relaxer) prove(threshold float64) *proof {
	if r.recorded == nil {
		return nil
	}
	if math.IsInf(threshold, 0) {
		return r.subproblem.refutation(multipliers{}, []float64{-math.Copysign(1, threshold)})
	}
	if r.lagrangian.point == nil {
		r.lagrangian.point = r.newPoint(r.x)
	}
	prices := slices.Clone(r.prices.At)
	prices[problem.Holdings] = -threshold
	return r.subproblem.lagrangianProof(r.lagrangian.point, r.dual, prices)
}

// save returns the relaxer's point, for a node's children to start from.
func (r *relaxer) save() warmStart {
	weights := make([]weightAt, 0, len(r.free))
	for _, i := range r.live {
		if r.x[i] > 0 {
			weights = append(weights, weightAt{i, r.x[i]})
		}
	}
	return warmStart{weights, r.dual.clone(), r.prices.Clone()}
}

// tally writes the tallies' values at the relaxer's point.
func (r *relaxer) tally(values []float64) {
	for k := range values {
		values[k] = r.Tallies[k].Constant
	}
	for _, i := range r.live {
		if r.x[i] == 0 && r.envelope(i)[0].At == problem.OutSlot {
			continue
		}
		lottery := r.lottery(i)
		for k := range values {
			values[k] += lottery.Mean(&r.Tallies[k].Affine, i*r.Per)
		}
	}
}

// holdings returns Σy.
func (r *relaxer) holdings() float64 {
	var total [problem.Holdings + 1]float64
	r.tally(total[:])
	return total[problem.Holdings]
}

// branchOn returns the branch that parts the two ends of an asset's lottery, or else sets its one range
// apart, and the probability of that branch.
func (r *relaxer) branchOn(i int) (b branch, chance float64) {
	lottery := r.lottery(i)
	b.at = i
	switch {
	case lottery.From != lottery.To:
		b.ranges = ^(problem.Only(lottery.From+1) - 1)
	case lottery.To == problem.OutSlot:
		b.ranges = ^problem.Out
	default:
		b.ranges = problem.Only(lottery.To)
	}
	b.ranges &= r.Allowed[i]
	return b, lottery.Chance(b.ranges)
}
