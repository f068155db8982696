package datasets

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/keyed"
	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/panel"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/returns"
)

// estimate estimates μ and Q from a panel, unless there was a fault in making it.
func (r *reader) estimate(series *panel.Panel, err error) (*fwpr.Problem, error) {
	if err == nil {
		r.sample, err = series.Sample(r.benchmarkTables)
	}
	if err != nil {
		return nil, err
	}
	report, table := &r.report, r.sample.Table
	report.Kind, report.Benchmark, report.Rows, report.From, report.To = Kind(r.sample.Kind), table.Benchmark, r.sample.Rows, r.sample.From, r.sample.To
	report.Observations, report.HeldOut = table.Len(), r.opts.Holdout
	m, err := table.Estimate(returns.Estimator{MeanSquare: r.opts.MeanSquare, Shrink: r.opts.Shrink})
	if err != nil {
		return nil, series.Errorf(0, "%w", err)
	}
	p := &fwpr.Problem{Assets: slices.Clone(table.Assets), Benchmark: table.Benchmark, Mean: m.Mean, Covariance: m.Covariance, MinReturn: math.Inf(-1)}
	report.Shrinkage = m.Shrinkage
	r.noteEstimate(p, table)
	own, err := r.ownMeans()
	if own != nil && err == nil {
		err = moments.Replace(p, own, r.opts.set(), &r.log)
	}
	r.annualise(p)
	return p, err
}

// noteEstimate says what μ and Q measure, and what in them may mislead.
func (r *reader) noteEstimate(p *fwpr.Problem, table returns.Table) {
	r.noteBenchmark(p)
	if r.opts.MeanSquare {
		r.log.Notef("the tracking error is the root mean square of the excess returns, so their mean counts in it")
	}
	// noise is the share of a return by which rounding may change it.
	const noise = 1e-12
	benchmark := append(slices.Clone(table.BenchmarkReturns), make([]float64, table.Len())...) // 0 if there is none
	riskless := text.Where(keyed.Names(p), func(i int) bool {
		first := table.Rows[0][i] - benchmark[0]
		for k, row := range table.Rows {
			if math.Abs(row[i]-benchmark[k]-first) > noise*math.Abs(first) {
				return false
			}
		}
		return true
	})
	if len(riskless) > 0 {
		r.log.Notef("assets whose return never varies count as riskless: %s; if one is no asset, leave it out with %s or track it with %s", text.QuoteFew(riskless), option.Exclude, option.Benchmark)
	}
	if r.opts.Shrink {
		r.log.Notef("the covariance is shrunk by %.3g%% towards a multiple of the identity (Ledoit–Wolf)", 100*r.report.Shrinkage)
	} else if table.Len() < p.N() || table.Len() == p.N() && !r.opts.MeanSquare {
		r.log.Notef("%s of %s make Q singular, so a portfolio may fit them far better than later ones: %s tests that, and %s may help",
			plural.Count(table.Len(), "return"), plural.Count(p.N(), "asset"), option.Holdout, option.Shrink)
	}
}

// benchmarkTables returns the tables of the file that Options.Benchmark names, as "index.csv" or "indices.csv:DAX",
// or else the other sheets of the instance's workbook.
func (r *reader) benchmarkTables() (grids []*grid.Grid, series string, err error) {
	file := r.opts.Benchmark
	if at := strings.LastIndex(file, ":"); at > 0 && !r.tree.Has(file) {
		file, series = file[:at], file[at+1:]
	}
	if r.tree.Has(file) {
		grids, err = r.open(file, "")
		return grids, series, err
	}
	if len(r.sheets) > 0 && r.sheets[0].Sheet != "" {
		grids, err = r.open(r.report.Source, "")
	}
	return grids, r.opts.Benchmark, err
}

