package named

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Statistic is a figure for each asset, as a fraction, with the heading that it had.
type Statistic struct {
	Values  []float64
	Heading string
}

// Statistics are the means, the volatilities and the variances of a file.
type Statistics map[heading.Statistic]Statistic

// Statistics returns those that the file has under such headings. Only the first n assets need one. A lone column
// holds the statistic that is wanted, if one is. Two columns without headings are the means and the volatilities.
func (f *File) Statistics(n int, wanted heading.Statistic) (Statistics, error) {
	tables, err := f.Tables()
	isNeeded := wanted != heading.NoStatistic
	if err != nil && isNeeded {
		return nil, err
	}
	found := Statistics{}
	for _, t := range tables {
		columns := text.Prefer(t.numeric(), func(j int) bool {
			name := t.Heading(j)
			isSpecific := isNeeded && wanted != heading.Mean && heading.Specific.In(name)
			return isSpecific && heading.StatisticOf(name) == wanted
		})
		for k, j := range columns {
			name := t.Heading(j)
			kind := heading.StatisticOf(name)
			isLone := len(columns) == 1 && (kind == heading.NoStatistic || f.Column != "")
			isPair := len(columns) == 2 && t.Header.Cells == nil && wanted == heading.Mean
			if isNeeded && len(tables) == 1 && (isLone || isPair) {
				kind = wanted + heading.Statistic(k)
			}
			switch _, twice := found[kind]; {
			case kind == heading.NoStatistic, kind == heading.Summary, f.isAsset(name) && len(columns) > 1:
			case twice && kind == wanted:
				return nil, f.several(wanted)
			case !twice:
				found[kind], err = t.statistic(j, kind, n)
				if err != nil {
					return nil, err
				}
			}
		}
	}
	means, risks := found[heading.Mean], found[heading.Volatility]
	risk := floats.Sum(risks.Values)
	// Without headings the second column may be the means, or their decimals after a comma.
	inDoubt := risks.Heading == "" && risk != 0 && (risk < floats.Sum(means.Values) || text.IsCount(risks.Values[0]))
	if isNeeded && found[wanted].Values == nil || inDoubt && wanted == heading.Mean {
		return nil, f.several(wanted)
	}
	return found, nil
}

func (f *File) several(wanted heading.Statistic) error {
	what := [...]string{
		heading.Mean:       `mean returns: name it "mean"`,
		heading.Volatility: `specific risks (--specific-variance takes variances): name it "specific risk"`,
		heading.Variance:   `specific variances (--specific-risk takes risks): name it "specific variance"`,
	}
	return f.Errorf(`nothing shows which column has the %s, or pick it with %s:COLUMN`, what[wanted], f.Name)
}

func (t *Table) statistic(j int, kind heading.Statistic, n int) (Statistic, error) {
	s := Statistic{Heading: t.Heading(j)}
	rows, err := t.Complete(n)
	if err != nil {
		return s, err
	}
	rows = slices.DeleteFunc(rows, func(row grid.Row) bool { return row.Cells == nil })
	figures, err := t.Figures(rows, j)
	inPercent := t.Percent || heading.SaysPercent(s.Heading)
	isSigned := slices.ContainsFunc(figures, func(v text.Number) bool { return v.Percent })
	for i, v := range figures {
		switch {
		case err != nil:
		case math.IsNaN(v.Value) || v.Value < 0 && kind != heading.Mean:
			err = t.ErrorAt(rows[i].Line, "%q has %q in %s: write a number (a risk or a variance cannot be "+
				"negative), or leave the asset out with --exclude",
				t.Assets.List[i], rows[i].Cell(j), t.Describe(j))
		case v.Percent:
		case inPercent && kind == heading.Variance:
			v.Value /= 1e4
		case inPercent:
			v.Value /= 100
		case v.Value != 0 && isSigned:
			err = t.ErrorAt(rows[i].Line, "%s has numbers with a percent sign and without: write them alike",
				t.Describe(j))
		}
		s.Values = append(s.Values, v.Value)
	}
	return s, err
}

// ByPosition gives the rows of a bare list of numbers the names of the assets, or of all that the instance had before
// any was excluded. The list may be a row, and may have its length above it and row numbers beside it.
func (f *File) ByPosition(all []string) error {
	if f.Fault != nil || len(f.Sheets) > 1 {
		return f.Fault
	}
	sheet := f.Sheets[0]
	rows, err := sheet.Load(sheet.All)
	records := text.Filter(rows, func(row grid.Row) bool { return !row.Comment && row.HasNumber() })
	if err != nil || records == nil {
		return err
	}
	lines := text.Map(records, grid.Row.Filled)
	if len(lines) > 1 && len(lines[0]) == 1 && text.OnlyDigits(lines[0][0]) && len(lines) != len(all) {
		lines = lines[1:] // a count, or pandas' heading
	}
	if len(lines) == 1 && !rows[0].Has(f.isAsset) || len(rows) == 1 {
		lines = lo.Chunk(lines[0], 1)
	}
	labels := text.Map(lines, lo.FirstOrEmpty)
	isNumbered := labels[0] == "1" && labels[len(labels)-1] == strconv.Itoa(len(labels))
	areCodes := len(lines[0]) > 1 && !isNumbered && lo.EveryBy(labels, text.OnlyDigits)
	endsInName := func(line []string) bool { // which may be a code of four digits or more
		return slices.ContainsFunc(line[1:], func(cell string) bool {
			return f.isAsset(cell) && (!text.IsNumber(cell) || len(cell) >= 4)
		})
	}
	switch {
	case areCodes, slices.ContainsFunc(lines, endsInName), !lo.EveryBy(labels, text.IsNumber),
		len(lines) == 1 && len(all) > 1:
		return nil
	case len(lines) == len(f.Assets.List):
		all = f.Assets.List
	case len(lines) != len(all):
		return f.Errorf("the file has %d values without names, and there are %d assets", len(lines), len(all))
	}
	for i, line := range lines {
		if isNumbered {
			line = line[1:]
		}
		lines[i] = append([]string{all[i]}, line...)
	}
	if !rows[0].HasNumber() && len(rows[0].Cells) == len(lines[0])-1 {
		lines = slices.Insert(lines, 0, append([]string{"asset"}, rows[0].Cells...))
	}
	f.Sheets[0].Text, f.Sheets[0].Delimiter = grid.Join(lines), '\t'
	f.Notef("%s has no names, so its values are matched to the assets by position", filepath.Base(f.Name))
	return nil
}
