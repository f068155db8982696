package datasets

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// lookup is a table that gives values for assets by name.
type lookup struct {
	*grid.Grid
	// header is the line above the first asset, if it is one. It and the rows
	// start after the names.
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
	// The names are in the leading column that has the most of them.
	var matches [3]int
	for _, row := range rows {
		for j, cell := range row.Cells[:min(len(row.Cells), len(matches))] {
			matches[j] += one(index.find(cell) >= 0 && slices.ContainsFunc(row.Cells[j+1:], isNumber))
		}
	}
	label := slices.Index(matches[:], slices.Max(matches[:]))
	if matches[label] == 0 {
		return nil, g.Errorf(0, "no row starts with the name of an asset and goes on with a number; assets without names go by their index, from 0")
	}
	l := &lookup{Grid: g, rows: make([]grid.Row, n)}
	started := false
	for _, row := range rows {
		if len(row.Cells) <= label {
			continue
		}
		i, values := index.find(row.Cells[label]), row.Cells[label+1:]
		switch {
		case i >= 0 && l.rows[i].Cells != nil:
			return nil, g.Errorf(row.Line, "the name %s is a duplicate of that on line %d", text.Quote(row.Cells[label]), l.rows[i].Line)
		case i >= 0:
			l.rows[i], started = grid.Row{Line: row.Line, Cells: values}, true
		case slices.ContainsFunc(values, isNumber) && row.Cells[label] != "":
			l.strangers = append(l.strangers, grid.Row{Line: row.Line, Cells: row.Cells[label:]})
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

// numeric returns the columns in which some asset has a number.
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
			return l.Errorf(row.Line, "the row is ragged, with %s after the name where %d are expected", text.Count(len(row.Cells), "cell"), width)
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

func isMeanHeading(heading string) bool {
	return slices.Contains(strings.Fields("mean means mu μ µ return returns meanreturn meanreturns expectedreturn expectedreturns expreturn average"), text.Fold(heading))
}

// readMeans sets μ from Options.Means, which must list every asset.
func (r *reader) readMeans(p *fwpr.Problem) error {
	l, err := r.readLookup(r.opts.Means, optMeans, p)
	if err == nil {
		err = l.checkWidths()
	}
	if err != nil {
		return err
	}
	columns := l.numeric()
	if len(columns) > 1 {
		columns = slices.DeleteFunc(columns, func(j int) bool { return j >= len(l.header) || !isMeanHeading(l.header[j]) })
	}
	if len(columns) != 1 {
		return l.Errorf(0, `there are several columns of numbers: head the one with the mean returns "mean"`)
	}
	var lacking []string
	for i, row := range l.rows {
		if row.Cells == nil {
			lacking = append(lacking, text.Quote(p.Asset(i)))
		}
		l.rows[i].Cells = []string{cellAt(row, columns[0])}
	}
	if len(lacking) > 0 && len(l.strangers) > 0 {
		return l.Errorf(l.strangers[0].Line, "%s is not an asset of the covariance table, and there is no mean for %s", text.Quote(l.strangers[0].Cells[0]), text.Few(lacking))
	} else if len(lacking) > 0 {
		return l.Errorf(l.Rows[len(l.Rows)-1].Line, "the file ends with no mean for %s", text.Few(lacking))
	}
	if len(l.strangers) > 0 {
		r.notef("%s: %s unused, such as %s, which is not an asset", l.Name, text.Count(len(l.strangers), "row"), text.Quote(l.strangers[0].Cells[0]))
	}
	return r.parseMeans(l.Grid, l.rows, p)
}

// parseMeans sets μ from a row of one cell for each asset.
func (r *reader) parseMeans(g *grid.Grid, rows []grid.Row, p *fwpr.Problem) error {
	numbers, err := g.Numbers(grid.Cells(rows, []int{0}), r.opts.mark(), optDecimal)
	if err != nil {
		return err
	}
	var percent, bare bool
	for i, row := range rows {
		place := func() string { return "the mean of " + text.Quote(p.Asset(i)) }
		v, err := numbers.Parse(row.Cells[0], row.Line, place)
		if grid.IsMissing(row.Cells[0]) || isMissingMark(v) {
			return g.Errorf(row.Line, "%s is missing: fill it in, or leave the asset out with %s", place(), optExclude)
		}
		if err != nil {
			return err
		}
		if p.Mean[i] = v.Value; r.opts.Percent && !v.Percent {
			p.Mean[i] /= 100
		}
		if percent, bare = percent || v.Percent, bare || !v.Percent && !r.opts.Percent && v.Value != 0; percent && bare {
			return g.Errorf(row.Line, "some means have a percent sign and some have none: write them alike")
		}
	}
	if bare && (slices.Max(p.Mean) > 1 || slices.Min(p.Mean) < -1) {
		r.notef("the means are read as fractions, 0.5 for 50%%, and they are large: set %s if they and the covariance are in percent", optPercent)
	}
	return nil
}

// boundOf returns 0 for a heading of l, 1 for one of u, and −1 for any other.
func boundOf(heading string) int {
	key := text.Fold(heading)
	return slices.IndexFunc([]string{"l lb lo min low", "u ub hi max up"}, func(words string) bool {
		return slices.ContainsFunc(strings.Fields(words), func(word string) bool {
			return key == word || (len(word) == 3 || word == "up") && strings.HasPrefix(key, word) || len(word) == 3 && strings.HasSuffix(key, word)
		})
	})
}

// readBounds sets l and u for the assets that Options.Bounds lists.
func (r *reader) readBounds(p *fwpr.Problem) error {
	l, err := r.readLookup(r.opts.Bounds, optBounds, p)
	if err == nil {
		err = l.checkWidths()
	}
	if err != nil {
		return err
	}
	excluded := indexNames(r.opts.Exclude)
	for _, row := range l.strangers {
		if excluded.find(row.Cells[0]) < 0 {
			return l.Errorf(row.Line, "%s is not one of the assets: correct the name, or remove the row", text.Quote(row.Cells[0]))
		}
	}
	columns := []int{-1, -1}
	for j, heading := range l.header {
		if side := boundOf(heading); side >= 0 && columns[side] < 0 {
			columns[side] = j
		}
	}
	if numeric := l.numeric(); slices.Max(columns) < 0 {
		if columns = numeric; len(numeric) != 2 {
			return l.Errorf(0, `there must be two columns of numbers, l and then u, or columns headed "min" or "max"`)
		}
	} else if len(numeric) == 2 && slices.Min(columns) < 0 {
		r.notef(`%s: only the column headed %s is used; head the other "min" or "max" if it is a bound`, l.Name, text.Quote(l.header[slices.Max(columns)]))
	}
	numbers, err := l.Numbers(grid.Cells(l.rows, slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return j < 0 })), r.opts.mark(), optDecimal)
	if err != nil {
		return err
	}
	for i, row := range l.rows {
		for side, weights := range [][]float64{p.MinWeight, p.MaxWeight} {
			cell := cellAt(row, columns[side])
			if grid.IsMissing(cell) {
				continue
			}
			v, err := numbers.Parse(cell, row.Line, func() string { return "the bounds of " + text.Quote(p.Asset(i)) })
			if err != nil {
				return err
			}
			if weights[i] = v.Value; v.Value < 0 || v.Value > 1 {
				return l.Errorf(row.Line, "the bound %s is not from 0 to 1: write 5%% as 0.05 or with its sign", text.Quote(cell))
			}
		}
		if row.Cells != nil && p.MinWeight[i] > p.MaxWeight[i] {
			return l.Errorf(row.Line, "the minimum weight %g of %s exceeds its maximum weight %g", p.MinWeight[i], text.Quote(p.Asset(i)), p.MaxWeight[i])
		}
	}
	return nil
}
