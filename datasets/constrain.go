package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/fwpr"
)

// constrain applies the options for the constraints and the goal, and validates the result.
func (r *reader) constrain(p *fwpr.Problem) error {
	if r.needsTable() && r.Format != Table && r.Format != IndexTracking {
		return fmt.Errorf("%s is in the %s format, and only a table takes these, so leave them out: --percent, "+
			"--means, --benchmark, --table, --exclude, --periods-per-year, the files of a factor model, %s",
			r.Source, r.Format, seriesOptions)
	}
	// A bound written by hand has no fingerprint, and must retire as well.
	upper, known := p.KnownUpper()
	var before string
	if known {
		before = p.Fingerprint()
	}
	p.SetMinReturn(or(r.MinReturn, p.RequiredReturn()))
	p.MaxAssets, p.MinAssets = cmp.Or(r.MaxAssets, p.MaxAssets), cmp.Or(r.MinAssets, p.MinAssets)
	steps := []func(*fwpr.Problem) error{
		r.setPositions, r.setWeights, r.setBenchmark, r.setTrading, r.setGoal, r.setGroups,
	}
	for _, set := range steps {
		if err := set(p); err != nil {
			return err
		}
	}
	r.checkPeriod(p)
	if p.Factors != nil {
		r.Notef("Q is a factor model, so the optimum and its risk are the model's")
	}
	if known && before != p.Fingerprint() {
		p.Upper.Fingerprint = before
		r.Notef("the options change the problem, so its %s upper bound of %.8g does not apply",
			upper.Source, upper.Value)
		r.PublishedLower = 0
	}
	err := check(r.Source, p, r.Rows > 0)
	if err != nil && r.Format == JSON { // a valid problem keeps its numbers, and so its fingerprint
		return cmp.Or(moments.MendStored(r.sheets[0].File, p, &r.Log), check(r.Source, p, false))
	}
	return err
}

// check validates a problem, which may be infeasible. Showing that Q is semidefinite takes O(n³), and is not needed
// for a factor model or for a sample's covariance.
func check(name string, p *fwpr.Problem, isSample bool) error {
	validate := p.Validate
	if isSample || p != nil && p.Factors != nil {
		validate = p.CheckNumbers
	}
	if err := validate(); err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// fill returns an option's value for each asset, or else the instance's own values.
func fill(p *fwpr.Problem, own []float64, option *float64) []float64 {
	if option == nil {
		return own
	}
	return slices.Repeat([]float64{*option}, p.N())
}

func (r *reader) setWeights(p *fwpr.Problem) error {
	if len(p.MinWeight) == 0 {
		p.MinWeight = fill(p, nil, Is(math.NaN()))
	}
	p.MinWeight, p.MaxWeight = fill(p, p.MinWeight, r.MinWeight), fill(p, p.MaxWeight, r.MaxWeight)
	*p = *p.WithDefaults()
	if r.Bounds != "" && len(p.MinWeight) == p.N() && len(p.MaxWeight) == p.N() {
		if err := r.list(r.Bounds, p).Bounds(); err != nil {
			return err
		}
	}
	if i := slices.IndexFunc(p.MinWeight, math.IsNaN); i >= 0 {
		return fmt.Errorf(
			"%s gives no minimum weight for %q: set --min-weight, such as 0.05 or 0 for none, or --bounds",
			cmp.Or(r.Bounds, r.Source), p.Asset(i))
	}
	return nil
}

// goals returns the options that are set and that choose a goal.
func (o Options) goals() []string {
	return given(map[string]bool{
		"--risk-aversion": o.RiskAversion != nil, "--max-volatility": o.MaxVolatility != nil,
		"--max-sharpe": o.MaxSharpe,
	})
}

// setGoal applies the options for the goal. One that chooses a goal replaces all of the instance's.
func (r *reader) setGoal(p *fwpr.Problem) error {
	stored, chosen := p.Goal, r.goals()
	if chosen != nil {
		p.Goal = fwpr.Goal{
			RiskAversion: or(r.RiskAversion, 0), MaxVolatility: or(r.MaxVolatility, 0), MaxSharpe: r.MaxSharpe,
		}
	}
	if err := r.setRate(p); err != nil {
		return err
	}
	if stored.Name() != "" && p.Goal != stored {
		r.Notef("the options replace the file's goal, which is %v", stored)
	}
	if chosen != nil && floats.Norm(p.Mean, 1) == 0 {
		return fmt.Errorf("%s: every mean return is 0, and %s needs them: name a file of assets and means with --means",
			r.Source, chosen[0])
	}
	return nil
}

// setTrading applies the options for trades. Each overrides only its own part of the instance's trading.
func (r *reader) setTrading(p *fwpr.Problem) (err error) {
	t := &p.Trading
	if r.Current != "" {
		t.Current, err = r.list(r.Current, p).Weights(named.Current, r.sample.Prices)
	}
	isSet := r.MaxTrades != nil || cmp.Or(r.MaxTurnover, r.MinTrade, r.TradeCost, r.TradeFee) != nil
	if isSet && len(t.Current) == 0 && err == nil {
		return errors.New("a limit or a cost on trades needs today's weights: name a file of them with --current")
	}
	t.MaxTurnover, t.MaxTrades = cmp.Or(r.MaxTurnover, t.MaxTurnover), cmp.Or(r.MaxTrades, t.MaxTrades)
	t.MinTrade, t.Cost, t.Fee = or(r.MinTrade, t.MinTrade), or(r.TradeCost, t.Cost), or(r.TradeFee, t.Fee)
	return err
}

// setBenchmark applies Options.BenchmarkWeights. A series that μ and Q are in excess of cancels in x − b, so its name
// goes.
func (r *reader) setBenchmark(p *fwpr.Problem) (err error) {
	if r.BenchmarkWeights == "" {
		return nil
	}
	if p.Benchmark != "" || len(p.BenchmarkWeights) > 0 {
		r.Notef("--benchmark-weights replaces the file's benchmark")
	}
	p.Benchmark = ""
	p.BenchmarkWeights, err = r.list(r.BenchmarkWeights, p).Weights(named.Benchmark, r.sample.Prices)
	return err
}
