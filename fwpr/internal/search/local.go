package search

import (
	"cmp"
	"context"
	"slices"
)

// change replaces the holding at position out by the range in; −1 is neither.
type change struct{ out, in int }

// noChange does nothing.
var noChange = change{-1, -1}

// move is a change, or two of different assets.
type move struct {
	changes  [2]change
	estimate float64
}

func (m move) apply(ranges []int) []int {
	moved := make([]int, 0, len(ranges)+len(m.changes))
	for at, r := range ranges {
		if at != m.changes[0].out && at != m.changes[1].out {
			moved = append(moved, r)
		}
	}
	for _, c := range m.changes {
		if c.in >= 0 {
			moved = append(moved, c.in)
		}
	}
	return moved
}

const (
	// localWork caps one local search at about a second.
	localWork = 5e8
	// triedMoves is how many moves fail before a portfolio counts as a local
	// optimum.
	triedMoves = 200
)

// localSearch improves supports by adding, dropping and swapping single assets.
type localSearch struct {
	supportSolver
	neighbours neighbourhood
}

func (p *subproblem) newLocalSearch() *localSearch {
	unrecorded := *p
	unrecorded.recorder = nil
	return &localSearch{supportSolver{subproblem: &unrecorded}, neighbourhood{subproblem: &unrecorded}}
}

// improve takes improving swaps, and adds and drops if resize is set, until there
// is none. It solves the moves exactly, the most promising first. From an
// infeasible support it first lowers the violation.
func (l *localSearch) improve(ctx context.Context, p portfolio, resize bool) portfolio {
	if factors := hasFactors(l.Problem); factors && len(p.assets) <= manyHoldings {
		return l.improveAmongBest(ctx, p, resize)
	} else if factors && p.violation == 0 {
		return p
	}
	limit := l.solver.work + localWork
	for improved := true; improved && ctx.Err() == nil; {
		improved = false
		for _, m := range l.moves(ctx, p, resize, p.value) {
			if ctx.Err() != nil || l.solver.work > limit {
				return p
			}
			if next := l.solveSupport(ctx, m.apply(p.ranges), p); next.better(p) {
				p, improved = next, next.violation > 0 || !hasFactors(l.Problem)
				break
			}
		}
	}
	return p
}

// moves lists the best moves from p whose estimate is below the ceiling, the least
// first. From a feasible p with one range an asset, the estimate is a lower bound on the move's value.
func (l *localSearch) moves(ctx context.Context, p portfolio, resize bool, ceiling float64) []move {
	if l.Choices.Per > 1 || p.violation > 0 && !l.simple() {
		return l.rangeMoves(p)
	}
	each, counts := l.neighbours.each, l.newCounter(p)
	if p.violation > 0 {
		each = l.violationChanges(p)
	} else if !l.neighbours.price(ctx, p, l.firstLift()) {
		return nil
	}
	size, barred := len(p.assets), l.barred(p.assets)
	mayAdd, mayDrop := resize && size < l.MaxCount, resize && size > max(1, l.MinCount)
	fixed := l.own.Fixed
	var moves []move
	offered, kept := 0, ceiling
	for out := -1; out < size && ctx.Err() == nil; out++ {
		if out < 0 && !mayAdd || out >= 0 && l.IsSlack(p.assets[out]) {
			continue
		}
		each(out, func(in int, estimate float64) {
			if fixed != nil && p.violation == 0 {
				estimate += l.fixedCost(p.ranges, change{out, in})
			}
			if estimate < ceiling && (in >= 0 && !barred[in] || in < 0 && out >= 0 && mayDrop) {
				m := move{[2]change{{out, in}, noChange}, estimate}
				offered++
				if estimate < kept && (l.simple() || counts.missed(m) == 0) {
					moves = append(moves, m)
					if len(moves) == 2*triedMoves {
						moves = mostPromising(moves)
						kept = moves[triedMoves-1].estimate
					}
				}
			}
		})
	}
	l.solver.work += l.N()*size*(12+size/8) + 100*offered
	return mostPromising(moves)
}

// fixedCost returns that of a support after a change.
func (p *subproblem) fixedCost(ranges []int, c change) (cost float64) {
	for at, r := range ranges {
		if at != c.out {
			cost += p.own.Fixed[r]
		}
	}
	if c.in >= 0 {
		cost += p.own.Fixed[c.in]
	}
	return cost / p.unit
}

// mostPromising sorts some moves, and keeps as many as are tried.
func mostPromising(moves []move) []move {
	slices.SortFunc(moves, func(a, b move) int { return cmp.Compare(a.estimate, b.estimate) })
	return moves[:min(len(moves), triedMoves)]
}

// barred marks the assets that cannot join a support.
func (p *subproblem) barred(assets []int) []bool {
	barred := make([]bool, p.N())
	for i, u := range p.Upper {
		barred[i] = u == 0
	}
	for _, i := range assets {
		barred[i] = true
	}
	for _, legs := range p.legs {
		if slices.Contains(assets, legs[0]) || slices.Contains(assets, legs[1]) {
			barred[legs[0]], barred[legs[1]] = true, true
		}
	}
	return barred
}

// violationChanges estimates the moves from an infeasible support, by the change
// in the combination of the constraints that proves it infeasible.
func (p *subproblem) violationChanges(from portfolio) func(out int, visit func(in int, estimate float64)) {
	cost := p.slopes(from.multipliers)
	for i, slope := range cost {
		cost[i] = leastCost(slope, 0, p.Lower[i], p.Upper[i])
	}
	return func(out int, visit func(int, float64)) {
		var leaving float64
		if out >= 0 {
			leaving = cost[from.assets[out]]
		}
		visit(-1, -leaving)
		for in, c := range cost {
			visit(in, c-leaving)
		}
	}
}
