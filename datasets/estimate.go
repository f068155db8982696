package datasets

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/datasets/internal/series"
	"github.com/perspective/perspective/datasets/internal/text"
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
	} else if r.Factors > 0 {
		r.Notef("Q is a factor model: the leading principal components, and each asset's own risk. The optimum and " +
			"its risk are the model's, and --holdout tests them on the returns themselves")
	} else if table.Len() <= p.N() {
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
		r.Notef("μ and Q are annualised at %g periods a year, so ρ is a yearly return", periods)
	}
	if r.Report.Benchmark != "" {
		r.Notef("returns are in excess of %q, which is no asset, so the objective is the squared tracking error "+
			"and ρ an excess return", r.Report.Benchmark)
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

// readMeans reads Options.Means, for p's assets and any benchmark. All has the names that a bare list may follow.
func (r *reader) readMeans(p *fwpr.Problem, all []string) (map[heading.Statistic]named.Statistic, error) {
	file := r.list(r.Means, p)
	if err := file.ByPosition(all); err != nil {
		return nil, err
	}
	file.Assets = grid.Index(grid.Filled(append(namesOf(p), p.Benchmark)))
	return file.Statistics(p.N(), true)
}

// replaceMeans sets the μ of an annualised estimate to the means of a file. Those are for one period of the data,
// unless their heading says that they are for a year.
func (r *reader) replaceMeans(p *fwpr.Problem) error {
	statistics, err := r.readMeans(p, namesOf(p))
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

// readCovariance reads Q, and μ from Options.Means, or else from a row or a column of the file that is named for it.
func (r *reader) readCovariance(t *grid.Table) (*fwpr.Problem, error) {
	r.Report.Kind = Covariance
	if r.needsSeries() || cmp.Or(r.Options.Kind, Covariance) != Covariance {
		return nil, t.Errorf("this is a covariance table, so it takes no other --kind, nor %s", seriesOptions)
	}
	m, all, err := moments.Read(t, r.set(), &r.Log)
	if err != nil {
		return nil, err
	}
	p := &fwpr.Problem{Assets: m.Names, Covariance: m.Q, Mean: make([]float64, len(m.Q))}
	own := named.File{File: t.File, Sheets: r.sheets, Instance: r.instance(p)}
	statistics := map[heading.Statistic]named.Statistic{}
	if m.Names != nil && (r.Means == "" || m.HasDiagonal(1) || m.HasDiagonal(100)) {
		statistics, err = own.Statistics(p.N(), false)
	}
	if r.Means != "" && err == nil {
		given, fault := r.readMeans(p, all)
		maps.Copy(statistics, given)
		err = fault
	}
	if err := cmp.Or(err, r.makeCovariance(m, statistics)); err != nil {
		return nil, err
	}
	if means := statistics[heading.Mean]; means.Values != nil {
		p.Mean = means.Values
		r.checkMeans(p, means.Heading)
	} else if or(r.MinReturn, -unbounded) > -unbounded {
		return nil, t.Errorf(
			"a covariance table has no mean returns, and --min-return needs them: name a file of them with --means")
	} else {
		r.Notef("there are no mean returns, so μ is 0; --means names a file of them")
	}
	b := grid.Index(namesOf(p)).Find(r.Options.Benchmark)
	if b < 0 && r.Options.Benchmark != "" || b >= 0 && p.N() == 1 {
		return nil, t.Errorf("--benchmark names %q, which must be a row of the covariance beside those of the assets",
			r.Options.Benchmark)
	} else if b >= 0 {
		r.Report.Benchmark = p.Asset(b)
	}
	r.annualise(p)
	if b >= 0 {
		subtractBenchmark(p, b)
	}
	r.Account(text.Asset, "", namesOf(p)...)
	return p, nil
}

// makeCovariance mends a matrix and puts it in the units of fractions. It scales correlations by the volatilities.
func (r *reader) makeCovariance(m *moments.Printed, statistics map[heading.Statistic]named.Statistic) error {
	sigma, unit := statistics[heading.Volatility].Values, math.Round(m.Q[0][0])
	if sigma == nil {
		sigma = text.Map(statistics[heading.Variance].Values, math.Sqrt)
	}
	isCorrelation := m.HasDiagonal(1) || m.HasDiagonal(100) && sigma != nil
	if isCorrelation && sigma == nil && r.Options.Kind == "" && len(m.Q) > 1 {
		return fmt.Errorf(`%s: every variance is 1, as in a correlation matrix: add a column headed "volatility", `+
			`here or in the file of --means, or set --kind to covariance`, r.Source)
	}
	err := m.Mend(&r.Log)
	if isCorrelation && sigma != nil {
		m.Scale(sigma, unit)
		r.Notef("the matrix holds correlations, and was scaled by each asset's volatility")
	} else if r.Percent && !m.Percent {
		for _, row := range m.Q {
			floats.Scale(1e-4, row)
		}
	}
	return err
}

// subtractBenchmark makes μ and Q those of the returns in excess of asset b's, which it removes.
func subtractBenchmark(p *fwpr.Problem, b int) {
	index := slices.Clone(p.Covariance[b])
	for i, row := range p.Covariance {
		for j := range row {
			row[j] += index[b] - (index[i] + index[j])
		}
		p.Covariance[i] = slices.Delete(row, b, b+1)
	}
	floats.AddConst(-p.Mean[b], p.Mean)
	p.Benchmark, p.Assets = p.Asset(b), slices.Delete(namesOf(p), b, b+1)
	p.Mean, p.Covariance = slices.Delete(p.Mean, b, b+1), slices.Delete(p.Covariance, b, b+1)
}
