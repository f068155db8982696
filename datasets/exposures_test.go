package datasets

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

const (
	exposures = "asset,Market,Volatility\nA,1,0.5\nB,1.2,-1\nC,0.8,0\n"
	factorCov = ",Market,Volatility\nMarket,0.04,0.01\nVolatility,0.01,0.02\n"
	specifics = "asset,risk\nA,0.1\nB,0.2\nC,0\n"
)

// modelled is B·F·Bᵀ + diag(d) of those files, by hand.
var modelled = &fwpr.Problem{Mean: []float64{0, 0, 0}, Covariance: fwpr.Matrix{{0.065, 0.034, 0.036}, {0.034, 0.0936, 0.0304}, {0.036, 0.0304, 0.0256}}}

// modelFiles saves the three files, or others in their place, and moves to their folder.
func modelFiles(t *testing.T, files ...string) {
	t.Chdir(filepath.Dir(save(t, append([]string{"b.csv", exposures, "f.csv", factorCov, "d.csv", specifics}, files...)...)))
}

func withFiles(o Options) Options {
	o.MinWeight, o.FactorCovariance = Is(0.05), "f.csv"
	if o.SpecificVariance == "" && o.Kind == "" {
		o.SpecificRisk = "d.csv"
	}
	return o
}

func TestModelsAsPeopleSaveThem(t *testing.T) {
	byVariance, own := Options{SpecificVariance: "d.csv"}, Options{Kind: Exposures}
	for name, c := range map[string]struct {
		files []string
		opts  Options
	}{
		"plain":              {},
		"other orders":       {files: []string{"f.csv", ",volatility,MARKET\nMarket,0.01,0.04\nVolatility,0.02,0.01\n", "d.csv", "C,0\nZ,0.3\nb,0.2\nA,0.1\n"}},
		"a triangle":         {files: []string{"f.csv", ",Market,Volatility\nMarket,0.04\nVolatility,0.01,0.02\n"}},
		"correlations":       {files: []string{"f.csv", ",variance,Market,Volatility\nMarket,0.04,1,0.35355339059327376\nVolatility,0.02,0.35355339059327376,1\n"}},
		"percent signs":      {files: []string{"b.csv", "asset;Market;Volatility\nA;100%;50%\nB;120%;-100%\nC;80%;0%\n", "f.csv", ",Market,Volatility\nMarket,4%,1%\nVolatility,1%,2%\n", "d.csv", "A,10%\nB,20%\nC,0%\n"}},
		"percent":            {[]string{"f.csv", ",Market,Volatility\nMarket,400,100\nVolatility,100,200\n", "d.csv", "A,10\nB,20\nC,0\n"}, Options{Percent: true}},
		"a series":           {[]string{"d.csv", ",0\nA,0.01\nB,0.04\nC,0.0\n"}, byVariance},
		"a row":              {[]string{"d.csv", "A,B,C\n0.01,0.04,0\n"}, byVariance},
		"both figures":       {[]string{"d.csv", "id,total risk,SpecificRisk,specific_var\nA,0.3,0.1,0.01\nB,0.3,0.2,0.04\nC,0.3,0,0\n"}, byVariance},
		"a vendor's":         {files: []string{"b.csv", "Model as of 2024-01-31\n\n,Date,Name,Ticker,Market,Volatility\n0,20240131,Alder,A,1,0.5\n1,20240131,Birch,B,1.2,-1\n2,20240131,Cedar,C,0.8,0\n,,,Average,1,-0.17\n"}},
		"codes":              {files: []string{"b.csv", "permno,Market,Volatility\n10107,1,0.5\n14593,1.2,-1\n93436,0.8,0\n", "d.csv", "permno,risk\n93436,0\n10107,0.1\n14593,0.2\n"}},
		"pandas' numbers":    {files: []string{"b.csv", ",0,1\n0,1.0,0.5\n1,1.2,-1.0\n2,0.8,0.0\n", "f.csv", ",0,1\n0,0.04,0.01\n1,0.01,0.02\n", "d.csv", ",0\n0,0.1\n1,0.2\n2,0.0\n"}},
		"no names":           {files: []string{"b.csv", "1.0 0.5\n1.2 -1.0\n0.8 0.0\n", "f.csv", "0.04 0.01\n0.01 0.02\n", "d.csv", "0.1\n0.2\n0.0\n"}},
		"long":               {files: []string{"f.csv", ",f1,f2,cov\n0,Volatility,Market,0.01\n1,Market,Market,0.04\n2,Market,Volatility,0.01\n3,Volatility,Volatility,0.02\n"}},
		"long, with notes":   {files: []string{"f.csv", "cov,f1,f2,note\n0.04,Market,market,ok\n0.01,Market,Volatility,ok\n0.02,Volatility,Volatility,ok\n"}},
		"a long triangle":    {files: []string{"f.csv", "Market;Market;0,04\nVolatility;Market;0,01\nVolatility;Volatility;0,02\n"}},
		"side names only":    {files: []string{"f.csv", "Volatility,0.02,0.01\nMarket,0.01,0.04\n"}},
		"a statistic's name": {files: []string{"b.csv", strings.Replace(exposures, "B,", "mu,", 1), "d.csv", strings.Replace(specifics, "B,", "mu,", 1)}},
		"bare codes":         {files: []string{"b.csv", "10107,1.0,0.5\n14593,1.2,-1.0\n93436,0.8,0.0\n", "f.csv", "0.04 0.01\n0.01 0.02\n", "d.csv", "0.1\n0.2\n0.0\n"}},
		"numbered factors":   {files: []string{"b.csv", strings.Replace(exposures, "Market,Volatility", "0,1", 1), "f.csv", ",0,1\n0,0.04,0.01\n1,0.01,0.02\n"}},
		"names last":         {files: []string{"d.csv", "risk,asset\n0.2,B\n0,C\n0.1,A\n"}},
		"codes last":         {files: []string{"b.csv", "permno,Market,Volatility\n10107,1,0.5\n14593,1.2,-1\n93436,0.8,0\n", "d.csv", "risk,permno\n0.2,14593\n0.0,93436\n0.1,10107\n"}},
		"a total risk too":   {files: []string{"d.csv", "asset,volatility,specific risk\nA,0.3,0.1\nB,0.3,0.2\nC,0.3,0\n"}},
		"its own column":     {[]string{"b.csv", "asset,Market,Specific Risk (%),Volatility\nA,1,10,0.5\nB,1.2,20,-1\nC,0.8,0,0\n"}, own},
		"a column by name":   {[]string{"b.csv", "asset,d,Market,Volatility\nA,0.01,1,0.5\nB,0.04,1.2,-1\nC,0,0.8,0\n"}, Options{SpecificVariance: "b.csv:d"}},
		"some are left out":  {[]string{"b.csv", "asset,Market,Price,Volatility\nA,1,31,0.5\nX,,,\nB,1.2,7,-1\nC,0.8,2,0\n"}, Options{Exclude: []string{"price", "X"}}},
	} {
		t.Run(name, func(t *testing.T) {
			modelFiles(t, c.files...)
			p, report := mustRead(t, "b.csv", withFiles(c.opts))
			sameMoments(t, fwpr.Must(p.Dense()), modelled, 1e-15)
			contains(t, report.String(), "exposures table, 3 assets", "are the model's")
		})
	}
}

