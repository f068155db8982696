package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/keyed"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// constrain applies the options for the constraints and the goal, and validates the result.
func (r *reader) constrain(p *fwpr.Problem) error {
	o, name := r.opts, r.report.Source
	if set := o.tableOnly(); len(set) > 0 && r.report.Format != Table && r.report.Format != IndexTracking {
		return fmt.Errorf("%s: only a table takes %s, and the format of this instance is %s", name, strings.Join(set, " and "), r.report.Format)
	}
	// A bound written by hand has no fingerprint, and must retire as well.
	upper, known := p.KnownUpper()
	var before string
	if known {
		before = p.Fingerprint()
	}
	p.SetMinReturn(or(o.MinReturn, p.RequiredReturn()))
	p.MaxAssets, p.MinAssets = cmp.Or(o.MaxAssets, p.MaxAssets), cmp.Or(o.MinAssets, p.MinAssets)
	for _, set := range []func(*fwpr.Problem) error{r.setWeights, r.setBenchmark, r.setTrading, r.setGoal, r.setGroups} {
		if err := set(p); err != nil {
			return err
		}
	}
	r.noteYearlyTarget(p)
	r.notePeriod()
	if known && before != p.Fingerprint() {
		p.Upper.Fingerprint = before
		r.log.Notef("the options change the problem, so its %s upper bound of %.8g does not apply", upper.Source, upper.Value)
		r.report.PublishedLower = 0
	}
	if err := p.Validate(); err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// forAssets returns the options for a file that lists p's assets, and may list its benchmark.
func (r *reader) forAssets(p *fwpr.Problem) option.Set {
	opts := r.opts.set()
	opts.Benchmark = p.Benchmark
	return opts
}

func (r *reader) setWeights(p *fwpr.Problem) error {
	fill := func(weights []float64, option *float64, otherwise float64) []float64 {
		if option != nil {
			otherwise = *option
		} else if len(weights) > 0 {
			return weights
		}
		return slices.Repeat([]float64{otherwise}, p.N())
	}
	p.MinWeight = fill(p.MinWeight, r.opts.MinWeight, math.NaN())
	p.MaxWeight = fill(p.MaxWeight, r.opts.MaxWeight, 1)
	if r.opts.Bounds != "" && len(p.MinWeight) == p.N() && len(p.MaxWeight) == p.N() {
		grids, err := r.optionGrids(r.opts.Bounds, option.Bounds)
		if err == nil {
			err = keyed.ReadBounds(p, grids, r.forAssets(p), &r.log)
		}
		if err != nil {
			return err
		}
	}
	switch lacking := text.Filter(text.Indices(len(p.MinWeight)), func(i int) bool { return math.IsNaN(p.MinWeight[i]) }); {
	case len(lacking) == 0:
		return nil
	case r.opts.Bounds != "":
		return fmt.Errorf("%s gives no minimum weight for %s: add them, or set %s for the rest", r.opts.Bounds, text.QuoteFew(text.Map(lacking, p.Asset)), option.MinWeight)
	}
	return fmt.Errorf("%s gives no minimum weight l, the least share of an asset that is held: set %s, such as 0.05, or give each asset its own with %s",
		r.report.Source, option.MinWeight, option.Bounds)
}

// goals returns the options that are set and that choose a goal.
func (o Options) goals() []string {
	return given(map[string]bool{option.RiskAversion: o.RiskAversion != nil, option.MaxVolatility: o.MaxVolatility != nil, option.MaxSharpe: o.MaxSharpe})
}

// setGoal applies the options for the goal. One that chooses a goal replaces all of the instance's.
func (r *reader) setGoal(p *fwpr.Problem) error {
	o, stored := r.opts, p.Goal
	if o.goals() != nil {
		p.Goal = fwpr.Goal{RiskAversion: or(o.RiskAversion, 0), MaxVolatility: or(o.MaxVolatility, 0), MaxSharpe: o.MaxSharpe}
	}
	if o.RiskFree != nil && !p.Goal.MaxSharpe {
		return fmt.Errorf("%s goes only with %s", option.RiskFree, option.MaxSharpe)
	}
	if p.Goal.RiskFree = or(o.RiskFree, p.Goal.RiskFree); stored.Name() != "" && p.Goal != stored {
		r.log.Notef("the options replace the file's goal, which is %v", stored)
	}
	if p.Goal.RiskFree != 0 && (p.Benchmark != "" || len(p.BenchmarkWeights) > 0) {
		r.log.Notef("the riskless rate is taken from a return that is already in excess of the benchmark's; the information ratio has a rate of 0")
	}
	if o.goals() != nil && len(p.Mean) > 0 && slices.Min(p.Mean) == 0 && slices.Max(p.Mean) == 0 {
		return fmt.Errorf("%s: every mean return is 0, and %s needs them: name a file of assets and means with %s", r.report.Source, o.goals()[0], option.Means)
	}
	return nil
}

// notePeriod says which options count for one period of dated data, since such figures are usually yearly.
func (r *reader) notePeriod() {
	o := r.opts
	set := given(map[string]bool{
		option.MaxVolatility: o.MaxVolatility != nil, option.RiskFree: or(o.RiskFree, 0) != 0, option.TradeCost: or(o.TradeCost, 0) != 0, option.TradeFee: or(o.TradeFee, 0) != 0,
	})
	if set != nil && o.PeriodsPerYear == 0 && r.sample.PeriodsPerYear > 1 {
		r.log.Notef("μ and Q are for one period of the data, and so is what they are set against in %s: for a year, set %s to %d",
			strings.Join(set, " and "), option.Periods, r.sample.PeriodsPerYear)
	}
}

// setTrading applies the options for trades. Each overrides only its own part of the instance's trading.
func (r *reader) setTrading(p *fwpr.Problem) (err error) {
	o, t := r.opts, &p.Trading
	if o.Current != "" {
		if t.Current, err = r.readWeights(p, o.Current, option.Current, keyed.Current); err != nil {
			return err
		}
	}
	set := given(map[string]bool{
		option.MaxTurnover: o.MaxTurnover != nil, option.MaxTrades: o.MaxTrades != nil, option.MinTrade: o.MinTrade != nil,
		option.TradeCost: o.TradeCost != nil, option.TradeFee: o.TradeFee != nil,
	})
	if set != nil && len(t.Current) == 0 {
		return fmt.Errorf("%s needs today's weights: name a file of them with %s", set[0], option.Current)
	}
	if o.MaxTurnover != nil {
		t.MaxTurnover = fwpr.AtMost(*o.MaxTurnover)
	}
	if o.MaxTrades != nil {
		t.MaxTrades = fwpr.AtMost(*o.MaxTrades)
	}
	t.MinTrade, t.Cost, t.Fee = or(o.MinTrade, t.MinTrade), or(o.TradeCost, t.Cost), or(o.TradeFee, t.Fee)
	return nil
}

// setBenchmark applies Options.BenchmarkWeights. A series that μ and Q are in excess of cancels in x − b, so its name goes.
func (r *reader) setBenchmark(p *fwpr.Problem) (err error) {
	if r.opts.BenchmarkWeights == "" {
		return nil
	}
	if p.Benchmark != "" || len(p.BenchmarkWeights) > 0 {
		r.log.Notef("%s replaces the file's benchmark", option.BenchmarkWeights)
	}
	p.Benchmark = ""
	p.BenchmarkWeights, err = r.readWeights(p, r.opts.BenchmarkWeights, option.BenchmarkWeights, keyed.Benchmark)
	return err
}

func (r *reader) readWeights(p *fwpr.Problem, name, optionName string, role keyed.Role) ([]float64, error) {
	grids, err := r.everyGrid(name, optionName)
	if err != nil {
		return nil, err
	}
	return keyed.ReadWeights(grids, keyed.Names(p), role, r.opts.set(), &r.log)
}
