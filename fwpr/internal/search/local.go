package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// change gives up the range out, and takes the range in. Either may be problem.NoRange.
type change struct{ out, in int }

// noChange does nothing.
var noChange = change{problem.NoRange, problem.NoRange}

// move is a change, or two of different assets.
type move struct {
	changes  [2]change
	estimate float64
}

func (m move) apply(ranges []int) []int {
	a, b := m.changes[0], m.changes[1]
	gone := func(r int) bool { return r == a.out || r == b.out || r == problem.NoRange }
	return slices.DeleteFunc(append(slices.Clip(ranges), a.in, b.in), gone)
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

// improve takes improving moves until there is none. It solves them exactly, the most promising first. From an
// infeasible support it first lowers the violation.
func (l *localSearch) improve(ctx context.Context, p portfolio) portfolio {
	if factors := hasFactors(l.Problem); factors && len(p.assets) <= manyHoldings {
		return l.improveAmongBest(ctx, p)
	} else if factors && p.violation == 0 {
		return p
	}
	limit := l.solver.work + localWork
	for improved := true; improved && ctx.Err() == nil; {
		improved = false
		for _, m := range l.moves(ctx, p) {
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

// moves lists the most promising moves from p, the best first. From a feasible p with one range an asset, the
// estimate is a lower bound on the move's value, and is below p's.
func (l *localSearch) moves(ctx context.Context, p portfolio) (moves []move) {
	if l.Choices.Per > 1 || p.violation > 0 {
		return l.rangeMoves(p)
	}
	if !l.neighbours.price(ctx, p, l.firstLift()) {
		return nil
	}
	size, barred, counts := len(p.assets), l.barred(p.assets), l.newCounter(p)
	ceiling := p.value
	for at, out := range append(slices.Clip(p.ranges), problem.NoRange) {
		if ctx.Err() != nil || at == l.MaxCount || at < size && l.IsSlack(out) {
			continue
		}
		l.neighbours.each(at, func(in int, estimate float64) {
			if !(estimate < ceiling) || in == out || in >= 0 && barred[in] {
				return
			}
			l.solver.work += 100
			if m := (move{[2]change{{out, in}, noChange}, estimate}); counts.missed(m) == 0 {
				moves = append(moves, m)
			}
			if len(moves) == 2*triedMoves {
				moves = mostPromising(moves)
				ceiling = moves[triedMoves-1].estimate
			}
		})
	}
	l.solver.work += l.N() * size * (12 + size/8)
	return mostPromising(moves)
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
