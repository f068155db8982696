package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file searches the subsets of K weights, as best-subset regression does (Furnival and Wilson, 1974). It is
// for weights of either sign and no rows, where a nearly singular Q leaves the perspective bound too weak.
//
// Without the ranges, the least of xᵀQx − 2bᵀx on a subset has a closed form, and no smaller subset does better. A
// node holds some weights, and keeps the Schur complement on its candidates. It orders them from the least
// useful, and its child i holds the candidate i and may add earlier ones. The value with all of those is the
// child's bound, and one pivoted Cholesky factorisation gives both the order and every such bound.
//
// The search takes turns with the tree, and closes all of it if it ends first.

const (
	// firstSubsetWork is what the search gets before any semidefinite problem, and subsetShare what it then
	// gets for each unit of the tree's work.
	firstSubsetWork, subsetShare = 1e8, 4
	// mostSubsets is the number of subsets beyond which it is hopeless. A node with at most taskSubsets is one
	// thread's task.
	mostSubsets, taskSubsets = 1e13, 1e7
	// leastPivot is the share of its diagonal entry below which a pivot has too few digits.
	leastPivot = 1e-9
)

// subsets is the state of the search.
type subsets struct {
	// The objective is xᵀqx − 2bᵀx + constant, on the long legs.
	q        dense.Mat
	b        []float64
	constant float64
	size     int // K
	taskSize float64
	open     []subsetNode
	work     int
}

// subsetNode is the subsets that have the held weights, and any of the candidates.
type subsetNode struct{ held, candidates []int }

// newSubsets returns nil unless the search suits the problem.
func (p *subproblem) newSubsets() *subsets {
	n, size, cost := len(p.legs), p.MaxCount-1, p.Choices.Cost.Times(1/p.unit, p.N())
	plain := p.simple() && len(p.Rows) == 0 && p.slope == 0 && p.own.Fixed == nil && p.recorder == nil
	if !plain || !p.fitsDense(n) || p.N() != 2*n+1 || size < 2 || size >= n || subsetCount(n, size) > mostSubsets {
		return nil
	}
	long := problem.Indices(n)
	s := &subsets{q: p.Q.On(long), b: cost.Slope[:n], constant: cost.Constant, size: size, taskSize: taskSubsets}
	floats.Scale(1/p.unit, s.q.Data)
	floats.Scale(-0.5, s.b)
	s.open = []subsetNode{{candidates: long}}
	return s
}

func subsetCount(n, k int) float64 { return combin.GeneralizedBinomial(float64(n), float64(k)) }

// searchSubsets goes on until it has had the given work in all. It reports whether that has closed the tree.
func (t *tree) searchSubsets(ctx context.Context, work int) bool {
	s := t.subsets
	for s != nil && len(s.open) > 0 && s.work < work && ctx.Err() == nil {
		rest := max(0, len(s.open)-subtreesPerRound)
		tasks := make([]subsetTask, len(s.open)-rest)
		dense.Parallel(len(tasks), func(k int) {
			tasks[k] = subsetTask{subtree: t.newSubtree(), subsets: s}
			tasks[k].run(ctx, s.open[rest+k])
		})
		s.open = s.open[:rest]
		for _, task := range tasks {
			t.offer(task.best)
			s.open, s.work = append(s.open, task.deferred...), s.work+task.work()
			if task.failed || ctx.Err() != nil {
				t.subsets = nil
				return false
			}
		}
	}
	if s == nil || len(s.open) > 0 || t.best.violation > 0 {
		return false
	}
	t.queue, t.closed = newQueue(0), min(t.cutoff, t.best.value)
	return true
}

// subsetTask is one thread's work on a node.
type subsetTask struct {
	*subtree
	subsets  *subsets
	levels   []complement // by the number of weights held
	deferred []subsetNode
	// failed says that rounding, or a range that binds, keeps the search from proving anything.
	failed bool
}

// complement is the objective on some candidates, with the held weights minimised out.
type complement struct {
	candidates []int
	q          dense.Mat
	b          []float64
	value      float64
	// factor and sorted are storage.
	factor, sorted dense.Mat
}

func (e *subsetTask) run(ctx context.Context, node subsetNode) {
	s, all := e.subsets, slices.Concat(node.candidates, node.held)
	n := len(all)
	for range s.size {
		e.levels = append(e.levels, complement{
			q: dense.New(n, n), b: make([]float64, n), factor: dense.New(n, n), sorted: dense.New(n, n),
		})
	}
	root := &e.levels[0]
	root.candidates, root.q, root.b, root.value = all, problem.Stored(s.q).On(all), problem.Pick(s.b, all), s.constant
	for depth := range node.held {
		e.hold(depth, e.levels[depth].q, n-1-depth, n)
	}
	e.search(ctx, node.held, subsetCount(len(node.candidates), s.size-len(node.held)) > s.taskSize)
}

// threshold returns the value from which a subset cannot beat the incumbent, whatever the rounding.
func (e *subsetTask) threshold() float64 {
	return e.best.value + enumerationMargin*(math.Abs(e.best.value)+math.Abs(e.subsets.constant))
}

