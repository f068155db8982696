package xlsx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// sheet has cells of the types that excelize takes, from B2 on. The format is
// that of all columns but the first.
type sheet struct {
	name, format string
	rows         [][]any
}

func workbook(sheets ...sheet) []byte {
	book := excelize.NewFile()
	for _, s := range sheets {
		fwpr.Must(book.NewSheet(s.name))
		for i, row := range s.rows {
			fwpr.Must(0, book.SetSheetRow(s.name, fmt.Sprint("B", i+2), &row))
		}
		if s.format != "" {
			style := fwpr.Must(book.NewStyle(&excelize.Style{CustomNumFmt: &s.format}))
			fwpr.Must(0, book.SetCellStyle(s.name, "C2", fmt.Sprint("Z", len(s.rows)+1), style))
		}
	}
	return fwpr.Must(book.WriteToBuffer()).Bytes()
}

func save(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "book.xlsx")
	fwpr.Must(0, os.WriteFile(path, data, 0o644))
	return path
}

func day(d int) time.Time { return time.Date(2018, 4, d, 0, 0, 0, 0, time.UTC) }

var (
	prices     = [][]any{{"Closing prices"}, {}, {"Tag der Messung", "A", "B"}, {day(4), 2.125, 7}, {day(3), 1.7, 8.5}, {day(2), 1.36, 8}, {day(1), 1.2}}
	returns    = [][]any{{"A", "B"}, {0.01, 0.0123456}, {-0.02, -0.0023456}}
	covariance = [][]any{{nil, "A", "B"}, {"A", 0.04, 0.01}, {"B", 0.01, 0.09}}
)

// quotes is one security's sheet, with a closing price that grows by a factor.
func quotes(name string, factor float64) sheet {
	return sheet{name, "", [][]any{{"Date", "Open", "Close"}, {day(1), 1, 16}, {day(2), 1, 16 * factor}, {day(3), 1, 16 * factor * factor}}}
}

func TestFolderOfWorkbooksWithGroups(t *testing.T) {
	folder := t.TempDir()
	for name, factor := range map[string]float64{"A": 1.25, "B": 1.5} {
		fwpr.Must(0, os.WriteFile(filepath.Join(folder, name+".xlsx"), workbook(quotes("Sheet2", factor)), 0o644))
	}
	groups := save(t, workbook(sheet{"P", "", prices}, sheet{"Q", "", covariance}, sheet{"G", "", [][]any{{"Name", "Beta"}, {"b", 1.125}, {"a", 0.5}}}))
	p, _, err := datasets.Read(folder, datasets.Options{MinWeight: datasets.Is(0), Groups: groups, Limits: []datasets.Limit{{Name: "beta", Max: datasets.Is(1)}}})
	if err != nil || !slices.Equal(p.Mean, []float64{0.25, 0.5}) || !slices.Equal(p.Limits[0].Coefficients, []float64{0.5, 1.125}) {
		t.Errorf("%#v, %v", p, err)
	}
}

func TestWeightsInSheets(t *testing.T) {
	book := save(t, workbook(sheet{"Q", "", covariance},
		sheet{"Current", "", [][]any{{"My account"}, {}, {"Ticker", "Value"}, {"A", 1500}, {"B", 500}, {"Total", 2000}}},
		sheet{"Index", "0%", [][]any{{"Ticker", "Weight"}, {"A", 0.375}, {"B", 0.625}}}))
	p, _, err := datasets.Read(book, datasets.Options{MinWeight: datasets.Is(0), Sheet: "Q", Current: book, BenchmarkWeights: book})
	if err != nil || !slices.Equal(p.Trading.Current, []float64{0.75, 0.25}) || !slices.Equal(p.BenchmarkWeights, []float64{0.375, 0.625}) {
		t.Errorf("%#v, %v", p, err)
	}
}

