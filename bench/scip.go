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

// scipLimit ends each proof, ours too.
const scipLimit = 10 * time.Second

// scip sets Solve beside SCIP, on the plain model and on our reformulation of it.
func scip() {
	need(peer.Installed("scip"), "scip on the PATH")
	say("Proofs to 0.01%%, with %v each. SCIP runs on one core with its default settings; "+
		"its time includes reading the file, but not finding the best diagonal on the budget plane.",
		allowed(scipLimit))
	proofTable("SCIP, plain, s", "SCIP, with our diagonal, s")
	for _, name := range some("gen:10-o-a", "gen:25-n-a", "gen:25-o-b", "gen:50-n-a", "gen:200-n-a") {
		p := open(name)
		s := solve(p, scipLimit)
		d := fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Plane: true})).Relaxation.Decomposition
		s.row(code(name), bySCIP(p, nil, s.Objective), bySCIP(p, &d, s.Objective))
	}
}

// bySCIP gives the seconds of SCIP's proof on the model of a decomposition, or else the gap from its bound to our
// optimum.
func bySCIP(p *fwpr.Problem, d *fwpr.Decomposition, optimum float64) string {
	const proofGap = 1e-4
	path := filepath.Join(scratch, "model.lp")
	fwpr.Must(0, atomicfile.Write(path, func(w io.Writer) error { return export.LP(ctx, w, p, d) }))
	began := time.Now()
	got, err := peer.SCIP(ctx, path, proofGap, allowed(scipLimit))
	cell := figure(time.Since(began).Seconds())
	if stopped := (peer.TimeLimitError{}); errors.As(err, &stopped) {
		return fmt.Sprintf("over %s (gap %.3g%%)", cell, gap(max(0, stopped.Bound), optimum))
	}
	return cell + offBy(fwpr.Must(got, err), optimum, 2*proofGap)
}

// offBy returns a remark if a peer's optimum is not ours, within a relative tolerance.
func offBy(theirs, ours, tolerance float64) string {
	if off := math.Abs(theirs/ours - 1); !(off <= tolerance) {
		return fmt.Sprintf(" (off by %.0e)", off)
	}
	return ""
}
