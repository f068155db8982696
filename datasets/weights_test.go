package datasets

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

const fourAssets = `{"assets": ["ALDR", "BRK-B", "CEDR", "DMSN"], "mean": [1, 2, 3, 4], "min_weight": [0.1, 0.1, 0.1, 0.1],
	"covariance": [[1,0,0,0], [0,1,0,0], [0,0,1,0], [0,0,0,1]]}`

const fundFile = `Forest Equity ETF
Fund Holdings as of,"Jun 28, 2024"
Shares Outstanding,"1,200,000.00"

Ticker,Name,Sector,Market Value,Weight (%),Notional Value,Shares,Price,Currency
ALDR,"Alder, Inc.",Energy,"49,500.00",49.50,"49,500.00","1,000.00",49.50,USD
BRKB,Birch,Banks,"29,700.00",29.70,"29,700.00",300.00,99.00,USD
XTSLA,Treasury Fund,Cash and/or Derivatives,"1,020.00",1.02,"1,020.00","1,020.00",1.00,USD
CEDR,Cedar,Food,"19,800.00",19.80,"19,800.00",200.00,99.00,USD
USD,US Dollar,-,-20.00,-0.02,-20.00,-20.00,100.00,USD
ESU4,Index Future,Futures,0.00,0.00,"5,000.00",1.00,"5,000.00",USD

"Holdings are subject to change, and are not advice."
`

func TestWeightsAsPeopleHaveThem(t *testing.T) {
	instance, usual := save(t, "p.json", fourAssets), []float64{0.5, 0.3, 0.2, 0}
	for _, c := range []struct {
		text, note string
		want       []float64
	}{
		{"asset,weight\nALDR,0.5\nBRK-B,0.3\nCEDR,0.2\n", "", usual},
		{"Symbol,Target %,Actual %\nALDR,40,50\nBRK-B,40,30\nCEDR,20,20\n", "percentages", usual},
		{"Symbol,Target Weight,Value (USD),Currency\nALDR,0.4,500,USD\nBRK-B,0.4,300,JPY\nCEDR,0.2,200,USD\n", "money", usual},
		{"cedr 20%\nbrk-b 30%\naldr 50%", "", usual},
		{"ALDR,BRK-B,CEDR\n0.5,0.3,0.2\n", "", usual},
		{",0\nALDR,0.5\nBRK-B,0.3\nCEDR,0.2\n", "", usual},
		{"Titel;Gewicht\nALDR;12,3\nBRK-B;57,7\nCEDR;30\nSumme;100\n", "percentages", []float64{0.123, 0.577, 0.3, 0}},
		{"ALDR,0.7\nBRK-B,0.2\nCEDR,0.1\n", "", []float64{0.7, 0.2, 0.1, 0}},
		{"ALDR,0.25\nBRK-B,0.25\nCEDR,0.25\nDMSN,0.25\n\nHoldings,4\n", "", []float64{0.25, 0.25, 0.25, 0.25}},
		{"ALDR,33\nBRK-B,33\nCEDR,33\n", "as percentages", []float64{1. / 3, 1. / 3, 1. / 3, 0}},
		{"ALDR,\"$1,500\"\nBRK-B,$900\nCEDR,$600\n", "money", usual},
		{"ALDR\t1.500 €\nBRK-B\t900 €\nCEDR\t600 €\n", "money", usual},
		{"ALDR,\"5,000\"\nBRK-B,\"3,000\"\nCEDR,\"2,000\"\n", "money", usual},
		{"Symbol,Quantity,Gain %,Current Value\nALDR,7,50,20\nBRK-B,1,30,30\nCEDR,9,20,20\nALDR,7,0,30\nAccount Total,,,100\n", "Current Value", usual},
		{"#,Company,Symbol,Weight\n1,Alder,ALDR US Equity,50%\n2,Birch,BRK.B,30%\n3,Cedar,CEDR,20%\n4,Damson,DMSN,-\n", "Weight", usual},
		{"asset,target weight,current weight\nALDR,0.1,0.5\nBRK-B,0.1,0.3\nCEDR,0.8,0.2\n", "current weight", usual},
		{"asset,value\nALDR,5000\nCash & Cash Equivalents,2000\nBRK-B,3000\n,10000\n", "20% is cash", []float64{0.5, 0.3, 0, 0}},
		{"ALDR,50\nBRK-B,30\nCash,15\nUSD,5\nTotal cash,20\n", "20% is cash", []float64{0.5, 0.3, 0, 0}},
		{fundFile, "1% is cash", []float64{0.495, 0.297, 0.198, 0}},
	} {
		p, report := mustRead(t, instance, Options{Current: save(t, "w.csv", c.text)})
		notes := strings.Join(report.Notes, "\n")
		near := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-15 }
		if !slices.EqualFunc(p.Trading.Current, c.want, near) || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q gives %v with the notes %q", c.text, p.Trading.Current, notes)
		}
	}
	p, report := mustRead(t, instance, Options{BenchmarkWeights: save(t, "w.csv", fundFile)})
	if contains(t, report.String(), "1% is cash"); !slices.EqualFunc(p.BenchmarkWeights, usual, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("the benchmark is %v", p.BenchmarkWeights)
	}
}

