package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// portfolio is a set of holdings with its best weights.
type portfolio struct {
	assets  []int
	weights []float64
	prices  prices
	// violation is how far the holdings are from allowing any weights. If it is
	// positive there are none, and value and bound are infinite.
	violation float64
	// value is the objective, and bound a proved lower bound for these holdings.
	value, bound float64
}

func noPortfolio() portfolio {
	return portfolio{violation: math.Inf(1), value: math.Inf(1), bound: math.Inf(1)}
}

func (a portfolio) better(b portfolio) bool {
	return a.violation < b.violation || a.value < b.value-1e-12*math.Abs(a.value)
}

// incumbent is the best feasible portfolio seen.
type incumbent struct{ best portfolio }

func (i *incumbent) offer(p portfolio) {
	if p.violation == 0 && p.better(i.best) {
		i.best = p
	}
}

// feasibility is how far from a constraint still counts as meeting it.
const feasibility = 1e-11

// weigher finds the best weights for given holdings.
type weigher struct {
	*problem
	solver relaxer
	order  []int
}

// fill returns the weights of highest return, and the violation that is left.
func (w *weigher) fill(assets []int) (weights []float64, violation float64) {
	weights, w.order = pick(w.Lower, assets), w.order[:0]
	budget, surplus := 1.0, 0.0
	for k, i := range assets {
		budget -= weights[k]
		surplus += weights[k] * w.surplus[i]
		w.order = append(w.order, k)
	}
	slices.SortFunc(w.order, func(a, b int) int { return cmp.Compare(w.surplus[assets[b]], w.surplus[assets[a]]) })
	for _, k := range w.order {
		add := max(0, min(budget, w.Upper[assets[k]]-weights[k]))
		weights[k], budget, surplus = weights[k]+add, budget-add, surplus+add*w.surplus[assets[k]]
	}
	w.solver.work += 30 * len(assets)
	if violation = math.Abs(budget) + max(0, -surplus) + float64(max(0, len(assets)-w.MaxCount)); violation <= feasibility {
		violation = 0
	}
	return weights, violation
}

// weigh returns the best portfolio that holds exactly the given assets. It
// starts from the weights of near, where it has them.
func (w *weigher) weigh(ctx context.Context, assets []int, near portfolio) portfolio {
	p := noPortfolio()
	p.assets = assets
	feasible, violation := w.fill(assets)
	if p.violation = violation; violation > 0 {
		return p
	}
	s := &w.solver
	s.load(w.plainFrame(assets), slices.Repeat([]choice{held}, len(assets)))
	s.counts, s.prices = counts{0, len(assets)}, near.prices
	for k, i := range near.assets[:len(near.weights)] {
		if at := slices.Index(assets, i); at >= 0 {
			s.x[at] = near.weights[k]
		}
	}
	s.work += 200 + len(assets)*len(assets)
	// Each pass centres the multipliers anew, until the rows hold exactly.
	p.weights, p.bound = feasible, math.Inf(-1)
	for pass := range 6 {
		s.minimise(ctx, false)
		p.bound = max(p.bound, s.lagrangian())
		var total float64
		for k := range s.x {
			s.x[k] = min(s.upper[k], max(s.lower[k], s.x[k]))
			total += s.x[k]
		}
		if math.Abs(total-1)+max(0, -dense.Dot(s.x, s.frame.surplus)) <= 1e-13+2*feasibility*float64(pass/4) {
			p.weights, p.prices = slices.Clone(s.x), s.prices
			break
		}
	}
	p.value = 0
	for k, i := range assets {
		row := w.Q.Row(i)
		for l, j := range assets {
			p.value += p.weights[k] * p.weights[l] * row[j] / w.unit
		}
	}
	return p
}
