package fwpr_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// BenchmarkStep times φ and the direction at the second iteration, where every
// pair of the chosen indices has a block.
func BenchmarkStep(b *testing.B) {
	for name, indices := range map[string]int{"gen:25-o-b": 25, "gen:50-o-a": 50, "gen:400-n-a": 30} {
		ctx, p := b.Context(), open(name)
		r, set := first(b, p), allAssets(p.N())
		slices.SortStableFunc(set.Members, func(i, j int) int { return cmp.Compare(r.X[j], r.X[i]) })
		set.Members = set.Members[:indices]
		d := fwpr.Must(p.Direction(ctx, r.Decomposition, fwpr.Must(p.Supergradient(r, set)), fwpr.DirectionOptions{})).At(0.5)
		g := fwpr.Must(p.Supergradient(fwpr.Must(p.Relax(ctx, d)), set))
		b.Run(fmt.Sprintf("relax/%s/pairs=%d", name, len(d.Blocks)), func(b *testing.B) {
			for b.Loop() {
				fwpr.Must(p.Relax(ctx, d))
			}
		})
		b.Run(fmt.Sprintf("direction/%s/pairs=%d", name, len(g.Pairs)), func(b *testing.B) {
			for b.Loop() {
				fwpr.Must(p.Direction(ctx, d, g, fwpr.DirectionOptions{}))
			}
		})
	}
}

// reportMemory reports the most memory that the process has held so far.
func reportMemory(b *testing.B) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys)/1e6, "peak-MB")
}

func BenchmarkBest(b *testing.B) {
	for _, c := range []struct {
		name     string
		diagonal bool
	}{{"gen:25-n-a", false}, {"gen:50-n-a", false}, {"gen:200-n-a", true}, {"gen:400-n-a", true}, {"gen:400-n-a", false}} {
		b.Run(fmt.Sprintf("%s/diagonal=%t", c.name, c.diagonal), func(b *testing.B) {
			p := open(c.name)
			for b.Loop() {
				fwpr.Must(p.Best(b.Context(), fwpr.BestOptions{DiagonalOnly: c.diagonal}))
			}
			reportMemory(b)
		})
	}
}

func BenchmarkFirst(b *testing.B) {
	for _, n := range []int{1000, 2000, 4000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			p := fwpr.Must(datasets.Generate(n, "n", 1))
			for b.Loop() {
				first(b, p)
			}
			reportMemory(b)
		})
	}
}

// spread runs work once on each problem, and reports the median and the longest time.
func spread(b *testing.B, problems []*fwpr.Problem, work func(*fwpr.Problem)) {
	var seconds []float64
	for b.Loop() {
		for _, p := range problems {
			began := time.Now()
			work(p)
			seconds = append(seconds, time.Since(began).Seconds())
		}
	}
	slices.Sort(seconds)
	b.ReportMetric(seconds[len(seconds)/2], "median-s")
	b.ReportMetric(seconds[len(seconds)-1], "longest-s")
	reportMemory(b)
}

func BenchmarkPublished(b *testing.B) {
	var problems []*fwpr.Problem
	for _, name := range fwpr.Must(datasets.List(reference.Path(b, "mv"))) {
		problems = append(problems, open(name))
	}
	b.Run("round", func(b *testing.B) {
		spread(b, problems[30:], func(p *fwpr.Problem) { fwpr.Must(p.Round(b.Context(), first(b, p))) })
	})
	b.Run("solve", func(b *testing.B) {
		spread(b, problems, func(p *fwpr.Problem) { fwpr.Must(p.Solve(b.Context(), fwpr.SolveOptions{})) })
	})
	b.Run("frank-wolfe", func(b *testing.B) {
		spread(b, problems, func(p *fwpr.Problem) { fwpr.Must(p.FrankWolfe(b.Context(), fwpr.Options{})) })
	})
}

func BenchmarkSolveSmall(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, family := range datasets.Families() {
		var problems []*fwpr.Problem
		for range 20 {
			problems = append(problems, fwpr.Must(datasets.Generate(50, family, rng.Uint64())))
		}
		b.Run(string(family), func(b *testing.B) {
			spread(b, problems, func(p *fwpr.Problem) { fwpr.Must(p.Solve(b.Context(), fwpr.SolveOptions{})) })
		})
	}
}
