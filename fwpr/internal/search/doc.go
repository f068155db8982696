// Package search finds portfolios and proves them optimal, by branch and bound on the
// perspective bound on the budget plane.
//
// It reads a compiled problem, as package problem defines it. A tree minimises the variance less a slope
// times the return (subproblem.go), and a goal takes one tree or several (solve.go, goals.go, ratio.go).
//
// A node is a region: the ranges that each asset may still take, and the sides of the tallies. Its
// bound comes from a reformulation, which is one decomposition of Q on the assets that
// are left. The stages, and their files, are these:
//
//   - The root gets a quick diagonal, and local search finds a portfolio (root.go,
//     starts.go, local.go, moves.go, bordered.go). Tabu search improves it (chains.go).
//   - A node's relaxation is solved by an active-set method (relax.go, activeset.go,
//     newton.go), whose point gives a Lagrangian bound and reduced-cost fixing
//     (lagrangian.go).
//   - The most promising nodes get branching on the count, strong branching and a new
//     best diagonal (strong.go, groups.go), and then a depth-first search (subtree.go).
//   - Where a diagonal leaves a wide gap, they get a nonnegative term and probing (nonnegative.go),
//     and those with few holdings left to choose are enumerated (enumerate.go).
//   - Weights of either sign are two legs (diagonal.go). With no rows, as in regression, a search over
//     subsets takes turns with the tree (subsets.go).
//   - A factor model keeps its specific variances as the diagonal until few assets are left, and a Newton method
//     solves its relaxations (proximal.go). Its heuristics work on a shortlist (shortlist.go).
//   - A leaf is a quadratic program (support.go). If rounding has made it nonconvex,
//     spatial branching settles it (spatial.go).
//
// Every bound is a Lagrangian value computed from whatever point and multipliers a
// solver reached, so no proof rests on a solver's accuracy. On request each is recorded, for a
// certificate (proof.go, recorder.go). The search's bound is the
// least over all parts, closed or open (tree.go). Work is counted and not timed, so a
// result does not depend on the machine's load or its number of cores.
package search
