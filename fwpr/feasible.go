package fwpr

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

// budgetSlack is how far rounding may take a sum of weights from 1.
const budgetSlack = 1e-12

// checkFeasible caps the weights of the rows' outliers. It returns an error that wraps ErrInfeasible
// if it can prove that no x meets the constraints with y relaxed. The simple causes have closed forms,
// and limits take a linear program.
func (in *instance) checkFeasible(ctx context.Context) error {
	if err := in.checkBudget(); err != nil {
		return err
	}
	p, mean := in.stated, in.Return.Mean
	highest, rounding := in.Highest(mean), problem.SameCoefficient*floats.Norm(mean, math.Inf(1))
	if p.RequiredReturn() > highest+rounding {
		return fmt.Errorf("%w: the minimum return ρ = %g cannot be reached; the highest reachable return is %.10g",
			ErrInfeasible, p.RequiredReturn(), highest)
	}
	for _, c := range p.Counts {
		if held := c.Value(in.Upper); held < c.Min {
			return fmt.Errorf("%w: it asks for %v, of which only %d can be held", ErrInfeasible, c, held)
		}
	}
	capped := in.WithOutliersCapped()
	settled := len(p.Limits) == 0 && in.MinCount <= 1 && slices.Equal(capped.Upper, in.Upper) // by the closed forms
	if settled || !model.Infeasible(ctx, capped) {
		in.Problem = capped
		return nil
	}
	return fmt.Errorf("%w: %s", ErrInfeasible, in.describeConflict(ctx))
}

// checkBudget checks that some allowed number of holdings can add up to 1.
func (in *instance) checkBudget() error {
	largest := slices.Sorted(slices.Values(in.Upper))[in.N()-in.MaxCount:]
	if total := floats.Sum(largest); total < 1-budgetSlack {
		which := "the maximum weights u"
		if in.MaxCount < in.N() {
			which = fmt.Sprintf("with at most K = %d assets held, the largest maximum weights u", in.MaxCount)
		}
		return fmt.Errorf("%w: %s sum to %.10g, less than the budget of 1", ErrInfeasible, which, total)
	}
	var least []float64
	for i, u := range in.Upper {
		if u > 0 {
			least = append(least, in.Lower[i])
		}
	}
	if len(least) < in.MinCount {
		return fmt.Errorf("%w: at least %d assets must be held, and only %d have a maximum weight u above 0",
			ErrInfeasible, in.MinCount, len(least))
	}
	slices.Sort(least)
	if total := floats.Sum(least[:in.MinCount]); total > 1+budgetSlack {
		return fmt.Errorf("%w: with at least %d assets held, the smallest minimum weights l sum to %.10g, "+
			"more than the budget of 1",
			ErrInfeasible, in.MinCount, total)
	}
	return nil
}

// describeConflict names constraints that cannot hold together, none of them
// needlessly.
func (in *instance) describeConflict(ctx context.Context) string {
	p, conflict := in.stated, in.Clone()
	conflict.Rows = nil
	var names []string
	for _, r := range model.Conflict(ctx, in.Problem) {
		conflict.Rows = append(conflict.Rows, in.Rows[r])
		if k := in.Rows[r].Source - certificate.FirstLimitRow; k < 0 {
			names = append(names, fmt.Sprintf("the minimum return ρ = %g", p.RequiredReturn()))
		} else {
			names = append(names, fmt.Sprintf("%s (%s)", p.describeLimit(k), p.Limits[k].on("a·x")))
		}
	}
	// without names a constraint if the conflict needs it, and otherwise leaves it out.
	without := func(name string, relaxed *problem.Problem) {
		if model.RowsInfeasible(ctx, relaxed) {
			conflict = relaxed
		} else {
			names = append(names, name)
		}
	}
	if in.MinCount > 1 {
		without(fmt.Sprintf("at least %d holdings", in.MinCount), conflict.WithHoldings(0, in.MaxCount))
	}
	if in.MaxCount < in.N() {
		without("at most "+plural.Count(in.MaxCount, "holding"), conflict.WithHoldings(conflict.MinCount, in.N()))
	}
	if len(names) > 1 {
		unbounded := problem.New(in.Q, in.Lower, slices.Repeat([]float64{1}, in.N()))
		unbounded.Rows = conflict.Rows
		without("the maximum weights u", unbounded.WithHoldings(conflict.MinCount, conflict.MaxCount))
	}
	last := len(names) - 1
	if last < 0 {
		return "the return and the limits cannot hold together"
	} else if last == 0 {
		return names[0] + " cannot hold with weights that sum to 1 and stay within their bounds"
	}
	all := strings.Join(names[:last], ", ") + " and " + names[last]
	return all + " cannot hold together, with weights that sum to 1"
}
