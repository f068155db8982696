package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/series"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// part is the table of a sheet that is to be read.
type part struct {
	*grid.Table
	// tables are all of the sheet's.
	tables []*grid.Table
	// layout is nil for a covariance or for exposures. Fault says why the sheet or the layout cannot be read.
	layout *series.Layout
	fault  error
}

// isInstance reports whether a table is surely one: it has dates, or is a labelled covariance.
func (p part) isInstance() bool {
	return p.Table != nil && p.Len > 1 && (p.layout == nil && p.Head != nil || p.layout != nil && p.layout.IsDated())
}

// part returns the table that Options.Table names. Without it, that is the first that is surely an instance, or else
// the first with several rows.
func (r *reader) part(sheet grid.Sheet) part {
	tables, err := sheet.Tables(r.Header)
	if err != nil {
		return part{fault: err}
	}
	var found []part
	words := strings.Fields(grid.Fold(r.Table))
	for _, t := range tables {
		lacks := func(word string) bool { return !strings.Contains(grid.Fold(t.Title), word) }
		number, _ := strconv.Atoi(r.Table)
		if number != t.Number && (number > 0 && number < 1000 || slices.ContainsFunc(words, lacks)) {
			continue
		}
		p := part{Table: t, tables: tables}
		isBare := r.Options.Kind == "" && moments.IsSquare(t)
		isSeries := r.Options.Kind != Covariance && r.Options.Kind != Exposures
		if isSeries && !isBare && moments.LabelColumn(t) < 0 {
			p.layout, p.fault = series.Propose(t, r.set())
		}
		if p.isInstance() {
			return p
		}
		found = append(found, p)
	}
	if found == nil {
		return part{fault: sheet.Errorf("--table is %q, and the tables are %s", r.Table, titles(tables))}
	}
	return text.Prefer(found, func(p part) bool { return p.Len > 1 })[0]
}

// titles lists some tables for a message.
func titles(tables []*grid.Table) string {
	return text.Few(text.Map(tables, func(t *grid.Table) string {
		return strings.TrimSuffix(fmt.Sprintf("%d (line %d) %.60q",
			t.Number, cmp.Or(t.Header.Line, t.Sample[0].Line), t.Title), ` ""`)
	}))
}

// parts sorts the sheets that have a table: those with the quotes of one security, and the others.
func (r *reader) parts(sheets []grid.Sheet) (securities, tables []part) {
	return lo.FilterReject(text.Map(sheets, r.part), func(p part, _ int) bool {
		return p.layout != nil && p.layout.Single
	})
}

const notOneSecurity = "not holding the dated prices of one security"

// readSheets reads the table of a text file or of a workbook, or joins the sheets that hold one security each.
func (r *reader) readSheets(name string) (*fwpr.Problem, error) {
	securities, tables := r.parts(r.sheets)
	tabs := text.Map(r.sheets, func(s grid.Sheet) string { return s.Tab })
	if len(tabs) > 1 { // a list by name, or a page of notes, is no instance
		tables = text.Filter(tables, func(p part) bool {
			return p.isInstance() || p.fault == nil && p.layout != nil && p.layout.Timing.Columns == nil
		})
	}
	var err error
	pivot := series.NewPivot(name, r.set())
	if len(securities) > max(1, len(tables)) {
		for _, p := range securities {
			err = cmp.Or(err, r.add(pivot, p, cmp.Or(heading.OfFile(p.Tab), p.Tab)))
			tabs = lo.Without(tabs, p.Tab)
		}
		r.LeaveOut("sheets", notOneSecurity, tabs)
		return r.estimate(pivot, err)
	} else if len(tables) != 1 || r.Options.Benchmark == "" { // else a lone security may be the benchmark
		tables = append(tables, securities...)
	}
	if len(tables) != 1 {
		return nil, fmt.Errorf("%s: %d of its sheets hold a table: set --sheet to one of %s",
			name, len(tables), text.QuoteFew(tabs))
	}
	p := tables[0]
	if len(tabs) > 1 {
		r.Notef("of the sheets %s, %q holds the table", text.QuoteFew(tabs), p.Tab)
	}
	if l := p.layout; l == nil && p.fault == nil {
		if r.Options.Kind == Exposures && r.Table == "" && len(p.tables) > 1 {
			r.Doubtf("%s has the tables %s: make them one, or choose one with --table", name, titles(p.tables))
		}
		return r.readMoments(p.Table)
	} else if l != nil && l.Single && (l.Quoted || l.Alias >= 0) {
		return nil, l.ErrorAt(l.Header.Line, "the table has one security's quotes, not several assets: put a file "+
			"like it for each asset in one folder, and name the folder; if each column is an asset, set --all-assets")
	}
	return r.estimate(pivot, r.add(pivot, p, ""))
}

// add reads a part into a pivot, with the later tables that go on with it.
func (r *reader) add(pivot *series.Pivot, p part, title string) error {
	if p.fault != nil {
		return p.fault
	}
	later := p.tables[p.Number:]
	if r.Table != "" {
		later = nil
	}
	r.Layout = cmp.Or(r.Layout, p.layout.String())
	unread, err := pivot.Add(p.layout, later, title)
	unread = text.Filter(slices.Concat(p.tables[:p.Number-1], unread), func(t *grid.Table) bool {
		return t.Len > 1 && t.Head != nil
	})
	if unread != nil && title == "" && r.Table == "" {
		r.Notef("table %s was read; --table names another: %s", titles([]*grid.Table{p.Table}), titles(unread))
	}
	return err
}

// benchmark is the [series.Elsewhere] of Options.Benchmark: a file, as in "index.csv" or "indices.csv:DAX", or else
// another sheet of the instance's workbook.
func (r *reader) benchmark(pivot *series.Pivot) (string, error) {
	own := reader{Options: Options{Encoding: r.Encoding}}
	sheets, name, err := r.openOption(r.Options.Benchmark)
	if errors.Is(err, fs.ErrNotExist) {
		sheets, name, err = nil, r.Options.Benchmark, nil
		if len(r.sheets) > 0 && r.sheets[0].Tab != "" {
			sheets, err = r.open(r.Source, "", 0)
		}
	}
	for _, sheet := range sheets {
		p := own.part(sheet)
		hasName := p.Table != nil && grid.Index(p.Header.Cells).Find(name) >= 0
		if p.layout != nil && (len(sheets) == 1 || hasName || strings.EqualFold(sheet.Tab, name) || name == "") {
			return name, own.add(pivot, p, cmp.Or(sheet.Tab, heading.Stem(sheet.Name)))
		}
	}
	return name, err
}
