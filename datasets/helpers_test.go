package datasets

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// buyIn is the least that a table needs.
var buyIn = Options{MinWeight: Is(0.05)}

// asIs also passes the checks by.
var asIs = Options{MinWeight: Is(0.05), AsIs: true}

// save writes pairs of a name and its contents to a new folder, and returns the
// path of the first.
func save(t testing.TB, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for pair := range slices.Chunk(files, 2) {
		path := filepath.Join(folder, pair[0])
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(pair[1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, files[0])
}

func mustRead(t testing.TB, name string, opts Options) (*fwpr.Problem, Report) {
	t.Helper()
	p, report, err := Read(name, opts)
	if err != nil {
		t.Fatal(err)
	}
	return p, report
}

func contains(t testing.TB, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			t.Errorf("%q is not in: %s", part, got)
		}
	}
}

// refused checks that reading fails with a message that has all the parts.
func refused(t testing.TB, name string, opts Options, want ...string) {
	t.Helper()
	_, report, err := Read(name, opts)
	if err == nil {
		t.Fatalf("read without error: %v", report)
	}
	contains(t, err.Error(), want...)
}

// sameMoments compares μ and Q, relative to their largest entries.
func sameMoments(t testing.TB, got, want *fwpr.Problem, tolerance float64) {
	t.Helper()
	for name, pair := range map[string][2][]float64{"μ": {got.Mean, want.Mean}, "Q": {slices.Concat(got.Covariance...), slices.Concat(want.Covariance...)}} {
		limit := tolerance * max(slices.Max(pair[1]), -slices.Min(pair[1]))
		if !slices.EqualFunc(pair[0], pair[1], func(a, b float64) bool { return math.Abs(a-b) <= limit }) {
			t.Errorf("%s starts %v, want %v", name, pair[0][:min(4, len(pair[0]))], pair[1][:min(4, len(pair[1]))])
		}
	}
}

// randomPrices returns a header, then a row a day. Some prices are in thousands,
// and the last asset has a late start and a gap.
func randomPrices(seed uint64, days, assets int) [][]string {
	random := rand.New(rand.NewPCG(seed, 0))
	rows, prices := [][]string{{"date"}}, make([]float64, assets)
	for j := range prices {
		rows[0], prices[j] = append(rows[0], fmt.Sprintf("Société %c%d", 'A'+j%26, j)), 30*math.Pow(7, float64(j%4))
	}
	for day := range days {
		row := []string{time.Date(2018, 3, 20+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)}
		for j := range prices {
			prices[j] *= 1 + 0.01*random.NormFloat64()
			row = append(row, fmt.Sprintf("%.3f", prices[j]))
		}
		if day < 2 || day == 9 {
			row[assets] = ""
		}
		rows = append(rows, row)
	}
	return rows
}

func join(rows [][]string, delimiter string) string {
	var b strings.Builder
	for _, row := range rows {
		b.WriteString(strings.Join(row, delimiter) + "\n")
	}
	return b.String()
}

func scale(p *fwpr.Problem, mean, covariance float64) {
	floats.Scale(mean, p.Mean)
	for _, row := range p.Covariance {
		floats.Scale(covariance, row)
	}
}
