package main

import (
	"fmt"
	"io"
	"strings"
)

func goals() {
	const choice = sp500 + anyReturn + " --max-assets 10"
	const rebalancing = sp500 + anyReturn + " --max-assets 20 --current HELD"
	held := writeFile(scratch, "held.csv", func(w io.Writer) {
		fmt.Fprintln(w, "asset,weight")
		for i := range 20 {
			fmt.Fprintf(w, "%d,0.05\n", i)
		}
	})
	say("HELD has 5%% in each of the first 20 stocks.")
	proofTable("with a certificate", "time, s", "file, MB")
	for _, instance := range some(
		"markets/classical200_2.json --max-assets 10 --max-volatility 0.2",
		choice+" --risk-aversion 50",
		choice+" --max-volatility 0.012",
		choice+" --max-sharpe",
		rebalancing+" --max-turnover 0.4",
		rebalancing+" --max-trades 6 --min-trade 0.01",
	) {
		p := open(strings.Replace(instance, "HELD", held, 1))
		s := solve(p, proofLimit)
		certified, megabytes := certify(p)
		s.row(code(instance), string(certified.Status), figure(certified.seconds), figure(megabytes))
	}
}
