package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"time"

	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/internal/peer"
)

// scip sets Solve beside SCIP, on the plain model and on our reformulation of it.
func (b *bench) scip() {
	if !peer.HasSCIP() {
		b.say("Skipped: scip is not on the PATH.")
		return
	}
	const proofGap, fullLimit = 1e-4, 10 * time.Second
	limit := b.limit(fullLimit)
	b.say("Proofs to 0.01%%, with %v each. SCIP runs on one core with its default settings; "+
		"its time includes reading the file, but not finding the best diagonal on the budget plane.", limit)
	b.table("instance", "optimum", "ours, s", "SCIP, plain, s", "SCIP, with our diagonal, s")
	for _, name := range some(b, "gen:10-o-a", "gen:25-n-a", "gen:25-o-b", "gen:50-n-a", "gen:200-n-a") {
		p := open(name)
		ours, c := b.solve(p, limit)
		best := fwpr.Must(p.Best(b.ctx, fwpr.BestOptions{DiagonalOnly: true, Plane: true}))
		cells := []string{code(name), objective(ours.Objective), c.time()}
		for _, d := range []*fwpr.Decomposition{nil, &best.Relaxation.Decomposition} {
			path := filepath.Join(b.scratch, "model.lp")
			fwpr.Must(0, atomicfile.Write(path, func(w io.Writer) error { return export.LP(b.ctx, w, p, d) }))
			began := time.Now()
			got, err := peer.SCIP(b.ctx, path, proofGap, limit)
			cell := figure(time.Since(began).Seconds())
			if stopped := (peer.TimeLimitError{}); errors.As(err, &stopped) {
				left := gap(max(0, stopped.Bound), ours.Objective)
				cell = fmt.Sprintf("over %g (gap %s)", limit.Seconds(), percent(left))
			} else if off := math.Abs(fwpr.Must(got, err)/ours.Objective - 1); !(off <= 2*proofGap) {
				cell += fmt.Sprintf(" (off by %.0e)", off)
			}
			cells = append(cells, cell)
		}
		b.row(cells...)
	}
	b.say("A gap is from SCIP's bound to our optimum.")
}
