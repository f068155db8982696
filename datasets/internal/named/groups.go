package named

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Groups is a table that puts assets in groups, such as sectors, or gives them figures, such as betas.
type Groups struct {
	*Table
	rows    []grid.Row
	columns []column
	// Choices lists the groups, and the headings of the figures.
	Choices []string
}

// column is one way to group or to weigh the assets.
type column struct {
	at      int
	heading string
	// numeric is set if its cells are mostly numbers.
	numeric bool
	// groups are the assets' distinct values as first written, and of has each asset's, folded, or "".
	groups, of []string
}

// Groups reads a table with a row for every asset, or a list of each group's members.
func (f *File) Groups() (*Groups, error) {
	tables, err := f.Tables()
	isComplete := func(t *Table) bool { return len(t.found) >= len(f.Assets.List) }
	if f.Fault == nil && !slices.ContainsFunc(tables, isComplete) {
		tables = append(tables, text.Filter([]*Table{f.fromLists()}, isComplete)...)
	}
	if tables == nil {
		return nil, err
	}
	// A workbook's other sheets may name the assets too, beside their prices or covariances.
	tables = text.Prefer(tables, isComplete)
	tables = preferHeaded(tables, heading.Group.In)
	t := slices.MinFunc(tables, func(a, b *Table) int { return len(a.Columns) - len(b.Columns) })
	if t.Label > 0 && heading.Group.In(t.Heading(0)) && slices.Contains(t.Cells(0), "") {
		f.Doubtf("the first column of %s has blanks: if its cells are merged, repeat the group in each row", f.Name)
	}
	g := &Groups{Table: t}
	g.rows, err = t.Complete(len(f.Assets.List))
	for _, j := range t.Columns {
		cells := text.Map(grid.Column(g.rows, j), grid.Name)
		c := column{at: j, heading: t.Heading(j), of: text.Map(cells, fold)}
		c.groups = text.Filter(lo.UniqBy(cells, fold), func(group string) bool { return fold(group) != "" })
		c.numeric = text.Most(c.groups, text.IsNumber)
		if c.groups != nil {
			g.columns = append(g.columns, c)
			g.Choices = append(g.Choices, text.Filter(append([]string{c.heading}, c.groups...), grid.IsWord)...)
		}
	}
	return g, err
}

// fold is the same for spellings of one group, such as "Health Care" and "healthcare". Signs count, since A+ is not A.
// It is "" for no group, but NA may be North America.
func fold(group string) string {
	if grid.IsMissing(group) && !strings.EqualFold(group, "NA") {
		return ""
	}
	return strings.TrimSuffix(strings.ReplaceAll(grid.Fold(group), " ", ""), ".")
}

var separators = regexp.MustCompile(`[,;:]`)

// fromLists reads the first sheet as a list of each group's members: beside its name in a row, or below it in a column.
func (f *File) fromLists() *Table {
	sheet := f.Sheets[0]
	pairs := []grid.Row{{Cells: []string{"asset", "group"}}}
	var header grid.Row
	for row := range sheet.All {
		names := text.Map(row.Cells, func(cell string) []string {
			return text.Map(separators.Split(cell, -1), text.Trim)
		})
		words := lo.Compact(slices.Concat(names...))
		if len(pairs) == 1 && !slices.ContainsFunc(words, f.isAsset) {
			header.Cells = slices.Clone(row.Cells)
		}
		inColumns := header.Cells != nil && !header.Has(heading.Description.In)
		group := lo.FirstOrEmpty(slices.DeleteFunc(words, f.isAsset))
		for j, members := range names {
			if inColumns {
				group = header.Cell(j)
			}
			for _, name := range text.Filter(members, f.isAsset) {
				pairs = append(pairs, grid.Row{Line: row.Line, Cells: []string{name, group}})
			}
		}
	}
	sheet.Delimiter = '\t'
	return f.table(sheet, pairs)
}

// Target is what a limit or a count is on.
type Target struct {
	Name string
	// Coefficients are 1 for the members of a group and 0 for the others, or else a column's figures.
	Coefficients []float64
	// IsGroup is set for a group, or for one asset.
	IsGroup bool
}

