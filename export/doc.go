// Package export writes the problem and its relaxations for other solvers.
//
// [LP] writes the mixed-integer model in CPLEX LP format: plain, or
// perspective-reformulated with a decomposition. It is tested with SCIP; Gurobi and
// CPLEX take the format too. The model holds the whole problem, with its trades and its goal.
//
// [Trace], [Direction] and [Best] write the
// semidefinite problems in SDPA's sparse format, which CSDP, SDPA and MOSEK read.
// They are written from the formulas, with no code of the solver's, so another
// solver's answer is an independent check. Each file's first line says how its
// optimum relates to ours. They are relative to any benchmark weights, and a further comment
// says what they leave out of the problem. [Best] and the budget plane need a fully invested one.
package export
