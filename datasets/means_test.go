package datasets

import (
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// The volatilities are 0.2, 0.3 and 0.1.
var correlated = &fwpr.Problem{Mean: []float64{0.07, 0.11, 0.05}, Covariance: fwpr.Matrix{{0.04, 0.03, -0.004}, {0.03, 0.09, 0.003}, {-0.004, 0.003, 0.01}}}

func TestVolatilitiesAndCorrelations(t *testing.T) {
	const correlations = ",A,B,VOL\nA,1,0.5,-0.2\nB,0.5,1,0.1\nVOL,-0.2,0.1,1\n"
	for name, c := range map[string]struct {
		table, means string
		opts         Options
	}{
		"columns":      {table: "Asset,Expected Return,Std. Dev.,A,B,VOL\nA,0.07,0.2,1,0.5,-0.2\nB,0.11,0.3,0.5,1,0.1\nVOL,0.05,0.1,-0.2,0.1,1\n"},
		"rows":         {table: correlations + "Mean,0.07,0.11,0.05\nVolatility,0.2,0.3,0.1\n"},
		"rows on top":  {table: strings.Replace(correlations, "\n", "\nReturn,7%,11%,5%\nRisk,20%,30%,10%\n", 1)},
		"a triangle":   {table: ";Rendite p.a.;Volatilität;A;B;C\nA;7,0%;20,0%;1,00;;\nB;11,0%;30,0%;0,50;1,00;\nC;5,0%;10,0%;-0,20;0,10;1,00\n"},
		"variances":    {table: ",A,B,C,mean,variance\nA,1,0.5,-0.2,0.07,0.04\nB,0.5,1,0.1,0.11,0.09\nC,-0.2,0.1,1,0.05,0.01\n"},
		"percent":      {table: ",mean (%),vol (%),A,B,C\nA,7,20,1,0.5,-0.2\nB,11,30,0.5,1,0.1\nC,5,10,-0.2,0.1,1\n", opts: Options{Percent: true}},
		"all percent":  {table: ",mean,vol,A,B,C\nA,7,20,100,50,-20\nB,11,30,50,100,10\nC,5,10,-20,10,100\n", opts: Options{Percent: true}},
		"a covariance": {table: ",mean,vol,A,B,C\nA,0.07,0.2,0.04,0.03,-0.004\nB,0.11,0.3,0.03,0.09,0.003\nC,0.05,0.1,-0.004,0.003,0.01\n"},
		"two files":    {table: correlations, means: "name,sigma,mu\nVOL,0.1,0.05\nA,0.2,0.07\nB,0.3,0.11\n"},
		"two tables":   {table: "name,mean,sd\nA,0.07,0.2\nB,0.11,0.3\nVOL,0.05,0.1\n\nCorrelations\n" + correlations, means: "itself"},
		"one excluded": {table: ",mean,sd,A,X,B,C\nA,0.07,0.2,1,0,0.5,-0.2\nX,,,0,1,0,0\nB,0.11,0.3,0.5,0,1,0.1\nC,0.05,0.1,-0.2,0,0.1,1\n", opts: Options{Exclude: []string{"x"}}},
	} {
		t.Run(name, func(t *testing.T) {
			path := save(t, "t.csv", c.table)
			if c.opts.MinWeight = Is(0.05); c.means == "itself" {
				c.opts.Means = path
			} else if c.means != "" {
				c.opts.Means = save(t, "means.csv", c.means)
			}
			p, _ := mustRead(t, path, c.opts)
			sameMoments(t, p, correlated, 1e-15)
		})
	}
	refused(t, save(t, "t.csv", correlations+"sd,0.2,-0.3,0.1\n"), buyIn, "line 5", `"B"`, "negative")
	refused(t, save(t, "t.csv", ",sd,A,B\nA,0.2,1,1.5\nB,0.3,1.5,1\n"), buyIn, "not positive semidefinite")
}

func TestMeansByPosition(t *testing.T) {
	const matrix = "0.04 0.03 -0.004\n0.03 0.09 0.003\n-0.004 0.003 0.01\n"
	tables := []string{
		matrix, "3\n" + matrix, "3 3\n" + matrix, "A B C\n" + matrix, "0,1,2\n" + strings.ReplaceAll(matrix, " ", ","), "# made by hand\n" + strings.ReplaceAll(matrix, " ", "\t"),
		",A,B,C\nA,0.04,0.03,-0.004\nB,0.03,0.09,0.003\nC,-0.004,0.003,0.01\n",
		`"","V1","V2","V3"` + "\n\"1\",0.04,0.03,-0.004\n\"2\",0.03,0.09,0.003\n\"3\",-0.004,0.003,0.01\n",
	}
	for _, means := range []string{
		"0.07\n0.11\n0.05\n", "0.07 0.11 0.05", "0.07,0.11,0.05\n", "mean\n7%\n11%\n5%\n", "3\n0.07\n0.11\n0.05\n", "0\n0.07\n0.11\n0.05\n", "0,07\n0,11\n0,05\n",
		`"","x"` + "\n\"1\",0.07\n\"2\",0.11\n\"3\",0.05\n", "   7.0000000e-02\n   1.1000000e-01\n   5.0000000e-02\n",
	} {
		for _, table := range tables {
			p, report, err := Read(save(t, "q.txt", table), Options{MinWeight: Is(0), Means: save(t, "m.txt", means)})
			if err != nil {
				t.Errorf("%q with %q: %v", table, means, err)
				continue
			}
			sameMoments(t, p, correlated, 1e-15)
			contains(t, report.String(), "by position")
		}
	}
	p, _ := mustRead(t, save(t, "q.csv", tables[6]), Options{MinWeight: Is(0), Means: save(t, "m.txt", "0.07\n0.11\n0.05\n"), Exclude: []string{"B"}})
	if !slices.Equal(p.Mean, []float64{0.07, 0.05}) {
		t.Errorf("μ = %v", p.Mean)
	}
	refused(t, save(t, "q.txt", matrix), Options{MinWeight: Is(0), Means: save(t, "m.txt", "name,mean\nZ,0.07\nY,0.11\nX,0.05\n")}, "numbered from 0")
	refused(t, save(t, "q.txt", matrix), Options{MinWeight: Is(0), Means: save(t, "m.txt", "0.07\n0.11\n")}, "m.txt", "2 values", "3 assets")
}

func TestOwnMeansWithPrices(t *testing.T) {
	m := newMarket(1, 20)
	prices, want := save(t, "p.csv", m.wide("Date«,{T}»", "{D}«,{P}»")), m.moments()
	want.Mean = []float64{0.001, 0.002, 0.003}
	for means, percent := range map[string]bool{"cedr,0.003\nALDR,0.001\nLOW,0.002\n": false, "0.1\n0.2\n0.3\n": true} {
		p, report := mustRead(t, prices, Options{MinWeight: Is(0), Means: save(t, "m.csv", means), Percent: percent})
		sameMarket(t, m, p, want, "{T}")
		contains(t, report.String(), "in place of the sample's")
	}
	p, _ := mustRead(t, prices, Options{MinWeight: Is(0), Means: save(t, "m.csv", "ALDR,0.5\nLOW,0.25\nCEDR,1\n"), Benchmark: "LOW", PeriodsPerYear: 2, AsIs: true})
	if !slices.Equal(p.Mean, []float64{0.5, 1.5}) {
		t.Errorf("μ = %v", p.Mean)
	}
	refused(t, prices, Options{MinWeight: Is(0), Means: save(t, "m.csv", "ALDR,0.001\nLOW,0.002\n")}, `no row for "CEDR"`)
}

func TestSharedMarkets(t *testing.T) {
	p, _ := mustRead(t, reference.Path(t, "markets/Cov476.txt"), Options{MinWeight: Is(0.01), Means: reference.Path(t, "markets/MRet476.txt")})
	if p.N() != 476 || p.Covariance[0][1] != 0.0004988682676 || p.Mean[2] != 0.01202477101 {
		t.Errorf("got %v", p)
	}
	for name, n := range map[string]int{"indtrack1": 31, "indtrack4": 98, "indtrack7": 1319} {
		p, report := mustRead(t, reference.Path(t, "markets/"+name+".txt"), Options{MinWeight: Is(0.01), Benchmark: "index"})
		if p.N() != n || report.Observations != 290 || p.Benchmark != "Index" {
			t.Error(report)
		}
	}
}
