package datasets

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/perspective/perspective/fwpr"
)

// walks returns a header and a row of prices a day for assets that share a market factor.
func walks(random *rand.Rand, names []string, days int) [][]string {
	rows, prices := [][]string{append([]string{"Date"}, names...)}, make([]float64, len(names))
	for j := range prices {
		prices[j] = 20 + 200*random.Float64()
	}
	for day := range days {
		row, market := []string{time.Date(2021, 3, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)}, 0.01*random.NormFloat64()
		for j := range prices {
			prices[j] *= 1 + market + 0.012*random.NormFloat64()
			row = append(row, fmt.Sprintf("%.2f", prices[j]))
		}
		rows = append(rows, row)
	}
	return rows
}

func TestARowAboveTheNames(t *testing.T) {
	table := join(walks(rand.New(rand.NewPCG(6, 1)), []string{"LOW", "NET", "OPEN", "NAV"}, 40), ",")
	for _, above := range []string{"Name,Lowe,Nettle,Opal,Navy\n", ",Retail,Retail,Software,Software\n"} {
		if p, report := mustRead(t, save(t, "a.csv", above+table), buyIn); strings.Join(p.Assets, " ") != "LOW NET OPEN NAV" {
			t.Errorf("%q gives %v", above, report)
		}
	}
}

func TestEveryColumnIsAccountedFor(t *testing.T) {
	m := newMarket(4, 30)
	path := save(t, "a.csv", m.wide("Date,Row«,{T}_Close,{T}_Open,{T}_Volume»,Note,Gone,Junk", "{D},{i}«,{P},{o},{v}»,text,,{h}"))
	_, report := mustRead(t, path, Options{MinWeight: Is(0), Exclude: []string{"junk"}, Benchmark: "LOW"})
	var got []string
	for _, c := range report.Columns {
		got = append(got, c.String())
	}
	if len(got) != 14 {
		t.Errorf("the 14 columns are given as %q", got)
	}
	contains(t, strings.Join(got, "\n"), `"Date": label`, `"Row": label`, `"ALDR": asset, from "Close"`, `"LOW": benchmark`, `"Open": field of "CEDR"`,
		`"Note": left out, for holding text`, `"Gone": left out, for having no values`, `"Junk": left out, for being named in --exclude`)
}

func TestAllAssets(t *testing.T) {
	m := newMarket(5, 30)
	for _, c := range [][3]string{
		{"Date,Open,High,Low,Close", "{D},{o},{h},{l},{P}", "Open High Low Close"},
		{"Date,Row,A_Close,A_Open", "{D},{n},{P},{o}", "Row A_Close A_Open"},
		{",A,A,B,B\nDate,Close,Open,Close,Open", "{D},{P},{o},{p},{h}", "A Close A Open B Close B Open"},
	} {
		if p, _ := mustRead(t, save(t, "a.csv", m.wide(c[0], c[1])), Options{MinWeight: Is(0), AllAssets: true, AsIs: true}); strings.Join(p.Assets, " ") != c[2] {
			t.Errorf("%s gives %q", c[0], p.Assets)
		}
	}
}

func TestCumulativeReturns(t *testing.T) {
	rows := walks(rand.New(rand.NewPCG(2, 1)), []string{"A", "B", "C"}, 40)
	want, _ := mustRead(t, save(t, "a.csv", join(rows, ",")), buyIn)
	for _, unit := range []float64{1, 100} {
		path := save(t, "a.csv", join(edited(rows, 1, len(rows), func(_, j int, cell string) string { return fmt.Sprint(unit * (number(cell)/number(rows[1][j]) - 1)) }), ","))
		refused(t, path, buyIn, "cumulative-returns")
		got, _ := mustRead(t, path, Options{MinWeight: Is(0), Kind: CumulativeReturns, Percent: unit > 1})
		sameMoments(t, got, want, 1e-11)
	}
}

func number(cell string) (v float64) {
	fwpr.Must(fmt.Sscan(cell, &v))
	return v
}

