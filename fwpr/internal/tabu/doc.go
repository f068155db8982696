// Package tabu finds good supports by tabu search: it makes the best add, drop or swap even if that is
// worse, and forbids the reverse for a few moves.
//
// Each asset has a rest: it is out, or unchanged where there are current holdings. An option takes it from
// there to another of its ranges, and a support is a set of options (options.go). A tableau keeps the best
// weights for the present support, under their bounds and the rows (tableau.go). From its entries every move is
// estimated in constant time, as if the same bounds and rows stayed active, and the new weight were in its range
// (moves.go). With K options taken of n, pricing all moves and making one takes O(nK).
//
// Counts are never made worse. Rows are steep penalties, so a walk can start from an infeasible support, or pass
// through one. Nothing here is exact: the caller weighs a support again before it counts.
package tabu
