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

func trace(ctx context.Context, p *fwpr.Problem) contest {
	return contest{
		func() float64 { return floats.Sum(fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{})).Diagonal) },
		func(w io.Writer) error { return export.Trace(w, p, false) },
	}
}

func bestDiagonal(ctx context.Context, p *fwpr.Problem) contest {
	return contest{
		func() float64 { return fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true})).Bound() },
		func(w io.Writer) error { return export.Best(w, p, fwpr.BestOptions{DiagonalOnly: true}) },
	}
}

// direction is the second one of Frank-Wolfe, whose supergradient has old pairs.
func direction(ctx context.Context, p *fwpr.Problem) contest {
	r := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1})).Last().Step.Relaxation
	g, zero := fwpr.Must(p.Supergradient(r, everyAsset(p))), fwpr.Decomposition{Diagonal: make([]float64, p.N())}
	return contest{
		func() float64 {
			return g.Slope(zero, fwpr.Must(p.Direction(ctx, r.Decomposition, g, fwpr.DirectionOptions{})).To)
		},
		func(w io.Writer) error { return export.Direction(w, p, zero, g) },
	}
}

func best(ctx context.Context, p *fwpr.Problem) contest {
	return contest{
		func() float64 { return fwpr.Must(p.Best(ctx, fwpr.BestOptions{})).Bound() },
		func(w io.Writer) error { return export.Best(w, p, fwpr.BestOptions{}) },
	}
}

// sdp sets our solver beside CSDP and SDPA, on the files that export writes.
func (b *bench) sdp() {
	if !peer.CSDP.Installed() || !peer.SDPA.Installed() {
		b.say("Skipped: this needs csdp and sdpa on the PATH, as from Debian's coinor-csdp and sdpa.")
		return
	}
	type entry struct {
		work, instance string
		prepare        func(context.Context, *fwpr.Problem) contest
	}
	b.table("work", "instance", "ours, s", "CSDP, s", "SDPA, s", "faster peer ÷ ours")
	for _, e := range some(b,
		entry{"largest-trace diagonal", "gen:200-n-a", trace}, entry{"largest-trace diagonal", "gen:400-n-a", trace},
		entry{"best diagonal", "gen:200-n-a", bestDiagonal}, entry{"best diagonal", "gen:400-n-a", bestDiagonal},
		entry{"direction, all pairs", "gen:50-o-a", direction},
		entry{"best, all pairs", "gen:25-n-a", best}, entry{"best, all pairs", "gen:50-n-a", best},
	) {
		b.row(append([]string{e.work, code(e.instance)}, b.contestCells(e.prepare(b.ctx, open(e.instance)))...)...)
	}
}

// contestCells returns the times of a row. A peer whose optimum is not ours is marked,
// but its time still counts.
func (b *bench) contestCells(c contest) []string {
	path := filepath.Join(b.scratch, "problem.dat-s")
	fwpr.Must(0, atomicfile.Write(path, c.write))
	var want float64
	ours := b.fastest(func() { want = c.solve() })
	cells, rival := []string{figure(ours)}, math.Inf(1)
	for _, solver := range []peer.Solver{peer.CSDP, peer.SDPA} {
		var got float64
		var finished bool
		seconds := b.fastest(func() {
			ctx, cancel := context.WithTimeout(b.ctx, peerLimit)
			defer cancel()
			if value, err := solver.Solve(ctx, path, tolerance); ctx.Err() == nil {
				got, finished = fwpr.Must(value, err), true
			}
		})
		cell := figure(seconds)
		if off := math.Abs(math.Abs(got)/want - 1); !finished {
			cell = "over " + figure(peerLimit.Seconds())
		} else if !(off <= agreement) {
			cell += fmt.Sprintf(" (off by %.0e)", off)
		}
		cells, rival = append(cells, cell), min(rival, seconds)
	}
	if rival >= peerLimit.Seconds() {
		return append(cells, "over "+figure(rival/ours))
	}
	return append(cells, figure(rival/ours))
}