func TestModelWithoutFactorCovariance(t *testing.T) {
	modelFiles(t, "b.csv", "asset,f,mean\nA,10%,5\nB,-20,7\n", "d.csv", "B,0\nA,10\n", "w.csv", "B,1\n")
	p, _ := mustRead(t, "b.csv", Options{MinWeight: Is(0), SpecificRisk: "d.csv", Percent: true, PeriodsPerYear: 4, BenchmarkWeights: "w.csv"})
	sameMoments(t, fwpr.Must(p.Dense()), &fwpr.Problem{Mean: []float64{0.2, 0.28}, Covariance: fwpr.Matrix{{0.08, -0.08}, {-0.08, 0.16}}}, 1e-15)
	if !slices.Equal(p.BenchmarkWeights, []float64{0, 1}) {
		t.Errorf("b = %v", p.BenchmarkWeights)
	}
}

func TestRoundedFactorCovarianceIsMended(t *testing.T) {
	for _, entries := range [][3]string{{"0.0333", "0.0667", "0.1333"}, {"0.0333333333", "0.0666666667", "0.1333333333"}} {
		modelFiles(t, "f.csv", fmt.Sprintf(",Market,Volatility\nMarket,%s,%s\nVolatility,%[2]s,%s\n", entries[0], entries[1], entries[2]))
		_, report := mustRead(t, "b.csv", withFiles(Options{}))
		contains(t, report.String(), "f.csv", "diagonal was raised")
	}
}

func TestUncorrelatedFactorsAsAList(t *testing.T) {
	for _, list := range []string{"factor,variance\nVolatility,0.01\nMarket,0.04\n", "Risk (%),,note\n20,Market,ok\n10,Volatility,new\n"} {
		modelFiles(t, "f.csv", list)
		p, report := mustRead(t, "b.csv", withFiles(Options{}))
		if got := fmt.Sprintf("%.15g", [][]float64(p.Factors.Covariance)); got != "[[0.04 0] [0 0.01]]" {
			t.Errorf("%q gives F = %s", list, got)
		}
		contains(t, report.String(), "uncorrelated")
	}
}

