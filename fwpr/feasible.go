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
	"github.com/perspective/perspective/fwpr/internal/search"
	"github.com/perspective/perspective/internal/plural"
)

// budgetSlack is how far rounding may take a sum of weights from 1.
const budgetSlack = 1e-12

// addRows writes the limits as rows for a search. The bounds get the return constraint too, without the costs
// of trades.
func (in *instance) addRows(mean []float64) {
	add := func(source int, a []float64, low, high float64) {
		if row, binds := model.NewRow(a, low, high); binds {
			row.Source = source
			in.Rows = append(in.Rows, row)
		}
	}
	p, whole := in.problem, in.Data
	add(certificate.ReturnRow, mean, p.RequiredReturn(), math.Inf(1))
	first := len(in.Rows)
	for k, l := range p.Limits {
		add(certificate.FirstLimitRow+k, l.Coefficients, l.Min, l.Max)
	}
	whole.Rows = in.Rows[first:]
	in.input = search.Input{Data: &whole, Mean: mean, Spec: p.Statement()}
}

// checkFeasible caps the weights of the rows' outliers. It returns an error that wraps ErrInfeasible if it can prove that no
// x meets the constraints with y relaxed. The simple causes have closed forms,
// and limits take a linear program.
func (in *instance) checkFeasible(ctx context.Context) error {
	if err := in.checkBudget(); err != nil {
		return err
	}
	p, mean := in.problem, in.input.Mean
	if highest := in.Highest(mean); p.RequiredReturn() > highest+model.SameCoefficient*floats.Norm(mean, math.Inf(1)) {
		return fmt.Errorf("%w: the minimum return ρ = %g cannot be reached; the highest reachable return is %.10g",
			ErrInfeasible, p.RequiredReturn(), highest)
	}
	for _, c := range p.Counts {
		if held := c.Value(in.Upper); held < c.Min {
			return fmt.Errorf("%w: it asks for %v, of which only %d can be held", ErrInfeasible, c, held)
		}
	}
	whole := in.Data
	if in.CapOutliers(); len(p.Limits) == 0 && in.MinCount <= 1 && slices.Equal(in.Upper, whole.Upper) || in.checkBudget() == nil && !in.RowsInfeasible(ctx) {
		return nil
	}
	in.Data = whole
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
		return fmt.Errorf("%w: at least %d assets must be held, and only %d have a maximum weight u above 0", ErrInfeasible, in.MinCount, len(least))
	}
	slices.Sort(least)
	if total := floats.Sum(least[:in.MinCount]); total > 1+budgetSlack {
		return fmt.Errorf("%w: with at least %d assets held, the smallest minimum weights l sum to %.10g, more than the budget of 1",
			ErrInfeasible, in.MinCount, total)
	}
	return nil
}

// describeConflict names constraints that cannot hold together, none of them
// needlessly.
func (in *instance) describeConflict(ctx context.Context) string {
	p, conflict := in.problem, in.Data
	conflict.Rows = nil
	var names []string
	for _, r := range in.Conflict(ctx) {
		conflict.Rows = append(conflict.Rows, in.Rows[r])
		if k := in.Rows[r].Source - certificate.FirstLimitRow; k < 0 {
			names = append(names, fmt.Sprintf("the minimum return ρ = %g", p.RequiredReturn()))
		} else {
			names = append(names, fmt.Sprintf("%s (%s)", p.describeLimit(k), p.Limits[k].on("a·x")))
		}
	}
	if conflict.MinCount = 0; in.MinCount > 1 && !conflict.RowsInfeasible(ctx) {
		conflict.MinCount = in.MinCount
		names = append(names, fmt.Sprintf("at least %d holdings", in.MinCount))
	}
	if conflict.MaxCount = in.N(); in.MaxCount < in.N() && !conflict.RowsInfeasible(ctx) {
		conflict.MaxCount = in.MaxCount
		names = append(names, "at most "+plural.Count(in.MaxCount, "holding"))
	}
	if conflict.Upper = slices.Repeat([]float64{1}, in.N()); len(names) > 1 && !conflict.RowsInfeasible(ctx) {
		names = append(names, "the maximum weights u")
	}
	last := len(names) - 1
	if last < 0 {
		return "the return and the limits cannot hold together"
	} else if last == 0 {
		return names[0] + " cannot hold with weights that sum to 1 and stay within their bounds"
	}
	return strings.Join(names[:last], ", ") + " and " + names[last] + " cannot hold together, with weights that sum to 1"
}
