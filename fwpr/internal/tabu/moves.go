package tabu

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// This file estimates the moves. Taking the option j with the change t adds Tⱼⱼt² + 2gⱼt to the objective. Giving up
// another first has a cost of its own, and changes Tⱼⱼ and gⱼ through the entry j of its line.

// move gives up the option of a line, and takes that of a column with the change t. Either may be None.
type move struct {
	out, in int
	t       float64
	// cost is the estimate of what it adds to the objective.
	cost float64
}

// price sets each option's cost at t = 0: its fixed cost, and that of its jumps to first order. Those that are taken
// cannot enter.
func (s *Search) price() {
	s.costs = append(s.costs[:0], s.fixed...)
	for k := range s.head() {
		lambda, _ := s.variable(k)
		dense.Axpy(s.costs, 2*lambda, s.jumps.Row(k))
	}
	copy(s.entering.Constant, s.costs)
	for _, l := range s.lines {
		s.entering.Constant[l.column] = math.Inf(1)
	}
	s.work += s.head() * len(s.costs) / entriesPerWork
}

// leaving returns what giving up the option of a line costs, and how that tilts and bends the others' parabolas.
func (s *Search) leaving(at int) (cost, tilt, bend float64) {
	t, g := s.variable(at)
	j := s.lines[at].column
	pivot, fixed := s.diagonal[j], s.costs[j]
	if s.lines[at].swept {
		return -t*t/pivot - fixed, t / pivot, -1 / pivot
	}
	return t*(pivot*t-2*g) - fixed, -t, 0
}

// bestMove returns the move of least estimate that is not tabu, and leaves the counts no worse.
func (s *Search) bestMove(mayAdd bool) move {
	s.price()
	best, missed := move{None, None, 0, math.Inf(1)}, s.missed(None, None)
	// enter tries each option after a first part of a move, which gives up the option of a column and a kind.
	enter := func(first move, column, outKind int, row []float64, tilt, bend float64) {
		for k, kind := range s.kinds {
			s.work += 2 * len(s.counts)
			if s.missed(outKind, k) > missed {
				continue
			}
			s.work += 20 + 3*(kind.end-kind.first)/entriesPerWork
			next := func(from int) int {
				return s.entering.FirstBelow(best.cost-first.cost, row[:kind.end], tilt, bend, from)
			}
			for j := next(kind.first); j < kind.end; j = next(j + 1) {
				cost, t := s.entering.Least(j, row[j], tilt, bend)
				holder := s.holder[s.options[j].owner]
				s.work += 30
				if t != 0 && (holder == 0 || holder == column) && s.until[j] <= s.moves {
					best = move{first.out, j, t, first.cost + cost}
				}
			}
		}
	}
	for at := s.head(); at < len(s.lines); at++ {
		row, j := s.row(at), s.lines[at].column
		if s.until[j] > s.moves || s.data.IsSlack(s.options[j].asset) {
			continue
		}
		cost, tilt, bend := s.leaving(at)
		drop := move{at, None, 0, cost}
		if cost < best.cost && s.missed(s.options[j].kind, None) <= missed {
			best = drop
		}
		enter(drop, j, s.options[j].kind, row, tilt, bend)
	}
	if mayAdd {
		enter(move{out: None}, 0, None, s.follows, 0, 0)
	}
	return best
}