func TestRivalsOfTheClose(t *testing.T) {
	m := newMarket(6, 20)
	for _, adjusted := range []string{"Adjprcwd", "adj_nav", "close_hfq", "Split Adjusted Close", "Close (adj.)"} {
		p, _ := mustRead(t, save(t, "a.csv", m.long("code,when,Clsprc,"+adjusted, "{T},{20060102},{p},{P}", true)), buyIn)
		sameMarket(t, m, p, m.moments(), "{T}")
	}
	for _, path := range []string{
		save(t, "a.csv", m.long("Date,Ticker,Close,Igazított", "{D},{T},{p},{P}", true)),
		save(t, "a.csv", m.wide("Date«,{T}_Close,{T}_Volume,{T}_Igazított»", "{D}«,{p},{v},{P}»")),
		inFolder(t, m.files("{T}.csv", "Date,Open,Close,Igazított", "{D},{o},{p},{P}", false)...),
	} {
		_, report := mustRead(t, path, buyIn)
		contains(t, report.String(), `"Igazított" is not understood`)
	}
}

func TestBenchmarkElsewhere(t *testing.T) {
	rows := walks(rand.New(rand.NewPCG(4, 1)), []string{"A", "B", "WOOD", "OTHER"}, 30)
	part := func(from int, columns ...int) (table [][]string) {
		for _, row := range append(rows[:1:1], rows[from:]...) {
			table = append(table, nil)
			for _, j := range columns {
				table[len(table)-1] = append(table[len(table)-1], row[j])
			}
		}
		return table
	}
	opts := Options{MinWeight: Is(0), Benchmark: "WOOD", Holdout: 5}
	want := fwpr.Must(Load(save(t, "a.csv", join(part(4, 0, 1, 2, 3), ",")), opts))
	newest := part(1, 0, 3)
	slices.Reverse(newest[1:])
	dated, undated := save(t, "a.csv", join(part(4, 0, 1, 2), ",")), save(t, "a.csv", join(part(4, 1, 2), ","))
	for benchmark, path := range map[string]string{
		save(t, "i.csv", join(newest, ";")):                                                dated,
		save(t, "WOOD.csv", strings.Replace(join(part(1, 0, 3), ","), "WOOD", "Close", 1)): dated,
		save(t, "i.csv", join(part(1, 0, 4, 3), ",")) + ":wood":                            dated,
		saveAs(t, part(1, 0, 3))["across"]:                                                 dated,
		save(t, "i.csv", join(part(4, 3), ",")):                                            undated,
	} {
		opts.Benchmark = benchmark
		if got := fwpr.Must(Load(path, opts)); got.Problem.Fingerprint() != want.Problem.Fingerprint() || got.Problem.Benchmark != "WOOD" || !slices.Equal(got.HeldOut.BenchmarkReturns, want.HeldOut.BenchmarkReturns) {
			t.Errorf("%s: %v", filepath.Base(benchmark), got.Report)
		}
	}
	for benchmark, message := range map[string]string{
		save(t, "i.csv", join(part(1, 0, 3, 4), ",")): "choose one",
		save(t, "i.csv", join(part(25, 0, 3), ",")):   `"WOOD" lacks 21 of the 27`,
		"nothing.csv": "no series, file or sheet",
	} {
		refused(t, dated, Options{MinWeight: Is(0), Benchmark: benchmark}, message)
	}

	folder := saveAs(t, part(4, 0, 1, 2, 3))["folder"]
	opts.Benchmark = filepath.Join(folder, "3WOOD.csv")
	if got, report := mustRead(t, folder, opts); got.Fingerprint() != want.Problem.Fingerprint() {
		t.Error(report)
	}

	// The same moments, as a covariance.
	whole, _ := mustRead(t, save(t, "a.csv", join(part(1, 0, 1, 3, 2), ",")), buyIn)
	table := ",A,WOOD,B,mean\n"
	for i, row := range whole.Covariance {
		table += fmt.Sprintf("%s,%v,%v,%v,%v\n", whole.Assets[i], row[0], row[1], row[2], whole.Mean[i])
	}
	opts = Options{MinWeight: Is(0), Benchmark: "wood"}
	got, _ := mustRead(t, save(t, "q.csv", table), opts)
	excess, _ := mustRead(t, save(t, "a.csv", join(part(1, 0, 1, 2, 3), ",")), opts)
	sameMoments(t, got, excess, 1e-12)
}

