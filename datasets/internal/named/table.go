// Package named reads the files that give values for assets by name: means, bounds, groups and holdings. They share one
// way to find the names and the header, [File.Tables].
package named

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// File is a file that lists assets.
type File struct {
	// File names it in errors.
	text.File
	// Fault says why it could not be opened.
	Sheets []grid.Sheet
	Fault  error
	// Column is the heading or the sheet that FILE:COLUMN picks, or "".
	Column string
	Instance
}

// Instance is what a file is read for.
type Instance struct {
	// Problem has the budget and the short positions, which say what a weight may be.
	Problem *fwpr.Problem
	Assets  grid.Names
	option.Set
}

// Table is a header and the rows below it, of which some name assets.
type Table struct {
	// Table has the sheet, the header, and as its sample all the rows of the assets.
	grid.Table
	file *File
	Instance
	// Body has the rows below the header.
	Body []grid.Row
	// Label is the column of names, and Columns are the others that an asset fills, or the one that is picked.
	Label   int
	Columns []int
	// found has the assets by the names that the table gives them.
	found map[string]int
}

// preferHeaded returns the tables that have a heading of some kind, or all if none has.
func preferHeaded(tables []*Table, is func(heading string) bool) []*Table {
	return text.Prefer(tables, func(t *Table) bool { return t.Header.Has(is) })
}

// Tables returns the tables that name an asset, down the side or across the top. There is at least one.
func (f *File) Tables() (tables []*Table, err error) {
	if f.Fault != nil {
		return nil, f.Fault
	}
	for _, sheet := range f.Sheets {
		rows, err := sheet.Load(sheet.All)
		if err != nil {
			return nil, err
		}
		var above []grid.Row // the last table's rows
		for _, block := range blocks(rows) {
			t, turned := f.table(sheet, block), f.table(sheet, f.upright(block))
			goesOn := t.Header.Cells == nil || slices.ContainsFunc(above, t.isHeader)
			if above != nil && goesOn && turned.Sample == nil {
				above = slices.Concat(above, block)
				tables[len(tables)-1] = f.table(sheet, above)
				continue
			}
			above = nil
			if turned.Sample != nil {
				tables = append(tables, turned)
			}
			if t.Sample != nil && len(t.found) >= len(turned.found) {
				tables, above = append(tables, t), block
			}
		}
	}
	if f.Column != "" {
		tables = text.Filter(tables, (*Table).pick)
	}
	if tables == nil {
		return nil, f.Errorf("no row has the name of an asset, such as %q, and a value: check the names (unnamed "+
			"assets are numbered from 0), and any :COLUMN after the file name", f.Assets.List[0])
	}
	return tables, nil
}

// pick keeps only the column that the file's name asks for. It reports whether the table has that, or is that sheet.
func (t *Table) pick() bool {
	j := grid.Index(t.Header.Cells).Written(t.file.Column)
	if j >= 0 {
		t.Columns = []int{j}
	}
	return j >= 0 || strings.EqualFold(t.Tab, t.file.Column)
}

func (t *Table) isHeader(row grid.Row) bool { return slices.Equal(row.Cells, t.Header.Cells) }

// blocks cuts rows at each header that follows a blank line and stands above numbers.
func blocks(rows []grid.Row) (all [][]grid.Row) {
	from, apart := 0, false
	for k := 1; k+1 < len(rows); k++ {
		apart = (apart || rows[k].Gap) && !rows[k].HasNumber()
		if apart && len(rows[k].Filled()) > 1 && rows[k+1].HasNumber() {
			all, from, apart = append(all, rows[from:k]), k, false
		}
	}
	return append(all, rows[from:])
}

// upright turns rows that have the assets across the top. It returns nil for any others.
func (f *File) upright(rows []grid.Row) []grid.Row {
	const most = 20 // rows above the names, or below them
	for at, row := range lo.Slice(rows, 0, most) {
		if !row.HasNumber() && len(f.match(row.Cells)) > 1 {
			below := text.Filter(rows[at+1:], func(row grid.Row) bool {
				return !row.Comment && !f.isAsset(row.Filled()[0])
			})
			return grid.Turn(row, lo.Slice(below, 0, most))
		}
	}
	return nil
}

func (f *File) isAsset(name string) bool { return f.Assets.Find(name) >= 0 }

