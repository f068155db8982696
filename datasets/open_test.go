package datasets

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

const (
	smallORLibrary = " 2\n .01 .5\n -.02 .25\n 1 1 1.000000\n 1 2 -.400000\n 2 2 1.000000\n"
	smallJSON      = `{"version": 1, "covariance": [[2, 1], [1, 3]],` + "\n" + `"mean": [0.1, 0.2], "min_weight": [0.1, 0.1], "max_weight": [1, 1]}`
)

func zipped(files ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for pair := range slices.Chunk(files, 2) {
		fwpr.Must(io.WriteString(fwpr.Must(w.Create(pair[0])), pair[1]))
	}
	fwpr.Must(0, w.Close())
	return b.String()
}

func tarred(files ...string) string {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for pair := range slices.Chunk(files, 2) {
		fwpr.Must(0, w.WriteHeader(&tar.Header{Name: "./" + pair[0], Size: int64(len(pair[1]))}))
		fwpr.Must(io.WriteString(w, pair[1]))
	}
	fwpr.Must(0, w.Close())
	return b.String()
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := fwpr.Must(gzip.NewWriterLevel(&b, gzip.BestSpeed))
	fwpr.Must(io.WriteString(w, text))
	fwpr.Must(0, w.Close())
	return b.String()
}

func TestFoldersAndArchives(t *testing.T) {
	files := slices.Concat([]string{
		"BestUBLB.txt", "set 50.5 50.25\n", "README.txt", "Made in 2018.\n", "results.csv", "instance,bound,gap\na,1.5,2\nb,2.5,3\n",
		"result.json", `{"version": 1, "bound": 2}`, "frontier.txt", ".01 .02\n.02 .03\n", "__MACOSX/a/._set.mat", "\x00", "__MACOSX/a/._set.txt", "\x00",
		"port.txt", smallORLibrary, "p.json", smallJSON, "prices.csv.gz", gzipped(smallPrices), "cov.csv", smallCovariance,
	}, setFiles("a/set"))
	for _, root := range []string{
		filepath.Dir(save(t, files...)), save(t, "all.zip", zipped(files...)), save(t, "all.tar.gz", gzipped(tarred(files...))), save(t, "all.TAR", tarred(files...)),
	} {
		var want []string
		for _, name := range []string{"a/set", "cov.csv", "p.json", "port.txt", "prices.csv.gz"} {
			want = append(want, filepath.Join(root, name))
			mustRead(t, filepath.Join(root, name), buyIn)
		}
		if got, err := List(root); !slices.Equal(got, want) {
			t.Errorf("listed %q, %v", got, err)
		}
		if p := fwpr.Must(Open(filepath.Join(root, "a"))); p.Fingerprint() != smallProblem().Fingerprint() || p.Upper.Value != 50.5 {
			t.Errorf("%s: %v, %v", root, p, p.Upper)
		}
		refused(t, root, Options{}, "5 instances", "cov.csv")
		refused(t, filepath.Join(root, "absent"), Options{}, "absent", "name a file")
	}
	beside := save(t, "size3.zip", zipped(setFiles("set")...), "BestUBLB.txt", "set 50.5 50.25")
	if p := fwpr.Must(Open(beside)); p.Upper.Value != 50.5 || len(fwpr.Must(List(filepath.Dir(beside)))) != 1 {
		t.Errorf("beside the archive: %v", p.Upper)
	}
	refused(t, t.TempDir(), Options{}, "0 instances")
	for name, data := range map[string]string{"a.zip": zipped(files...), "a.tgz": gzipped(tarred(files...)), "a.csv.gz": gzipped(smallPrices)} {
		refused(t, save(t, name, data[:len(data)-5]), buyIn, name, "cut short")
	}
}

func TestLimitsTakeLittleMemory(t *testing.T) {
	var tarHeader, zipHeader bytes.Buffer
	fwpr.Must(0, tar.NewWriter(&tarHeader).WriteHeader(&tar.Header{Name: "a.mat", Size: 1 << 31}))
	w := zip.NewWriter(&zipHeader)
	fwpr.Must(w.CreateRaw(&zip.FileHeader{Name: "a.mat", UncompressedSize64: 1 << 40}))
	fwpr.Must(0, w.Close())
	column := strings.Repeat("0.1 0.4\n", MaxAssets)
	for path, want := range map[string]string{
		save(t, "a.txt", "1000000000\n.1 .2\n"):                                                       "limit of 5000",
		save(t, "a.txt", "1e99\n"):                                                                    "limit of 5000",
		save(t, "a.txt", "5000\n"+column+"1 1 1\n"):                                                   "cut short",
		saveSet(t, ".txt", column, ".bds", column, ".mat", "1 2 3\n"):                                 "cut short",
		saveSet(t, ".bds", column+column):                                                             "limit of 5000",
		save(t, "a.csv", strings.Repeat("1,", 1e6)):                                                   "limit of 250000",
		save(t, "a.csv", strings.Repeat("1\n", 5e6)):                                                  "limit of 2000000",
		save(t, "a.json", `{"covariance": [`+strings.Repeat("[],", MaxAssets)+`[]], "mean": [1, 2]}`): "limit of 5000",
		save(t, "a.tar.gz", gzipped(tarHeader.String())):                                              "limit of 1 GiB",
		save(t, "a.zip", zipHeader.String()):                                                          "limit of 1 GiB",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		refused(t, path, buyIn, want)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 40<<20 {
			t.Errorf("%s: the refusal took %d bytes", path, taken)
		}
	}
}

