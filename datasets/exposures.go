package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// readModel reads a factor model: B from the table, and F, d and any means from the files that the options name.
func (r *reader) readModel(t *grid.Table) (p *fwpr.Problem, found named.Statistics, err error) {
	factors, err := r.readFactors(t)
	if err != nil {
		return nil, nil, err
	}
	known := grid.Index(factors.Assets)
	p, all, err := moments.ReadExposures(t, func(name string) bool { return known.Find(name) >= 0 || !r.claims(name) },
		r.Percent && factors.N() == 0, r.set())
	if err != nil {
		return nil, nil, err
	}
	if factors.N() > 0 {
		err = r.setFactorCovariance(p.Factors, factors)
	} else {
		r.Notef("the factors [%s] are taken to be uncorrelated, each of variance 1; --factor-covariance names a file "+
			"of their covariance", text.QuoteFew(p.Factors.Names))
	}
	if err = cmp.Or(err, r.setSpecific(p, all)); err == nil && r.Means != "" {
		found, err = r.readStatistics(r.Means, heading.Mean, p, all)
	}
	return p, found, err
}

// setSpecific reads d. It doubts risks that are beyond any asset's, and dwarf those of the factors.
func (r *reader) setSpecific(p *fwpr.Problem, all []string) error {
	const mostSpecific = 0.998 // of a variance
	kind := heading.Variance
	if r.SpecificRisk != "" {
		kind = heading.Volatility
	} else if r.SpecificVariance == "" {
		return fmt.Errorf("%s: a factor model needs each asset's own risk: name a file of them with "+
			`--specific-variance or --specific-risk, or add a column headed "specific risk"`, r.Source)
	}
	found, err := r.readStatistics(r.SpecificVariance+r.SpecificRisk, kind, p, all)
	d := found[kind].Values
	if kind == heading.Volatility {
		floats.Mul(d, d)
	}
	p.Factors.SpecificVariance = d
	isHuge := func(i int) bool { return d[i] > highestRisk*highestRisk && d[i] > mostSpecific*p.Variance(i) }
	if text.Most(lo.Range(len(d)), isHuge) {
		r.Doubtf(`the specific risks seem to be in percent, unlike the factors': use the heading "specific risk (%%)"`)
	}
	return err
}

// claims reports whether an option takes a column of the table of exposures. One that is headed as the means or the
// specific risks sets that option, if it is not set.
func (r *reader) claims(name string) bool {
	column, kind, specific := r.Source+":"+name, heading.StatisticOf(name), r.SpecificVariance+r.SpecificRisk
	switch {
	case kind == heading.Mean:
		r.Means = cmp.Or(r.Means, column)
	case kind != heading.Volatility && kind != heading.Variance, !heading.Specific.In(name) && specific != r.Source:
		options := []string{specific, r.Means, r.Current, r.BenchmarkWeights, r.Bounds, r.Groups}
		return slices.ContainsFunc(options, func(file string) bool { return strings.EqualFold(file, column) })
	case specific == "" && kind == heading.Volatility:
		r.SpecificRisk = column
	case specific == "":
		r.SpecificVariance = column
	}
	return true
}

// readFactors reads Options.FactorCovariance, as a problem whose assets are the factors.
func (r *reader) readFactors(exposures *grid.Table) (*fwpr.Problem, error) {
	if r.FactorCovariance == "" {
		return &fwpr.Problem{}, nil
	}
	sheets, tab, err := r.openOption(r.FactorCovariance)
	sheets = text.Filter(sheets, func(s grid.Sheet) bool { return tab == "" || strings.EqualFold(s.Tab, tab) })
	if len(sheets) != 1 || err != nil {
		return nil, cmp.Or(err, fmt.Errorf("%s: name the sheet of F after a colon, as in model.xlsx:Factors",
			r.FactorCovariance))
	}
	exclude := text.Filter(r.Exclude, func(name string) bool { // an asset comes before a factor of its name
		for row := range exposures.Rows {
			if row.Has(func(cell string) bool { return strings.EqualFold(cell, name) }) {
				return false
			}
		}
		return true
	})
	own := reader{
		sheets: sheets, Options: Options{Kind: Exposures, Percent: r.Percent, Decimal: r.Decimal, Exclude: exclude},
	}
	table := own.part(sheets[0])
	if table.fault != nil {
		return nil, table.fault
	}
	p, _, err := own.readCovariance(table.Table)
	for _, note := range own.Log.Notes {
		r.Notef("%s: %s", r.FactorCovariance, note)
	}
	r.Doubts = append(r.Doubts, own.Doubts...)
	return p, err
}

// setFactorCovariance puts the factors' covariance in the order of the exposures: by name, if both have names.
func (r *reader) setFactorCovariance(f *fwpr.Factors, factors *fwpr.Problem) error {
	order := text.Map(f.Names, grid.Index(factors.Assets).Find)
	if f.Names == nil || factors.Assets == nil {
		order = lo.Range(f.K())
		r.Notef("a table has no names for the factors, so they are matched by position")
	}
	lacking, spare := lo.Difference(order, lo.Range(factors.N()))
	if len(lacking)+len(spare) > 0 || len(order) != factors.N() {
		return fmt.Errorf("%s has %d factors, and %s has %d; only the first has [%s], and only the second [%s]: "+
			"correct the names, or leave a column out with --exclude", r.Source, f.K(), r.FactorCovariance, factors.N(),
			text.QuoteFew(text.Where(f.Names, func(j int) bool { return slices.Contains(lacking, order[j]) })),
			text.QuoteFew(text.Map(spare, factors.Asset)))
	}
	f.Covariance = factors.CovarianceOf(order)
	return nil
}
