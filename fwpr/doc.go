// Package fwpr bounds and solves mean-variance problems in which each weight is
// zero or lies between a minimum and a maximum:
//
//	min xᵀQx  s.t.  Σx = 1,  μᵀx ≥ ρ,  l·y ≤ x ≤ u·y,  y binary,  optionally Σy ≤ K
//
// A [Problem] may also have linear limits on x, ranges for numbers of holdings, benchmark
// weights, current holdings with conditions on [Trading], and another [Goal]. Its Q may be a factor
// model, [Factors], which takes hundreds of thousands of assets.
//
// The method is that of F. Milizia, "Approccio Frank-Wolfe per la risoluzione di
// un problema con variabili semicontinue", Università di Pisa, 2017, to which "§"
// and "(n)" refer.
//
// # The bound
//
// Relaxing y to [0, 1] gives a weak bound, because y does not enter the objective.
// But a term d·x² equals d·x²/y wherever y is 0 or 1, and is larger in between:
// that is its perspective. A 2×2 block has a perspective too, over the scenarios in
// which one asset, the other or both are held. So each [Decomposition]
//
//	Q = R + D + Σ X^hk
//
// into positive semidefinite parts gives a lower bound φ(D, X). φ is concave, and
// the Frank-Wolfe method climbs it.
//
// # The steps
//
// Each step is a method of [Problem], and returns a plain value:
//
//	dec, err  := p.Decompose(ctx, fwpr.DecomposeOptions{})      // the first diagonal
//	rel, err  := p.Relax(ctx, dec)                              // φ, x and y
//	set, err  := p.IndexSet(rel, fwpr.IndexOptions{})           // which pairs get blocks
//	g, err    := p.Supergradient(rel, set)
//	dir, err  := p.Direction(ctx, dec, g, fwpr.DirectionOptions{})
//	step, err := p.LineSearch(ctx, rel, dir, fwpr.SearchOptions{})
//
// [Problem.Iterate] and [Problem.FrankWolfe] are those steps in a loop. Zero
// options are the report's settings. No step changes its arguments, and each checks
// them, so any value can be edited or built by hand and passed on. Every value
// survives encoding/gob and JSON, and carries a [Stamp] of its problem.
//
// # Beyond the report
//
// The report's method can stall at a kink of φ, and a run's [Trace.Ceiling] shows how
// much may be left. A [Variant] replaces steps of the loop, and package variant has
// ready-made ones that converge.
//
// [Problem.Best] finds the best decomposition directly, as one semidefinite
// problem. The option Plane asks R to be positive semidefinite only where Σx = 1,
// which gives strong bounds even if Q has a null vector. With more assets than
// observations it has many, and the option Nonnegative then adds a term N ≥ 0 to
// the decomposition. [Problem.BestByCount] gives each range of the number of
// holdings a decomposition of its own. [Problem.Round] turns a
// relaxation into a portfolio, [Problem.Solve] proves one optimal, and
// [Problem.Frontier] does so over a range of ρ. On request a proof comes as a
// certificate, which package certificate checks against [Problem.Statement].
//
// # Validity and cancelling
//
// A bound is computed from the solver's multipliers, with their errors and any
// rounding in the decomposition charged against it. It holds however the solve
// ended. When a context is done, a single step returns its error, while the runs
// (Iterate, FrankWolfe, Best, BestByCount, Round, Solve and Frontier) return the
// best that they have. [WithProgress] follows any of them.
package fwpr
