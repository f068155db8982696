package datasets

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// readMoments reads μ and Q from a table of covariances or of exposures.
func (r *reader) readMoments(t *grid.Table) (*fwpr.Problem, error) {
	read := r.readCovariance
	r.Report.Kind = cmp.Or(r.Options.Kind, Covariance)
	if r.Report.Kind == Exposures {
		read = r.readModel
	} else if r.needsSeries() || r.Report.Kind != Covariance {
		return nil, t.Errorf("this is a covariance table, not prices or returns: leave out --kind, %s", seriesOptions)
	}
	p, statistics, err := read(t)
	if err != nil {
		return nil, err
	}
	if means := statistics[heading.Mean]; means.Values != nil {
		p.Mean = means.Values
		r.checkMeans(p, means.Heading)
	} else if or(r.MinReturn, -unbounded) > -unbounded {
		return nil, t.Errorf("the table has no mean returns, and --min-return needs them: name a file with --means")
	} else {
		r.Notef("there are no mean returns, so μ is 0; --means names a file of them")
	}
	b := grid.Index(namesOf(p)).Find(r.Options.Benchmark)
	if b < 0 && r.Options.Benchmark != "" || b >= 0 && p.N() == 1 {
		return nil, t.Errorf("--benchmark is %q: it must name a row of the covariance, and leave at least one asset",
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

// readCovariance reads Q, and the statistics of Options.Means or else of the file's own rows or columns.
func (r *reader) readCovariance(t *grid.Table) (*fwpr.Problem, named.Statistics, error) {
	m, all, err := moments.Read(t, r.set())
	if err != nil {
		return nil, nil, err
	}
	p := &fwpr.Problem{Assets: m.Names, Covariance: m.Q, Mean: make([]float64, len(m.Q))}
	statistics := named.Statistics{}
	if m.Names != nil && (r.Means == "" || m.HasDiagonal(1) || m.HasDiagonal(100)) {
		own := named.File{File: t.File, Sheets: r.sheets, Instance: r.instance(p)}
		statistics, err = own.Statistics(p.N(), heading.NoStatistic)
	}
	if r.Means != "" && err == nil {
		given, fault := r.readStatistics(r.Means, heading.Mean, p, all)
		maps.Copy(statistics, given)
		err = fault
	}
	return p, statistics, cmp.Or(err, r.makeCovariance(p, m, statistics))
}

// makeCovariance mends a matrix and puts it in the units of fractions. It scales correlations by the volatilities.
func (r *reader) makeCovariance(p *fwpr.Problem, m *moments.Printed, statistics named.Statistics) error {
	sigma, unit := statistics[heading.Volatility].Values, math.Round(m.Q[0][0])
	if sigma == nil {
		sigma = text.Map(statistics[heading.Variance].Values, math.Sqrt)
	}
	isCorrelation := m.HasDiagonal(1) || m.HasDiagonal(100) && sigma != nil
	lacksRisks := isCorrelation && sigma == nil
	if lacksRisks && m.Listed {
		return m.Errorf(`the list gives no risks, or only correlations: add a column headed "variance" or "volatility"`)
	} else if lacksRisks && r.Options.Kind == "" && len(m.Q) > 1 {
		return fmt.Errorf(`%s: every variance is 1, as in a correlation matrix: add a column headed "volatility", `+
			`here or in the file of --means, or set --kind to covariance`, r.Source)
	}
	// For factors, the identity is a covariance.
	if lacksRisks && r.Options.Kind == Exposures && floats.Norm(slices.Concat(m.Q...), 1) > float64(len(m.Q)) {
		r.Doubtf(`every variance in %s is 1, as in a correlation matrix: add a column headed "volatility"`, m.Name)
	}
	err := m.Mend(&r.Log)
	if isCorrelation && sigma != nil {
		m.Scale(sigma, unit)
		r.Notef("the covariance is made from the correlations and the volatilities")
	} else if r.Percent && !m.Percent {
		scaleRisk(p, 1e-4)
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
