package datasets

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

var smallSet = map[string]string{
	".mat": "3\n4.5 1 2\n1 1200 3\n2 3 7.25\n",
	".txt": "3\n0.005 0.0\n0.007 0.0\n0.009 0.0\n",
	".bds": "0.100 0.400\n0.120 0.410\n0.090 0.425\n",
	".rho": "0.0071\n",
}

func smallProblem() *fwpr.Problem {
	return &fwpr.Problem{
		Name: "set", Covariance: fwpr.Matrix{{4.5, 1, 2}, {1, 1200, 3}, {2, 3, 7.25}}, Mean: []float64{0.005, 0.007, 0.009},
		MinReturn: 0.0071, MinWeight: []float64{0.1, 0.12, 0.09}, MaxWeight: []float64{0.4, 0.41, 0.425},
	}
}

// setFiles lists smallSet under a stem, with pairs of an extension and its new
// contents. Empty contents remove the file.
func setFiles(stem string, changes ...string) []string {
	set := maps.Clone(smallSet)
	for i := 0; i < len(changes); i += 2 {
		set[changes[i]] = changes[i+1]
	}
	var files []string
	for ext, text := range set {
		if text != "" {
			files = append(files, stem+ext, text)
		}
	}
	return files
}

func saveSet(t testing.TB, changes ...string) string {
	return filepath.Join(filepath.Dir(save(t, setFiles("set", changes...)...)), "set")
}

func TestFourFileForms(t *testing.T) {
	for name, changes := range map[string][]string{
		"plain":          nil,
		"no counts":      {".mat", smallSet[".mat"][2:], ".txt", smallSet[".txt"][2:]},
		"counted bounds": {".bds", "3\n" + smallSet[".bds"]},
		"comment":        {".rho", "0.0071\n// was 0.0081\n"},
		"comment first":  {".rho", "# was 0.0081\r\n7.1D-3 // 2"},
		"one line":       {".mat", "3 4.5 1 2 1 1200 3 2 3 7.25\n"},
		"one column":     {".mat", "3\n4.5\n1\n2\n1\n1200\n3\n2\n3\n7.25\n"},
		"wrapped":        {".mat", "4.5 1\n2\n1 1200\n3\n2 3\n7.25\n"},
		"CR and BOM":     {".mat", "\ufeff" + strings.ReplaceAll(smallSet[".mat"], "\n", "\r")},
		"commas":         {".mat", "4.5,1,2\n1,1200,3\n2,3,7.25\n"},
		"decimal commas": {".mat", strings.ReplaceAll(smallSet[".mat"], ".", ","), ".bds", strings.ReplaceAll(smallSet[".bds"], ".", ","), ".rho", "0,0071"},
		"capitals":       {".mat", "", ".MAT", smallSet[".mat"]},
	} {
		stem := saveSet(t, changes...)
		for _, ending := range []string{"", ".", ".txt", ".rho"} {
			if p, err := Open(stem + ending); err != nil || !reflect.DeepEqual(p, smallProblem()) {
				t.Errorf("%s, by %q: %+v, %v", name, ending, p, err)
			}
		}
	}
}

func TestFaultyFourFileSets(t *testing.T) {
	for _, c := range [][3]string{
		{".bds", "", "set.bds: "},
		{".txt", "", "set.txt: "},
		{".mat", "3\n4.5 1 2\n1 1200 3\n2 3", "set.mat, line 3: the covariance is not symmetric"},
		{".mat", "4.5 1 2\n1 1200 3\n", "set.mat: it has 6 numbers"},
		{".mat", "3\n4.5 1 2\n1 1200\n2 3 7.25\n", "set.mat, line 3: the covariance is not symmetric"},
		{".mat", "3 1 2\n1 1200 3 9\n2 3 7.25\n", "set.mat, line 2: the covariance is not symmetric"},
		{".mat", "4.5 1 2\n1 NaN 3\n2 3 7.25\n", `set.mat, line 2: "NaN" is not a number`},
		{".mat", "4.5 1 2\n1 1200 3\n2 9 7.25\n", "set.mat, line 3: the covariance is not symmetric"},
		{".mat", "1 5 2\n5 1 3\n2 3 7\n", "least eigenvalue"},
		{".mat", "4\n4.5 1 2\n1 1200 3\n2 3 7.25\n", "set.mat, line 1: it has a number too many"},
		{".mat", "1000000000\n4.5 1 2\n", "set.mat: it has 4 numbers"},
		{".txt", "1000000000\n0.005 0\n", "set.txt: it has 3 numbers"},
		{".txt", "3\n0.005 0\n0.007 0\n", "set.txt: it has 5 numbers"},
		{".txt", "0.005 0\n0.007 0\n0.00", "set.txt: it has 5 numbers"},
		{".txt", "3\nabc 0\n0.007 0\n0.009 0", `set.txt, line 2: "abc" is not a number`},
		{".bds", "0.1 0.4\n0.1 0.4\n", "must have 2×2"},
		{".bds", "0.1 0.4\n0.5 0.4\n0.1 0.4\n", "l = 0.5 of asset 1 exceeds"},
		{".rho", "// 0.0071\n", "set.rho: it has 0 numbers"},
		{".rho", "0.0071\n0.0081\n", "set.rho, line 1: it has a number too many"},
	} {
		refused(t, saveSet(t, c[0], c[1]), Options{}, c[2])
	}
	if _, err := Open(filepath.Join(t.TempDir(), "absent")); !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
}

