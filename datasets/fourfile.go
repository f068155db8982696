package datasets

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// fourExtensions hold Q, μ, the bounds l and u, and ρ.
var fourExtensions = []string{".mat", ".txt", ".bds", ".rho"}

// fourStem returns the stem of a file that has one of those extensions, or "".
func fourStem(file string) string {
	if ext := filepath.Ext(file); slices.Contains(fourExtensions, strings.ToLower(ext)) {
		return strings.TrimSuffix(file, ext)
	}
	return ""
}

// MVFiles returns the paths of the four files that [WriteMV] writes for a stem.
func MVFiles(stem string) []string {
	return text.Map(fourExtensions, func(ext string) string { return cmp.Or(fourStem(stem), stem) + ext })
}

// members returns the paths of a set's files, "" for those that are absent.
func (r *reader) members(stem string) []string {
	return text.Map(fourExtensions, func(ext string) string {
		return cmp.Or(text.Filter([]string{stem + ext, stem + strings.ToUpper(ext)}, r.tree.Has)...)
	})
}

// fourFileStem returns the stem of the set that a name stands for, or "". The set need not be complete, but a .txt or
// .mat file without the bounds or ρ is none.
func (r *reader) fourFileStem(name string) string {
	// Completing a stem in a shell leaves the dot.
	for _, stem := range []string{name, fourStem(name), strings.TrimSuffix(name, ".")} {
		paths := r.members(stem)
		if (paths[2]+paths[3] != "" || paths[0] != "" && stem == name) && !r.tree.Has(stem) {
			return stem
		}
	}
	return ""
}

// scan returns a scanner of a file of plain numbers.
func (r *reader) scan(name string) (*text.Scanner, error) {
	sheets, err := r.open(name, "", ' ')
	if err != nil {
		return nil, err
	}
	return text.Scan(sheets[0].File, r.mark()), nil
}

func (r *reader) readFourFile(stem string) (p *fwpr.Problem, err error) {
	var files [4]*text.Scanner
	for i, path := range r.members(stem) {
		files[i], err = r.scan(cmp.Or(path, stem+fourExtensions[i]))
		if err != nil {
			return nil, fmt.Errorf("%w; a four-file set needs all of .mat, .txt, .bds and .rho", err)
		}
	}
	matrix, means, bounds, rho := files[0], files[1], files[2], files[3]
	words, _ := bounds.Count()
	n := words / 2
	if n > MaxAssets {
		return nil, bounds.TooMany()
	} else if len(matrix.Text) < n*n || n == 0 { // before taking the memory
		return nil, matrix.Errorf("it is too short for the %d assets of the .bds file: is either file cut short?", n)
	}
	columns := lo.Chunk(make([]float64, 4*n), n) // l, u, μ and the number to ignore
	p = &fwpr.Problem{Name: filepath.Base(stem), MinWeight: columns[0], MaxWeight: columns[1], Mean: columns[2]}
	m := moments.NewPrinted(matrix.File, n)
	err = cmp.Or(
		r.readRows(bounds, n, 2, func(i, j int, v text.Number) { columns[j][i] = v.Value }),
		r.readRows(means, n, 2, func(i, j int, v text.Number) { columns[2+j][i] = v.Value }),
		r.readRows(matrix, n, n, func(i, j int, v text.Number) { m.Set(i, j, v, matrix.Line) }),
		r.readRows(rho, 1, 1, func(_, _ int, v text.Number) { p.SetMinReturn(v.Value) }),
		readExtras(rho.File, p),
	)
	if err != nil {
		return nil, err
	}
	p.Covariance, err = m.Q, m.Mend(&r.Log)
	r.findPublishedBounds(stem, p)
	return p, err
}

// readRows reads n rows of numbers, after an optional n, however a matrix is spread over lines. It doubts a file that
// may stop inside its last number.
func (r *reader) readRows(s *text.Scanner, n, width int, set func(i, j int, v text.Number)) error {
	words, lines := s.Count()
	k := n*width - words // −1 for a count
	if k != 0 && k != -1 || width == 2 && lines != n-k {
		return s.Errorf("it has %d numbers, and must have %d×%d: is it cut short?", words, n, width)
	}
	var decimals []int // of the last column, or of the diagonal
	for s.Next() {
		for _, word := range s.Words {
			v, i, j := s.Number(word), k/width, k%width
			if k >= 0 {
				set(i, j, v)
			} else if v.Value != float64(n) {
				return s.Failf("it has a number too many, or its first should be the number of rows, %d", n)
			}
			if j == min(i, width-1) && k >= 0 {
				decimals = append(decimals, -v.Place)
			}
			k++
		}
	}
	isUnfinished := s.Err == nil && strings.TrimRight(s.Text, "0123456789.") != s.Text
	if isUnfinished && n > 2 && slices.Min(decimals[:n-1]) > decimals[n-1] {
		r.Doubtf("%v",
			s.Failf("the last number is shorter than the others, and its line has no end: is it cut short?"))
	}
	return s.Err
}
