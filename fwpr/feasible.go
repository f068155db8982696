package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"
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
	p := in.stated
	capped, _ := in.WithOutliersCapped()
	holdable := lo.CountBy(problem.Indices(in.N()), func(i int) bool { return in.Size(i) > 0 })
	if holdable < in.MinCount {
		return fmt.Errorf("%w: at least %d assets must be held, and only %d have a maximum weight u above 0",
			ErrInfeasible, in.MinCount, holdable)
	}
	settled := false
	if p.FullyInvested() {
		if err := cmp.Or(in.checkBudget(), in.checkReach()); err != nil {
			return err
		}
		settled = len(p.Limits)+len(p.Counts) == 0 && in.MinCount <= 1 && slices.Equal(capped.Upper, in.Upper)
	}
	if settled || !model.Infeasible(ctx, capped) {
		in.Problem = capped
		return nil
	}
	return fmt.Errorf("%w: %s", ErrInfeasible, in.describeConflict(ctx))
}

// remoteGross is the multiple of a typical gross weight within which unlimited weights are sought. Beyond it their
// rounding alone would break the constraints.
const remoteGross = 1e8

// refuteUnlimited is for a problem whose weights have no limit, for the given reason. That is the error unless no
// weights fit at all.
func (in *instance) refuteUnlimited(ctx context.Context, reason error) (*instance, error) {
	within := func(gross float64) { in.compile(gross, slices.Repeat([]float64{gross}, in.N())) }
	within(largest)
	if in.Budget > 1/termRounding { // nothing calls for any weight
		return nil, reason
	}
	within(remoteGross * max(in.Budget, slices.Max(in.stated.MinWeight)))
	if err := in.checkFeasible(ctx); err != nil {
		in.full, in.unlimited = in.standardForm(in.Budget), reason
		return in, err
	}
	return nil, reason
}

// checkReach checks the least return and the counts of a fully invested problem, each by itself.
func (in *instance) checkReach() error {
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
	return nil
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
	least := lo.Filter(in.Lower, func(_ float64, i int) bool { return in.Upper[i] > 0 })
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
		names = append(names, p.describeRow(in.Rows[r].Source))
	}
	// without names a constraint if the conflict needs it, and otherwise leaves it out.
	without := func(name string, relaxed *problem.Problem) {
		if model.RowsInfeasible(ctx, relaxed) {
			conflict = relaxed
		} else {
			names = append(names, name)
		}
	}
	for k := problem.Holdings + 1; k < len(in.Choices.Tallies); k++ {
		open := conflict.Clone()
		open.Choices.Sides[k] = problem.Interval(*Unlimited())
		without(p.describeRow(in.Choices.Tallies[k].Source), open)
	}
	if in.MinCount > 0 {
		without("at least "+plural.Count(in.MinCount, "holding"), conflict.WithHoldings(0, in.MaxCount))
	}
	if in.MaxCount < in.N() {
		without("at most "+plural.Count(in.MaxCount, "holding"), conflict.WithHoldings(conflict.MinCount, in.N()))
	}
	alone, together := "stay within their bounds", "stay within their bounds"
	if p.FullyInvested() {
		alone, together = "sum to 1 and "+alone, "sum to 1"
	}
	if len(names) > 1 && p.FullyInvested() {
		unbounded := conflict.Clone().Choices
		for i := range in.N() {
			unbounded.Upper[i], unbounded.Allowed[i] = 1, problem.Out|problem.Only(0)
		}
		without("the maximum weights u", conflict.WithChoices(unbounded))
	}
	last := len(names) - 1
	if last < 0 {
		return "the return and the limits cannot hold together"
	} else if last == 0 {
		return names[0] + " cannot hold with weights that " + alone
	}
	all := strings.Join(names[:last], ", ") + " and " + names[last]
	return all + " cannot hold together, with weights that " + together
}

// describeRow names the constraint that is a certificate's row.
func (p *Problem) describeRow(row int) string {
	switch k := row - certificate.FirstLimitRow; {
	case k < 0:
		return fmt.Sprintf("the minimum return ρ = %g", p.RequiredReturn())
	case k < len(p.Limits):
		return fmt.Sprintf("%s (%s)", p.describeLimit(k), p.Limits[k].sides().on("value"))
	case row < p.firstGeneralRow():
		return p.Counts[k-len(p.Limits)].String()
	case row == p.firstGeneralRow():
		return fmt.Sprintf("the budget (%s)", p.Sum().on("Σx"))
	}
	return fmt.Sprintf("at most %g short in all", p.MaxShort)
}