func TestRoundedJSONIsMendedLikeATable(t *testing.T) {
	const table, matrix = ",Market,Volatility\nMarket,0.0333,0.0667\nVolatility,0.0667,0.1333\n", "[[0.0333, 0.0667], [0.0667, 0.1333]]"
	modelFiles(t, "f.csv", table, "q.json", `{"covariance": `+matrix+"}", "f.json", `{"factors": {"covariance": `+matrix+
		`, "exposures": [[1, 0.5], [1.2, -1], [0.8, 0]], "specific_variance": [0.01, 0.04, 0]}}`)
	model, _ := mustRead(t, "b.csv", withFiles(Options{}))
	p, report := mustRead(t, "f.json", buyIn)
	sameMoments(t, fwpr.Must(p.Dense()), fwpr.Must(model.Dense()), 1e-15)
	contains(t, report.String(), "diagonal was raised")
	want, _ := mustRead(t, "f.csv", buyIn)
	p, _ = mustRead(t, "q.json", buyIn)
	sameMoments(t, p, want, 0)
	refused(t, save(t, "q.json", `{"covariance": [[0.0333, 0.0767], [0.0767, 0.1333]]}`), buyIn, "not positive semidefinite")
}

func TestFaultyModels(t *testing.T) {
	for _, c := range []struct {
		files []string
		opts  Options
		want  []string
	}{
		{[]string{"d.csv", "A,0.1\nB,-0.2\nC,0\n"}, Options{SpecificVariance: "d.csv"}, []string{"line 2", `"B"`, "negative"}},
		{[]string{"d.csv", "A,10\nB,20\nC,0\n"}, Options{}, []string{"in percent"}},
		{[]string{"d.csv", "A,0.1\nC,0\n"}, Options{}, []string{`no row for "B"`}},
		{[]string{"d.csv", specifics + "B,0.3\n"}, Options{}, []string{`"B" is a duplicate`}},
		{nil, Options{SpecificVariance: "d.csv"}, []string{"--specific-risk"}},
		{nil, Options{Kind: Exposures}, []string{"--specific-variance"}},
		{[]string{"f.csv", strings.ReplaceAll(factorCov, "0.01", "0.05")}, Options{}, []string{"f.csv", "not positive semidefinite"}},
		{[]string{"f.csv", ",Market,Volatility\nMarket,1,2\nVolatility,2,1\n"}, Options{}, []string{"not positive semidefinite"}},
		{[]string{"f.csv", strings.ReplaceAll(factorCov, "Volatility", "Size")}, Options{}, []string{`first has ["Volatility"]`, `second ["Size"]`}},
		{[]string{"f.csv", ",Market\nMarket,0.04\n"}, Options{}, []string{`first has ["Volatility"]`}},
		{[]string{"f.csv", ",Market,Volatility\nMarket,1,0.2\nVolatility,0.2,1\n"}, Options{}, []string{"correlation matrix"}},
		{[]string{"f.csv", "Market,0.04\nVolatility,0.02\n"}, Options{}, []string{`headed "variance"`}},
		{[]string{"f.csv", "a,b,cov,corr\nMarket,Market,0.04,1\nMarket,Volatility,0.01,0.35\nVolatility,Volatility,0.02,1\n"}, Options{}, []string{"two names and a value"}},
		{[]string{"f.csv", "factor,beta,variance\nMarket,0.04,\nVolatility,0.02,\n"}, Options{}, []string{`headed "variance"`}},
		{[]string{"f.csv", "factor,risk,correlation\nMarket,0.2,1\nVolatility,0.1,0.3\n"}, Options{}, []string{"2 rows and 1 column"}},
		{[]string{"f.csv", ",Volatility\nMarket,0.01\nVolatility,0.02\n"}, Options{}, []string{"cut short"}},
		{[]string{"f.csv", "factor,variance\nMarket,0.04\nMarket,0.02\n"}, Options{}, []string{"each once"}},
		{[]string{"f.csv", ",variance,Markt,Volatility\nMarket,0.04,1,0.35\nVolatility,0.02,0.35,1\n"}, Options{}, []string{"same names"}},
		{[]string{"f.csv", "Market,Market,0.04\nMarket,Volatility,0.01\nMarket,Volatility,0.02\n"}, Options{}, []string{"line 3", "come twice"}},
		{[]string{"f.csv", "Market,Market,0.04\nMarket,Volatility,0.01\nVolatility,Market,0.01\n"}, Options{}, []string{`row "Volatility", column "Volatility" has no value`}},
		{[]string{"f.csv", "0.04\n"}, Options{}, []string{"2 factors", "has 1"}},
		{[]string{"b.csv", "asset,Market\nA,1\nB,1.2\nC,0.8\n"}, Options{}, []string{`second ["Volatility"]`}},
		{[]string{"b.csv", exposures + "A,1,0.5\n"}, Options{}, []string{`"A" is a duplicate`}},
		{[]string{"b.csv", strings.Replace(exposures, "Volatility", "market", 1)}, Options{}, []string{`"Market" is a duplicate`}},
		{[]string{"b.csv", strings.Replace(exposures, "-1", "", 1)}, Options{}, []string{"line 3", `"B" has no exposure`}},
		{[]string{"b.csv", strings.Replace(exposures, "-1", "-1,3", 1)}, Options{}, []string{"line 3", "ragged"}},
		{[]string{"b.csv", exposures + "\nasset,Size,Value\nA,1.5,2\nB,1.5,2\n"}, Options{}, []string{"--table"}},
		{[]string{"b.csv", "asset,Market\n" + strings.Repeat("A,1\n", fwpr.MaxFactorAssets+1)}, Options{}, []string{"200000"}},
		{nil, Options{SpecificVariance: "d.csv", SpecificRisk: "d.csv"}, []string{"choose one"}},
		{nil, Options{Kind: Prices}, []string{"no other --kind"}},
		{nil, Options{Factors: 2}, []string{"--factors"}},
		{nil, Options{Benchmark: "A"}, []string{"--benchmark-weights"}},
		{nil, Options{Exclude: []string{"Z"}}, []string{`"Z"`}},
	} {
		modelFiles(t, c.files...)
		refused(t, "b.csv", withFiles(c.opts), c.want...)
	}
	refused(t, "gen:5-k2-a", Options{SpecificRisk: "d.csv"}, "only a table")
	refused(t, "f.csv", Options{Factors: 1}, "covariance table", "--factors")
}