func TestORLibrary(t *testing.T) {
	want := &fwpr.Problem{Mean: []float64{0.01, -0.02}, Covariance: fwpr.Matrix{{0.25, -0.05}, {-0.05, 0.0625}}}
	for _, text := range []string{smallORLibrary, "2\r\n1D-2 .5\r\n-.02 .25\r\n2 1 -.4\r\n", "2\n0,01\t0,5\n-0,02\t0,25\n1\t2\t-0,4\n"} {
		p, report := mustRead(t, save(t, "port.txt", text), buyIn)
		if sameMoments(t, p, want, 1e-16); report.Format != ORLibrary {
			t.Error(report)
		}
	}
	refused(t, save(t, "port.txt", smallORLibrary), Options{}, "--min-weight")
	for _, c := range [][3]string{
		{" 1.000000\n 1 2", "\n 1 2", "line 4: the row needs two assets"},
		{"1 2 -", "1 3 -", "line 5: the row needs two assets"},
		{"-.4", "-1.4", "line 5: the correlation of assets 1 and 2 is -1.4"},
		{" 2 2", " 2 1 .3\n 2 2", "line 6: the correlation of assets 2 and 1 is 0.3"},
		{" 2\n", " 3\n", "line 4: asset 3 of 3 needs two numbers"},
		{".25", "-.25", "line 3: asset 2 of 2"},
	} {
		refused(t, save(t, "port.txt", strings.Replace(smallORLibrary, c[0], c[1], 1)), buyIn, "port.txt, "+c[2])
	}
	refused(t, save(t, "set.txt", smallSet[".txt"]), buyIn, ".mat, .bds and .rho are missing")
}

func TestFaultyJSON(t *testing.T) {
	for _, c := range [][3]string{
		{"1]}", "", "line 2: this is not valid JSON, or is cut short"},
		{"0.2]", "0.2,]", "line 2: this is not valid JSON"},
		{"0.2]", "null]", "line 2: /mean/1 is a null"},
		{"0.2]", `"0.2"]`, `"mean" has the wrong kind`},
		{`"mean"`, `"min_retrun": 1, "mean"`, `line 2: the key "min_retrun" is unknown`},
		{`"mean"`, `"mean": [1, 2], "mean"`, "duplicate"},
		{`"mean"`, `"assets": ["A", "A"], "mean"`, "duplicate"},
		{`"version": 1`, `"version": 5`, "version is 5"},
		{`"mean": [0.1, 0.2]`, `"min_return": 0.1`, `no key "mean"`},
		{`"covariance"`, `"q"`, "not a problem"},
		{"[1, 3]", "[1]", "not square"},
		{"[2, 1]", "[0.1, 1]", "eigenvalue"},
		{`"min_weight": [0.1, 0.1], `, "", "--min-weight"},
	} {
		refused(t, save(t, "p.json", strings.Replace(smallJSON, c[0], c[1], 1)), Options{}, "p.json", c[2])
	}
}

func TestEveryKeyOfAProblemIsKnown(t *testing.T) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[fwpr.Problem]()) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "-" && !slices.Contains(problemKeys, key) {
			t.Errorf("problemKeys lacks %q", key)
		}
	}
}

func TestOverrides(t *testing.T) {
	p, _ := mustRead(t, "gen:4-p-a", Options{MinReturn: Is(math.Inf(-1)), MinWeight: Is(0), MaxWeight: Is(0.5), MaxAssets: 2})
	if got := p.String(); got != "gen:4-p-a: 4 assets, minimum weight 0, maximum 0.5, at most 2 held" {
		t.Error(got)
	}
	if p, _ = mustRead(t, "gen:4-p-a", Options{MinReturn: Is(1)}); !errors.Is(p.Validate(), fwpr.ErrInfeasible) {
		t.Error("an unreachable ρ is feasible")
	}
	byHand := save(t, "p.json", strings.Replace(smallJSON, "{", `{"upper": {"value": 2, "source": "heuristic"}, `, 1))
	p, _ = mustRead(t, byHand, Options{MaxAssets: 1})
	if _, known := p.KnownUpper(); known {
		t.Error("a bound without a fingerprint outlives its problem")
	}
	for want, opts := range map[string]Options{
		"gen:4-p-a: the minimum weight l = 0.9": {MinWeight: Is(0.9)},
		"--min-weight":                          {MinWeight: Is(5)},
		"--max-weight":                          {MaxWeight: Is(math.NaN())},
		"--min-return":                          {MinReturn: Is(math.Inf(1))},
		"is -1":                                 {MaxAssets: -1},
		"--kind":                                {Kind: "price"},
		"--decimal":                             {Decimal: ";"},
		"--encoding":                            {Encoding: "klingon"},
		"--periods-per-year":                    {PeriodsPerYear: -1},
		"only a table takes":                    {Shrink: true},
	} {
		refused(t, "gen:4-p-a", opts, want)
	}
}
