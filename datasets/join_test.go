package datasets

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/perspective/perspective/fwpr"
)

// without removes the lines that hold all the parts.
func without(text string, parts ...string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(line, part) }) {
			b.WriteString(line)
		}
	}
	return b.String()
}

// Each security lacks other days, and the layouts that have a date for each value
// must all find the days that they share.
func TestJoiningOnDates(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		m := newMarket(rapid.Uint64().Draw(rt, "seed"), rapid.IntRange(14, 30).Draw(rt, "days"))
		date := rapid.SampledFrom([]string{"{D}", "{02/01/2006}", "{1/2/2006}", "{20060102}", "{2-Jan-06}", "{S}"}).Draw(rt, "date")
		var lacking []int
		var files, rows []string
		blocks := make([][]string, len(m.days))
		for j, ticker := range tickers {
			gaps := rapid.SliceOfN(rapid.IntRange(0, len(m.days)-1), 0, 3).Draw(rt, "gaps")
			var own []string
			for d := range m.days {
				if !slices.Contains(gaps, d) {
					own, rows = append(own, m.fill(date+",{P}", d, j)), append(rows, m.fill(date+",{T},{P}", d, j))
				}
			}
			if rapid.Bool().Draw(rt, "newest first") {
				slices.Reverse(own)
			}
			files, lacking = append(files, ticker+".csv", "Date,Close\n"+strings.Join(own, "\n")+"\n"), append(lacking, gaps...)
			for d := range blocks {
				blocks[d] = append(blocks[d], append(own, slices.Repeat([]string{","}, len(m.days))...)[d])
			}
		}
		for _, path := range []string{
			inFolder(t, files...),
			save(t, "blocks.csv", "Date,ALDR,Date.1,LOW,Date.2,CEDR\n"+join(blocks, ",")),
			save(t, "long.csv", "date,symbol,close\n"+strings.Join(rapid.Permutation(rows).Draw(rt, "order"), "\n")+"\n"),
		} {
			p, _, err := Read(path, asIs)
			if err != nil && strings.Contains(err.Error(), "--date-order") && date != "{D}" {
				continue
			}
			if err != nil {
				rt.Fatal(err)
			}
			sameMarket(t, m, p, m.moments(lacking...), "{T}")
		}
	})
}

func TestShortHistoryComesFirst(t *testing.T) {
	m := newMarket(3, 30)
	rows := [][]string{{"Date,ALDR,,Date,LOW,,Date,CEDR"}}
	for d := range m.days {
		if rows = append(rows, []string{",", m.fill("{D},{P}", d, 1), m.fill("{D},{P}", d, 2)}); d < 6 {
			rows[d+1][0] = m.fill("{D},{P}", d+24, 0)
		}
	}
	p, _ := mustRead(t, save(t, "t.csv", join(rows, ",,")), asIs)
	sameMarket(t, m, p, market{m.days[24:], m.closes[24:]}.moments(), "{T}")
}

func TestJoiningTimes(t *testing.T) {
	m := newMarket(4, 10)
	files := m.files("{T}.csv", "Date,Close", "{D} 00:00:00-05:00,{P}", false)
	files[3] = m.files("{T}.csv", "Date,Close", "{01/02/2006} 17:30,{P}", true)[3]
	files[5] = strings.ReplaceAll(files[5], "-05:00", "+09:00")
	p, _ := mustRead(t, inFolder(t, files...), buyIn)
	sameMarket(t, m, p, m.moments(), "{T}")

	for d := range m.days {
		m.days[d] = time.Date(2024, 1, 24+d/4, 9, 15*(d%4), 0, 0, time.UTC)
	}
	for _, c := range [][2]string{{"Datetime", "{2006-01-02 15:04}"}, {"Date,Time", "{D},{15:04}"}, {"timestamp", "{X}"}} {
		p, _ = mustRead(t, save(t, "t.csv", m.long("Ticker,"+c[0]+",Close", "{T},"+c[1]+",{P}", true)), buyIn)
		sameMarket(t, m, p, m.moments(), "{T}")
	}
}

func TestCodesInLongTables(t *testing.T) {
	m := newMarket(5, 12)
	table := m.long("PERMNO,date,TICKER,PRC,CFACPR", "{N},{D},{T},{P},1", true)
	table = strings.Replace(table, m.fill("{D},{T},{P},1", 0, 0), m.fill("{D},OLD,", 0, 0)+fmt.Sprint(-2*m.closes[0][0], ",2"), 1)
	table = strings.Replace(table, m.fill("{D},{T},{P}", 4, 1), m.fill("{D},{T},0", 4, 1), 1)
	p, report := mustRead(t, save(t, "t.csv", table), buyIn)
	sameMarket(t, m, p, m.moments(4), "{T}")
	contains(t, report.String(), "1 row: an asset has no value (2024-01-30)")

	p, _ = mustRead(t, save(t, "t.csv", m.long("PERMNO,date,RET", "{N},{D},{R}", true)+"7203,2024-03-01,B\n8203,2024-03-01,-66.0\n9203,2024-03-01,0.5\n"), buyIn)
	sameMarket(t, m, p, m.moments(), "{N}")
}

