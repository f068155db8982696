package moments

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// ReadExposures returns the assets and the exposures of a table with a row an asset, without what is excluded. A column
// of numbers is a factor if its heading passes a test. All has the names of the excluded assets too.
func ReadExposures(t *grid.Table, isFactor func(string) bool, inPercent bool, opts option.Set) (
	*fwpr.Problem, []string, error,
) {
	if t.Len > fwpr.MaxFactorAssets {
		return nil, nil, t.TooMany()
	}
	label, columns := labelAndNumbers(t, opts.TickerColumn)
	rows, err := t.Load(t.Rows)
	if err != nil {
		return nil, nil, err
	}
	assets := lo.DropRightWhile(rows, func(row grid.Row) bool { // such as "Average"
		return heading.IsStatistic(row.Cell(label)) && !heading.LikeTicker(row.Cell(label))
	})
	opts.LeaveOut("rows", "being statistics", grid.Column(rows[len(assets):], label))
	var empty []string // the table's body lacks those above its first number and below its last
	for row := range t.All {
		isOutside := row.Line > t.Header.Line && row.Line < rows[0].Line || row.Line > lo.LastOrEmpty(rows).Line
		if isOutside && !row.Comment && !row.HasNumber() && len(row.Cells) == t.Width() && row.Cell(label) != "" {
			empty = append(empty, row.Cell(label))
		}
	}
	opts.LeaveOut("rows", "having no exposures", empty)
	rows = assets
	all := lo.Map(grid.Column(rows, label), nameOrIndex)
	headings := lo.Times(t.Width(), t.Heading)
	excluded, unknown := grid.Select(slices.Concat(all, headings), opts.Exclude)
	columns = text.Filter(columns, func(j int) bool { return !excluded[len(all)+j] && isFactor(headings[j]) })
	f := &fwpr.Factors{Names: text.Pick(headings, columns)}
	p := &fwpr.Problem{Factors: f}
	opts.Unmatched = unknown
	opts.LeaveOut("columns", "not being factors", lo.Without(headings, append(f.Names, "", t.Heading(label))...))
	numbers, err := t.Numbers(t.Rows, columns, opts.Mark)
	for i, row := range rows {
		if excluded[i] {
			continue
		}
		p.Assets, err = append(p.Assets, all[i]), cmp.Or(err, t.CheckWidth(row))
		f.Exposures = append(f.Exposures, text.Map(columns, func(j int) float64 {
			v, fault := numbers.Parse(row, j)
			if err == nil && math.IsNaN(v.Value) {
				err = cmp.Or(fault, t.ErrorAt(row.Line,
					"%q has no exposure in %s: write 0 where an asset has none, or leave it out with --exclude",
					all[i], t.Describe(j)))
			}
			if inPercent && !v.Percent {
				return v.Value / 100
			}
			return v.Value
		}))
	}
	if t.Head == nil {
		f.Names = nil
	}
	if twice := append(lo.FindDuplicates(p.Assets), lo.FindDuplicatesBy(f.Names, grid.Fold)...); len(twice) > 0 {
		err = t.Errorf("the name %q is a duplicate: give each asset one row, and each factor one column", twice[0])
	} else if f.K() == 0 {
		err = t.Errorf("no exposure is left: the table needs a row for each asset and a column for each factor")
	}
	return p, all, err
}

// labelAndNumbers returns the column that names the rows, or −1, and those that have numbers, and no codes or dates.
// The label is the one asked for, or else has the tickers, or else is the first with names.
func labelAndNumbers(t *grid.Table, asked string) (int, []int) {
	label := grid.Index(t.Header.Cells).Written(asked)
	labels, numeric := lo.FilterReject(lo.Range(t.Width()), func(j, _ int) bool {
		name, cells := t.Heading(j), t.Cells(j)
		mayHaveCodes := t.Identifier(j) > 0 || heading.IsTime(name) || t.Head != nil && heading.IsBlank(name) ||
			j == 0 && lo.EveryBy(cells, func(cell string) bool { return len(cell) >= 4 })
		hasCodes := mayHaveCodes && lo.EveryBy(cells, text.OnlyDigits)
		return j == label || t.HasWords(j) || grid.IsDate(cells[0]) || hasCodes
	})
	labels = text.Prefer(labels, func(j int) bool { return j == label })
	labels = text.Prefer(labels, func(j int) bool { return t.Identifier(j) == heading.Ticker })
	labels = text.Prefer(labels, func(j int) bool { return t.Identifier(j) >= heading.Code })
	labels = text.Prefer(labels, func(j int) bool { return t.Identifier(j) > 0 || t.HasWords(j) })
	return lo.FirstOr(labels, -1), numeric
}
