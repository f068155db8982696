package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file closes a node with few holdings left to choose by going through all its
// supports, at a few nanoseconds each. Two lower bounds prune them. One is the
// node's Lagrangian, which adds a cost for each asset held. The other is the least
// variance under the budget and one aggregate row alone, as in bordered.go: with
// G = Q + 11ᵀ on the support, α = 1ᵀG⁻¹1, β = 1ᵀG⁻¹a and γ = aᵀG⁻¹a, it is
//
//	1/α − 1  if β ≥ 0,   1/(α − β²/γ) − 1  otherwise,
//
// times the square of the budget.
//
// A Cholesky factor of G grows by one row at each level of the search. The few
// supports that pass both tests are solved exactly.

const (
	// enumerationMargin is the relative error allowed for in that bound, which is far
	// above what the ridge lets rounding do.
	enumerationMargin = 1e-6
	// supportWork is the work of testing one support, and pushWork that for each level in
	// extending one.
	supportWork, pushWork = 3, 8
	// enumeratedStages is the work, in stages of the first-order method, up to which a
	// node is enumerated.
	enumeratedStages = 10
)

// worthEnumerating reports whether enumeration is likely the quickest way to close a
// node with the given number of assets left. A first stage often fixes most of them.
// The second bound knows nothing of costs or of ranges, and a certificate has no rule for it.
func (p *subproblem) worthEnumerating(n *node, live int) bool {
	if !n.plan.enumerable || p.recorder != nil || p.hasCosts() || n.Per > 1 || !p.fitsDense(live) {
		return false
	}
	stages := enumeratedStages
	if n.plan.needs == nonnegativeTerm && n.iterate == nil {
		stages = 1
	}
	return enumerationWork(n) <= float64(stages)*float64(stageWork(live))
}

// enumerationWork returns the most work that enumerating a node's supports takes.
func enumerationWork(n *node) float64 {
	undecided, room := float64(len(n.with(undecided))), n.holdings().Max-float64(len(n.with(problem.Mask.Held)))
	var work float64
	for k, supports := 0.0, 1.0; k < room && k < undecided; k++ {
		work += supports * pushWork * (2 + n.holdings().Max)
		supports *= (undecided - k) / (k + 1)
		work += supports * supportWork
	}
	return work
}

// enumeration is the state of that search. Its assets are the held ones, and then
// the open ones by ascending cost.
type enumeration struct {
	*subtree
	node *node
	// least and most are the node's numbers of holdings.
	least, most int
	assets      []int
	cost        []float64
	g           dense.Mat
	lift        float64 // what the ridge can add to a variance
	// factor has a row for each asset of support. levels[k] belongs to the first k.
	factor  dense.Mat
	levels  []level
	support []int
	// limit is the work of exact solves at which the bounds have proved too weak.
	limit int
}

// level holds α, β and γ of a support, and what it leaves of each later asset's
// entries of G, 1 and a.
type level struct {
	alpha, beta, gamma float64
	schur, one, a      []float64
}

// enumerate searches all supports of a node that has just been solved. It reports
// false if it gave up, or if ctx is done; the node is then still open.
func (t *subtree) enumerate(ctx context.Context, n *node) bool {
	r := &t.relaxer
	if t.prunes(r.relax(ctx, n, t.cutoff, 0).value) {
		return true
	}
	fixed, open, cost := n.with(problem.Mask.Held), n.with(undecided), r.lagrangian.cost
	slices.SortStableFunc(open, func(i, j int) int { return cmp.Compare(cost[i], cost[j]) })
	order := slices.Concat(fixed, open)
	e := &enumeration{
		subtree: t, node: n, least: int(n.holdings().Min), most: int(n.holdings().Max),
		assets: problem.Pick(n.assets, order), cost: problem.Pick(cost, order),
		lift: t.firstLift(), limit: t.solver.work + int(enumerationWork(n)) + diveWork,
	}
	size, depth := len(order), min(e.most, len(order))
	e.g, e.factor = t.Q.On(e.assets), dense.New(depth, size)
	floats.Scale(1/t.unit, e.g.Data)
	floats.AddConst(1, e.g.Data)
	e.g.AddDiagonal(e.lift)
	e.levels = make([]level, depth+1)
	for k := range e.levels {
		e.levels[k] = level{schur: make([]float64, size), one: make([]float64, size), a: make([]float64, size)}
	}
	e.levels[0].a = problem.Pick(t.aggregateRow(r.dual, n.assets, r.x), e.assets)
	for i := range order {
		e.levels[0].schur[i], e.levels[0].one[i] = e.g.At(i, i), 1
	}
	for i := range fixed {
		e.push(i)
	}
	if len(fixed) > 0 && len(fixed) >= e.least {
		t.solveLeaf(ctx, e.assets[:len(fixed):len(fixed)], n.bound, nil)
	}
	return e.extend(ctx, len(fixed), r.lagrangian.base)
}

