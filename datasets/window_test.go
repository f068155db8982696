package datasets

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// saveAs writes a header and its rows in each layout that has dates, and returns the paths by layout.
func saveAs(t *testing.T, rows [][]string) map[string]string {
	t.Helper()
	newest := slices.Clone(rows)
	slices.Reverse(newest[1:])
	long, across := [][]string{{"date", "ticker", "close"}}, make([][]string, len(rows[0]))
	blocks, quotes, stacked := make([][]string, len(rows)), make([][]string, len(rows)), [][]string{{"Price"}, {"Ticker"}}
	var files []string
	for j, name := range rows[0] {
		own := [][]string{{"Date", []string{"Close", name}[j%2]}}
		for i, row := range rows {
			if across[j] = append(across[j], row[j]); j == 0 {
				quotes[i] = row[:1:1]
				continue
			}
			if blocks[i] = append(blocks[i], row[0], row[j]); i == 0 {
				quotes[i] = append(quotes[i], name+"_Close", name+"_Volume")
				continue
			}
			long, own = append(long, []string{row[0], name, row[j]}), append(own, []string{row[0], row[j]})
			quotes[i] = append(quotes[i], row[j], strconv.Itoa(1000+(i*i*7919+j*104729)%90_000))
		}
		if j > 0 {
			stacked[0], stacked[1] = append(stacked[0], "Close", "Volume"), append(stacked[1], name, name)
			files = append(files, fmt.Sprintf("%d%s.csv", j, strings.ReplaceAll(name, ":", "")), join(own, ","))
		}
	}
	paths := map[string]string{"folder": filepath.Dir(save(t, files...))}
	for layout, table := range map[string][][]string{"wide": rows, "newest first": newest, "long": long, "across": across, "blocks": blocks, "quotes": quotes, "stacked": append(stacked, quotes[1:]...)} {
		paths[layout] = save(t, "a.csv", join(table, ","))
	}
	return paths
}

// edited returns a copy of the rows in which those from one index up to another are changed.
func edited(rows [][]string, from, to int, change func(i, j int, cell string) string) [][]string {
	rows = slices.Clone(rows)
	for i := from; i < to; i++ {
		rows[i] = slices.Clone(rows[i])
		for j := 1; j < len(rows[i]); j++ {
			rows[i][j] = change(i, j, rows[i][j])
		}
	}
	return rows
}

func TestOtherRowsNeverInfluenceTheEstimate(t *testing.T) {
	rows := randomPrices(5, 70, 4)
	rows[0] = append(rows[0], "Late")
	for i := range rows[1:] {
		rows[i+1] = append(rows[i+1], "")
	}
	// The window is rows 6 to 60, of which the last 35 are held out.
	opts := Options{MinWeight: Is(0.05), From: rows[6][0], To: rows[60][0], Holdout: 35}
	trimmed := saveAs(t, append(rows[:1:1], rows[6:26]...))
	for name, change := range map[string]func(i, j int, cell string) string{
		"kept":     func(_, _ int, cell string) string { return cell },
		"blank":    func(int, int, string) string { return "" },
		"holes":    func(i, j int, cell string) string { return []string{cell, "NA"}[(i+j)%2] },
		"blown up": func(i, j int, _ string) string { return fmt.Sprintf("%d.5e%d", j, i%3*15) },
		"returns":  func(i, j int, _ string) string { return fmt.Sprint(float64((i*j)%7-3) / 100) },
	} {
		for layout, path := range saveAs(t, edited(edited(rows, 1, 6, change), 26, len(rows), change)) {
			t.Run(name+" "+layout, func(t *testing.T) {
				want, wanted := mustRead(t, trimmed[layout], buyIn)
				got, report := mustRead(t, path, opts)
				if got.Fingerprint() != want.Fingerprint() || report.Rows != wanted.Rows || report.Kind != Prices {
					t.Errorf("got %v\nwant %v", report, wanted)
				}
			})
		}
	}
}