func TestWeightsThatAreRefused(t *testing.T) {
	instance := save(t, "p.json", fourAssets)
	for text, want := range map[string]string{
		"ALDR,0.3\nCEDR,0.3\n":                                     "sums to 0.6,",
		"asset,value\nALDR,0.9\nCEDR,0.8\n":                        "sums to 1.7,",
		"Symbol,Qty,Paid\nALDR,100,$10\nCEDR,10,$300\n":            "shares and no price",
		"Symbol,Value,Currency\nALDR,100,USD\nCEDR,9000,JPY\n":     "in USD and in JPY",
		"ALDR,30%\nCEDR,30%\n":                                     "sums to 0.6,",
		"ALDR,30\nCEDR,30\n":                                       "sums to 60,",
		"ALDR,1.2\nCEDR,-0.2\n":                                    `line 2: "CEDR" has "-0.2": short`,
		"ALDR,1.2\nCash,-0.2\n":                                    "borrowing",
		"ALDR,0.5\nCEDX,0.5\n":                                     `not assets: "CEDX"`,
		"ALDR,$5\nCash America,$5\n":                               `not assets: "Cash America"`,
		"ALDR,Cash,$5\nELMS,Cash,$5\n":                             `not assets: "ELMS"`,
		"asset,qty,value\nALDR,1,5\nCEDR,2,\n":                     `"CEDR" has no value`,
		"ALDR,$5\n\nOAKS,$5\n":                                     `not assets: "OAKS"`,
		"ALDR,$5\nCEDR,$4\nTotal,$12\n":                            "line 3: the row is neither",
		"ALDR,$5\nCEDR,4 €\n":                                      "one currency",
		"asset,shares\nALDR,60\nCEDR,40\n":                         "shares and no price",
		"asset,position\nALDR,6000\nCEDR,4000\n":                   "market value",
		"asset,old,new\nALDR,0.5,0.4\nCEDR,0.5,0.6\n":              "nothing shows which",
		"asset,weight\nALDR,0,5\nCEDR,0,5\n":                       "ragged",
		"asset,value\nALDR,500\nCEDR,n/a\n":                        "line 3",
		"asset;value\nALDR;1.500\nCEDR;900\n":                      "--decimal",
		"date,asset,value\n2024-01-31,ALDR,5\n2024-02-29,ALDR,6\n": "one date",
		"asset,weight\nALDR,0\n":                                   "sums to 0,",
		"asset,weight\n":                                           "no row has the name",
	} {
		t.Run(want, func(t *testing.T) { refused(t, instance, Options{Current: save(t, "w.csv", text)}, "w.csv", want) })
	}
	refused(t, instance, Options{BenchmarkWeights: save(t, "w.csv", "ALDR,0.6\nCash,0.4\n")}, "too much to ignore")
}

func TestExcludedHoldings(t *testing.T) {
	table, held := save(t, "q.csv", ",A,B,C\nA,2,0,0\nB,0,3,0\nC,0,0,4\n"), save(t, "w.csv", "A,0.25\nB,0.25\nC,0.5\n")
	opts := Options{MinWeight: Is(0), Exclude: []string{"c"}, BenchmarkWeights: held}
	if p, report := mustRead(t, table, opts); !slices.Equal(p.BenchmarkWeights, []float64{0.5, 0.5}) || !strings.Contains(report.String(), `50% is cash or is excluded ("C")`) {
		t.Errorf("got %v, %v", p.BenchmarkWeights, report)
	}
	opts.Current = held
	refused(t, table, opts, `not assets: "C"`)
}

func TestRangesForAssetsAndGroups(t *testing.T) {
	instance, sectors := save(t, "p.json", fourAssets), save(t, "g.csv", "asset,sector\nALDR,Energy\nBRK-B,Energy\nCEDR,DMSN\nDMSN,Food\n")
	p, report := mustRead(t, instance, Options{
		Groups: sectors, BenchmarkWeights: save(t, "b.csv", "ALDR,0.5\nBRK-B,0.25\nCEDR,0.25\n"), MaxActive: Is(0.125),
		Limits: []Limit{fwpr.Must(ParseLimit("aldr=0.2:")), fwpr.Must(ParseLimit("DMSN=:0.25")), fwpr.Must(ParseLimit("asset:DMSN=:10%"))},
		Counts: []Count{fwpr.Must(ParseCount("energy=1:")), fwpr.Must(ParseCount("Food=:0"))},
	})
	open := math.Inf(1)
	limits := []fwpr.Limit{
		{Name: "ALDR", Coefficients: []float64{1, 0, 0, 0}, Min: 0.2, Max: open},
		{Name: "DMSN", Coefficients: []float64{0, 0, 1, 0}, Min: 0.125, Max: 0.25},
		{Name: "asset:DMSN", Coefficients: []float64{0, 0, 0, 1}, Min: -open, Max: 0.1},
		{Name: "Energy", Coefficients: []float64{1, 1, 0, 0}, Min: 0.625, Max: 0.875},
		{Name: "Food", Coefficients: []float64{0, 0, 0, 1}, Min: -open, Max: 0.125},
	}
	counts := []fwpr.Count{{Name: "Energy", Assets: []int{0, 1}, Min: 1, Max: 2}, {Name: "Food", Assets: []int{3}}}
	contains(t, report.String(), `write "asset:DMSN"`)
	if !reflect.DeepEqual(p.Limits, limits) || !reflect.DeepEqual(p.Counts, counts) {
		t.Errorf("got %v and %v", p.Limits, p.Counts)
	}
	for _, s := range []string{"Energy", "Energy=2", "Energy=:", "Energy=0.5:", "Energy=3:2", "Energy=-1:", "Energy=:-1", "=1:2"} {
		if c, err := ParseCount(s); err == nil {
			t.Errorf("%q gives %v", s, c)
		}
	}
}

