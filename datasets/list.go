package datasets

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/series"
	"github.com/perspective/perspective/datasets/internal/source"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// List returns the names, for [Open] and [Read], of the instances in a folder or
// an archive and in those below it, sorted. The name of one instance gives
// itself.
//
// It lists four-file sets, OR-Library files, problems in JSON, and the tables
// that have dates or are a labelled covariance. Files that hold one security each
// are one instance, under the name of their folder. It goes by their shape and does
// not validate them: a set with a file missing is listed, so that a batch reports
// it. OR-Library files and tables need Options.MinWeight to be read.
func List(path string) ([]string, error) {
	if strings.HasPrefix(path, generatedPrefix) || strings.HasPrefix(path, PublishedPrefix) {
		return []string{path}, nil
	}
	var r reader
	if stem := r.fourFileStem(path); stem != "" || r.tree.Has(path) {
		return []string{cmp.Or(stem, path)}, nil
	}
	c, err := r.survey(path, func(string, part) {})
	return c.names(path), err
}

// contents are the files under a folder, by what they hold. Securities have the quotes of one security each. Others
// have the extension of a data file, and hold neither that nor an instance; faults say why some cannot be read.
type contents struct{ instances, securities, others, faults []string }

var dataFile = regexp.MustCompile(`(?i)\.(txt|dat|json|csv|tsv|xls[xm]?)(\.gz)?$`)

// survey sorts the files under a folder, and visits those of one security.
func (r *reader) survey(folder string, visit func(file string, security part)) (c contents, err error) {
	files, err := r.tree.Walk(folder)
	members := lo.CountValuesBy(files, fourStem)
	for _, file := range files {
		if stem := fourStem(file); stem != "" && members[stem] > 1 {
			c.instances = append(c.instances, stem)
			continue
		} else if !dataFile.MatchString(file) {
			continue
		}
		sheets, fault := r.open(file, r.Sheet, r.delimiter())
		if fault != nil {
			c.faults = append(c.faults, fault.Error())
			continue
		}
		f := sheets[0].File
		securities, tables := r.parts(sheets)
		isWhole := isJSON(f) && isProblem(f) || orLibraryStart.MatchString(f.Text) ||
			series.TrackingStart.MatchString(f.Text)
		switch {
		case isWhole || len(securities) > 1 || slices.ContainsFunc(tables, part.isInstance):
			c.instances = append(c.instances, file)
		case len(securities) == 0:
			c.others = append(c.others, file)
		default:
			c.securities = append(c.securities, file)
			visit(file, securities[0])
		}
	}
	return c, err
}

// names returns the instances. The securities of a folder are one, under its name, if they outnumber the instances
// beside them.
func (c contents) names(root string) []string {
	securities := lo.CountValuesBy(c.securities, filepath.Dir)
	instances := lo.CountValuesBy(c.instances, filepath.Dir)
	if c.instances == nil && len(c.securities) > 1 && len(securities) == len(c.securities) {
		return []string{filepath.Clean(root)} // each has a folder of its own
	}
	names := slices.Clone(c.instances)
	for _, file := range c.securities {
		if folder := filepath.Dir(file); securities[folder] > max(1, instances[folder]) {
			file = folder
		}
		names = append(names, file)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// readFolder reads the securities in a folder, or its only instance. The limit on a file's size holds for the
// securities together.
func (r *reader) readFolder(folder string) (*fwpr.Problem, error) {
	pivot, size := series.NewPivot(folder, r.set()), 0
	var fault error
	c, err := r.survey(folder, func(file string, security part) {
		// A file such as AAPL/prices.csv is named after its folder, unless that is the one being read.
		title := heading.OfFile(heading.Stem(file))
		if dir := filepath.Dir(file); title == "" && dir != filepath.Clean(folder) {
			title = folderName(dir)
		}
		size += len(security.Text)
		if size > source.MaxBytes {
			fault = fmt.Errorf("%s: its files together are %w", folder, source.ErrTooLarge)
			return
		}
		err := r.add(pivot, security, cmp.Or(title, heading.Stem(file)))
		if grid.Index(r.Exclude).Find(title) < 0 {
			fault = cmp.Or(fault, err)
		}
	})
	switch names := c.names(folder); {
	case err != nil, c.instances == nil && len(c.securities) > 1, slices.Contains(names, filepath.Clean(folder)):
	case len(names) == 1 && c.faults == nil:
		r.Log = text.Log{}
		return r.read(names[0])
	default:
		return nil, fmt.Errorf(
			"%s holds %s; name a file: %s (or, if each has one security's quotes, name the closing price with --field)",
			folder, plural.Count(len(names), "instance"), text.Few(append(names, c.faults...)))
	}
	r.Doubts = append(r.Doubts, c.faults...)
	r.LeaveOut("files", notOneSecurity, text.Map(append(c.instances, c.others...), filepath.Base))
	r.Source, r.Format = folder, Table
	p, err := r.estimate(pivot, cmp.Or(err, fault))
	if err == nil {
		p.Name = folderName(folder)
	}
	return p, err
}

// folderName names a problem or a security after its folder or archive.
func folderName(path string) string {
	if source.IsArchive(path) {
		return heading.Stem(path)
	}
	absolute, _ := filepath.Abs(path)
	return filepath.Base(cmp.Or(absolute, path))
}
