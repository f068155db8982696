// Package problem is the one form in which the bounds, the search and the heuristics read a problem:
//
//	minimise    xᵀQx + the cost of the ranges
//	subject to  Σx = Budget,
//	            each weight is 0 or lies in one of its asset's ranges (choices.go),
//	            the rows, which are linear in x (row.go),
//	            the tallies, which depend on the ranges too (choices.go).
//
// A search needs weights that are nonnegative, so a weight of either sign is two variables, its legs. A slack
// then keeps their sum fixed (Problem.Owners). The bounds take the signed weights themselves (Problem.Gross).
//
// A goal other than the least variance also reads the return (objective.go). Q is behind an
// interface (quadratic.go), and may be kept as factors (factored.go).
//
// Package fwpr compiles a user's problem to this form, and checks it first; nothing here checks its
// input. The other files derive what every solver needs: the scales (scale.go), xᵀQx on the budget
// plane (form.go), and what the rows imply for single weights (caps.go, presolve.go, reach.go).
package problem