func TestHeldOutReturns(t *testing.T) {
	path := save(t, "a.csv", "Date,A,Index,B\n2020-01-01,10,100,20\n2020-01-02,11,101,19\n2020-01-03,10,102,20\n2020-01-06,,103,22\n2020-01-07,12,102,\n2020-01-08,6,51,30\n")
	in := fwpr.Must(Load(path, Options{MinWeight: Is(0), Benchmark: "Index", Holdout: 2, AsIs: true}))
	// Each starts from its own last price, and a blank's move is counted at the next price.
	got := fmt.Sprintf("%.4g %.4g %v", in.HeldOut.Rows, in.HeldOut.BenchmarkReturns, in.HeldOut.Dates)
	if want := "[[0.2 NaN] [-0.5 0.3636]] [-0.009709 -0.5] [2020-01-07 2020-01-08]"; got != want || in.Sample.Len() != 2 {
		t.Errorf("got %s after %v, want %s", got, in.Sample, want)
	}

	path = save(t, "a.csv", "Date,A,B\n2020-01,1,-2\n2020-02,-1,2\n2020-03,2,1\n2020-04,-3,4\n2020-05,5,-150\n")
	opts := Options{MinWeight: Is(0), Percent: true, Holdout: 2}
	mustRead(t, path, opts)
	if _, err := Load(path, opts); err == nil {
		t.Error("a held-out loss of 150% is loaded")
	}
	opts.Kind = LogReturns
	if got, want := fwpr.Must(Load(path, opts)).HeldOut.Rows[1][1], math.Expm1(-1.5); got != want {
		t.Errorf("the held-out log return is read as %v, want %v", got, want)
	}
}

func TestEndsOfAWindow(t *testing.T) {
	table := func(corner string, label func(i int) string) string {
		rows := randomPrices(2, 36, 3)
		for i := range rows {
			rows[i] = []string{label(i - 1), rows[i][1], rows[i][2]}
		}
		rows[0][0] = corner
		return save(t, "a.csv", join(rows, ","))
	}
	monthly := func(format string) string {
		return table("Date", func(i int) string { return fmt.Sprintf(format, 2018+i/12, 1+i%12) })
	}
	undated := table("", strconv.Itoa)
	for _, c := range []struct {
		path string
		opts Options
		rows int
		err  string
	}{
		{monthly("%d-%02d-28"), Options{From: "2019", To: "2019"}, 12, ""},
		{monthly("%d-%02d-28"), Options{From: "2019Q2", To: "2019-08"}, 5, ""},
		{monthly("%d-%02d-28"), Options{From: "28/02/2020"}, 11, ""},
		{monthly("%d-%02d-01 00:00:00+09:00"), Options{From: "2019-01-01", To: "2019-06-30"}, 6, ""},
		{monthly("%d-%02d-05 16:00"), Options{From: "2019-01-05 16:30", To: "2019-06-05"}, 5, ""},
		{monthly("%d%02d"), Options{To: "201806"}, 6, ""},
		{monthly("01/%02[2]d/%[1]d"), Options{From: "2020-07", DateOrder: "dmy"}, 6, ""},
		{table("Year", func(i int) string { return strconv.Itoa(1980 + i) }), Options{From: "2000", To: "2009"}, 10, ""},
		{table("Date", func(i int) string { return strconv.Itoa(43831 + i) }), Options{To: "2020-01-10"}, 10, ""},
		{undated, Options{From: "3", To: "12", Holdout: 4}, 6, ""},
		{monthly("01/%02[2]d/%[1]d"), Options{From: "2020-07"}, 0, "--date-order"},
		{monthly("%d-%02d-28"), Options{From: "01/06/2019"}, 0, "--date-order"},
		{monthly("%d-%02d-28"), Options{From: "12"}, 0, "if the table has dates"},
		{monthly("%d-%02d-28"), Options{From: "2020", To: "2019"}, 0, "too few rows"},
		{monthly("%d-%02d-28"), Options{From: "2030"}, 0, "runs from 2018-01-28 to 2020-12-28"},
		{monthly("%d-%02d-28"), Options{To: "2018-02"}, 0, "there are 2"},
		{undated, Options{From: "2019-01-01"}, 0, "from 1 for the oldest to 36"},
		{undated, Options{From: "9", To: "8"}, 0, "too few rows"},
		{undated, Options{Holdout: 36}, 0, "too few rows"},
		{undated, Options{Holdout: 1}, 0, "2 returns or more"},
		{undated, Options{MeanSquare: true}, 0, "--benchmark"},
		{"gen:5-o-a", Options{Holdout: 5}, 0, "only a table takes"},
		{save(t, "q.csv", ",A,B\nA,0.04,0\nB,0,0.09\n"), Options{To: "5"}, 0, "covariance table"},
	} {
		if c.opts.MinWeight = Is(0); c.err != "" {
			refused(t, c.path, c.opts, c.err)
		} else if _, report := mustRead(t, c.path, c.opts); report.Rows != c.rows {
			t.Errorf("from %q to %q: %v; want %d rows", c.opts.From, c.opts.To, report, c.rows)
		}
	}
}
