package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// move replaces the holding at position out by the asset in; −1 is neither.
type move struct {
	out, in  int
	estimate float64
}

func (m move) apply(assets []int) []int {
	assets = slices.Clone(assets)
	if m.out >= 0 {
		assets = slices.Delete(assets, m.out, m.out+1)
	}
	if m.in >= 0 {
		assets = append(assets, m.in)
	}
	return assets
}

const (
	// localWork caps one local search at about a second.
	localWork = 5e8
	// triedMoves is how many moves fail before a portfolio counts as a local
	// optimum.
	triedMoves = 400
)

// improve takes improving swaps, and adds and drops if resize is set, until
// there is none. It tries the moves in the order of a quick estimate.
func (w *weigher) improve(ctx context.Context, p portfolio, resize bool) portfolio {
	limit := w.solver.work + localWork
	for improved := true; improved && ctx.Err() == nil; {
		improved = false
		moves := w.moves(ctx, p, resize)
		for _, m := range moves[:min(len(moves), triedMoves)] {
			if ctx.Err() != nil || w.solver.work > limit {
				return p
			}
			if next := w.weigh(ctx, m.apply(p.assets), p); next.better(p) {
				p, improved = next, true
				break
			}
		}
	}
	return p
}

// moves lists the moves from p, the most promising first. From a feasible p the
// estimate is the change in the Lagrangian with the other weights left alone;
// otherwise it is the violation.
func (w *weigher) moves(ctx context.Context, p portfolio, resize bool) []move {
	n := w.N()
	slope, isHeld := make([]float64, n), make([]bool, n)
	for i := range slope {
		slope[i] = -p.prices.budget - p.prices.surplus*w.surplus[i]
	}
	for k, i := range p.assets {
		isHeld[i] = true
		if p.violation == 0 {
			dense.Axpy(slope, 2*p.weights[k]/w.unit, w.Q.Row(i))
		}
	}
	var moves []move
	for out := -1; out < len(p.assets); out++ {
		if ctx.Err() != nil {
			return nil
		}
		var leaving, weight float64
		var row []float64
		if out >= 0 && p.violation == 0 {
			i := p.assets[out]
			weight, row = p.weights[out], w.Q.Row(i)
			leaving = weight * (weight*row[i]/w.unit - slope[i])
		}
		for in := -1; in < n; in++ {
			if in >= 0 && isHeld[in] || in < 0 && out < 0 || (in < 0 || out < 0) && !resize {
				continue
			}
			m := move{out, in, leaving}
			if p.violation > 0 {
				if len(moves) > 2e6/(1+len(p.assets)) {
					break
				}
				_, m.estimate = w.fill(m.apply(p.assets))
			} else if in >= 0 {
				s, q := slope[in], w.Q.At(in, in)/w.unit
				if row != nil {
					s -= 2 * weight * row[in] / w.unit
				}
				x := min(w.Upper[in], max(w.Lower[in], -s/max(2*q, 1e-300)))
				m.estimate += x * (s + q*x)
			}
			moves = append(moves, m)
		}
	}
	w.solver.work += 100 * len(moves)
	slices.SortFunc(moves, func(a, b move) int { return cmp.Compare(a.estimate, b.estimate) })
	return moves
}