// push adds the asset at a position to the support, and fills the next level for
// the positions after it.
func (e *enumeration) push(at int) {
	depth := len(e.support)
	from, to := &e.levels[depth], &e.levels[depth+1]
	row := e.factor.Row(depth)[at+1:]
	copy(row, e.g.Row(at)[at+1:])
	for k := range depth {
		dense.Axpy(row, -e.factor.At(k, at), e.factor.Row(k)[at+1:])
	}
	scale := 1 / math.Sqrt(from.schur[at])
	one, a := scale*from.one[at], scale*from.a[at]
	to.alpha, to.beta, to.gamma = from.alpha+one*one, from.beta+one*a, from.gamma+a*a
	schurs, ones, as := from.schur[at+1:][:len(row)], from.one[at+1:][:len(row)], from.a[at+1:][:len(row)]
	toSchurs, toOnes, toAs := to.schur[at+1:][:len(row)], to.one[at+1:][:len(row)], to.a[at+1:][:len(row)]
	for j, v := range row {
		v *= scale
		row[j], toSchurs[j], toOnes[j], toAs[j] = v, schurs[j]-v*v, ones[j]-v*one, as[j]-v*a
	}
	e.support = append(e.support, at)
	e.extraWork += pushWork*(2+depth) + supportWork*len(row)
}

// extend searches the supports that add assets from the position first on to the
// present one, whose Lagrangian is given. It prunes at the incumbent's value and not
// at the cutoff, so that what it prunes cannot lower the search's bound.
func (e *enumeration) extend(ctx context.Context, first int, lagrangian float64) bool {
	depth := len(e.support)
	if depth >= len(e.levels)-1 {
		return true
	}
	end := e.candidates(first, lagrangian)
	if depth+1 >= e.least {
		for at := e.nextPromising(first, end); at < end; at = e.nextPromising(at+1, end) {
			if !(lagrangian+e.cost[at] >= e.best.value) { // a NaN prunes nothing
				e.solveLeaf(ctx, problem.Pick(e.assets, append(e.support, at)), e.node.bound, nil)
			}
			if e.solver.work > e.limit || ctx.Err() != nil {
				return false
			}
		}
	}
	for at := first; at < min(end, len(e.assets)-1) && depth+1 < e.most; at++ {
		e.push(at)
		done := e.extend(ctx, at+1, lagrangian+e.cost[at])
		e.support = e.support[:depth]
		if !done || depth+2 < e.most && ctx.Err() != nil {
			return false
		}
	}
	return true
}

// candidates returns the position from which the Lagrangian prunes every support
// that goes on there. The costs ascend, so that is a binary search.
func (e *enumeration) candidates(first int, lagrangian float64) int {
	room, needed := e.most-len(e.support), max(1, e.least-len(e.support))
	return first + sort.Search(len(e.cost)-needed+1-first, func(skipped int) bool {
		bound, rest := lagrangian, e.cost[first+skipped:]
		for k, cost := range rest[:min(len(rest), room)] {
			if k < needed || cost < 0 {
				bound += cost
			}
		}
		return bound >= e.best.value
	})
}

// nextPromising returns the first position in a range whose asset may complete a
// support that beats the incumbent, or end if there is none.
func (e *enumeration) nextPromising(first, end int) int {
	l := &e.levels[len(e.support)]
	// A support is pruned if α − β²/γ is at most this. Both tests are multiplied out
	// by the Schur complement, and fail on a NaN.
	most := 1 / ((1 + e.best.value/(e.Budget*e.Budget) + e.lift) * (1 + enumerationMargin))
	schurs := l.schur[:end]
	ones, as := l.one[:len(schurs)], l.a[:len(schurs)]
	for at := first; at < len(schurs); at++ {
		schur, one, a := schurs[at], ones[at], as[at]
		excess := (l.alpha-most)*schur + one*one
		beta := l.beta*schur + one*a
		beta = (beta - math.Abs(beta)) / 2
		if !(excess*(l.gamma*schur+a*a+softRow*schur) <= beta*beta && schur > 0) {
			return at
		}
	}
	return end
}