func TestSpellingsOfTickers(t *testing.T) {
	prices := save(t, "a.csv", join(walks(rand.New(rand.NewPCG(5, 1)), []string{"RIO.L", "BRK-B", "TCS"}, 9), ","))
	for file, want := range map[string]string{
		"RIO,0.1\nBRK.B,0.2\nTCS.NS,0.3\n":                     "[0.1 0.2 0.3]",
		"RIO LN Equity,9\nRIO.L,0.1\nBRK/B,0.2\nNSE:TCS,0.3\n": "[0.1 0.2 0.3]",
		"RIO,9\nRIO.L,0.1\nBRK.A,9\nBRK B,0.2\nTCS,0.3\n":      "[0.1 0.2 0.3]",
		"RIO.AX,0.1\nBRK.B,0.2\nTCS,0.3\n":                     `no row for "RIO.L"`,
		"RIO,0.1\nBRK,0.2\nTCS,0.3\n":                          `no row for "BRK-B"`,
		"RIO,0.1\nBRK.B,0.2\nTCS.NS,0.3\nTCS.BO,0.4\n":         `no row for "TCS"`,
	} {
		p, _, err := Read(prices, Options{MinWeight: Is(0), Means: save(t, "m.csv", file), AsIs: true})
		if err != nil {
			contains(t, err.Error(), want)
		} else {
			contains(t, fmt.Sprint(p.Mean), want)
		}
	}
}

func TestAFaultyFirstRowIsNoHeader(t *testing.T) {
	refused(t, "gen:3-p-a", Options{Bounds: save(t, "b.csv", "asset,min\n0,about 0.1\n1,0.1\n")}, "line 2", "not a number")
}

func TestMeansBesideDeviations(t *testing.T) {
	matrix := save(t, "q.csv", ",A,B\nA,0.04,0.01\nB,0.01,0.09\n")
	for _, file := range []string{"0.07 0.2\n0.11 0.3\n", "2\n0.07 0.2\n0.11 0.3\n", "sd,mean\n0.2,0.07\n0.3,0.11\n", "B,0.11,0.3\nA,0.07,0.2\n"} {
		if p, _ := mustRead(t, matrix, Options{MinWeight: Is(0), Means: save(t, "m.txt", file)}); !slices.Equal(p.Mean, []float64{0.07, 0.11}) {
			t.Errorf("%q gives %v", file, p.Mean)
		}
	}
	refused(t, matrix, Options{MinWeight: Is(0), Means: save(t, "m.txt", "0.2 0.07\n0.3 0.11\n")}, `"mean"`)
}

func TestDescriptionsAreNotCapped(t *testing.T) {
	for file, want := range map[string]string{
		"Ticker,Name,Sector,Exchange\n0,a,E,N\n1,b,E,N\n2,c,F,N\n3,d,G,S\n":   "E F G",
		"Ticker,Név,Country,Sector\n0,a,US,E\n1,b,UK,E\n2,c,US,-\n3,d,UK,F\n": "US UK E F",
		"Ticker,Sector,Listed on\n0,E,NYSE\n1,E,Nasdaq\n2,F,NYSE\n3,F,NYSE\n": "E F",
		"Ticker,Exchange\n0,N\n1,N\n2,S\n3,S\n":                               "N S",
		"Ticker,Sector Name,Weight\n0,E,1\n1,F,1\n2,G,1\n3,H,1\n":             "E F G H",
		"Ticker,Company\n0,a\n1,b\n2,c\n3,d\n":                                "--group-by",
		"Ticker,Name,Asset Class\n0,a,Eq\n1,b,Eq\n2,c,Eq\n3,c,Eq\n":           "--group-by",
	} {
		p, _, err := Read("gen:4-p-a", Options{Groups: save(t, "g.csv", file), MaxGroup: Is(0.6)})
		if err != nil {
			contains(t, err.Error(), want)
			continue
		}
		var got []string
		for _, l := range p.Limits {
			got = append(got, l.Name)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q gives limits on %q", file, got)
		}
	}
}

func TestModelFilesAndCash(t *testing.T) {
	for name, model := range map[string]string{"a.txt": "\\ risk\nMinimize\n obj: x + 2 y\nSubject To\n c: x + y = 1\nEnd\n", "b.txt": "NAME a\nROWS\n N obj\nCOLUMNS\n x obj 1\n"} {
		refused(t, save(t, name, model), buyIn, "model for a solver")
	}
	if p, _ := mustRead(t, "gen:4-p-a", Options{Current: save(t, "w.csv", "Cash,100%\n")}); !slices.Equal(p.Trading.Current, make([]float64, 4)) {
		t.Errorf("all cash is read as %v", p.Trading.Current)
	}
}

func TestACountOfOneAsset(t *testing.T) {
	p, _ := mustRead(t, "gen:4-p-a", Options{Counts: []Count{{Name: "2", Min: 1}}})
	if len(p.Counts) != 1 || !slices.Equal(p.Counts[0].Assets, []int{2}) || p.Counts[0].Min != 1 {
		t.Error(p.Counts)
	}
}