// The rows beyond the head of a long table are never loaded.
func TestLongTableBeyondItsHead(t *testing.T) {
	m := newMarket(6, 1000)
	for d := range m.closes {
		for j := range tickers {
			m.closes[d][j] = float64(10_000+(d*(j+2)+d*d%7)%40) / 100
		}
	}
	var b strings.Builder
	for j, ticker := range tickers {
		for d, day := range m.days {
			fmt.Fprintf(&b, "%s,%s,%g\n", day.Format(time.DateOnly), ticker, m.closes[d][j])
		}
	}
	want := m.moments()
	for _, header := range []string{"date,ticker,close\n", "a,b,c\n"} {
		p, _ := mustRead(t, save(t, "t.csv", header+b.String()), buyIn)
		sameMarket(t, m, p, want, "{T}")
	}
	refused(t, save(t, "t.csv", "date,ticker,close\n"+b.String()+"2024-01-24,X\n"), buyIn, fmt.Sprint("line ", 3*len(m.days)+2), "cut short")
}

func TestFaultyDownloads(t *testing.T) {
	m := newMarket(7, 24)
	long := m.long("date,ticker,close", "{D},{T},{P}", false)
	change := func(old, with string) string { return strings.Replace(long, m.fill(old, 1, 1), with, 1) }
	bars := "{D},{o},{h},{l},{P},{v}"
	for name, c := range map[string]struct {
		text string
		opts Options
		want []string
	}{
		"two values":        {text: long + "2024-01-25,LOW,9\n", want: []string{`"LOW" on 2024-01-25 is a duplicate`}},
		"a word":            {text: change("{P}", "x1"), want: []string{"line 6", `"x1"`, "not a number"}},
		"a negative price":  {text: change("{P}", "-3"), want: []string{`"LOW" on 2024-01-25`, "positive"}},
		"no ticker":         {text: change("{D},{T}", "2024-01-25,"), want: []string{"line 6", "names the security"}},
		"no date":           {text: change("{D},{T}", ",LOW"), want: []string{"line 6", "not a date"}},
		"a bad date":        {text: change("{D},{T}", "2024-13-25,LOW"), want: []string{"line 6", "not a date"}},
		"ragged":            {text: change("{P}", "1,480.5"), want: []string{"line 6", "ragged"}},
		"unknown exclusion": {text: long, opts: Options{Exclude: []string{"X"}}, want: []string{"--exclude", `"X"`}},
		"unknown field":     {text: long, opts: Options{Field: "open"}, want: []string{"--field", `"close"`}},
		"no fields":         {text: smallPrices, opts: Options{Field: "open"}, want: []string{"--field"}},
		"unknown columns":   {text: m.long("date,ticker,a,b", "{D},{T},{o},{P}", true), want: []string{`"a", "b"`, "--field"}},
		"no closes":         {text: m.wide("Date«,{T}.Open,{T}.High,{T}.Low»", "{D}«,{o},{h},{l}»"), want: []string{"closing price", "--field"}},
		"a rate with signs": {text: m.wide("Date«,{T}»,Yield", "{D}«,{P}»,5.25%"), want: []string{"looks like prices", "--exclude"}},
		"doubtful dates":    {text: "date,ticker,close\n01/03/2018,A,10\n02/02/2018,A,11\n03/01/2018,A,12\n01/03/2018,B,10\n02/02/2018,B,9\n03/01/2018,B,12\n", want: []string{"--date-order"}},
		"one, long":         {text: without(without(long, "LOW"), "CEDR"), want: []string{"one security"}},
		"one, numbered":     {text: m.wide("date,1. open,2. high,3. low,4. close,5. volume", bars), want: []string{"one security"}},
		"one, named":        {text: m.wide("Date,X.Open,X.High,X.Low,X.Close,X.Volume", bars), want: []string{"one security"}},
		"one, three rows":   {text: m.wide("Price,Open,High,Low,Close,Volume\nTicker,X,X,X,X,X\nDate,,,,,", bars), want: []string{"one security"}},
		"one, in French":    {text: m.wide("Date,Ouv.,Plus Haut,Plus Bas,Dernier,Vol.", bars), want: []string{"one security"}},
		"one, in capitals":  {text: m.wide("DATE,OPEN,HIGH,LOW,LAST,VOL", bars), want: []string{"one security"}},
		"one, with volume":  {text: m.wide("Date,Close,Volume", "{D},{P},{v}"), want: []string{"one security"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.MinWeight = Is(0.05)
			refused(t, save(t, "table.csv", c.text), c.opts, append(c.want, "table.csv")...)
		})
	}
}

