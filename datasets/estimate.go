package datasets

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/datasets/internal/series"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/returns"
)

// estimate estimates μ and Q from a pivot, unless there was a fault in making it.
func (r *reader) estimate(pivot *series.Pivot, err error) (*fwpr.Problem, error) {
	if err == nil {
		r.sample, err = pivot.Sample(r.benchmark)
	}
	if err != nil {
		return nil, err
	}
	s, table := r.sample, r.sample.Table
	r.Report.Kind, r.Report.Benchmark = Kind(s.Kind), table.Benchmark
	r.Rows, r.Report.From, r.Report.To = s.Rows, s.From, s.To
	r.Observations, r.HeldOut = table.Len(), r.Holdout
	m, err := table.Estimate(returns.Estimator{MeanSquare: r.MeanSquare, Shrink: r.Shrink, Factors: r.Factors})
	if err != nil {
		return nil, pivot.Errorf("%w", err)
	}
	p := &fwpr.Problem{
		Assets: slices.Clone(table.Assets), Benchmark: table.Benchmark,
		Mean: m.Mean, Covariance: m.Covariance, Factors: m.Factors,
	}
	r.Shrinkage = m.Shrinkage
	if r.Shrink {
		r.Notef("the covariance is shrunk by %.3g%% towards a multiple of the identity (Ledoit–Wolf)",
			100*m.Shrinkage)
	} else if table.Len() <= p.N() && r.Factors == 0 {
		r.Notef("%d returns of %d assets make Q singular, so a portfolio may fit them far better than later ones: "+
			"--holdout tests that, and --shrink or --factors may help", table.Len(), p.N())
	}
	r.annualise(p)
	if r.Means != "" {
		err = r.replaceMeans(p)
	}
	return p, err
}

// annualise applies Options.PeriodsPerYear, and says what μ and Q then measure.
func (r *reader) annualise(p *fwpr.Problem) {
	if periods := r.PeriodsPerYear; periods > 0 {
		floats.Scale(periods, p.Mean)
		scaleRisk(p, periods)
		r.Notef("returns, variances and targets are annualised, at %g periods a year", periods)
	}
	if r.Report.Benchmark != "" {
		r.Notef("%q is the benchmark and cannot be held: returns and --min-return are in excess of it, and the "+
			"objective is the squared tracking error", r.Report.Benchmark)
	}
}

// scaleRisk multiplies Q.
func scaleRisk(p *fwpr.Problem, by float64) {
	rows := p.Covariance
	if f := p.Factors; f != nil {
		floats.Scale(by, f.SpecificVariance)
		rows = f.Covariance
		if rows == nil {
			rows, by = f.Exposures, math.Sqrt(by)
		}
	}
	for _, row := range rows {
		floats.Scale(by, row)
	}
}

// readStatistics reads a file that must have one statistic for p's assets, and may have it for a benchmark. All has
// the names that a bare list may follow.
func (r *reader) readStatistics(name string, wanted heading.Statistic, p *fwpr.Problem, all []string) (
	named.Statistics, error,
) {
	file := r.list(name, p)
	if err := file.ByPosition(all); err != nil {
		return nil, err
	} else if p.Benchmark != "" {
		file.Assets = grid.Index(append(namesOf(p), p.Benchmark))
	}
	return file.Statistics(p.N(), wanted)
}

// replaceMeans sets the μ of an annualised estimate to the means of a file. Those are for one period of the data,
// unless their heading says that they are for a year.
func (r *reader) replaceMeans(p *fwpr.Problem) error {
	statistics, err := r.readStatistics(r.Means, heading.Mean, p, namesOf(p))
	if err != nil {
		return err
	}
	means, n := statistics[heading.Mean], p.N()
	p.Mean = means.Values[:n:n]
	if len(means.Values) > n {
		floats.AddConst(-means.Values[n], p.Mean)
	} else if p.Benchmark != "" {
		r.Notef("the file of means has none for the benchmark, so they are taken to be in excess of it")
	}
	period := "a year"
	if !heading.Annual.In(means.Heading) {
		period = "one period of the data"
		floats.Scale(cmp.Or(r.PeriodsPerYear, 1), p.Mean)
	}
	r.Notef("μ is from %s, in place of the sample's, and is for %s", filepath.Base(r.Means), period)
	r.checkMeans(p, means.Heading)
	return nil
}
