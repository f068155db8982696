package datasets

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// returns writes the market's returns from its second day on.
func (m market) returns(header, row string) string {
	lines := slices.Collect(strings.Lines(m.wide(header, row)))
	return strings.Join(slices.Delete(lines, 1, 2), "")
}

func TestSummaryRows(t *testing.T) {
	m := newMarket(1, 16)
	want := m.moments()
	var means, deviations string
	for j, mean := range want.Mean {
		means, deviations = fmt.Sprintf("%s,%.5f", means, mean), fmt.Sprintf("%s,%.5f", deviations, math.Sqrt(want.Covariance[j][j]))
	}
	labelled := m.returns("Week«,{T}»", "W{n}«,{R}»")
	for name, text := range map[string]string{
		"known words":         labelled + "Average" + means + "\nStd. Dev." + deviations + "\n",
		"after a blank line":  labelled + "\nMittelwert" + means + "\nSharpe ratio,1,2,3\n",
		"unknown words":       labelled + "Átlag,0.1,0.1,0.1\nSzórás,0.2,0.2,0.2\n",
		"on top":              strings.Replace(labelled, "\n", "\nMean"+means+"\n", 1),
		"above dates":         strings.Replace(m.returns("Date«,{T}»", "{D}«,{R}»"), "\n", "\nMean"+means+"\n", 1),
		"row numbers":         m.returns("«,{T}»", "{n}«,{R}»") + "mean" + means + "\nstd" + deviations + "\n25%,0,0,0\n",
		"blank labels":        m.returns("«,{T}»", "«,{R}»") + "Average" + means + "\n",
		"labels on the right": m.returns("«{T},»", "«{R},»") + means[1:] + ",Average\n",
	} {
		t.Run(name, func(t *testing.T) {
			p, report := mustRead(t, save(t, "t.csv", text), buyIn)
			sameMarket(t, m, p, want, "{T}")
			contains(t, report.String(), "a summary")
		})
	}
}

func TestLogReturns(t *testing.T) {
	m := newMarket(2, 16)
	table := m.returns("Date«,{T}»", "{D}«,{L}»")
	p, report := mustRead(t, save(t, "t.csv", table), Options{MinWeight: Is(0), Kind: LogReturns})
	sameMarket(t, m, p, m.moments(), "{T}")
	contains(t, report.String(), "log-returns table")
	p, _ = mustRead(t, save(t, "t.csv", m.returns("Date«,{T}_log_ret»", "{D}«,{L}»")), buyIn)
	sameMarket(t, m, p, m.moments(), "{T}_log_ret")
	refused(t, save(t, "log_returns.csv", table), buyIn, "to log-returns")
	refused(t, save(t, "t.csv", table), Options{MinWeight: Is(0), Percent: true}, "very small for percent")

	crash := save(t, "t.csv", table+"2024-03-01,-1.3,0,0\n")
	refused(t, crash, buyIn, "is a log return", "--kind")
	mustRead(t, crash, Options{MinWeight: Is(0), Kind: LogReturns})
	refused(t, save(t, "t.csv", table+"2024-03-01,800,0,0\n"), Options{MinWeight: Is(0), Kind: LogReturns}, "2024-03-01", "too large")
}

func TestOrdinaryTablesGetNoNotes(t *testing.T) {
	for seed := range uint64(200) {
		m := newMarket(seed, 12+int(seed))
		for _, text := range []string{m.wide("Date«,{T}»", "{D}«,{P}»"), m.returns("«,{T}»", "«,{R}»")} {
			if p, report, err := Read(save(t, "t.csv", text), buyIn); err != nil || p.N() != 3 || len(report.Notes)+len(report.Dropped) > 0 {
				t.Fatalf("seed %d: %v, %v", seed, report, err)
			}
		}
	}
}

