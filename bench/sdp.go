package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/internal/peer"
)

const (
	// tolerance is the peers' relative gap. Ours is set lower, and reaches about this.
	tolerance = 1e-7
	// agreement is the relative distance within which two optima are the same.
	agreement = 1e-5
	// peerLimit ends a peer's run.
	peerLimit = 40 * time.Second
)

// contest is one problem: how we solve it, and how to write it for the peers.
type contest struct {
	solve func() float64
	write func(io.Writer) error
}

func trace(p *fwpr.Problem) contest {
	return contest{
		func() float64 { return floats.Sum(fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{})).Diagonal) },
		func(w io.Writer) error { return export.Trace(w, p, false) },
	}
}

// direction is the second one of Frank-Wolfe, whose supergradient has old pairs.
func direction(p *fwpr.Problem) contest {
	r := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1})).Last().Step.Relaxation
	g, zero := fwpr.Must(p.Supergradient(r, everyAsset(p))), fwpr.Decomposition{Diagonal: make([]float64, p.N())}
	return contest{
		func() float64 {
			return g.Slope(zero, fwpr.Must(p.Direction(ctx, r.Decomposition, g, fwpr.DirectionOptions{})).To)
		},
		func(w io.Writer) error { return export.Direction(w, p, zero, g) },
	}
}

func best(opts fwpr.BestOptions) func(*fwpr.Problem) contest {
	return func(p *fwpr.Problem) contest {
		return contest{
			func() float64 { return fwpr.Must(p.Best(ctx, opts)).Bound() },
			func(w io.Writer) error { return export.Best(w, p, opts) },
		}
	}
}

// sdp sets our solver beside CSDP and SDPA, on the files that export writes.
func sdp() {
	need(peer.Installed("csdp") && peer.Installed("sdpa"), "csdp and sdpa, as from Debian's coinor-csdp and sdpa")
	table("work", "instance", "ours, s", "CSDP, s", "SDPA, s")
	each := func(work string, prepare func(*fwpr.Problem) contest, instances ...string) {
		for _, name := range some(instances...) {
			prepare(open(name)).row(work, code(name))
		}
	}
	each("largest-trace diagonal", trace, "gen:200-n-a", "gen:400-n-a")
	each("best diagonal", best(fwpr.BestOptions{DiagonalOnly: true}), "gen:200-n-a", "gen:400-n-a")
	each("direction, all pairs", direction, "gen:50-o-a")
	each("best, all pairs", best(fwpr.BestOptions{}), "gen:25-n-a", "gen:50-n-a")
}

// row prints the times after some cells. A peer whose optimum is not ours is marked,
// but its time still counts.
func (c contest) row(cells ...string) {
	path := filepath.Join(scratch, "problem.dat-s")
	fwpr.Must(0, atomicfile.Write(path, c.write))
	var want float64
	cells = append(cells, figure(fastest(func() { want = c.solve() })))
	for _, solver := range []peer.Solver{peer.CSDP, peer.SDPA} {
		var got float64
		var err error
		seconds := fastest(func() {
			ctx, cancel := context.WithTimeout(ctx, peerLimit)
			defer cancel()
			got, err = solver.Solve(ctx, path, tolerance)
		})
		cell := fmt.Sprint("over ", peerLimit.Seconds())
		if seconds < peerLimit.Seconds() {
			cell = figure(seconds) + offBy(math.Abs(fwpr.Must(got, err)), want, agreement)
		}
		cells = append(cells, cell)
	}
	row(cells...)
}
