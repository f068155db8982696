package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

func factors() {
	say("Simulated models of 20 factors, to a gap of 1%%. The index has log-normal weights.")
	proofTable()
	for _, n := range some(2000, 20000, 100000) {
		p := open(fmt.Sprintf("gen:%d-k20-a", n))
		index, rng := make([]float64, n), rand.New(rand.NewPCG(1, 2))
		for i := range index {
			index[i] = math.Exp(rng.NormFloat64())
		}
		floats.Scale(1/floats.Sum(index), index)
		for _, p.MaxAssets = range some(50, 200) {
			for _, p.BenchmarkWeights = range some(index, nil) {
				label := fmt.Sprintf("%d of %d, index: %t", p.MaxAssets, n, p.BenchmarkWeights != nil)
				solveWith(p, 10*time.Second, fwpr.SolveOptions{Gap: 0.01}).row(label)
			}
		}
	}
	say("NASDAQ with 20 factors, for at most 10 s.")
	proofTable("against the reference")
	for _, r := range references("factors-values.csv") {
		p := open(fmt.Sprintf("markets/nasdaq.csv --factors 20 --benchmark-weights %s --min-weight %s --max-assets %s",
			data("markets/nasdaq-index.csv"), r.Text["min_weight"], r.Text["max_assets"]))
		if r.Text["benchmark"] == "no" {
			p.BenchmarkWeights = nil
		}
		s := solve(p, 10*time.Second)
		s.row(r.Text["instance"], change(s.Objective, r.Value["known"]))
	}
}
