// Package moments reads a printed covariance or correlation matrix.
package moments

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// LabelColumn returns the column whose cells are most often headings of the table, or −1 unless they mostly are. A
// price may equal a numeric name by chance, so numbers must all be.
func LabelColumn(t *grid.Table) int {
	index := grid.Index(t.Header.Cells)
	rows := text.Prefer(t.Sample, func(row grid.Row) bool { return !heading.IsStatistic(row.Filled()[0]) })
	return slices.IndexFunc(lo.Range(t.Width()), func(j int) bool {
		isName := func(cell string) bool { return index.Written(cell) >= 0 && index.Written(cell) != j }
		cells := grid.Column(rows, j)
		return lo.EveryBy(cells, isName) || grid.IsWord(cells[0]) && text.Most(cells, isName)
	})
}

// IsSquare reports whether a table has as many rows as columns, beside any with their numbers, and starts as a
// symmetric one does.
func IsSquare(t *grid.Table) bool {
	skip := t.Width() - t.Len
	isNumbered := skip == 1 && heading.IsBlank(t.Heading(0)) && text.OnlyDigits(t.Sample[0].Cells[0])
	return t.Len > 1 && (skip == 0 || isNumbered) &&
		lo.EveryBy(lo.Range(len(t.Sample)), func(i int) bool {
			a, b := text.Either(t.Sample[i].Cell(skip)).Value, text.Either(t.Sample[0].Cell(skip+i)).Value
			return math.Abs(a-b) <= repairable*math.Abs(a+b)
		})
}

// Read returns the matrix of a table, without the excluded assets. All has the names of those too, or their indices if
// the table has no header. An empty entry takes its mirror image, so that one triangle is enough.
func Read(t *grid.Table, opts option.Set) (m *Printed, all []string, err error) {
	columns, rows, err := arrange(t, opts)
	all = lo.Map(text.Map(columns, t.Heading), nameOrIndex)
	side := grid.Column(rows, 0)
	hasSide := t.Head == nil && opts.Kind == option.Exposures && lo.EveryBy(side, grid.IsWord)
	if hasSide {
		all = text.Map(side, grid.Name)
	}
	excluded, unknown := grid.Select(all, opts.Exclude)
	isKept := func(i int) bool { return !excluded[i] }
	if err != nil || !slices.Contains(excluded, false) {
		return nil, nil, cmp.Or(err, t.Errorf("no asset is left"))
	}
	columns, rows, opts.Unmatched = text.Where(columns, isKept), text.Where(rows, isKept), unknown
	numbers, err := t.Numbers(slices.Values(rows), columns, opts.Mark)
	m = NewPrinted(t.File, len(columns))
	if t.Head != nil || hasSide || len(columns) < len(all) {
		m.Names = text.Where(all, isKept)
	}
	m.Percent, m.exact = strings.Contains(rows[0].Cell(columns[0]), "%"), opts.Kind == option.Exposures
	m.Listed = rows[0].Line == 0 // the rows that fromList makes are on no line
	for i, row := range rows {
		if len(row.Cells) > t.Width() {
			err = cmp.Or(err, t.CheckWidth(row))
		}
		for j, column := range columns {
			v, fault := numbers.Parse(row, column)
			if row.Cell(column) == "" {
				v, fault = numbers.Parse(rows[j], columns[i])
			}
			if err != nil || math.IsNaN(v.Value) || v.Percent != m.Percent && v.Value != 0 {
				return nil, nil, cmp.Or(err, fault, t.ErrorAt(row.Line, "%s has no value, or only some entries have "+
					"a percent sign: is the file cut short? Correct it, or leave the asset out with --exclude",
					m.entry(i, j)))
			}
			m.Set(i, j, v, row.Line)
		}
	}
	return m, all, nil
}

// nameOrIndex names asset i by its cell, or by i if that is empty.
func nameOrIndex(cell string, i int) string { return cmp.Or(grid.Name(cell), strconv.Itoa(i)) }

// arrange returns each asset's column and row. They meet by name, or else by place. A table in which they do not meet
// may be a list, which becomes a matrix with the names as its header.
func arrange(t *grid.Table, opts option.Set) (columns []int, rows []grid.Row, err error) {
	body, err := t.Load(t.Rows)
	label := LabelColumn(t)
	body = text.Filter(body, func(row grid.Row) bool { return row.HasNumber() || grid.IsWord(row.Cell(label)) })
	labels := grid.Index(grid.Column(body, label))
	for j := range t.Width() {
		name := t.Heading(j)
		isStatistic := heading.IsStatistic(name) && name != "MU" // which is a ticker too
		isOther := j == label || isStatistic && (label >= 0 || t.Width() > len(body)) ||
			t.Head != nil && heading.IsBlank(name) || !slices.ContainsFunc(grid.Column(body, j), text.IsNumber)
		if at := labels.Written(name); at >= 0 && j != label {
			columns, rows = append(columns, j), append(rows, body[at])
		} else if !isOther {
			columns = append(columns, j)
		}
	}
	if label < 0 {
		rows = body
	}
	if len(columns) > fwpr.MaxDenseAssets {
		err = t.TooMany()
	} else if len(rows) != len(columns) || label >= 0 && !text.Distinct(text.Map(columns, t.Heading)) {
		matrix, fault := fromList(t, body, columns, opts)
		if matrix == nil {
			return nil, nil, cmp.Or(err, fault, t.Errorf("the matrix has %s and %s: is it cut short? Give the same "+
				"names across the top and down the side, each once, or a row with two names and a value for each "+
				`pair. Uncorrelated factors may instead be a list of names with a column headed "variance"`,
				plural.Count(len(rows), "row"), plural.Count(len(columns), "column")))
		}
		t.Header, t.Head = matrix[0], matrix[:1]
		return lo.Range(t.Width()), matrix[1:], fault
	}
	return columns, rows, err
}

// HasDiagonal reports whether every entry of the diagonal has some value, as those of correlations do.
func (m *Printed) HasDiagonal(value float64) bool {
	return lo.EveryBy(lo.Range(len(m.Q)), func(i int) bool { return math.Abs(m.Q[i][i]/value-1) <= tolerated })
}