// hold fills the next level with the candidates before a position, given that this one is held. Of each row it
// computes the entries up to the diagonal, and at least the given number.
func (e *subsetTask) hold(depth int, q dense.Mat, at, entries int) {
	from, to, pivotRow := &e.levels[depth], &e.levels[depth+1], q.Row(at)
	pivot := pivotRow[at]
	to.candidates, to.value = from.candidates[:at], from.value-from.b[at]*from.b[at]/pivot
	for i := range at {
		row, share := to.q.Row(i)[:min(at, max(i+1, entries))], pivotRow[i]/pivot
		copy(row, q.Row(i))
		dense.Axpy(row, -share, pivotRow)
		to.b[i] = from.b[i] - share*from.b[at]
	}
	e.extraWork += at * (10 + at/4)
}

// search goes through the subsets of the level that the held weights give, or defers its children.
func (e *subsetTask) search(ctx context.Context, held []int, deferring bool) {
	depth := len(held)
	left, level := e.subsets.size-depth, &e.levels[depth]
	if left == 2 {
		e.searchPairs(ctx, held)
		return
	}
	bounds := e.order(level)
	for at := len(bounds) - 1; at >= left-1 && bounds[at] < e.threshold() && !e.failed && ctx.Err() == nil; at-- {
		more := append(slices.Clip(held), level.candidates[at])
		switch {
		case deferring:
			e.deferred = slices.Insert(e.deferred, 0, subsetNode{more, level.candidates[:at]})
			continue
		case left == 3:
			e.hold(depth, level.sorted, at, 0)
		default:
			e.hold(depth, level.sorted, at, at)
		}
		e.search(ctx, more, false)
	}
}

// order sorts a level's candidates so that each gains the least beside those before it, and returns the value
// with the candidates up to each.
func (e *subsetTask) order(l *complement) (bounds []float64) {
	n := len(l.candidates)
	b, pivots, coefficients := slices.Clone(l.b[:n]), make([]float64, n), make([]float64, n)
	for i := range pivots {
		pivots[i] = l.q.At(i, i)
	}
	order, value := problem.Indices(n), l.value
	for k := range order {
		for at := k + 1; at < n; at++ {
			if i, j := order[at], order[k]; b[i]*b[i]*pivots[j] < b[j]*b[j]*pivots[i] {
				order[at], order[k] = j, i
			}
		}
		i, row := order[k], l.factor.Row(k)[:n]
		e.failed = e.failed || !(pivots[i] > leastPivot*e.subsets.q.At(l.candidates[i], l.candidates[i]))
		copy(row, l.q.Row(i))
		for j := range k {
			coefficients[j] = -l.factor.At(j, i)
		}
		l.factor.View(0, 0, k, n).AddMulVecT(row, coefficients[:k])
		scale := 1 / math.Sqrt(pivots[i])
		gain := scale * b[i]
		for j, v := range row {
			v *= scale
			row[j], pivots[j], b[j] = v, pivots[j]-v*v, b[j]-v*gain
		}
		value -= gain * gain
		bounds = append(bounds, value)
	}
	for k, i := range order {
		to, from := l.sorted.Row(k), l.q.Row(i)
		for at, j := range order {
			to[at] = from[j]
		}
	}
	l.candidates = problem.Pick(l.candidates, order)
	copy(l.b, problem.Pick(l.b, order))
	e.extraWork += n * n * (3 + n/16)
	return bounds
}

// searchPairs tests the subsets that add two candidates. Their gain is bᵀq⁻¹b, here times q's determinant.
func (e *subsetTask) searchPairs(ctx context.Context, held []int) {
	l := &e.levels[len(held)]
	n, needed := len(l.candidates), l.value-e.threshold()
	diagonal := l.factor.Row(0)[:n]
	for i := range n {
		row, b := l.q.Row(i)[:i], l.b[i]
		own := l.q.At(i, i)
		diagonal[i] = own
		bs, diagonals, lack := l.b[:len(row)], diagonal[:len(row)], needed*own-b*b
		for j, q := range row {
			if !(lack*diagonals[j] > bs[j]*(bs[j]*own-2*b*q)+needed*q*q) {
				e.settle(ctx, slices.Concat(held, []int{l.candidates[i], l.candidates[j]}))
			}
		}
	}
	e.extraWork += n * n / 2
}

// settle offers the best portfolio on a subset. The search fails unless the ranges allow its closed form.
func (e *subsetTask) settle(ctx context.Context, subset []int) {
	s := e.subsets
	factor, x := problem.Stored(s.q).On(subset), problem.Pick(s.b, subset)
	if e.failed || !dense.Cholesky(ctx, factor) {
		e.failed = true
		return
	}
	dense.Forward(factor, x)
	value := s.constant - floats.Dot(x, x)
	if value >= e.threshold() {
		return
	}
	dense.Backward(factor, x)
	for k, weight := range x {
		if weight < 0 {
			subset[k] += len(s.b)
		}
	}
	e.offer(e.solveSupport(ctx, subset, portfolio{}))
	e.failed = value < e.cutoff
}
