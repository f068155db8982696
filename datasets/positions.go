package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// ErrOptions is wrapped by the error for options that are wrong for the instance's budget and short positions.
var ErrOptions = errors.New("the options do not fit the instance")

// ParseBudget reads a budget as --budget takes it: "0", "0.9:1", "50%:", or ":" for none.
func ParseBudget(s string) (*fwpr.Range, error) {
	low, high, isRange := strings.Cut(s, ":")
	if !isRange {
		high = low
	}
	l, ok := parseEnds(text.Trim(low), text.Trim(high))
	least, most := l.ends()
	if !ok || least > most || text.Trim(s) == "" {
		return nil, fmt.Errorf("%q is not a budget: write the sum of the weights, or MIN:MAX as in 0.9:1, and leave "+
			"out a side that is open", s)
	}
	return &fwpr.Range{Min: least, Max: most}, nil
}

// setPositions applies the options for the budget and the short positions, on which the others' ranges depend.
func (r *reader) setPositions(p *fwpr.Problem) error {
	p.MaxShort, p.Budget = or(r.MaxShort, p.MaxShort), cmp.Or(r.Budget, p.Budget)
	if or(r.MaxShort, 1) == 0 {
		p.MinShortWeight, p.MaxShortWeight, p.BorrowCost = nil, nil, 0
	}
	p.MinShortWeight = fill(p, p.MinShortWeight, r.MinShortWeight)
	p.MaxShortWeight = fill(p, p.MaxShortWeight, r.MaxShortWeight)
	p.BorrowCost = or(r.BorrowCost, p.BorrowCost)
	if err := r.checkPositions(p); err != nil {
		return fmt.Errorf("%w%.0w", err, ErrOptions)
	}
	return nil
}

func (o Options) checkPositions(p *fwpr.Problem) error {
	switch {
	case p.MaxShort == 0 && cmp.Or(o.MinShortWeight, o.MaxShortWeight, o.BorrowCost) != nil:
		return errors.New("--min-short-weight, --max-short-weight and --borrow-cost need short positions: " +
			"allow them with --max-short")
	case p.Benchmark != "" && o.BenchmarkWeights == "" && hasCash(p):
		return errors.New("returns in excess of a --benchmark are those of weights that sum to 1: " +
			"leave out --budget, or give the benchmark as --benchmark-weights")
	}
	most := greatestWeight(p)
	return cmp.Or(
		within("--min-weight", o.MinWeight, 0, most),
		within("--max-weight", o.MaxWeight, 0, most),
		within("--max-group", o.MaxGroup, 0, most),
		within("--max-active", o.MaxActive, 0, most),
		within("--min-trade", o.MinTrade, 0, most),
		within("--max-turnover", o.MaxTurnover, 0, 2*most),
	)
}

// hasCash reports whether the weights may sum to something other than 1.
func hasCash(p *fwpr.Problem) bool { return p.Sum() != *fwpr.Exactly(1) }

// greatestWeight returns the most that the budget lets a weight be.
func greatestWeight(p *fwpr.Problem) float64 {
	if p.Leveraged() {
		return unbounded
	}
	return 1
}

// setRate applies Options.RiskFree. One rate is both the return of cash and that in the Sharpe ratio.
func (o Options) setRate(p *fwpr.Problem) error {
	if o.RiskFree != nil && !p.Goal.MaxSharpe && !hasCash(p) {
		return errors.New("--risk-free goes only with --max-sharpe, or with a --budget that leaves cash")
	} else if o.RiskFree == nil && o.Budget == nil && !o.MaxSharpe {
		return nil
	}
	rate := or(o.RiskFree, cmp.Or(p.Goal.RiskFree, p.CashReturn))
	p.CashReturn = 0
	if hasCash(p) {
		p.CashReturn = rate
	}
	if p.Goal.MaxSharpe {
		p.Goal.RiskFree = rate
	}
	return nil
}