// Names that resemble quotes, dates or identifiers are assets all the same.
func TestAssetsThatLookLikeHeadings(t *testing.T) {
	m := newMarket(8, 24)
	for _, header := range []string{
		"LOW,OPEN,AAPL", "NAV,LOW,BID", "High Yield,Low Vol,Open Text", "Small Low,Small High,Big Low", "Low,Mid,High", "Value,Growth,Momentum", "Close Brothers,T Rowe Price,TotalEnergies",
		"A.Close,B.Close,C.Close", "RIC,CODE,NAV", "DAY,TIME,Dow", "High Return,Low Return,Max Return", "X,T,N",
	} {
		p, report, err := Read(save(t, "t.csv", m.wide("Date,"+header, "{D}«,{P}»")), buyIn)
		if err != nil || strings.Join(p.Assets, ",") != header {
			t.Errorf("%s: %v, %v", header, report, err)
		}
	}
}

func TestFoldersOfSecurities(t *testing.T) {
	m := newMarket(9, 20)
	files := m.files("{T}.csv", "Date,Open,Close", "{D},{o},{P}", false)
	with := func(more ...string) string { return inFolder(t, slices.Concat(files, more)...) }

	folder := with("README.txt", "Prices.\n", "EMPTY.csv", "Date,Open,Close\n", "all.csv", smallPrices, "sectors.csv", "ALDR,x\nLOW,y\nCEDR,x\n", "LOW (1).csv", files[3], "BAD.csv", "Date,Open,Close\n2024-01-24,1\n2024-01-25,1,2\n")
	refused(t, folder, buyIn, "BAD.csv, line 2", "ragged")
	p, report := mustRead(t, folder, Options{MinWeight: Is(0.05), Exclude: []string{"bad"}, Groups: filepath.Join(folder, "sectors.csv"), MaxGroup: Is(0.9)})
	sameMarket(t, m, p, m.moments(), "{T}")
	contains(t, report.String(), `one security: "all.csv", "EMPTY.csv", "README.txt"`)
	if names := fwpr.Must(List(folder)); !slices.Equal(names, []string{folder, filepath.Join(folder, "all.csv")}) {
		t.Errorf("listed %q", names)
	}

	p, _ = mustRead(t, with("^GSPC.csv", files[1]), Options{MinWeight: Is(0.05), Benchmark: "^gspc"})
	if p.N() != 3 || p.Covariance[0][0] != 0 || p.Benchmark != "^GSPC" {
		t.Errorf("got %v", p)
	}
	late := "Date,Open,Close\n" + strings.Repeat("2020-01-01,null,null\n", 50) + strings.SplitN(files[5], "\n", 2)[1]
	p, _ = mustRead(t, with("CEDR.csv", late), buyIn)
	sameMarket(t, m, p, m.moments(), "{T}")

	renamed := m.files("{N}.csv", "Date,Symbol,Close", "{D},{T},{P}", false)
	renamed[1] = strings.Replace(renamed[1], "ALDR", "OLD", 5)
	p, _ = mustRead(t, inFolder(t, renamed...), buyIn)
	sameMarket(t, m, p, m.moments(), "{T}")

	refused(t, with("LOW (1).csv", files[1]), buyIn, `"LOW" on 2024-01-24 is a duplicate`)
	refused(t, inFolder(t, files[:2]...), buyIn, "one security")
	refused(t, with("X.csv", "Date,Close\n2001-01-02,5\n2001-01-03,6\n"), buyIn, `"X" lacks`, "--exclude")
}

func TestFolderOfInstancesStaysAPlan(t *testing.T) {
	m := newMarket(10, 60)
	long, late := m.long("date,ticker,close", "{D},{T},{P}", true), m.wide("Date,A,B", "{D},{P},")+"2025-01-02,5,6\n"
	root := inFolder(t, slices.Concat(
		[]string{"a.csv", long, "b.csv", long, "c.csv", late, "d.csv", late, "one.csv", m.wide("Date,Close", "{D},{P}")},
		m.files("dax/{T}.csv", "Date,Close", "{D},{P}", false), m.files("dow/{T}.csv", "Date,Close", "{D},{P}", false))...)
	var want []string
	for _, name := range strings.Fields("a.csv b.csv c.csv d.csv dax dow one.csv") {
		want = append(want, filepath.Join(root, name))
	}
	if got := fwpr.Must(List(root)); !slices.Equal(got, want) {
		t.Errorf("listed %q", got)
	}
	refused(t, root, buyIn, "7 instances")
}

// Few values make a vast table if no two securities share a date.
func TestLimitsHoldForTheJoinedTable(t *testing.T) {
	var long strings.Builder
	for k := range 3 * MaxAssets {
		fmt.Fprintf(&long, "%s,S%d,5\n", time.Date(1980, 1, k, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), k/3)
	}
	refused(t, save(t, "long.csv", "date,ticker,close\n1979-12-31,S1,5\n"+long.String()), buyIn, "beyond the limit")
}