// table finds the names in the column that has the most, and the header above them: the nearest row of words that do
// not recur below, for preference one that names the column of names.
func (f *File) table(sheet grid.Sheet, rows []grid.Row) *Table {
	const mostColumns = 30 // that are searched
	t := &Table{Table: grid.Table{Sheet: sheet}, file: f, Instance: f.Instance}
	isListed := func(row grid.Row) bool { return !row.Comment && len(row.Cells) > 1 }
	listed := text.Filter(rows, isListed)
	for j := 0; j < mostColumns && len(t.found) < len(f.Assets.List); j++ {
		if found := f.match(grid.Column(listed, j)); len(found) > len(t.found) {
			t.Label, t.found = j, found
		}
	}
	t.Sample = text.Filter(listed, func(row grid.Row) bool { return t.asset(row) >= 0 })
	if t.Sample == nil {
		return t
	}
	first := t.Sample[0]
	top := slices.IndexFunc(rows, func(row grid.Row) bool { return isListed(row) && t.asset(row) >= 0 })
	above := text.Filter(rows[:top], func(row grid.Row) bool {
		hasHeading := slices.ContainsFunc(lo.Range(len(row.Cells)), func(j int) bool {
			return j != t.Label && grid.IsWord(row.Cells[j]) && !slices.Contains(t.Cells(j), row.Cells[j])
		})
		isPandas := row.Cell(t.Label) == "" && row.Cell(1) == "0"
		return (len(row.Cells) == len(first.Cells) || !row.Comment) && (isPandas || hasHeading && !row.HasNumber())
	})
	namesNames := func(row grid.Row) bool { return heading.Description.In(row.Cell(t.Label)) }
	t.Header = lo.LastOrEmpty(text.Prefer(above, namesNames))
	t.Body = text.Filter(rows[slices.IndexFunc(rows, t.isHeader)+1:], func(row grid.Row) bool {
		return !row.Comment && !t.isHeader(row)
	})
	t.Columns = text.Which(max(len(t.Header.Cells), len(first.Cells)), func(j int) bool {
		numbersRows := j < t.Label && t.Header.Cells != nil && heading.IsBlank(t.Heading(j))
		return j != t.Label && !numbersRows && cmp.Or(t.Cells(j)...) != ""
	})
	return t
}

// match returns the asset of each name that is one's. Another spelling counts only if it is the asset's only one.
func (f *File) match(names []string) map[string]int {
	assets, spellings := map[string]int{}, map[int]int{}
	for _, name := range lo.Uniq(names) {
		if i := f.Assets.Find(name); i >= 0 {
			assets[name] = i
			spellings[i]++
		}
	}
	maps.DeleteFunc(assets, func(name string, i int) bool { return spellings[i] > 1 && f.Assets.Written(name) != i })
	return assets
}

// asset returns the index of a row's asset, or −1.
func (t *Table) asset(row grid.Row) int { return lo.ValueOr(t.found, row.Cell(t.Label), -1) }

// numeric returns the columns in which an asset has a number.
func (t *Table) numeric() []int {
	return text.Filter(t.Columns, func(j int) bool { return slices.ContainsFunc(t.Cells(j), text.IsNumber) })
}

func (t *Table) notef(format string, args ...any) {
	t.Notef("%s: %s", filepath.Base(t.Name), fmt.Sprintf(format, args...))
}

// check refuses an asset's row whose cells may have moved, as when a comma has split a number.
func (t *Table) check() error {
	for _, row := range t.Sample {
		if cmp.Or(lo.Drop(row.Cells, t.Width())...) != "" {
			return t.Ragged(row)
		}
	}
	return nil
}

// ByAsset returns each asset's row, which has no cells if there is none, and the other names that have a value, but for
// those that the options leave out or track. A row may be repeated only exactly.
func (t *Table) ByAsset() (rows []grid.Row, others []string, err error) {
	rows = make([]grid.Row, len(t.Assets.List))
	known := grid.Index(append([]string{t.Benchmark}, t.Exclude...))
	for _, row := range t.Body {
		switch i, name := t.asset(row), row.Cell(t.Label); {
		case i >= 0 && rows[i].Cells != nil && !slices.EqualFunc(row.Cells, rows[i].Cells, strings.EqualFold):
			return nil, nil, t.ErrorAt(row.Line, "the name %q is a duplicate of that on line %d: keep one row",
				name, rows[i].Line)
		case i >= 0:
			rows[i] = row
		case name != "" && len(row.Filled()) > 1 && row.HasNumber() == t.Sample[0].HasNumber() && known.Find(name) < 0:
			others = append(others, name)
		}
	}
	return rows, others, t.check()
}

// Complete is ByAsset for a table that needs a row for each of the first n assets.
func (t *Table) Complete(n int) ([]grid.Row, error) {
	rows, others, err := t.ByAsset()
	if err != nil {
		return nil, err
	}
	if lacking := text.Where(t.Assets.List[:n], func(i int) bool { return rows[i].Cells == nil }); lacking != nil {
		return nil, t.Errorf("there is no row for %s: add one, or correct its name (unknown names in the file: %s)",
			text.QuoteFew(lacking), cmp.Or(text.QuoteFew(others), "none"))
	} else if others != nil {
		t.notef("these names are not assets, and are ignored: %s", text.QuoteFew(others))
	}
	return rows, nil
}

// Figures returns the numbers in column j of some rows, with NaN for a missing one.
func (t *Table) Figures(rows []grid.Row, j int) ([]text.Number, error) {
	numbers, err := t.Numbers(slices.Values(t.Sample), append([]int{j}, t.Columns...), t.Mark)
	figures := make([]text.Number, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		figures[i], err = numbers.Parse(rows[i], j)
	}
	return figures, err
}