func TestWorkbooks(t *testing.T) {
	notes := sheet{name: "About", rows: [][]any{{"Source", "invented"}, {"Year", 2018}}}
	for name, c := range map[string]struct {
		sheets []sheet
		opts   datasets.Options
		asset  int
		mean   float64
	}{
		"newest first":    {sheets: []sheet{{"P", "", prices}}, mean: 0.25},
		"shown rounded":   {sheets: []sheet{{"P", `#,##0 "€"`, prices}}, mean: 0.25},
		"fractions":       {sheets: []sheet{{"P", "# ??/??", prices}}, mean: 0.25},
		"eighths":         {sheets: []sheet{{"P", `"$"# ?/8`, prices}}, mean: 0.25},
		"small fractions": {sheets: []sheet{{"R", "????/????", returns}}, mean: -0.005},
		"a sheet each":    {sheets: []sheet{notes, quotes("A", 1.25), quotes("B", 1.1)}, mean: 0.25},
		"merged headings": {sheets: []sheet{{"P", "", [][]any{
			{"Price", "Open", nil, "Close"}, {"Ticker", "A", "B", "A", "B"}, {"Date"}, {day(1), 1, 1, 1.6, 7}, {day(2), 1, 1, 2, 8}, {day(3), 1, 1, 2.5, 7.5}, {day(4), 1, 1, 3.125},
		}}}, mean: 0.25},
		"a long table": {sheets: []sheet{notes, {"P", "", [][]any{
			{"Ticker", "Date", "Close", "Remark"}, {"A", day(1), 1.6, "first"}, {"A", day(2), 2}, {"A", day(3), 2.5}, {"B", day(3), 7}, {"B", day(2), 8}, {"B", day(1), 7.125}, {"B", day(4)},
		}}}, mean: 0.25},
		"with notes":   {sheets: []sheet{notes, {"P", "", prices}}, mean: 0.25},
		"chosen":       {sheets: []sheet{{"P", "", prices}, {"R", "", returns}}, opts: datasets.Options{Sheet: "r"}, mean: -0.005},
		"percentages":  {sheets: []sheet{{"R", "0.0%", returns}}, opts: datasets.Options{Percent: true}, asset: 1, mean: 0.005},
		"text numbers": {sheets: []sheet{{"P", "", [][]any{{"A", "B"}, {"800,0", 1.125}, {"1.000", 1.25}, {1250, "1,3"}}}}, mean: 0.25},
	} {
		c.opts.MinWeight = datasets.Is(0.05)
		p, report, err := datasets.Read(save(t, workbook(c.sheets...)), c.opts)
		if err != nil || !slices.Equal(p.Assets, []string{"A", "B"}) || math.Abs(p.Mean[c.asset]-c.mean) > 1e-15 {
			t.Errorf("%s: %#v, %v, %v", name, p, report, err)
		}
	}
}

func TestCovarianceAndMeansInOneWorkbook(t *testing.T) {
	path := save(t, workbook(sheet{"Q", "", covariance}, sheet{"Means", "0%", [][]any{{"asset", "mean"}, {"B", 0.114}, {"A", 0.07}}}))
	p, _, err := datasets.Read(path, datasets.Options{MinWeight: datasets.Is(0), Means: path})
	if err != nil || !slices.Equal(p.Mean, []float64{0.07, 0.114}) || p.Covariance[1][1] != 0.09 {
		t.Errorf("%#v, %v", p, err)
	}
}

func TestFactorModelInOneWorkbook(t *testing.T) {
	path := save(t, workbook(
		sheet{"Exposures", "", [][]any{{"Ticker", "Market", "Size"}, {"A", 1, 0}, {"B", 1, -0.5}}},
		sheet{"Factors", "0.0%", [][]any{{nil, "Size", "Market"}, {"Size", 0.01}, {"Market", 0.002, 0.04}}},
		sheet{"Risks", "0%", [][]any{{"Ticker", "Specific risk"}, {"B", 0.5}, {"A", 0}}}))
	opts := datasets.Options{MinWeight: datasets.Is(0), Sheet: "exposures", FactorCovariance: path + ":factors", SpecificRisk: path}
	p, _, err := datasets.Read(path, opts)
	want := &fwpr.Factors{
		Names: []string{"Market", "Size"}, Exposures: [][]float64{{1, 0}, {1, -0.5}},
		Covariance: fwpr.Matrix{{0.04, 0.002}, {0.002, 0.01}}, SpecificVariance: []float64{0, 0.25},
	}
	if err != nil || !reflect.DeepEqual(p.Factors, want) {
		t.Errorf("%#v, %v", p, err)
	}
}

const firstSheet = "xl/worksheets/sheet2.xml"

// rewrite changes the XML of the first sheet that workbook adds.
func rewrite(data []byte, change func(xml string) string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, f := range fwpr.Must(zip.NewReader(bytes.NewReader(data), int64(len(data)))).File {
		if f.Name != firstSheet {
			fwpr.Must(0, w.Copy(f))
			continue
		}
		xml := change(string(fwpr.Must(io.ReadAll(fwpr.Must(f.Open())))))
		fwpr.Must(io.WriteString(fwpr.Must(w.CreateHeader(&zip.FileHeader{Name: f.Name})), xml))
	}
	fwpr.Must(0, w.Close())
	return b.Bytes()
}

