package datasets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/panel"
	"github.com/perspective/perspective/datasets/internal/source"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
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
// The name is that of a generated instance ("gen:25-o-b"), a file, the stem of a
// four-file set, or a folder or archive that holds one instance or a file for each
// security. A path may lead into an archive: "MV.zip/size200/pard200_a". The format is told from the
// contents.
//
// The problem passes [fwpr.Problem.Validate], except that it may be infeasible:
// the steps report that. If nothing has the name, the error wraps
// [fs.ErrNotExist].
func Read(name string, opts Options) (*fwpr.Problem, Report, error) {
	in, err := (&reader{opts: opts}).load(name)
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

// Load is [Read], and also gives the returns. Unlike Read, it refuses a held-out value
// that no price or return can have.
func Load(name string, opts Options) (Instance, error) {
	r := &reader{opts: opts}
	in, err := r.load(name)
	if err = cmp.Or(err, r.sample.Fault); err != nil {
		return Instance{}, err
	}
	return in, nil
}

func (r *reader) load(name string) (Instance, error) {
	if err := r.opts.Validate(); err != nil {
		return Instance{}, err
	}
	defer r.tree.Close()
	r.report.Source = name
	p, err := r.read(name)
	if err == nil {
		err = r.constrain(p)
	}
	if err != nil {
		return Instance{}, err
	}
	r.report.Files = r.tree.Opened
	r.report.Assets, r.report.Notes = p.N(), r.log.Notes
	r.report.Dropped = text.Map(r.log.Dropped, func(d text.Drop) Drop { return Drop(d) })
	r.report.Columns = text.Map(r.log.Columns, func(c text.Column) Column { return Column(c) })
	in := Instance{p, r.report, r.sample.Table, r.sample.HeldOut}
	in.Sample.BenchmarkWeights, in.HeldOut.BenchmarkWeights = slices.Clone(p.BenchmarkWeights), slices.Clone(p.BenchmarkWeights)
	return in, nil
}

// reader holds the state of one call of Read.
type reader struct {
	opts   Options
	tree   source.Tree
	report Report
	log    text.Log
	// sheets are the grids of the instance's file. A text file has one.
	sheets []*grid.Grid
	// sample is empty unless the instance has prices or returns.
	sample panel.Sample
}

// read returns the problem as its source gives it. Weights that the source does
// not give are nil.
func (r *reader) read(name string) (*fwpr.Problem, error) {
	if name == "" {
		return nil, errors.New("no instance was named: give a file, or a name such as gen:25-o-b")
	}
	if strings.HasPrefix(name, generatedPrefix) {
		r.report.Format = Generated
		return generateNamed(name)
	}
	kind, err := r.tree.Stat(name)
	if err != nil {
		return nil, err
	}
	if stem, ok := r.fourFileStem(name, kind); ok {
		r.report.Source, r.report.Format = stem, FourFile
		return r.readFourFile(stem)
	}
	switch kind {
	case source.Absent:
		return nil, fmt.Errorf("%s: %w; name a file, the stem of a four-file set, or a generated instance such as gen:25-o-b", name, fs.ErrNotExist)
	case source.Folder:
		return r.readFolder(name)
	}
	r.report.Source = name
	p, err := r.readFile(name)
	if err == nil && p.Name == "" {
		p.Name = heading.Stem(name)
	}
	return p, err
}

// readFolder reads the securities in a folder, or its only instance. The limit on a
// file's size holds for the securities together.
func (r *reader) readFolder(folder string) (*fwpr.Problem, error) {
	c, err := r.survey(folder, source.MaxBytes)
	names := c.names(folder)
	switch {
	case err != nil:
		return nil, err
	case c.onlySecurities(), slices.Contains(names, filepath.Clean(folder)):
		return r.joinFiles(folder, c)
	case len(names) == 0:
		return nil, fmt.Errorf("%s: no instance was recognised in it; name the file itself", folder)
	case len(names) > 1:
		return nil, fmt.Errorf("%s holds %d instances; name one of them: %s (or, if each has one security's quotes, name the heading of the closing price with %s)",
			folder, len(names), text.Few(names), option.Field)
	}
	return r.read(names[0])
}

func (r *reader) readFile(name string) (*fwpr.Problem, error) {
	grids, err := r.open(name, r.opts.Sheet)
	if err != nil {
		return nil, err
	}
	switch f := grids[0].File; { // a sheet has no text
	case isJSON(f), strings.EqualFold(filepath.Ext(name), ".json") && strings.Contains(f.Text, `"covariance":`):
		r.report.Format = JSON
		return r.readJSON(f)
	case panel.IsTracking(f, r.opts.set()):
		r.report.Format = IndexTracking
		return r.estimate(panel.FromTracking(f, r.opts.set(), &r.log))
	case r.opts.Kind == "" && r.isORLibrary(f):
		r.report.Format = ORLibrary
		return r.readORLibrary(f)
	}
	return r.readSheets(name, grids)
}

// isMatlab reports whether a file is one of Matlab's or Octave's binary ones. Those
// of version 4 have no mark but their name.
func isMatlab(name string, data []byte) bool {
	head := data[:min(len(data), 128)]
	return bytes.HasPrefix(head, []byte("MATLAB ")) && bytes.Contains(head, []byte("MAT-file")) || bytes.HasPrefix(head, []byte("Octave-1-")) ||
		strings.EqualFold(filepath.Ext(name), ".mat") && bytes.Contains(head, []byte{0, 0, 0, 0})
}

// modelSections matches the sections that start a model in the LP or the MPS format.
var modelSections = regexp.MustCompile(`(?im)^\s*(minimi[sz]e|maximi[sz]e|min|max)(\s[^,;]*)?\n\s*(subject to|such that|s\.?t\.?)\s|^ROWS\s+[NLGE] `)

// isModel reports whether a file is input for another solver.
func isModel(name, content string) bool {
	ext := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	return slices.Contains(strings.Fields(".lp .mps .qps .dat-s .sdpa .cbf .qplib .gms .mod .nl .osil"), ext) || modelSections.MatchString(content[:min(len(content), 1<<12)])
}

func (r *reader) decode(name string, data []byte) (text.File, error) {
	if isMatlab(name, data) {
		return text.File{}, fmt.Errorf("%s: this is a binary Matlab file: save its matrices as text, with writematrix(Q, 'Q.csv') and writematrix(mu, 'mu.csv') or with save -ascii -double, "+
			"then name Q.csv, and give mu.csv as %s", name, option.Means)
	}
	encoding, _ := text.Encoding(r.opts.Encoding) // Options.Validate has checked it
	f, err := text.Decode(name, data, encoding, heading.IsKnown)
	switch start := text.Trim(f.Text); {
	case err != nil:
	case start == "":
		err = f.Errorf(0, "the file is empty")
	case strings.HasPrefix(start, "version https://git-lfs"):
		err = f.Errorf(0, "this is a Git LFS pointer, not the data: run git lfs pull")
	case strings.HasPrefix(text.Fold(start[:min(len(start), 20)]), "doctypehtml"), strings.HasPrefix(start, "<html"):
		err = f.Errorf(0, "this is a web page, not the data: download the raw file")
	case isModel(name, start):
		err = f.Errorf(0, "this is a model for a solver, in LP, MPS or a like format, which is not read: give the prices or the covariance behind it, or the problem as JSON")
	}
	return f, err
}

func (r *reader) readText(name string) (text.File, error) {
	data, err := r.tree.Read(name)
	if err != nil {
		return text.File{}, err
	}
	return r.decode(name, data)
}