func TestSeveralTablesInAFile(t *testing.T) {
	first, second := newMarket(6, 12), newMarket(7, 12)
	table := func(m market) string { return m.returns("«,{T}»", "{20060102}«,  {R}»") }
	path := save(t, "t.csv", "This file has returns.\nMissing data are -99.99.\n\n  Value Weighted -- Daily\n"+table(first)+"\n\n  Equal Weighted -- Daily\n"+table(second)+
		"\n  Equal Weighted -- Annual\n,ALDR,LOW,CEDR\n2021,0.1,-0.1,0.05\n2022,0.02,0.1,-0.05\n2023,0.03,0.03,0.03\n\nCopyright 2024\n")
	for choice, m := range map[string]market{"": first, "1": first, "2": second, "equal daily": second} {
		p, report := mustRead(t, path, Options{MinWeight: Is(0), Table: choice})
		sameMarket(t, m, p, m.moments(), "{T}")
		if choice == "" {
			contains(t, report.String(), "--table", `"Equal Weighted -- Annual"`)
		}
	}
	if p, _ := mustRead(t, path, Options{MinWeight: Is(0), Table: "annual"}); math.Abs(p.Mean[0]-0.05) > 1e-15 {
		t.Errorf("μ = %v", p.Mean)
	}
	blanks := save(t, "t.txt", strings.ReplaceAll(string(fwpr.Must(os.ReadFile(path))), ",", " "))
	if p, report := mustRead(t, blanks, Options{MinWeight: Is(0), Table: "3"}); math.Abs(p.Mean[0]-0.05) > 1e-15 {
		t.Errorf("μ = %v from %v", p.Mean, report)
	}
	refused(t, path, Options{MinWeight: Is(0), Table: "4"}, "--table", "3 (line")

	const list = "asset,mean\nALDR,0.001\nLOW,0.002\nCEDR,0.003\n\n"
	for _, prices := range []string{first.wide("Date«,{T}»", "{D}«,{P}»"), first.long("date,ticker,close", "{D},{T},{P}", false)} {
		path = save(t, "t.csv", list+prices)
		p, _ := mustRead(t, path, buyIn)
		sameMarket(t, first, p, first.moments(), "{T}")
		if p, _ = mustRead(t, path, Options{MinWeight: Is(0), Means: path}); !slices.Equal(p.Mean, []float64{0.001, 0.002, 0.003}) {
			t.Errorf("μ = %v", p.Mean)
		}
	}
}

func TestTextThatIsNotUTF8(t *testing.T) {
	latin := strings.Replace(smallPrices, "\n", "\n# Soci\xe9t\xe9\n", 1)
	refused(t, save(t, "t.csv", latin), Options{MinWeight: Is(0), Encoding: "utf-8"}, "line 2", "--encoding")
	refused(t, save(t, "t.csv", "\ufeff"+latin), buyIn, "line 2", "--encoding")
	if p, _ := mustRead(t, save(t, "t.csv", strings.Replace(smallPrices, "A", "\xc3\xa9\xcc\xa8", 1)), Options{MinWeight: Is(0), Encoding: "GBK"}); p.Assets[0] != "茅台" {
		t.Errorf("assets %q", p.Assets)
	}
}

func TestMatlabFiles(t *testing.T) {
	binary := "MATLAB 5.0 MAT-file" + strings.Repeat("\x00", 200)
	for _, data := range []string{binary, "\x00\x00\x00\x00\x03\x00\x00\x00\x03\x00\x00\x00"} {
		path := save(t, "q.mat", data, "q.txt", smallCovariance)
		refused(t, path, buyIn, "q.mat", "binary Matlab", "writematrix")
		mustRead(t, strings.TrimSuffix(path, "mat")+"txt", buyIn)
	}
	refused(t, save(t, "q.dat", binary), buyIn, "binary Matlab")
	refused(t, saveSet(t, ".mat", binary), buyIn, "binary Matlab")
}

func TestUnlabelledSummaryRow(t *testing.T) {
	m := newMarket(1, 16)
	table := m.returns("«,{T}»", "«,{R}»")
	for _, format := range []string{",%.5f", ",%.17g"} {
		var means, sums string
		sample, _ := mustRead(t, save(t, "t.csv", table), buyIn)
		for _, mean := range sample.Mean {
			means, sums = means+fmt.Sprintf(format, mean), sums+fmt.Sprintf(format, 15*mean)
		}
		for _, row := range []string{means, sums} {
			path := save(t, "t.csv", table+row+"\n")
			refused(t, path, buyIn, "the last row is the mean or the sum")
			mustRead(t, path, asIs)
		}
	}
	mustRead(t, save(t, "t.csv", table+",0,0,0\n"), buyIn)
}

func TestRatesAndAveragesUnderOtherNames(t *testing.T) {
	rows := randomPrices(1, 80, 4)
	for name, isRate := range map[string]bool{
		"T-Bill 3M": true, "10Y Yield": true, "Fed Funds Rate": true, "Zins": true, "High Yield": false, "Floating Rate": false,
	} {
		rows[0][2] = name
		if path := save(t, "t.csv", join(rows, ",")); isRate {
			refused(t, path, buyIn, name, "interest rate")
		} else {
			mustRead(t, path, buyIn)
		}
	}
	rows[0][2] = "EMA" // a ticker too, so only its numbers tell
	mustRead(t, save(t, "t.csv", join(rows, ",")), buyIn)
	average := 30.0
	for _, row := range rows[1:] {
		price, _ := strconv.ParseFloat(row[1], 64)
		average += (price - average) / 10
		row[2] = fmt.Sprint(average)
	}
	refused(t, save(t, "t.csv", join(rows, ",")), buyIn, "EMA", "moving average")
}
