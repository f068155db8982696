package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/datasets/internal/series"
	"github.com/perspective/perspective/datasets/internal/source"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/download"
	"github.com/perspective/perspective/returns"
)

// Open is [Read] with no options and without the report. It suits the instances
// that are complete in themselves: generated ones, four-file sets and JSON.
func Open(name string) (*fwpr.Problem, error) {
	p, _, err := Read(name, Options{})
	return p, err
}

// Read returns the instance with a name, and a report of what was read.
//
// The name is that of a generated instance ("gen:25-o-b"), a published one ("pub:pard200_a"), a file, the stem of a
// four-file set, or a folder or archive that holds one instance or a file for each security. A path may lead into an
// archive: "MV.zip/size200/pard200_a". The format is told from the contents.
//
// If the data looks wrong, as when an index stands among the assets, the error lists every doubt with the options that
// settle it. Options.AsIs accepts the data as it stands. With an error, the report has what was read until then.
//
// The problem passes [fwpr.Problem.Validate], except that it may be infeasible: the steps report that. If nothing has
// the name, the error wraps [fs.ErrNotExist].
func Read(name string, opts Options) (*fwpr.Problem, Report, error) {
	in, err := (&reader{Options: opts}).load(name)
	return in.Problem, in.Report, err
}

// Instance is a problem, with the returns that it was estimated from.
type Instance struct {
	Problem *fwpr.Problem
	Report  Report
	// Sample has the returns behind μ and Q, and HeldOut those that Options.Holdout kept
	// out. They are never annualised, and are empty unless the file has prices or returns.
	Sample, HeldOut returns.Table
}

// Load is [Read], and also gives the returns. Unlike Read, it checks the held-out values too.
func Load(name string, opts Options) (Instance, error) {
	return (&reader{Options: opts, test: true}).load(name)
}

// reader holds the state of one reading. It fills in a Report, and gives that the Log's entries at the end.
type reader struct {
	Report
	text.Log
	Options `json:"-"` // it shares some keys with Report
	// test is set if the held-out returns are wanted.
	test bool
	tree source.Tree
	// sheets are those of the instance's file. A text file has one.
	sheets []grid.Sheet
	// sample is empty unless the instance has prices or returns.
	sample series.Sample
	// groups is the file of Options.Groups, or nil.
	groups *named.Groups
}

func (r *reader) load(name string) (Instance, error) {
	r.Source = name
	p, err := r.problem(name)
	if strings.HasPrefix(name, PublishedPrefix) {
		r.Source = name
	}
	r.Files, r.Report.Notes = lo.Uniq(r.tree.Opened), text.Map(r.Log.Notes, nameOptions)
	r.Report.Dropped, r.Report.Columns = r.Log.Dropped, r.Log.Columns
	if err != nil {
		return Instance{Report: r.Report}, withOptions(err)
	}
	r.Assets = p.N()
	in := Instance{p, r.Report, r.sample.Table, r.sample.HeldOut}
	periods := cmp.Or(r.PeriodsPerYear, 1)
	for _, t := range []*returns.Table{&in.Sample, &in.HeldOut} {
		t.BenchmarkWeights = slices.Clone(p.BenchmarkWeights)
		t.CashReturn, t.BorrowCost = p.CashReturn/periods, p.BorrowCost/periods
	}
	return in, nil
}

// problem reads an instance, applies the options to it, and raises the doubts.
func (r *reader) problem(name string) (*fwpr.Problem, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	path, means, err := download.Locate(name)
	if err != nil {
		return nil, err
	}
	r.Means, r.Options.Kind = cmp.Or(r.Means, means), r.kind()
	p, err := r.read(path)
	if err == nil {
		err = r.constrain(p)
	}
	switch {
	case r.Unmatched != nil && (err == nil || r.BenchmarkWeights == ""):
		return nil, fmt.Errorf("%s: --exclude names %s, and no column or asset has that name",
			r.Source, text.QuoteFew(r.Unmatched))
	case err == nil && r.Doubts != nil && !r.AsIs:
		return nil, fmt.Errorf("%s looks wrong:\n  - %s\nIf it is right as it stands, set --as-is",
			r.Source, strings.Join(r.Doubts, "\n  - "))
	}
	return p, err
}

