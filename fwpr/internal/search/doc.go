// Package search finds portfolios and proves them optimal: a local search on the
// set of holdings, and branch and bound on the perspective bound of a diagonal
// on the budget plane.
//
// Every bound is a Lagrangian value computed from whatever point and multipliers
// the active-set method reached, so no proof rests on that method's accuracy.
// Work is counted and not timed, so a result does not depend on the machine's
// load or its number of cores.
package search
