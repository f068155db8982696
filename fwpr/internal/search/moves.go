package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file lists the moves of local search where assets have several ranges, or the support is infeasible. It
// estimates each change of one asset's range from the Lagrangian at the portfolio, and joins the best changes in pairs,
// since a count at its side admits a new holding or trade only in exchange for another.

const (
	// changesPerKind is how many changes with the same effect on the counts are joined in pairs, and
	// pairedChanges the most in all.
	changesPerKind, pairedChanges = 12, 100
	// countWeight ranks a move that mends a count before all that do not.
	countWeight = 1e9
)

// counter tells what moves do to the whole tallies of a portfolio.
type counter struct {
	*problem.Choices
	counts []float64
}

func (p *subproblem) newCounter(from portfolio) counter {
	c := counter{p.Choices, make([]float64, len(p.Choices.Tallies))}
	for k := range c.counts {
		c.counts[k] = count(&c.Tallies[k], from.ranges)
	}
	return c
}

// effect returns what a change adds to a whole tally.
func (c counter) effect(k int, on change) float64 {
	return c.Tallies[k].At(on.in, 0) - c.Tallies[k].At(on.out, 0)
}

// missed returns by how much the counts miss their sides after a move.
func (c counter) missed(m move) (missed float64) {
	for k, value := range c.counts {
		if c.Tallies[k].Slope == nil {
			missed += math.Abs(c.Sides[k].Excess(value + c.effect(k, m.changes[0]) + c.effect(k, m.changes[1])))
		}
	}
	return missed
}

// kind returns a hash of a change's effects on the counts.
func (c counter) kind(of change) (hash int) {
	for k := range c.counts {
		if c.Tallies[k].Slope == nil {
			hash = 5*hash + int(c.effect(k, of))
		}
	}
	return hash
}

// rangeChange is a change of one asset, with an estimate of what it adds to the value.
type rangeChange struct {
	change
	asset    int
	estimate float64
}

// rangeMoves lists moves that leave the counts no worse, the most promising first.
func (l *localSearch) rangeMoves(from portfolio) (moves []move) {
	counts, seen := l.newCounter(from), map[int]int{}
	missed := counts.missed(move{changes: [2]change{noChange, noChange}})
	add := func(a, b rangeChange) {
		m := move{[2]change{a.change, b.change}, a.estimate + b.estimate}
		if after := counts.missed(m); after <= missed {
			m.estimate += countWeight * (after - missed)
			moves = append(moves, m)
		}
	}
	var paired []rangeChange
	for _, c := range l.rangeChanges(from) {
		add(c, rangeChange{change: noChange})
		if kind := counts.kind(c.change); seen[kind] < changesPerKind && len(paired) < pairedChanges {
			for _, other := range paired {
				if other.asset != c.asset {
					add(other, c)
				}
			}
			seen[kind], paired = seen[kind]+1, append(paired, c)
		}
	}
	l.solver.work += 20*l.N()*(len(from.assets)+10) + 100*len(moves)
	return mostPromising(moves)
}

// rangeChanges lists every change of one asset's range, the best first. Its estimate moves that weight
// against the whole portfolio. From an infeasible portfolio only the constraints count.
func (p *subproblem) rangeChanges(from portfolio) (changes []rangeChange) {
	c, n := p.Choices, p.N()
	slopes, covariances := make([]float64, n), make([]float64, n)
	for k, lambda := range from.multipliers.rows {
		dense.Axpy(slopes, -lambda, p.Rows[k].Coef)
	}
	var weight float64 // of the objective
	if from.violation == 0 {
		weight = 1 / p.unit
		p.Q.AddProduct(covariances, from.assets, from.weights)
	}
	priced := c.Cost.Times(weight, len(c.Lower))
	for k, price := range from.prices {
		priced.Add(price, &c.Tallies[k].Affine)
	}
	ranges, weights := slices.Repeat([]int{problem.NoRange}, n), make([]float64, n)
	for at, i := range from.assets {
		ranges[i] = from.ranges[at]
		if from.violation == 0 {
			weights[i] = from.weights[at]
		}
	}
	for i, now := range ranges {
		slope := slopes[i] - from.multipliers.budget + 2*weight*covariances[i]
		bend := weight * max(0, p.Q.Diagonal(i)-2*covariances[i]/p.Budget+from.variance/(p.Budget*p.Budget))
		// This is the least of slope·(t − x) + bend·(t − x)² and the prices, less its value at t = 0, for the weight x.
		cost := func(r int) float64 {
			if r == problem.NoRange {
				return 0
			}
			arc := model.Arc{Lower: c.Lower[r], Upper: c.Upper[r], Slope: priced.Slope[r], Fixed: priced.Fixed[r]}
			least, _ := arc.Least(bend, 2*bend*weights[i]-slope)
			return least
		}
		for _, r := range c.Listed(i) {
			if r != now {
				changes = append(changes, rangeChange{change{now, r}, i, cost(r) - cost(now)})
			}
		}
	}
	slices.SortStableFunc(changes, func(a, b rangeChange) int { return cmp.Compare(a.estimate, b.estimate) })
	return changes
}
