package fwpr

import (
	"context"
	"errors"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// Progress is the state of a running step.
type Progress struct {
	// Stage names the work: "decompose", "relax", "direction", "best",
	// "nonnegative" or "branch".
	Stage string
	// Count is the number of solver iterations so far, or of nodes in "branch".
	Count int
	// Gap is the stage's relative duality gap, at most 1.
	Gap float64
}

type progressKey struct{}

// WithProgress returns a context under which every step calls the given
// function as it runs. One step's calls come one at a time.
func WithProgress(ctx context.Context, notify func(Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, notify)
}

func progress(ctx context.Context, stage string) model.Progress {
	notify, _ := ctx.Value(progressKey{}).(func(Progress))
	if notify == nil {
		return nil
	}
	return func(n int, gap float64) { notify(Progress{stage, n, min(1, gap)}) }
}

// Status says why a computation stopped.
type Status string

// The statuses. Each result says which of them it can have.
const (
	// Optimal means that the result is proved best, within the tolerance.
	Optimal Status = "optimal"
	// Inexact means that the conic solver stopped short of its tolerance. A
	// bound is still valid, but may be lower than it could be.
	Inexact Status = "inexact"
	// Converged means that a run's Ceiling is within the tolerance of its bound: no
	// decomposition with its Plane and nonnegative term has a higher bound, on any pairs.
	Converged Status = "converged"
	// Stalled means that the last iteration gained less than the tolerance.
	Stalled Status = "stalled"
	// IterationLimit means that the iterations ran out.
	IterationLimit Status = "iteration-limit"
	// GapLimit means that the ceiling is within the gap that was asked for, though not within that of Optimal.
	GapLimit Status = "gap-limit"
	// PairLimit means that more pairs might give a higher bound.
	PairLimit Status = "pair-limit"
	// TimeLimit means that the context's deadline passed.
	TimeLimit Status = "time-limit"
	// Interrupted means that the context was cancelled.
	Interrupted Status = "interrupted"
	// Feasible means that a portfolio was found and not proved optimal.
	Feasible Status = "feasible"
	// NotFound means that a heuristic found no portfolio, though one may exist.
	NotFound Status = "not-found"
	// Infeasible means that no portfolio meets the constraints.
	Infeasible Status = "infeasible"
)

// CutShort reports whether a time limit or an interrupt ended the work.
func (s Status) CutShort() bool { return s == TimeLimit || s == Interrupted }

// stopped returns the status for a context that is done.
func stopped(ctx context.Context) Status {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return TimeLimit
	}
	return Interrupted
}

// SolverInfo says how the interior-point solver fared on one step.
type SolverInfo struct {
	// Status is Optimal if Error ≤ 1e-6, and otherwise Inexact or Interrupted.
	Status     Status `json:"status"`
	Iterations int    `json:"iterations"`
	// Error is the relative duality gap or infeasibility that was left.
	Error float64 `json:"error"`
}

// solvedError is the loop's own tolerance: a step that is this accurate serves it.
const solvedError = 1e-6

func solverInfo(o model.Outcome) SolverInfo {
	info := SolverInfo{Inexact, o.Iterations, o.Error}
	switch {
	case o.Error <= solvedError:
		info.Status = Optimal
	case o.Status == conic.Interrupted:
		info.Status = Interrupted
	}
	return info
}