func TestVersion3Opens(t *testing.T) {
	fixture, path := filepath.Join("testdata", "v3.json"), filepath.Join(t.TempDir(), "p.json")
	p := fwpr.Must(Open(fixture))
	trading := fwpr.Trading{Current: []float64{0.5, 0.4}, MaxTurnover: Is(0.6), MaxTrades: fwpr.AtMost(2), MinTrade: 0.01, Cost: 0.002, Fee: 0.0001}
	if !reflect.DeepEqual(p.Trading, trading) || p.Goal != (fwpr.Goal{MaxSharpe: true, RiskFree: 0.001}) || len(p.Counts) != 1 || len(p.BenchmarkWeights) != 2 {
		t.Fatalf("got %#v", p)
	}
	if fwpr.Must(0, WriteJSON(path, p)); !reflect.DeepEqual(fwpr.Must(Open(path)), p) {
		t.Error("the problem does not survive writing")
	}
	for _, edit := range []func(*fwpr.Problem){
		func(q *fwpr.Problem) { q.Goal = p.Goal }, func(q *fwpr.Problem) { q.Trading = p.Trading },
		func(q *fwpr.Problem) { q.Counts = p.Counts }, func(q *fwpr.Problem) { q.BenchmarkWeights = p.BenchmarkWeights },
	} {
		q := &fwpr.Problem{Covariance: p.Covariance, MinWeight: p.MinWeight}
		if edit(q); WriteMV(path, q) == nil {
			t.Errorf("four files were written for %v", q)
		}
	}

	q, _ := mustRead(t, fixture, Options{RiskAversion: Is(2), MaxTrades: fwpr.AtMost(0), Counts: []Count{{Name: "Null 1.0", Min: 2}}})
	if trading.MaxTrades = new(int); q.Goal != (fwpr.Goal{RiskAversion: 2}) || !reflect.DeepEqual(q.Trading, trading) || len(q.Counts) != 1 || q.Counts[0].Min != 2 {
		t.Errorf("the options give %v", q)
	}
	if q, _ = mustRead(t, fixture, Options{RiskFree: Is(0)}); q.Goal != (fwpr.Goal{MaxSharpe: true}) {
		t.Errorf("the goal is %v", q.Goal)
	}
}

func TestFaultyTradingInJSON(t *testing.T) {
	start := strings.TrimSuffix(fourAssets, "}") + ",\n"
	for keys, want := range map[string]string{
		`"trading": {"current": [1, 0, null, 0]}`:                  "line 3: /trading/current/2 is a null",
		`"trading": {"current": [1, 0, 0, 0], "fee": 1, "Fee": 0}`: `"Fee" is unknown`,
		`"trading": {"current": [1, 0, 0, 0], "max_trade": 1}`:     "max_trade",
		`"trading": {"current": [1, 0, 0, 0], "max_trades": 1.5}`:  "max_trades",
		`"trading": {"max_trades": 1}`:                             "need the current weights",
		`"counts": [null]`:                                         "null",
		`"counts": [{"assets": [[0]]}]`:                            "the count",
		`"benchmark_weights": [1, 0, 0, null]`:                     "null",
		`"goal": {"max_sharpe": true, "risk_aversion": 2}`:         "two goals",
	} {
		refused(t, save(t, "p.json", start+keys+"}"), Options{}, want)
	}
}

func TestCashAboveTheTable(t *testing.T) {
	const account = "Cash balance,200\n\nSymbol,Shares,Valor de mercado\nALDR,1,500\nCEDR,1,300\n"
	instance := save(t, "p.json", fourAssets)
	refused(t, instance, Options{Current: save(t, "w.csv", account)}, "line 1", "cash above the table")
	p, _ := mustRead(t, instance, Options{Current: save(t, "w.csv", account+"Cash at bank,,200\n")})
	if !slices.Equal(p.Trading.Current, []float64{0.5, 0, 0.3, 0}) {
		t.Errorf("the weights are %v", p.Trading.Current)
	}
}
