package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

const (
	// sp500 is the 476 stocks of the S&P 500 of F. Cesarone, A. Scozzari and F. Tardella (2008).
	sp500 = "markets/Cov476.txt --means markets/MRet476.txt --min-weight 0.01"
	// marketValues lists their problems. "published" is their heuristic's objective.
	marketValues = "markets-values.csv"
	// largestMarket asks for the least variance on 1,319 stocks.
	largestMarket = "markets/indtrack7.txt" + tenHoldings + anyReturn
)

// market returns the instance of a row of marketValues.
func market(r reference.Row) string {
	return fmt.Sprintf("%s --max-assets %s --min-return %s", sp500, r.Text["max_assets"], r.Text["min_return"])
}

func allMarkets() (instances []string) {
	for _, r := range references(marketValues) {
		instances = append(instances, market(r))
	}
	return instances
}

func markets() {
	proofTable("against published")
	for _, r := range references(marketValues) {
		s := solve(open(market(r)), proofLimit)
		s.row(r.Text["instance"], change(s.Objective, r.Value["published"]))
	}
}

// shrink moves Q by a share toward its mean variance times I.
func shrink(q fwpr.Matrix, share float64) {
	mean := mat.Trace(q) / float64(len(q))
	for i, row := range q {
		floats.Scale(1-share, row)
		row[i] += share * mean
	}
}

func shrunk() {
	summarise("S&P 500, shrunk", allMarkets(), func(p *fwpr.Problem) figures {
		shrink(p.Covariance, 0.1)
		return prove(p)
	})
}
