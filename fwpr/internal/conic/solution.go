package conic

import "github.com/perspective/perspective/fwpr/internal/dense"

// Status says why the solver stopped.
type Status int

const (
	// Optimal means that the error is within the tolerance.
	Optimal Status = iota
	// Stalled means that rounding stopped the progress, or that the model has
	// no solution. Solution.Error tells how far the solver came.
	Stalled
	// IterationLimit means that the iterations ran out.
	IterationLimit
	// Interrupted means that the context was done.
	Interrupted
)

// Solution is the best iterate that the solver saw. Its variables and
// multipliers are strictly inside the small cones, whatever the status.
type Solution struct {
	Status     Status
	Iterations int
	// Objective is the value of the variables.
	Objective float64
	// Bound is the tangent of the Lagrangian, minimised over the variables'
	// ranges. Without a large matrix it is a lower bound on the optimum however
	// inexact the multipliers are. With one it is an estimate.
	Bound float64
	// Violation is the largest residual of a row.
	Violation float64
	// ViolationCost is Σ|residual|·(1 + |multiplier|) over the rows: to first
	// order, the most that meeting them exactly would add to Objective.
	ViolationCost float64
	// Error is the larger of the relative duality gap and the violation.
	Error float64
	// Matrix is Y if Settings.KeepMatrix asked for it and the solver took a step, and is otherwise empty.
	Matrix dense.Mat

	p    *program
	u, z []float64
}

// Value returns the value of e.
func (s *Solution) Value(e Expr) float64 {
	for t := range e.n {
		e.vars[t] = s.p.place[e.vars[t]]
	}
	return e.at(s.u)
}

// Dual returns the multipliers of a cone, in the order of its expressions.
func (s *Solution) Dual(c Cone) []float64 {
	z, multipliers := c.block.batch.part(s.z, c.placed), make([]float64, c.placed.dim)
	for i := range multipliers {
		multipliers[i] = z.at(i, c.block.index)
	}
	return multipliers
}

// Multiplier returns the multiplier of a row.
func (s *Solution) Multiplier(r Row) float64 { return s.u[s.p.vars+int(r)] }