func TestFaultyWorkbooks(t *testing.T) {
	good := workbook(sheet{"P", "", prices})
	var huge bytes.Buffer
	w := zip.NewWriter(&huge)
	fwpr.Must(w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 40}))
	fwpr.Must(0, w.Close())
	for want, data := range map[string][]byte{
		"cut short":                          good[:len(good)/2],
		`sheet "P": XML syntax`:              rewrite(good, func(xml string) string { return xml[:strings.LastIndex(xml, "<row")] }),
		`"B" on 2018-04-03`:                  rewrite(good, func(xml string) string { return strings.Replace(xml, ">8.5<", ">0<", 1) }),
		"1073741824 bytes":                   huge.Bytes(),
		`--sheet (Options.Sheet) to one of `: workbook(sheet{"P", "", prices}, sheet{"R", "", returns}),
		"empty":                              workbook(),
	} {
		if _, _, err := datasets.Read(save(t, data), datasets.Options{MinWeight: datasets.Is(0)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// cells types the cells of a CSV file.
func cells(lines []string) (rows [][]any) {
	for _, line := range lines {
		var row []any
		for _, cell := range strings.Split(line, ",") {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				row = append(row, v)
			} else if when, err := time.Parse(time.DateOnly, cell); err == nil {
				row = append(row, when)
			} else {
				row = append(row, cell)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestStockPrices(t *testing.T) {
	path, opts := reference.Path(t, "prices/stock_prices.csv"), datasets.Options{MinWeight: datasets.Is(0.05)}
	lines := strings.Fields(string(fwpr.Must(os.ReadFile(path))))
	want, _, _ := datasets.Read(path, opts)
	got, _, err := datasets.Read(save(t, workbook(sheet{"P", "$#,##0.00", cells(slices.Delete(lines, 20, 6200))})), opts)
	if err != nil || got.Fingerprint() != want.Fingerprint() {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzSheet(f *testing.F) {
	good := workbook(sheet{"P", "0.0%", prices})
	rewrite(good, func(xml string) string { f.Add(xml); return xml })
	f.Fuzz(func(t *testing.T, xml string) {
		_, _, err := read("input", string(rewrite(good, func(string) string { return xml })), "")
		if err != nil && !strings.Contains(err.Error(), "input") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, days := range []int{1000, 10_000} {
		lines := []string{"date,A,B,C,D,E,F,G,H,I,J"}
		for d := range days {
			lines = append(lines, day(d).Format(time.DateOnly)+strings.Repeat(fmt.Sprintf(",%.2f", 100+math.Sin(float64(d))), 10))
		}
		path := save(b, workbook(sheet{"P", "", cells(lines)}))
		b.Run(fmt.Sprint("days=", days), func(b *testing.B) {
			for b.Loop() {
				if _, _, err := datasets.Read(path, datasets.Options{MinWeight: datasets.Is(0)}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestEverySheetIsAccountedFor(t *testing.T) {
	book := fwpr.Must(excelize.OpenReader(bytes.NewReader(workbook(quotes("A", 1.25), quotes("B", 1.5), quotes("C", 2), quotes("Old", 3)))))
	fwpr.Must(0, book.SetSheetVisible("Old", false))
	archive := fwpr.Must(book.WriteToBuffer()).Bytes()
	// Other programs write names that Excel and excelize forbid.
	const long, odd = "Birch Short Duration Bond Fund Class A", "EUR/USD [spot]"
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range fwpr.Must(zip.NewReader(bytes.NewReader(archive), int64(len(archive)))).File {
		part := string(fwpr.Must(io.ReadAll(fwpr.Must(f.Open()))))
		fwpr.Must(strings.NewReplacer(`name="B"`, `name="`+long+`"`, `name="C"`, `name='`+odd+`'`).WriteString(fwpr.Must(w.Create(f.Name)), part))
	}
	fwpr.Must(0, w.Close())
	p, report, err := datasets.Read(save(t, out.Bytes()), datasets.Options{MinWeight: datasets.Is(0)})
	if err != nil || !slices.Equal(p.Assets, []string{"A", long, odd}) || !strings.Contains(report.String(), `hidden or empty: "Sheet1", "Old"`) {
		t.Errorf("%v, %v", report, err)
	}
}

func TestBenchmarkInAnotherSheet(t *testing.T) {
	path := save(t, workbook(sheet{"Prices", "", [][]any{{"Date", "A", "B"}, {day(1), 8, 4}, {day(2), 16, 6}, {day(3), 32, 9}}}, quotes("Wood 20", 1.25)))
	p, _, err := datasets.Read(path, datasets.Options{MinWeight: datasets.Is(0), Benchmark: "wood 20", Kind: datasets.Prices})
	if err != nil || !slices.Equal(p.Mean, []float64{0.75, 0.25}) {
		t.Errorf("%v, %v", p, err)
	}
}