// Wherever a file with a fixed number of decimals is cut, that is refused or changes nothing.
func TestNoCutIsSilent(t *testing.T) {
	const matrix = "3\n4.50 1.00 2.00\n1.00 1200.00 3.00\n2.00 3.00 7.25\n"
	for ext, whole := range map[string]string{".mat": matrix, ".txt": smallSet[".txt"], ".bds": smallSet[".bds"]} {
		for size := 1; size < len(whole); size++ {
			if p, err := Open(saveSet(t, ext, whole[:size])); err == nil && !reflect.DeepEqual(p, smallProblem()) {
				t.Errorf("%q was read without a word", whole[:size])
			}
		}
	}
}

func TestPublishedBounds(t *testing.T) {
	list := save(t, append([]string{"BestUBLB.txt", "File\t\tBestUB\t\tBestLB\rother\t\t9\t\t8\rorl-a\t\t50.5\t\t50.25"}, setFiles("size3/orl_a")...)...)
	stem := filepath.Join(filepath.Dir(list), "size3", "orl_a")
	for _, c := range []struct {
		opts  Options
		known bool
	}{{Options{}, true}, {Options{MinReturn: Is(0.0071)}, true}, {Options{MinReturn: Is(0.006)}, false}, {Options{MaxAssets: 3}, false}} {
		p, report := mustRead(t, stem, c.opts)
		if upper, known := p.KnownUpper(); known != c.known || known && (upper.Value != 50.5 || upper.Source != fwpr.Published) || (report.PublishedLower == 50.25) != known {
			t.Errorf("%v: %v, %v", p, upper, report)
		}
	}
	changed, _ := mustRead(t, stem, Options{MinWeight: Is(0.2)})
	if err := WriteMV(stem, changed); err != nil {
		t.Fatal(err)
	}
	if _, known := fwpr.Must(Open(stem)).KnownUpper(); known {
		t.Error("a changed problem has the published bound")
	}
	if err := os.WriteFile(list, []byte("orl_a 50.5"), 0o644); err != nil {
		t.Fatal(err)
	}
	_, report := mustRead(t, stem, Options{})
	contains(t, report.String(), "BestUBLB.txt, line 1")
}

func TestPublishedInstances(t *testing.T) {
	values := map[string]reference.Row{}
	for _, row := range reference.Table(t, "mv-values.csv") {
		values[row.Text["instance"]] = row
	}
	names := fwpr.Must(List(reference.Path(t, "mv")))
	if len(names) != len(values) {
		t.Fatalf("%d instances are listed, want %d", len(names), len(values))
	}
	for _, name := range names {
		p, report := mustRead(t, name, Options{})
		want := values[p.Name].Value
		if upper, _ := p.KnownUpper(); upper.Value != want["published_ub"] || report.PublishedLower != want["published_lb"] || report.Notes != nil {
			t.Errorf("%v, %v", report, upper)
		}
		if p.N() == 200 && strings.HasSuffix(name, "a") {
			first := fwpr.Must(p.Relax(t.Context(), fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{}))))
			if math.Abs(first.Bound/want["first"]-1) > 1e-4 {
				t.Errorf("%s: first bound %g, want %g", name, first.Bound, want["first"])
			}
		}
	}
	for _, name := range fwpr.Must(List(reference.Path(t, "small"))) {
		if _, report := mustRead(t, name, Options{}); strings.Contains(report.String(), "raised") {
			t.Error(report)
		}
	}
}
