package datasets

import (
	"cmp"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/source"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// fourExtensions hold Q, μ, the bounds l and u, and ρ.
var fourExtensions = [4]string{".mat", ".txt", ".bds", ".rho"}

// fourStem returns the stem of a file that has one of those extensions, or "".
func fourStem(file string) string {
	ext := filepath.Ext(file)
	return text.Pick(slices.Contains(fourExtensions[:], strings.ToLower(ext)), strings.TrimSuffix(file, ext), "")
}

// members returns the paths of a set's files, "" for those that are absent.
func (r *reader) members(stem string) (paths [4]string) {
	for i, ext := range fourExtensions {
		paths[i] = cmp.Or(text.Filter([]string{stem + ext, stem + strings.ToUpper(ext)}, r.tree.Has)...)
	}
	return paths
}

// fourFileStem reports whether name is the stem or a file of a set, which need
// not be complete. A lone .txt file is not a set, nor is one beside Matlab's
// own .mat file.
func (r *reader) fourFileStem(name string, kind source.Kind) (string, bool) {
	isSet := func(stem string) bool {
		paths := r.members(stem)
		if paths[2]+paths[3] != "" || paths[0] == "" {
			return paths[2]+paths[3] != ""
		}
		data, _ := r.tree.Read(paths[0]) // reading the set will report a fault
		return !isMatlab(paths[0], data) || kind == source.Absent
	}
	if kind != source.File && isSet(name) {
		return name, true
	}
	stem := cmp.Or(fourStem(name), strings.TrimSuffix(name, ".")) // completing a stem in a shell leaves the dot
	return stem, kind != source.Folder && stem != name && isSet(stem)
}

func (r *reader) readFourFile(stem string) (*fwpr.Problem, error) {
	paths := r.members(stem)
	var files [4]text.File
	for i, path := range paths {
		if path == "" {
			return nil, fmt.Errorf("%s: %w; it holds %s, and a four-file set needs all of .mat, .txt, .bds and .rho",
				stem+fourExtensions[i], fs.ErrNotExist, [4]string{"the covariance Q", "the means μ", "the bounds l and u", "the minimum return ρ"}[i])
		}
		var err error
		if files[i], err = r.readText(path); err != nil {
			return nil, err
		}
	}
	p, err := r.parseFourFile(files)
	if err != nil {
		return nil, err
	}
	p.Name = filepath.Base(stem)
	r.findPublishedBounds(stem, p)
	return p, nil
}

func (r *reader) parseFourFile(files [4]text.File) (*fwpr.Problem, error) {
	means, err := r.readColumns(files[1], "μ and a number to ignore", true)
	if err != nil {
		return nil, err
	}
	bounds, err := r.readColumns(files[2], "l and u", false)
	if err != nil {
		return nil, err
	}
	n := len(bounds.first)
	if len(means.first) != n {
		short, long := means, bounds
		if len(means.first) > n {
			short, long = bounds, means
		}
		return nil, short.file.Errorf(short.lines[len(short.lines)-1], "the file ends after %s, and %s has %d: is it cut short?",
			plural.Count(len(short.first), "asset"), filepath.Base(long.file.Name), len(long.first))
	}
	for i, l := range bounds.first {
		if u := bounds.second[i]; l < 0 || l > u {
			return nil, files[2].Errorf(bounds.lines[i], "the bounds are l = %g and u = %g, and they must satisfy 0 ≤ l ≤ u", l, u)
		}
	}
	p := &fwpr.Problem{Mean: means.first, MinWeight: bounds.first, MaxWeight: bounds.second}
	if p.Covariance, err = r.readMatrix(files[0], n); err != nil {
		return nil, err
	}
	return p, r.readMinReturn(files[3], p)
}

// columns is a file with a row an asset.
type columns struct {
	file          text.File
	first, second []float64
	lines         []int
}

// readColumns reads rows of two numbers, after an optional count. With spare,
// the file may lack its second column.
func (r *reader) readColumns(f text.File, what string, spare bool) (columns, error) {
	c := columns{file: f}
	var widths, places []int
	s := text.Scan(f, r.opts.mark())
	for row := s.NextRow(2); len(row) > 0; row = s.NextRow(2) {
		if len(c.first) > MaxAssets {
			return c, f.Errorf(s.Line, "there are more assets than the limit of %d", MaxAssets)
		}
		last := row[len(row)-1]
		c.first, c.second, c.lines = append(c.first, row[0].Value), append(c.second, last.Value), append(c.lines, s.Line)
		widths, places = append(widths, len(row)), append(places, -last.Place)
	}
	if len(widths) == 0 || s.Err != nil {
		return c, cmp.Or(s.Err, f.Errorf(0, "the file holds no numbers"))
	}
	declared := 0.0
	// In a file of one column, a count is known by having no decimals.
	if len(widths) > 1 && widths[0] == 1 && text.IsCount(c.first[0]) && places[0] == 0 && (widths[1] == 2 || c.first[0] == float64(len(widths)-1)) {
		if declared = c.first[0]; declared > MaxAssets {
			return c, option.TooMany(f, c.lines[0], declared)
		}
		c.first, c.second, c.lines, widths, places = c.first[1:], c.second[1:], c.lines[1:], widths[1:], places[1:]
	}
	if at := slices.Index(widths, 1); at >= 0 && (!spare || slices.Contains(widths, 2)) {
		return c, f.Errorf(c.lines[at], "the row has one number, and it needs two, %s: is it cut short?", what)
	}
	switch n := len(widths); {
	case n > MaxAssets:
		return c, option.TooMany(f, s.Line, float64(n))
	case declared > float64(n):
		return c, f.Errorf(s.Line, "the file ends after %d of the %.0f assets that its first line declares: is it cut short?", n, declared)
	case declared > 0 && declared < float64(n):
		return c, f.Errorf(c.lines[int(declared)], "there are more rows than the %.0f that the first line declares", declared)
	}
	if !spare || widths[0] == 1 {
		r.log.IfCut(f, s.Line, places)
	}
	return c, nil
}

// readMatrix reads n² numbers, after an optional count, however they are spread
// over lines.
func (r *reader) readMatrix(f text.File, n int) (fwpr.Matrix, error) {
	s := text.Scan(f, r.opts.mark())
	counted, err := hasCount(*s, n)
	if err != nil {
		return nil, err
	}
	if len(f.Text) < n*n { // before taking the memory
		return nil, f.Errorf(f.LineAt(len(f.Text)-1), "the file is too short for the %d×%d numbers of Q: is it cut short?", n, n)
	}
	m := moments.NewPrinted(f, n)
	diagonal := make([]int, n)
	var i, j, width, ragged, raggedWidth int
	for s.Next() {
		inLine := 0
		for v, word := range s.Numbers {
			if counted {
				counted = false
				continue
			}
			if inLine++; i < n {
				m.Set(i, j, v, s.Line)
			}
			if i == j && i < n {
				diagonal[i] = len(word)
			}
			if j++; j == n {
				i, j = i+1, 0
			}
		}
		if width == 0 && inLine == n {
			width = n
		} else if width > 0 && inLine != n && inLine > 0 && ragged == 0 {
			ragged, raggedWidth = s.Line, inLine
		}
	}
	switch total := i*n + j; {
	case s.Err != nil:
		return nil, s.Err
	case total == n*n:
	case ragged > 0 && (ragged < s.Line || total > n*n):
		return nil, f.Errorf(ragged, "the row has %s, and there are %s", plural.Count(raggedWidth, "number"), plural.Count(n, "asset"))
	case total < n*n:
		return nil, f.Errorf(s.Line, "the file ends after %d of the %d×%d numbers of Q: is it cut short?", total, n, n)
	default:
		return nil, f.Errorf(s.Line, "the file has %d numbers, and Q needs %d×%d for the assets in the .txt and .bds files", total, n, n)
	}
	r.log.IfCut(f, s.Line, diagonal)
	return m.Q, m.Mend(&r.log)
}

// hasCount reports whether a matrix of order n starts with n. The scanner is a
// copy.
func hasCount(s text.Scanner, n int) (bool, error) {
	if !s.Next() {
		return false, s.Errorf(0, "the file holds no numbers")
	}
	first, _ := text.Plain(s.Word())
	line, beside, below := s.Line, s.Skip(false), 0
	if s.Next() {
		below = s.Skip(false)
	}
	// A number alone above a full row is a count, right or wrong.
	switch isAlone, isRow := beside == 0 && below > 1, beside > 0 && beside == n-1; {
	case !isAlone || !text.IsCount(first.Value):
		return first.Value == float64(n) && !isRow && beside+below+s.Skip(true) == n*n, nil
	case first.Value > MaxAssets:
		return false, option.TooMany(s.File, line, first.Value)
	case first.Value != float64(n):
		return false, s.Errorf(line, "the first line declares %.0f assets, and the .txt and .bds files have %d", first.Value, n)
	}
	return true, nil
}

func (r *reader) readMinReturn(f text.File, p *fwpr.Problem) error {
	var found []float64
	s := text.Scan(f, r.opts.mark())
	for s.Next() {
		for v, word := range s.Numbers {
			if found = append(found, v.Value); len(found) > 1 {
				return s.Failf("there is a second number, %s, and the file must hold only ρ: put // before a comment", word)
			}
		}
	}
	if found == nil || s.Err != nil {
		return cmp.Or(s.Err, f.Errorf(0, "the file holds no number, and it must hold ρ"))
	}
	p.SetMinReturn(found[0])
	return readExtras(f, p)
}
