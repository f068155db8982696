package datasets

import (
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// transposed turns a table that is separated by commas.
func transposed(table string) string {
	var rows [][]string
	for line := range strings.Lines(table) {
		for j, cell := range strings.Split(strings.TrimSpace(line), ",") {
			if j == len(rows) {
				rows = append(rows, nil)
			}
			rows[j] = append(rows[j], cell)
		}
	}
	return join(rows, ",")
}

func TestLayoutsOfSpreadsheets(t *testing.T) {
	m := newMarket(7, 30)
	prices := m.wide("Ticker«,{T}»", "{D}«,{P}»")
	head, body, _ := strings.Cut(prices, "\n")
	for name, c := range map[string]struct{ text, field, note string }{
		"dates across":        {text: transposed(prices)},
		"across, with labels": {text: "Prices\n\n" + transposed("Name,a,b,c\n"+head+"\nSector,x,x,y\n"+body) + "\nSource: invented\n"},
		"across, in sections": {text: strings.Replace(transposed(prices), "\nCEDR", "\n\nBonds\nCEDR", 1)},
		"a row a field":       {text: m.long("date,ticker,field,value", "{D},{T},Open,{o}\n{D},{T},Close,{P}", true)},
		"a chosen row":        {text: m.long("date,ticker,field,value", "{D},{T},Open,{P}\n{D},{T},Close,{o}", true), field: "open"},
		"returns in between":  {text: m.wide("Date«,{T},{T} Return»", "{D}«,{P},0.01»"), note: "ticker's own"},
		"an empty column":     {text: m.wide("Date«,,{T}»", "{D}«,,{P}»")},
		"Swedish":             {text: m.wide("Datum«,{T}_Öppning,{T}_Stängning»", "{D}«,{o},{P}»"), note: "Stängning"},
		"fields in brackets":  {text: m.wide("Date«,{T}(PO),{T}(P)»", "{D}«,{o},{P}»"), field: "P"},
	} {
		t.Run(name, func(t *testing.T) {
			p, report := mustRead(t, save(t, "t.csv", c.text), Options{MinWeight: Is(0), Field: c.field})
			sameMarket(t, m, p, m.moments(), "{T}")
			contains(t, report.String(), c.note)
		})
	}
	long := m.long("Date,Ticker,Close", "{D},{T},{P}", false)
	refused(t, save(t, "t.csv", strings.Replace(long, m.fill("{D},{T}", 2, 1), ",LOW", 1)), buyIn, "line 9", "not a date")
	refused(t, save(t, "t.csv", m.wide("Date,Bid,Ask", "{D},{P},{h}")), buyIn, "closing price")
}

func TestYearsAcrossTheTop(t *testing.T) {
	const table = "Year,Stocks,Bonds\n2021,0.1,0.02\n2020,-0.05,0.03\n2019,0.07,-0.01\n"
	p, _ := mustRead(t, save(t, "t.csv", transposed(table)), buyIn)
	want, _ := mustRead(t, save(t, "t.csv", table), buyIn)
	sameMoments(t, p, want, 1e-14)
}

func TestMomentsInSeveralTables(t *testing.T) {
	want := &fwpr.Problem{Mean: []float64{0.07, 0.11}, Covariance: fwpr.Matrix{{0.04, 0.018}, {0.018, 0.09}}}
	for _, table := range []string{
		"Asset,Expected return,Volatility\nA,0.07,0.2\nB,0.11,0.3\n\nCorrelations\n,A,B\nA,1,0.3\nB,0.3,1\n",
		",A,B\nA,0.04,0.018\nB,0.018,0.09\n\n,B,A\nmean,0.11,0.07\n",
	} {
		p, _ := mustRead(t, save(t, "t.csv", table), buyIn)
		sameMoments(t, p, want, 1e-14)
	}
	// MU is a ticker here, and the second table has no means.
	_, report := mustRead(t, save(t, "t.csv", ",MU,B\nMU,0.04,0.018\nB,0.018,0.09\n\n,MU,B\nMU,1,0.3\nB,0.3,1\n"), buyIn)
	contains(t, report.String(), "μ is 0")
}

func TestGroupsAsLists(t *testing.T) {
	prices := newMarket(10, 10).wide("Date«,{T} US Equity»", "{D}«,{P}»")
	for _, groups := range []string{
		"Energy,Banks\nALDR,LOW\nCEDR,\n",
		"Sector,Tickers\nEnergy,\"ALDR, CEDR\"\nBanks,LOW\n",
		"Tickers;Sector\nALDR, CEDR;Energy\nLOW;Banks\n",
		"Energy;ALDR;CEDR\nBanks;LOW\n",
		"Energy: ALDR, CEDR\nBanks: LOW\n",
	} {
		p, _ := mustRead(t, save(t, "t.csv", prices), Options{MinWeight: Is(0), Groups: save(t, "g.csv", groups), Limits: []Limit{{Name: "energy", Max: Is(0.5)}}})
		if got := p.Limits[0].Coefficients; !slices.Equal(got, []float64{1, 0, 1}) {
			t.Errorf("%q gives %v", groups, got)
		}
	}
}

func TestManyAssetsDownTheSide(t *testing.T) {
	rows := randomPrices(3, 14, 70)
	p, _ := mustRead(t, save(t, "t.csv", transposed(join(rows, ","))), buyIn)
	sameMoments(t, p, naiveMoments(rows), 1e-11)
}

func TestDatesAboveTheHeader(t *testing.T) {
	m := newMarket(11, 12)
	p, _ := mustRead(t, save(t, "t.csv", m.wide("Start«,{D}»\nDate«,{T}»", "{D}«,{P}»")), buyIn)
	sameMarket(t, m, p, m.moments(), "{T}")
}
