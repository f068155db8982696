package experiment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/internal/tabular"
)

// Table is results laid out for reading. Its fields are a Title, the headings in Columns, the
// rounded figures in Rows, and a Note that explains the columns. A missing figure is empty, and
// one that is incomplete ends in †.
//
// Its methods String, Markdown, LaTeX and CSV write it, the last with every digit. Save writes a
// .tex or a .csv file, and viz.TextTable shows it as sortable HTML.
type Table = tabular.Table

// column is a heading, what it means unless that is plain, and how to fill a cell from a T.
type column[T any] struct {
	name, meaning string
	cell          func(T) tabular.Cell
}

// words returns a column of text.
func words[T any, S ~string](name, meaning string, text func(T) S) column[T] {
	return column[T]{name, meaning, func(item T) tabular.Cell { return tabular.Text(text(item)) }}
}

// layOut builds a table without the columns that would be empty. Its note has a line for each of the others,
// and ends with onMarks if any figure has a mark.
func layOut[T any](title, onMarks string, items []T, columns []column[T]) Table {
	t, rows := Table{Title: title}, make([][]tabular.Cell, len(items))
	var notes []string
	for _, c := range columns {
		if !slices.ContainsFunc(items, func(item T) bool { return c.cell(item).Text != "" }) {
			continue
		}
		t.Columns = append(t.Columns, c.name)
		if c.meaning != "" {
			notes = append(notes, fmt.Sprintf(`"%s" is %s.`, c.name, c.meaning))
		}
		for i, item := range items {
			rows[i] = append(rows[i], c.cell(item))
		}
	}
	for _, row := range rows {
		t.Add(row...)
	}
	if slices.ContainsFunc(slices.Concat(rows...), tabular.Cell.Marked) {
		notes = append(notes, tabular.Mark+" marks "+onMarks+".")
	}
	t.Note = strings.Join(notes, "\n")
	if strings.Contains(t.Note, " gap ") {
		t.Note = gapMeaning + t.Note
	}
	return t
}

const (
	gapMeaning     = "A gap is (upper − bound)/upper in percent, where upper is the best known portfolio's objective.\n"
	cutShortFigure = "a figure from a method that was stopped early"
)

// fixed rounds a number that is known, and writes no sign on a zero.
func fixed(v float64, known bool, decimals int) tabular.Cell {
	if !known {
		return tabular.Cell{}
	}
	s := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(s, "-0.") == "" {
		s = strings.TrimPrefix(s, "-")
	}
	return tabular.Number(s, v)
}

// known returns the values of the items that have one.
func known[T any](items []T, value func(T) (float64, bool)) []float64 {
	return lo.FilterMap(items, func(item T, _ int) (float64, bool) { return value(item) })
}

// mean rounds the mean of the values, if there are any.
func mean(values []float64, decimals int) tabular.Cell {
	return fixed(stat.Mean(values, nil), len(values) > 0, decimals)
}

// Finished reports whether the row has a result of each of the methods, and none of those was
// interrupted or ended by the time limit. Only such results can be ranked.
func (r Row) Finished(methods ...Method) bool {
	return !slices.ContainsFunc(methods, func(m Method) bool { return !r.has(m) || r.Results[m].Status.CutShort() })
}

func itself(r Row) Row { return r }

// settingsColumn numbers the distinct settings of some rows. It is empty if there is only one.
func settingsColumn[T any](rows []Row, rowOf func(T) Row) column[T] {
	keys := lo.UniqMap(rows, func(r Row, _ int) string { return r.settingsKey() })
	return column[T]{"settings", "the same number for rows that ran with the same options", func(item T) tabular.Cell {
		if len(keys) == 1 {
			return tabular.Cell{}
		}
		return tabular.Count(1 + slices.Index(keys, rowOf(item).settingsKey()))
	}}
}