// group returns a group of a column. Its name has the column's too, if that is needed to tell it.
func (g *Groups) group(c column, name string) Target {
	t, key := Target{Name: name, Coefficients: make([]float64, len(c.of)), IsGroup: true}, fold(name)
	for i, own := range c.of {
		if own == key {
			t.Coefficients[i] = 1
		}
	}
	isShared := slices.ContainsFunc(g.columns, func(other column) bool {
		return other.at != c.at && slices.Contains(other.of, key)
	})
	if (isShared || c.numeric) && c.heading != "" {
		t.Name = c.heading + ":" + name
	}
	if loose := text.Where(g.Assets.List, func(i int) bool { return c.of[i] == "" }); loose != nil {
		g.notef("%s is empty for %s, so no limit on its groups counts them", g.Describe(c.at), text.QuoteFew(loose))
	}
	return t
}

// Find returns the group or the column of figures with a name, which may be qualified as "country:Other". A column of
// numbers has groups only under such a name. The target's name is "" if there is none.
func (g *Groups) Find(name string) (found Target, err error) {
	for _, c := range g.columns {
		key, qualified := strings.CutPrefix(fold(name), fold(c.heading)+":")
		isWanted := func(cell string) bool {
			return fold(cell) == key && (qualified || !c.numeric || len(g.columns) == 1)
		}
		var t Target
		if at := slices.IndexFunc(c.groups, isWanted); at >= 0 {
			t = g.group(c, c.groups[at])
		} else if c.numeric && fold(c.heading) == key {
			figures, fault := g.Figures(g.rows, c.at)
			t, err = Target{Name: c.heading}, fault
			t.Coefficients = text.Map(figures, func(v text.Number) float64 { return v.Value })
			if i := slices.IndexFunc(t.Coefficients, math.IsNaN); i >= 0 && err == nil {
				err = g.ErrorAt(g.rows[i].Line, "%q has no value in %s, which a limit needs",
					g.Assets.List[i], g.Describe(c.at))
			}
		}
		if found.Name == "" {
			found = t
		} else if t.Name != "" && !slices.Equal(t.Coefficients, found.Coefficients) {
			err = g.Errorf("%q is in two columns: write %q or %q", name, found.Name, t.Name)
		}
	}
	return found, err
}

// Each returns the groups of the columns with some headings. Without those it takes every column of words, but for
// one that describes the assets, has them all alike, or has groups that lie within another's.
func (g *Groups) Each(headings []string) (targets []Target, err error) {
	all := text.Map(g.columns, func(c column) string { return c.heading })
	marked, unknown := grid.Select(all, headings)
	chosen := text.Where(g.columns, func(k int) bool {
		return marked[k] || headings == nil && g.isGrouping(g.columns[k])
	})
	if chosen == nil || unknown != nil {
		return nil, g.Errorf("--max-group and --max-active need a column of groups, such as sectors, and the "+
			"columns are %s: add one, or choose one with --group-by", text.QuoteFew(g.Header.Cells))
	}
	for k := len(chosen) - 1; k >= 0 && headings == nil; k-- {
		if slices.ContainsFunc(chosen, chosen[k].refines) {
			chosen = slices.Delete(chosen, k, k+1)
		}
	}
	for _, c := range chosen {
		targets = append(targets, text.Map(c.groups, func(name string) Target { return g.group(c, name) })...)
		if len(g.columns) > 1 {
			g.notef("each group in %s is limited; --group-by names other columns", g.Describe(c.at))
		}
	}
	return targets, nil
}

// isGrouping reports whether a column has groups. A fund's file also says what each asset is called, and where it
// trades. A file that has no other column is meant to group by it, unless it only gives names.
func (g *Groups) isGrouping(c column) bool {
	isAlone, isHeaded := len(g.Columns) == 1, heading.Group.In(c.heading)
	isExchange := heading.Exchange.In(c.heading) && !heading.Currency.In(c.heading) ||
		!isHeaded && text.Most(c.groups, heading.IsExchange)
	switch {
	case isExchange, len(lo.Uniq(c.of)) == 1:
		return isAlone
	case isHeaded:
		return true
	case c.numeric || grid.IsDate(c.groups[0]), heading.Description.In(c.heading) && 3*len(c.groups) > 2*len(c.of):
		return false
	}
	return len(c.groups) < len(c.of) || isAlone
}

// refines reports whether each of c's groups lies within one of another column's, as industries do within sectors. A
// cap on the other's groups then holds for c's too.
func (c column) refines(other column) bool {
	within := map[string]string{}
	for i, key := range c.of {
		if key != "" && (other.of[i] == "" || cmp.Or(within[key], other.of[i]) != other.of[i]) {
			return false
		}
		within[key] = other.of[i]
	}
	return other.at != c.at
}
