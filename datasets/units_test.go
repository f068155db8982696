package datasets

import (
	"fmt"
	"slices"
	"testing"

	"github.com/perspective/perspective/internal/reference"
)

func TestFiguresForAnotherPeriod(t *testing.T) {
	daily := save(t, "t.csv", newMarket(5, 60).wide("Date«,{T}»", "{D}«,{P}»"))
	means := func(title string, unit float64) string {
		return save(t, "m.csv", fmt.Sprintf("asset,%s\nALDR,%g\nLOW,%g\nCEDR,%g\n", title, 5*unit, 7*unit, 9*unit))
	}
	for _, c := range []struct {
		opts  Options
		doubt string
	}{
		{Options{MinReturn: Is(0.1)}, "--min-return (Options.MinReturn) seems to be for a year"},
		{Options{MinReturn: Is(0.008)}, ""},
		{Options{MaxVolatility: Is(0.12)}, "--periods-per-year"},
		{Options{MaxVolatility: Is(0.012)}, ""},
		{Options{MaxVolatility: Is(0.12), PeriodsPerYear: 1}, ""},
		{Options{MaxSharpe: true, RiskFree: Is(0.02)}, "--risk-free"},
		{Options{MaxSharpe: true, RiskFree: Is(0.0001)}, ""},
		{Options{MaxSharpe: true, RiskFree: Is(0.02), PeriodsPerYear: 252, Benchmark: "LOW"}, "--risk-free"},
		{Options{PeriodsPerYear: 52}, "about 252 a year"},
		{Options{PeriodsPerYear: 365}, ""},
		{Options{Means: means("mean", 0.01)}, "m.csv"},
		{Options{Means: means("mean", 0.01), PeriodsPerYear: 252}, "m.csv"},
		{Options{Means: means("annual mean", 0.0001)}, "m.csv"},
		{Options{Means: means("mean", 0.0001), PeriodsPerYear: 252}, ""},
	} {
		c.opts.MinWeight = Is(0)
		if c.doubt != "" {
			refused(t, daily, c.opts, c.doubt, "--as-is (Options.AsIs)")
			c.opts.AsIs = true
		}
		mustRead(t, daily, c.opts)
	}
	p, _ := mustRead(t, daily, Options{MinWeight: Is(0), Means: means("Annual return (%)", 1), PeriodsPerYear: 252})
	if !slices.Equal(p.Mean, []float64{0.05, 0.07, 0.09}) {
		t.Errorf("yearly means are read as %v", p.Mean)
	}
}

func TestDoubtsComeTogether(t *testing.T) {
	path := save(t, "t.csv", newMarket(5, 30).wide("Date«,{T}»,Cash,S&P 500", "{D}«,{P}»,1.0,{o}"))
	opts := Options{MinWeight: Is(0), PeriodsPerYear: 12}
	refused(t, path, opts, `"Cash"`, `"S&P 500"`, "--periods-per-year")
	if _, report, _ := Read(path, opts); !slices.Equal(report.Files, []string{path}) || report.Layout == "" {
		t.Errorf("with the error, the report is %#v", report)
	}
}

func TestRealMarketsGetNoQuestion(t *testing.T) {
	mustRead(t, reference.Path(t, "prices/stock_prices.csv"), buyIn)
	index := reference.Path(t, "markets/nasdaq-index.csv")
	p, _ := mustRead(t, reference.Path(t, "markets/nasdaq.csv"), Options{MinWeight: Is(0), BenchmarkWeights: index})
	if p.N() != 2196 {
		t.Error(p)
	}
}