// readCovariance reads Q, and μ from Options.Means, from a row or column of the
// table that is named for it, or from another table of the file.
func (r *reader) readCovariance(t *grid.Table) (*fwpr.Problem, error) {
	r.report.Kind = Covariance
	if set := r.opts.seriesOnly(); set != nil {
		return nil, t.Errorf(0, "%s needs the prices or returns, and this is a covariance table", set[0])
	}
	own, err := r.ownMeans()
	if err != nil {
		return nil, err
	}
	if own == nil {
		own = moments.MeansBeside(t, r.sheets, r.opts.set(), &r.log)
	}
	p := &fwpr.Problem{MinReturn: math.Inf(-1)}
	switch hasMeans, err := moments.Read(p, t, own, r.opts.set(), &r.log); {
	case err != nil:
		return nil, err
	case hasMeans:
	case r.opts.MinReturn != nil && !math.IsInf(*r.opts.MinReturn, -1):
		return nil, t.Errorf(0, "a covariance table has no mean returns, and %s needs them: name a file of assets and means with %s", option.MinReturn, option.Means)
	default:
		r.log.Notef("there are no mean returns, so μ is 0; %s names a file of them", option.Means)
	}
	r.annualise(p)
	return p, r.subtractBenchmark(p, t)
}

// subtractBenchmark makes μ and Q those of the returns in excess of one of the assets, if the options name one.
func (r *reader) subtractBenchmark(p *fwpr.Problem, t *grid.Table) error {
	names := keyed.Names(p)
	b := grid.IndexAssets(names).Find(r.opts.Benchmark)
	if b < 0 && r.opts.Benchmark != "" || b >= 0 && p.N() == 1 {
		return t.Errorf(t.Header, "%s names %s, which must be a row of the covariance beside those of the assets: there are %s", option.Benchmark, text.Quote(r.opts.Benchmark), text.QuoteFew(names))
	}
	for i, name := range names {
		r.log.Account(text.Pick(i == b, text.Benchmark, text.Asset), "", name)
	}
	if b < 0 {
		return nil
	}
	index := slices.Clone(p.Covariance[b])
	for i, row := range p.Covariance {
		for j := range row {
			row[j] += index[b] - (index[i] + index[j])
		}
		p.Covariance[i] = slices.Delete(row, b, b+1)
	}
	floats.AddConst(-p.Mean[b], p.Mean)
	p.Benchmark, r.report.Benchmark = names[b], names[b]
	p.Assets, p.Mean, p.Covariance = slices.Delete(names, b, b+1), slices.Delete(p.Mean, b, b+1), slices.Delete(p.Covariance, b, b+1)
	r.noteBenchmark(p)
	return nil
}

func (r *reader) noteBenchmark(p *fwpr.Problem) {
	if p.Benchmark != "" {
		r.log.Notef("returns are in excess of %s, which is no asset, so the objective is the squared tracking error and ρ an excess return", text.Quote(p.Benchmark))
	}
}

// ownMeans returns the grids of Options.Means, or nil.
func (r *reader) ownMeans() ([]*grid.Grid, error) {
	if r.opts.Means == "" {
		return nil, nil
	}
	return r.optionGrids(r.opts.Means, option.Means)
}

func (r *reader) annualise(p *fwpr.Problem) {
	if periods := r.opts.PeriodsPerYear; periods > 0 {
		for _, row := range append([][]float64{p.Mean}, p.Covariance...) {
			floats.Scale(periods, row)
		}
		r.log.Notef("μ and Q are annualised at %g periods a year, so ρ is a yearly return", periods)
	}
}

// noteYearlyTarget says why a ρ may be out of reach of a table's means.
func (r *reader) noteYearlyTarget(p *fwpr.Problem) {
	if r.report.Kind == "" || r.opts.PeriodsPerYear > 0 || r.sample.PeriodsPerYear == 1 || p.RequiredReturn() <= slices.Max(p.Mean) {
		return
	}
	periods := "the number of periods in a year, such as 252 for daily data or 12 for monthly"
	if r.sample.PeriodsPerYear > 0 {
		periods = strconv.Itoa(r.sample.PeriodsPerYear)
	}
	r.log.Notef("ρ = %g is above every mean return, the highest being %.3g for one period of the data: if ρ is for a year, set %s to %s",
		p.MinReturn, slices.Max(p.Mean), option.Periods, periods)
}
