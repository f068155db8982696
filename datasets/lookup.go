package datasets

import (
	"fmt"
	"slices"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// lookup is a table that gives values for assets by name.
type lookup struct {
	*grid.Grid
	// header is the line above the first asset, if it is one. It and the rows
	// leave out the column of names.
	header []string
	// rows has each asset's row, with nil cells if it has none.
	rows []grid.Row
	// strangers are the rows with numbers whose names are not assets'.
	strangers []grid.Row
}

// readLookup reads the file that an option names. In a workbook it takes the
// sheet on which the most assets have a row that is not a covariance's.
func (r *reader) readLookup(name, option string, p *fwpr.Problem) (*lookup, error) {
	data, err := r.tree.Read(name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", option, err)
	}
	grids, err := r.grids(name, data, "")
	if err != nil {
		return nil, err
	}
	assets := make([]string, p.N())
	for i := range assets {
		assets[i] = p.Asset(i)
	}
	index := indexNames(assets)
	var found []*lookup
	for _, g := range grids {
		l, err := matchLookup(g, index, p.N())
		if len(grids) == 1 {
			return l, err
		}
		if err == nil && slices.ContainsFunc(l.header, func(h string) bool {
			return option == optMeans && isMeanHeading(h) || option == optBounds && boundOf(h) >= 0
		}) {
			found = append(found, l)
		}
	}
	if len(found) != 1 {
		return nil, fmt.Errorf("%s: %d of its sheets have the headings that %s needs (mean; min or max): give it a file with one such sheet", name, len(found), option)
	}
	return found[0], nil
}

func matchLookup(g *grid.Grid, index names, n int) (*lookup, error) {
	rows := slices.DeleteFunc(upright(g.Rows, index), func(row grid.Row) bool { return row.Comment })
	isNumber := func(cell string) bool { return grid.Classify(cell) == grid.Number }
	// The names are in the column that has the most of them.
	var matches [10]int
	for _, row := range rows {
		for j, cell := range row.Cells[:min(len(row.Cells), len(matches))] {
			matches[j] += one(index.find(cell) >= 0 && (slices.ContainsFunc(row.Cells[j+1:], isNumber) || slices.ContainsFunc(row.Cells[:j], isNumber)))
		}
	}
	label := slices.Index(matches[:], slices.Max(matches[:]))
	if matches[label] == 0 {
		return nil, g.Errorf(0, "no row has the name of an asset and a number; assets without names go by their index, from 0")
	}
	l := &lookup{Grid: g, rows: make([]grid.Row, n)}
	started := false
	for _, row := range rows {
		if len(row.Cells) <= label {
			continue
		}
		i, values := index.find(row.Cells[label]), slices.Concat(row.Cells[:label], row.Cells[label+1:])
		switch {
		case i >= 0 && l.rows[i].Cells != nil:
			return nil, g.Errorf(row.Line, "the name %s is a duplicate of that on line %d", text.Quote(row.Cells[label]), l.rows[i].Line)
		case i >= 0:
			l.rows[i], started = grid.Row{Line: row.Line, Cells: values}, true
		case slices.ContainsFunc(values, isNumber) && row.Cells[label] != "":
			l.strangers = append(l.strangers, grid.Row{Line: row.Line, Cells: row.Cells[label:][:1]})
		case !started && len(values) > 0:
			l.header, l.strangers = values, nil
		}
	}
	return l, nil
}

// upright turns a table that has the assets across the top into one with a row an
// asset. It returns a copy of the slice in any case.
func upright(rows []grid.Row, index names) []grid.Row {
	for at, row := range rows[:max(0, min(len(rows)-1, 20))] {
		named := 0
		for _, cell := range row.Cells {
			named += one(grid.Classify(cell) != grid.Number && index.find(cell) >= 0)
		}
		// The ticker and the name of an asset may be alike.
		if named < 2 || slices.ContainsFunc(rows[at+1].Cells, func(cell string) bool { return grid.Classify(cell) == grid.Word && index.find(cell) >= 0 }) {
			continue
		}
		turned := make([]grid.Row, len(row.Cells))
		for j := range turned {
			turned[j].Line = rows[at+1].Line
			for _, from := range rows[at:min(len(rows), at+10)] {
				cell := ""
				if j < len(from.Cells) {
					cell = from.Cells[j]
				}
				turned[j].Cells = append(turned[j].Cells, cell)
			}
		}
		return turned
	}
	return slices.Clone(rows)
}

// numeric returns the columns in which some asset has a number, other than one
// that numbers the rows.
func (l *lookup) numeric() []int {
	var columns []int
	for _, row := range l.rows {
		for j, cell := range row.Cells[:min(len(row.Cells), 100)] {
			if !slices.Contains(columns, j) && grid.Classify(cell) == grid.Number {
				columns = append(columns, j)
			}
		}
	}
	slices.Sort(columns)
	if len(columns) > 1 && columns[0] == 0 && len(l.header) > 0 && grid.IsBlankHeading(l.header[0]) {
		return columns[1:]
	}
	return columns
}

// checkWidths refuses a ragged row, such as one that a decimal comma has split.
func (l *lookup) checkWidths() error {
	width := len(l.header)
	for _, row := range l.rows {
		if row.Cells == nil || l.Delimiter == 0 {
			continue
		}
		if width == 0 || l.Delimiter == ' ' && width == len(l.header) {
			width = len(row.Cells)
		}
		extra := slices.ContainsFunc(row.Cells[min(width, len(row.Cells)):], func(cell string) bool { return cell != "" })
		if extra || len(row.Cells) < width && (l.header == nil || l.Delimiter == ' ' || l.header[len(row.Cells)] != "") {
			return l.Errorf(row.Line, "the row is ragged, with %s beside the name where %d are expected", text.Count(len(row.Cells), "cell"), width)
		}
	}
	return nil
}

func cellAt(row grid.Row, j int) string {
	if j >= 0 && j < len(row.Cells) {
		return row.Cells[j]
	}
	return ""
}
