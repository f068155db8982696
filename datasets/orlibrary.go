package datasets

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/moments"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// orLibraryStart matches a count alone on the first line, above a pair of numbers or nothing.
var orLibraryStart = regexp.MustCompile(`^(\s*(#|//).*\n)*\s*[1-9][\de]*\s*(\n\s*[-+.\d]\S*[ \t]+\S+[ \t]*(\n|$)|$)`)

// readORLibrary reads n, then each asset's mean and standard deviation, then
// "i j correlation" for each pair, counted from 1.
func (r *reader) readORLibrary(f text.File) (*fwpr.Problem, error) {
	s := text.Scan(f, r.mark())
	count := s.Row()[0] // as orLibraryStart has seen
	if !text.IsCount(count.Value) || count.Value > MaxAssets {
		return nil, f.TooMany()
	}
	n := int(count.Value)
	var mean, deviation []float64
	for i := range n {
		row := s.Row()
		if len(row) != 2 || row[1].Value < 0 {
			return nil, s.Failf(
				"asset %d of %d needs two numbers, its mean and standard deviation: is the file cut short?", i+1, n)
		}
		mean, deviation = append(mean, row[0].Value), append(deviation, row[1].Value)
	}
	if _, pairs := s.Count(); 2*pairs < n*(n-1) { // before taking the memory
		return nil, s.Errorf("it has too few correlations for %d assets: it is cut short, or is the .txt of a "+
			"four-file set whose .mat, .bds and .rho are missing", n)
	}
	const rounding = 1e-6
	m, seen := moments.NewPrinted(f, n), make([]bool, n*n)
	for row := s.Row(); len(row) > 0; row = s.Row() {
		isAsset := func(v text.Number) bool { return text.IsCount(v.Value) && v.Value <= count.Value }
		if len(row) != 3 || !lo.EveryBy(row[:2], isAsset) {
			return nil, s.Failf("the row needs two assets, counted from 1 to %d, and their correlation", n)
		}
		i, j, v := int(row[0].Value)-1, int(row[1].Value)-1, row[2]
		if math.Abs(v.Value) > 1+rounding || i == j && v.Value < 1-rounding || seen[i*n+j] && m.Q[i][j] != v.Value {
			return nil, s.Failf("the correlation of assets %d and %d is %g: it must be from −1 to 1, given once, and "+
				"1 for an asset with itself", i+1, j+1, v.Value)
		}
		m.Set(i, j, v, s.Line)
		m.Q[j][i], seen[i*n+j], seen[j*n+i] = v.Value, true, true
	}
	for i, row := range m.Q {
		row[i], seen[i*n+i] = cmp.Or(row[i], 1), true
	}
	if k := slices.Index(seen, false); k >= 0 || s.Err != nil {
		return nil, s.Failf("the file ends without the correlation of assets %d and %d: is it cut short?", k/n+1, k%n+1)
	}
	err := m.Mend(&r.Log)
	m.Scale(deviation, 1)
	return &fwpr.Problem{Mean: mean, Covariance: m.Q}, err
}
