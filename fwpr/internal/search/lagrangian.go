package search

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file turns any point and multipliers into a bound. The convex quadratic
// part is replaced by its tangent at the point, and the budget, the rows and the tallies move
// into the objective. What is left separates by asset. The holdings get their best price, which
// holds the cheapest assets. Weak duality makes that a bound, however inexact the point and the
// multipliers are.

// roundingMargin is taken off a bound for each unit of the multipliers and of the
// gradient, which are huge near infeasibility. It is some tens of rounding errors.
const roundingMargin = 1e-14

// lagrangian is the Lagrangian bound at one point.
type lagrangian struct {
	value float64
	// base is the value without the assets that may be out, and cost[i] what holding i adds.
	base float64
	cost []float64
	// displaced is the cost of the asset that holding one more would push out, and
	// replacement that of the one that dropping an asset would bring in.
	displaced, replacement float64
	// point is the point for a proof, once that is made.
	point *point

	openCosts []float64
}

// evaluate computes the bound at the point of s.
func (l *lagrangian) evaluate(s *activeSet) float64 {
	value := s.priced.Constant + s.dual.budget*s.budget
	for k, row := range s.rows {
		if lambda := &s.dual.rows[k]; *lambda < 0 && math.IsInf(row.Width, 1) {
			*lambda = 0
		} else if *lambda < 0 {
			value += *lambda * row.Width
		}
	}
	s.updateReduced()
	l.cost, l.openCosts, l.point = resize(l.cost, len(s.x)), l.openCosts[:0], nil
	magnitude, gainful := s.dual.norm()+math.Abs(s.priced.Constant), 0
	for _, price := range s.prices.At[problem.Holdings+1:] {
		magnitude += math.Abs(price) * float64(len(s.x))
	}
	least, most := int(s.Sides[problem.Holdings].Min), int(s.Sides[problem.Holdings].Max)
	for _, i := range s.live {
		quadratic := s.x[i] * (s.gradient[i] - s.linear[i]) / 2
		value, magnitude = value-quadratic, magnitude+math.Abs(quadratic)
		allowed := s.Allowed[i]
		cost := s.rangeCost(i, allowed.First())
		for slot := allowed.First() + 1; slot < s.Per; slot++ {
			if allowed.Has(slot) {
				cost = min(cost, s.rangeCost(i, slot))
			}
		}
		l.cost[i] = cost
		if allowed.Held() {
			value, magnitude, least, most = value+cost, magnitude+math.Abs(cost), least-1, most-1
			continue
		}
		l.openCosts = append(l.openCosts, cost)
		if cost < 0 {
			gainful, magnitude = gainful+1, magnitude-cost
		} else if math.IsNaN(cost) {
			value = cost
		}
	}
	s.work += 10 * len(s.live)
	l.base = value - roundingMargin*magnitude
	switch {
	case most < 0:
		l.value, l.displaced, l.replacement = math.Inf(1), math.Inf(-1), math.Inf(-1)
	case least > len(l.openCosts):
		l.value, l.displaced, l.replacement = math.Inf(1), math.Inf(1), math.Inf(1)
	default:
		l.value = l.base + l.holdCheapest(min(most, max(least, gainful)), least, most)
		if !(l.value < math.Inf(1)) {
			l.value, l.base = math.Inf(-1), math.Inf(-1)
		}
	}
	return l.value
}

// rangeCost returns the least that an asset adds to the Lagrangian in one of its ranges.
func (s *activeSet) rangeCost(i, slot int) float64 {
	cost, _ := s.arc(i*s.Per+slot, 0).Least(s.diagonal[i], -s.reduced[i])
	return cost
}

// holdCheapest returns the cost of the cheapest open assets, taken of them, out
// of a number from least to most.
func (l *lagrangian) holdCheapest(taken, least, most int) (cost float64) {
	l.displaced, l.replacement = partition(l.openCosts, taken)
	if taken < most {
		l.displaced = max(l.displaced, 0)
	}
	if taken > least {
		l.replacement = min(l.replacement, 0)
	}
	for _, v := range l.openCosts[:taken] {
		cost += v
	}
	return cost
}

// threshold returns a cost below which the Lagrangian holds an asset, and above which it does not. That
// is minus the best price of the holdings.
func (l *lagrangian) threshold() float64 { return min(l.replacement, max(l.displaced, 0)) }

// forced returns the bound if an asset must take one of its ranges, or be out, and the threshold that
// proves it, given the ranges that it had when the Lagrangian was computed. This is reduced-cost fixing.
func (r *relaxer) forced(i, slot int, allowed problem.Mask) (value, threshold float64) {
	l := &r.lagrangian
	cost := l.cost[i]
	value, threshold = l.value, l.threshold()
	switch {
	case allowed.Held():
	case slot == problem.OutSlot && cost < l.replacement:
		value, threshold = value+l.replacement-cost, l.replacement
	case slot != problem.OutSlot && cost > l.displaced:
		value, threshold = value+cost-l.displaced, l.displaced
	}
	if slot != problem.OutSlot && r.Per > 1 {
		value += r.rangeCost(i, slot) - cost
	}
	return value, threshold
}

// refute reports whether the last move of the multipliers is a Farkas certificate: a combination of
// the budget and the rows that no allowed weights meet, even within the tolerance. It returns that
// move, and the price of the holdings that goes with it.
func (s *activeSet) refute() (farkas multipliers, price float64, found bool) {
	farkas = s.dual.clone()
	farkas.budget -= s.centre.budget
	dense.Axpy(farkas.rows, -1, s.centre.rows)

	// Their Lagrangian is that of the objective 0.
	var l lagrangian
	zero, c := make([]float64, len(s.Lower)), *s
	none := zero[:len(s.x)]
	c.reformulation = &reformulation{linear: none, diagonal: none, Ranges: s.Ranges, budget: s.budget, rows: s.rows}
	c.priced, c.prices.At = problem.Affine{Slope: zero, Fixed: zero}, zero[:problem.Holdings+1]
	c.x, c.gradient, c.reduced, c.dual = none, none, slices.Clone(none), farkas
	found = l.evaluate(&c) > refutedViolation*farkas.norm()
	s.work = c.work
	return farkas, -l.threshold(), found && !math.IsInf(l.value, 1)
}

// refutedViolation is the violation that a Farkas certificate must prove. A portfolio may have as much.
const refutedViolation = problem.FeasibleViolation / 2

// partition moves the k least values to the front. It returns the greatest of
// them and the least of the others, or an infinity where there is none.
// It is Hoare's selection.
func partition(v []float64, k int) (last, next float64) {
	for low, high := 0, len(v)-1; low < high && low < k && k <= high; {
		pivot, i, j := v[k], low, high
		for i <= j {
			for v[i] < pivot {
				i++
			}
			for v[j] > pivot {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	last, next = math.Inf(-1), math.Inf(1)
	if k > 0 {
		last = slices.Max(v[:k])
	}
	if k < len(v) {
		next = slices.Min(v[k:])
	}
	return last, next
}