func TestExposuresAreNotTakenForReturns(t *testing.T) {
	for _, corner := range []string{"asset", ""} {
		for _, format := range []string{"S%d,1.0%[1]d,%g\n", "%d,1.0%[1]d,%g\n", "S%d,%[2]g,%[2]g\n"} {
			table := corner + ",Market,Size\n"
			for i := range 12 {
				table += fmt.Sprintf(format, i, float64(i*7%5)-2.5)
			}
			refused(t, save(t, "b.csv", table), buyIn, "exposures")
		}
	}
}

func TestFactorsOfPrices(t *testing.T) {
	rows := randomPrices(1, 40, 6)
	path := save(t, "p.csv", join(rows, ","))
	for _, opts := range []Options{{}, {PeriodsPerYear: 252, To: "2018-04-20"}, {Benchmark: rows[0][2], MeanSquare: true, Holdout: 5}} {
		opts.MinWeight = Is(0.05)
		want, _ := mustRead(t, path, opts)
		opts.Factors = want.N() // which leave nothing out
		p, report := mustRead(t, path, opts)
		sameMoments(t, fwpr.Must(p.Dense()), want, 1e-12)
		contains(t, report.String(), "are the model's")
	}
	refused(t, path, Options{Factors: 7}, "only rank 6", "Options.Factors")
	refused(t, path, Options{Factors: 2, Shrink: true}, "choose one")

	wide := save(t, "p.csv", strings.ReplaceAll(join(randomPrices(1, 6, MaxAssets+1), ","), "Société ", ""))
	refused(t, wide, asIs, "limit of 5000", "--factors")
	if p, _ := mustRead(t, wide, Options{MinWeight: Is(0), AsIs: true, Shrink: true}); p.Factors.K() != 3 {
		t.Errorf("got %v", p)
	}
}

func TestModelsInJSON(t *testing.T) {
	fixture := filepath.Join("testdata", "v4-factors.json")
	p, path := fwpr.Must(Open(fixture)), filepath.Join(t.TempDir(), "p")
	sameMoments(t, fwpr.Must(p.Dense()), modelled, 1e-15)
	fwpr.Must(0, WriteMV(path, p))
	sameMoments(t, fwpr.Must(Open(path)), modelled, 1e-15)

	large := fwpr.Must(Open("gen:5001-k2-a"))
	fwpr.Must(0, WriteJSON(path+".json", large))
	if fwpr.Must(Open(path+".json")).Fingerprint() != large.Fingerprint() {
		t.Error("the model does not survive writing")
	}
	large.MaxAssets = 0
	contains(t, fmt.Sprint(WriteMV(path, large)), "5000")

	for _, c := range [][3]string{
		{`"covariance"`, `"covariances"`, `"covariances"`},
		{`"specific_variance": [0.01`, `"specific_variance": [-0.01`, "negative"},
		{`[1.2, -1]`, `[1]`, "exposure"},
		{`"factors"`, `"covariance": [[1]], "factors"`, "both"},
		{`"factors"`, `"max_short": "inf", "factors"`, "1e100"},
	} {
		refused(t, save(t, "p.json", strings.Replace(string(fwpr.Must(os.ReadFile(fixture))), c[0], c[1], 1)), Options{}, c[2])
	}
}