// read returns the problem as its source gives it. Weights that the source does not give are nil.
func (r *reader) read(name string) (*fwpr.Problem, error) {
	if strings.HasPrefix(name, generatedPrefix) {
		r.Format = Generated
		return generateNamed(name)
	}
	info, err := r.tree.Stat(name)
	switch stem := r.fourFileStem(name); {
	case stem != "":
		r.Source, r.Format = stem, FourFile
		return r.readFourFile(stem)
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; name a file, a folder or a four-file set, or start a published instance "+
			"with pub: and a generated one with gen:, as in pub:port1 and gen:25-o-b", name, errors.Unwrap(err))
	case err != nil:
		return nil, err
	case info.IsDir():
		return r.readFolder(name)
	}
	r.Source = name
	p, err := r.readFile(name)
	if err == nil {
		p.Name = cmp.Or(p.Name, heading.Stem(name))
	}
	return p, err
}

func (r *reader) readFile(name string) (p *fwpr.Problem, err error) {
	r.sheets, err = r.open(name, r.Sheet, r.delimiter())
	if err != nil {
		return nil, err
	}
	f := r.sheets[0].File
	if isJSON(f) {
		r.Format = JSON
		return readJSON(f)
	} else if pivot, err := series.Tracking(f, r.set()); pivot != nil || err != nil {
		r.Format = IndexTracking
		return r.estimate(pivot, err)
	} else if r.Options.Kind == "" && orLibraryStart.MatchString(f.Text) {
		r.Format = ORLibrary
		return r.readORLibrary(f)
	}
	r.Format = Table
	return r.readSheets(name)
}

// foreignFiles are those that are often given by mistake, by a pattern for their start.
var foreignFiles = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`^MATLAB .*MAT-file|^Octave-1-|^\x00{4}`), "a binary Matlab file: save its matrices with " +
		"writematrix(Q, 'Q.csv') and writematrix(mu, 'mu.csv'), then name Q.csv, and give mu.csv as --means"},
	{regexp.MustCompile(`^\x{FFFD}+\x11`), "an old .xls workbook, or one with a password: save it as xlsx or CSV"},
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer, not the data: run git lfs pull"},
	{regexp.MustCompile(`(?i)^\s*<(!doctype )?html`), "a web page, not the data: download the raw file"},
	{regexp.MustCompile(`(?im)^\s*(minimi[sz]e|maximi[sz]e|subject to)(\s*$|\s+\w+:)|^ROWS\s+[NLGE] `),
		"a model for a solver, in LP or MPS format: give the data behind it, or the problem as JSON"},
}

// open returns the sheet of a text file, or those of a workbook.
func (r *reader) open(name, tab string, delimiter byte) ([]grid.Sheet, error) {
	data, err := r.tree.Read(name)
	if err != nil {
		return nil, err
	}
	for _, foreign := range foreignFiles {
		if foreign.start.MatchString(data[:min(len(data), 1<<10)]) {
			return nil, fmt.Errorf("%s: this is %s", name, foreign.what)
		}
	}
	if !strings.HasPrefix(data, "PK\x03\x04") {
		f, err := text.Decode(name, data, r.Encoding)
		if err == nil && text.Trim(f.Text) == "" {
			err = f.Errorf("the file is empty")
		}
		return []grid.Sheet{grid.Open(f, delimiter)}, err
	} else if grid.ReadWorkbook == nil {
		return nil, fmt.Errorf(`%s: to read a workbook, add import _ `+
			`"github.com/perspective/perspective/datasets/xlsx", or save it as CSV`, name)
	}
	sheets, unread, err := grid.ReadWorkbook(name, data, tab)
	r.LeaveOut("sheets", "being hidden or empty", unread)
	return sheets, err
}

// openOption opens the file that an option names, and returns what follows the file's name after a colon.
func (r *reader) openOption(name string) (sheets []grid.Sheet, column string, err error) {
	if at := strings.LastIndex(name, ":"); at > 0 && r.tree.Has(name[:at]) && !r.tree.Has(name) {
		name, column = name[:at], name[at+1:]
	}
	sheets, err = r.open(name, "", 0)
	return sheets, column, err
}

// list opens the file that an option names, as a list of p's assets. Reading it reports any fault.
func (r *reader) list(name string, p *fwpr.Problem) *named.File {
	f := &named.File{Instance: r.instance(p)}
	f.Sheets, f.Column, f.Fault = r.openOption(name)
	f.Name = strings.TrimSuffix(name, ":"+f.Column)
	return f
}

func (r *reader) instance(p *fwpr.Problem) named.Instance {
	return named.Instance{Problem: p, Assets: grid.Index(namesOf(p)), Set: r.set()}
}

// namesOf returns what a file calls p's assets: their names, or else their indices.
func namesOf(p *fwpr.Problem) []string { return lo.Times(p.N(), p.Asset) }
