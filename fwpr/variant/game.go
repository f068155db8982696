package variant

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/internal/memo"
)

// A game is solved to between these shares of the range of its payoffs.
const finestAccuracy, coarsestAccuracy = 1e-10, 0.1

// solveGame returns positive mixed strategies for a matrix game, in which the rows
// minimise and the columns maximise. They are the first iterate of an interior-point
// method whose duality gap is within the accuracy. The game's value should be near centre.
func solveGame(ctx context.Context, payoffs [][]float64, centre, accuracy float64) (rows, columns []float64) {
	solve := func() ([2][]float64, error) { return strategies(ctx, payoffs, centre, accuracy), nil }
	both, _ := memo.Step(ctx, "a bundle's game", solve, payoffs, centre, accuracy)
	return both[0], both[1]
}

// strategies maximises the value t subject to payoffs·columns ≥ t. The multipliers of
// those constraints are the rows' strategy.
func strategies(ctx context.Context, payoffs [][]float64, centre, accuracy float64) (both [2][]float64) {
	unit := math.SmallestNonzeroFloat64
	for _, row := range payoffs {
		for _, v := range row {
			unit = max(unit, math.Abs(v-centre))
		}
	}
	m := new(conic.Model)
	value, total := m.Shared(0, -1, 1), m.Row(1)
	m.Cost(-1, value)
	m.Block()
	m.NonNegative(value.Plus(1, conic.Const(2)))
	columns := make([]conic.Expr, len(payoffs[0]))
	for j := range columns {
		m.Block()
		columns[j] = m.Shared(1/float64(len(columns)), 0, 1)
		m.NonNegative(columns[j])
		m.Add(total, 1, columns[j])
	}
	slacks := make([]conic.Cone, len(payoffs))
	for k, payoff := range payoffs {
		m.Block()
		row, slack := m.Row(0), m.Local(1, 0, 2)
		slacks[k] = m.NonNegative(slack)
		m.Add(row, -1, slack.Plus(1, value))
		for j, v := range payoff {
			m.Add(row, (v-centre)/unit, columns[j])
		}
	}
	tolerance := min(coarsestAccuracy, max(finestAccuracy, accuracy/unit))
	s := conic.Solve(ctx, m, conic.Settings{Tolerance: tolerance, Floor: 1})
	for _, slack := range slacks {
		both[0] = append(both[0], s.Dual(slack)[0])
	}
	for _, column := range columns {
		both[1] = append(both[1], max(0, s.Value(column)))
	}
	return both
}
