package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file holds the linear programs over the constraints with y relaxed.

const (
	// linearTolerance is the absolute accuracy of a linear program.
	linearTolerance = 1e-11
	// provedViolation is the total violation of the rows that a dual bound must
	// exceed to prove them infeasible. It is well above that bound's rounding.
	provedViolation = 1e-10
	// idleMultiplier is the size, out of a largest possible 1, below which a row's
	// multiplier takes no part in a proof of infeasibility.
	idleMultiplier = 1e-6
)

// refuteRows minimises the total violation of the given rows and of the tallies. If that is proved
// positive, it returns the rows that the proof uses.
func refuteRows(ctx context.Context, d *problem.Problem, rows []int) (used []int, proved bool) {
	free := *d
	free.Rows, free.Equations = nil, nil
	p := newConstraints(&free, nil)
	for i := range d.N() {
		p.Block()
		p.addWeight(i, p.Local)
		p.addIndicator(i)
	}
	p.addBudget()
	p.addCount()
	written := make([]conic.Row, len(rows))
	for k, r := range rows {
		written[k] = p.addRow(d.Rows[r])
	}
	for _, row := range append(written, p.addTallies()...) {
		for _, sign := range [...]float64{1, -1} {
			violation, _ := p.addSlack(row, sign, 0.5, 1)
			p.Cost(1, violation)
		}
	}
	s := conic.Solve(ctx, p.Model, conic.Settings{Tolerance: linearTolerance, Floor: 1})
	for k, r := range rows {
		if math.Abs(s.Multiplier(written[k])) > idleMultiplier {
			used = append(used, r)
		}
	}
	return used, s.Bound > provedViolation
}

// RowsInfeasible reports whether the rows and the tallies are proved to exclude every x, even
// with y relaxed. The budget and the counts must be attainable without them.
func RowsInfeasible(ctx context.Context, d *problem.Problem) bool {
	if len(d.Rows) == 0 && len(d.Choices.Tallies) == 1 {
		return false
	}
	_, proved := refuteRows(ctx, d, problem.Indices(len(d.Rows)))
	return proved
}

// Infeasible reports whether the constraints are proved to exclude every x, even with y relaxed.
func Infeasible(ctx context.Context, d *problem.Problem) bool {
	var least, most float64
	var lower, upper []float64 // of the assets that may be held or out
	held := 0
	for i, u := range d.Upper {
		if d.Held(i) {
			least, most = least+d.Lower[i], most+u
			held++
		} else if d.Size(i) > 0 {
			lower, upper = append(lower, d.Lower[i]), append(upper, u)
		}
	}
	needed, room := max(0, d.MinCount-held), min(len(upper), d.MaxCount-held)
	if needed > room {
		return true
	}
	slices.Sort(lower)
	slices.Sort(upper)
	least, most = least+floats.Sum(lower[:needed]), most+floats.Sum(upper[len(upper)-room:])
	missesBudget := least > d.Budget+problem.FeasibleViolation || most < d.Budget-problem.FeasibleViolation
	return missesBudget && d.Gross == 0 || RowsInfeasible(ctx, d)
}

// Conflict returns, where RowsInfeasible holds, rows that cannot hold together with the tallies,
// and of which none can be left out. It is the deletion filter for an irreducible
// infeasible subset, started from the support of the multipliers.
func Conflict(ctx context.Context, d *problem.Problem) []int {
	rows := problem.Indices(len(d.Rows))
	used, _ := refuteRows(ctx, d, rows)
	if _, proved := refuteRows(ctx, d, used); proved {
		rows = used
	}
	for k := len(rows) - 1; k >= 0; k-- {
		others := slices.Delete(slices.Clone(rows), k, k+1)
		if _, proved := refuteRows(ctx, d, others); proved {
			rows = others
		}
	}
	return rows
}
