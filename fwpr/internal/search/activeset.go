package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file has a primal active-set method (Nocedal and Wright, Numerical
// Optimization, 2006, §16.5) for a node's relaxation at given prices of the tallies. Each
// asset then has a convex cost in x alone, the envelope of its ranges, which is made of lines and
// arcs. The method minimises the reformulation's quadratic part plus these costs, subject to the
// budget and the rows. A weight is either fixed at an end of a piece of its cost, or
// free on that piece.

// multipliers are those of the budget and the rows. A row's is positive at its lower side and
// negative at its upper one.
type multipliers struct {
	budget float64
	rows   []float64
}

// set copies other. Rows that other lacks get 0.
func (m *multipliers) set(other multipliers) {
	m.budget = other.budget
	clear(m.rows[copy(m.rows, other.rows):])
}

func (m multipliers) clone() multipliers {
	m.rows = slices.Clone(m.rows)
	return m
}

// norm returns the sum of the magnitudes.
func (m multipliers) norm() float64 { return math.Abs(m.budget) + floats.Norm(m.rows, 1) }

// distance returns the norm of the difference from other.
func (m multipliers) distance(other multipliers) float64 {
	return math.Abs(m.budget-other.budget) + floats.Distance(m.rows, other.rows, 1)
}

// position is where a weight lies on its cost.
type position struct {
	// piece is the one that a free weight moves on, or at whose end a fixed one stands.
	piece, pieces int32
	// up and down are the slopes of the cost above and below a fixed weight. They are infinite where it
	// cannot move, and for a free one.
	up, down float64
}

// side is where a row's value lies in its range.
type side uint8

const (
	inactive side = iota
	lowerSide
	upperSide
)

const (
	// regularization is the δ of the proximal method of multipliers: a row may be off
	// by δ times its multiplier's distance from a centre. So any start is feasible,
	// dependent rows do no harm, and an infeasible node shows as a huge bound.
	regularization = 1e-10
	// hugeMultiplier is one that only an infeasible point produces, and that would
	// be a poor centre.
	hugeMultiplier = 1e6
	// pivotFloor is the least pivot of the Hessian, relative to its diagonal entry.
	pivotFloor = 1e-13
	// slopeFloor is the same, relative to a typical slope of the cost. A longer step would lose the rows to rounding.
	slopeFloor = 1e-10
	// A reduced cost counts if it exceeds optimalityTolerance times the budget's
	// multiplier, taken as at least leastGradient.
	optimalityTolerance, leastGradient = 1e-11, 1e-2
)

// activeSet is the method's state. It keeps its storage from node to node.
type activeSet struct {
	*reformulation
	problem.Region
	x      []float64
	dual   multipliers
	prices model.Prices
	// work counts operations, in about nanoseconds. A solve ends early once that passes a limit other than 0.
	work, limit int

	live []int // the assets that may be held
	// priced is the cost with the tallies at their prices, but for the holdings. It may share
	// the storage of the reformulation's, or else has that of ownPriced.
	priced, ownPriced problem.Affine
	pieces            []model.Piece // of the envelopes, with room for the longest each
	positions         []position
	sides             []side
	centre            multipliers

	gradient []float64 // of the quadratic part
	values   []float64 // of the rows
	// reduced is the slope of the Lagrangian in each x, without the asset's own cost.
	reduced []float64

	free   []int
	factor cholesky
	newton newtonStep

	proximal proximal
}

// load sets the reformulation and the region, which it shares with the caller,
// and starts from x = 0, the given multipliers and prices of 0.
func (s *activeSet) load(f *reformulation, region problem.Region, start multipliers) {
	n, m := len(f.assets), len(f.rows)
	s.reformulation, s.Region = f, region
	for _, v := range [...]*[]float64{&s.x, &s.gradient, &s.reduced} {
		*v = resize(*v, n)
	}
	for _, v := range [...]*[]float64{&s.dual.rows, &s.centre.rows, &s.newton.next.rows, &s.values} {
		*v = resize(*v, m)
	}
	s.pieces = resize(s.pieces, n*model.MaxPieces(f.Per))
	s.positions, s.sides = resize(s.positions, n), resize(s.sides, m)
	s.prices.At = resize(s.prices.At, len(f.Tallies))
	s.dual.set(start)
	clear(s.x)
	clear(s.prices.At)
}

// minimise pivots until no weight or row gains by leaving the active set.
func (s *activeSet) minimise(ctx context.Context) {
	s.price()
	s.placeWeights()
	if s.dual.norm() > hugeMultiplier {
		s.dual.set(multipliers{})
	}
	s.centre.set(s.dual)
	if s.factored() {
		s.minimiseFactored(ctx)
		return
	}
	s.evaluate()
	s.placeRows()
	for pivot := 1; pivot < 100+20*(len(s.live)*s.Per+len(s.sides)); pivot++ {
		blocked := s.move()
		s.evaluate()
		optimal := !blocked && !s.release()
		if optimal || pivot%64 == 0 && (ctx.Err() != nil || s.exhausted()) {
			return
		}
	}
}

func (s *activeSet) exhausted() bool { return s.limit > 0 && s.work > s.limit }

// price adds the tallies to the cost.
func (s *activeSet) price() {
	s.priced = s.Cost
	if len(s.Tallies) == 1 {
		return
	}
	own := &s.ownPriced
	own.Slope, own.Fixed = append(own.Slope[:0], s.Cost.Slope...), append(own.Fixed[:0], s.Cost.Fixed...)
	own.Constant = s.Cost.Constant
	for k := problem.Holdings + 1; k < len(s.Tallies); k++ {
		price := s.prices.At[k]
		own.Add(price, &s.Tallies[k].Affine)
		own.Constant -= price * s.Sides[k].Side(price)
	}
	s.priced = *own
}

// envelope returns the pieces of an asset's cost.
func (s *activeSet) envelope(i int) []model.Piece {
	return s.pieces[i*model.MaxPieces(s.Per):][:s.positions[i].pieces]
}

// lottery returns what an asset's weight stands for.
func (s *activeSet) lottery(i int) model.Lottery { return model.Locate(s.envelope(i), s.x[i]) }

// arc returns the priced cost of a range, with the given price of a holding.
func (s *activeSet) arc(r int, price float64) model.Arc {
	return model.Arc{Lower: s.Lower[r], Upper: s.Upper[r], Slope: s.priced.Slope[r], Fixed: s.priced.Fixed[r] + price}
}

// placeWeights shapes the costs for the prices, and places x on them.
func (s *activeSet) placeWeights() {
	s.live, s.free = s.live[:0], s.free[:0]
	s.factor.reset()
	price := s.prices.At[problem.Holdings]
	for i, allowed := range s.Allowed {
		if allowed == problem.Out {
			s.x[i] = 0
			continue
		}
		s.live = append(s.live, i)
		pieces := s.pieces[i*model.MaxPieces(s.Per):][:0]
		if slot := allowed.First(); slot == allowed.Last() {
			pieces = model.SimpleEnvelope(pieces, s.diagonal[i], s.arc(i*s.Per+slot, price), slot, allowed.Held())
		} else {
			var arcs [problem.MaxPer]model.Arc
			for slot := range s.Per {
				arcs[slot] = s.arc(i*s.Per+slot, price)
			}
			pieces = model.Envelope(pieces, s.diagonal[i], arcs[:s.Per], allowed)
			s.work += 100
		}
		s.positions[i].pieces = int32(len(pieces))
		if s.factored() {
			continue
		}
		k := 0
		for k < len(pieces)-1 && s.x[i] > pieces[k].End {
			k++
		}
		if k > 0 && s.x[i] < pieces[k].End {
			s.setFree(i, k)
		} else {
			s.fix(i, pieces, k)
		}
	}
	s.work += len(s.Allowed)
}

// fix puts a weight at the end of one of its pieces.
func (s *activeSet) fix(i int, pieces []model.Piece, k int) {
	x, at := pieces[k].End, &s.positions[i]
	s.x[i], at.piece, at.up, at.down = x, int32(k), math.Inf(1), math.Inf(-1)
	if k > 0 {
		at.down = pieces[k].Rate(s.diagonal[i], x)
	}
	if k+1 < len(pieces) {
		at.up = pieces[k+1].Rate(s.diagonal[i], x)
	}
}

// piece returns the piece that a free weight moves on.
func (s *activeSet) piece(i int) *model.Piece { return &s.envelope(i)[s.positions[i].piece] }

// placeRows makes active the rows that have a multiplier or are violated.
func (s *activeSet) placeRows() {
	for k, lambda := range s.dual.rows {
		switch width := s.rows[k].Width; {
		case width == 0 || lambda > 0:
			s.sides[k] = lowerSide
		case lambda < 0 && width < math.Inf(1):
			s.sides[k] = upperSide
		default:
			s.sides[k] = s.sideOf(k)
		}
	}
}

// slack returns the value that an inactive row must keep within its range.
func (s *activeSet) slack(k int) float64 { return s.values[k] - regularization*s.centre.rows[k] }

// sideOf returns the side that row k violates, if any.
func (s *activeSet) sideOf(k int) side {
	switch slack := s.slack(k); {
	case slack < 0:
		return lowerSide
	case slack > s.rows[k].Width:
		return upperSide
	}
	return inactive
}

// setFree frees a weight to move on a piece.
func (s *activeSet) setFree(i, piece int) {
	at := &s.positions[i]
	at.piece, at.up, at.down, s.free = int32(piece), math.Inf(1), math.Inf(-1), append(s.free, i)
	row, column := s.hessian.Row(i), s.reduced[:len(s.free)]
	for k, j := range s.free {
		column[k] = row[j]
	}
	if s.piece(i).Curved() {
		column[len(column)-1] += 2 * s.diagonal[i]
	}
	s.factor.add(column, max(pivotFloor*(row[i]+1), s.leastPivot))
	s.work += len(column) * len(column) / 4
}

// evaluate computes the gradient and the rows at x.
func (s *activeSet) evaluate() {
	copy(s.gradient, s.linear)
	for _, i := range s.live {
		if x := s.x[i]; x != 0 {
			dense.Axpy(s.gradient, x, s.hessian.Row(i))
			s.work += 8 + len(s.x)/8
		}
	}
	for k, row := range s.rows {
		s.values[k] = dense.Dot(s.x, row.Coef)
	}
	s.work += len(s.values) * (4 + len(s.x)/8)
}

// updateReduced computes the reduced costs from the gradient and the multipliers.
func (s *activeSet) updateReduced() {
	for i, g := range s.gradient {
		s.reduced[i] = g - s.dual.budget
	}
	for k, lambda := range s.dual.rows {
		if lambda != 0 {
			dense.Axpy(s.reduced, -lambda, s.rows[k].Coef)
		}
	}
}

// move takes the Newton step as far as the ratio test allows, and reports whether
// a bound or a row cut it short. That one joins the active set.
func (s *activeSet) move() (blocked bool) {
	step := s.solveNewton()
	length, blocker, blockerEnd := 1.0, -1, 0
	for k, i := range s.free {
		end := int(s.positions[i].piece)
		if step[k] < 0 {
			end--
		}
		if room := math.Abs(s.envelope(i)[end].End - s.x[i]); room < length*math.Abs(step[k]) {
			length, blocker, blockerEnd = room/math.Abs(step[k]), k, end
		}
	}
	length, row, rowSide := s.rowRatioTest(step, length)
	for k, i := range s.free {
		s.x[i] += length * step[k]
	}
	switch {
	case row >= 0:
		s.sides[row] = rowSide
	case blocker >= 0:
		i := s.free[blocker]
		s.fix(i, s.envelope(i), blockerEnd)
		s.free = slices.Delete(s.free, blocker, blocker+1)
		s.factor.remove(blocker)
	default:
		s.dual.set(s.newton.next)
		return false
	}
	return true
}

// rowRatioTest shortens a step to the first inactive row that it would violate,
// and returns that row, or −1, with its side.
func (s *activeSet) rowRatioTest(step []float64, length float64) (_ float64, blocker int, at side) {
	blocker = -1
	for k, row := range s.rows {
		if s.sides[k] != inactive {
			continue
		}
		var rate float64
		for j, i := range s.free {
			rate += step[j] * row.Coef[i]
		}
		if slack := s.slack(k); rate < 0 && slack+length*rate < 0 {
			length, blocker, at = max(0, -slack/rate), k, lowerSide
		} else if rate > 0 && slack+length*rate > row.Width {
			length, blocker, at = max(0, (row.Width-slack)/rate), k, upperSide
		}
	}
	return length, blocker, at
}

// release takes out of the active set a row whose multiplier has the wrong sign,
// or else the weight of the best reduced cost. It reports whether there was one.
func (s *activeSet) release() bool {
	if s.releaseRow() {
		return true
	}
	s.updateReduced()
	best, to, gain, least := -1, int32(0), 0.0, optimalityTolerance*(leastGradient+math.Abs(s.dual.budget))
	for _, i := range s.live {
		r, at := s.reduced[i], &s.positions[i]
		up, down := -r-at.up, r+at.down
		if !(max(up, down) > max(gain, least)) {
			continue
		}
		size := 1.0 // an outlier comes last, since a row may leave it no room to move
		for _, row := range s.rows {
			size = max(size, math.Abs(row.Coef[i]))
		}
		if up > size*gain && up > down {
			best, to, gain = i, at.piece+1, up/size
		} else if down > size*gain {
			best, to, gain = i, at.piece, down/size
		}
	}
	if best >= 0 {
		s.setFree(best, int(to))
	}
	s.work += 2 * len(s.live)
	return best >= 0
}

func (s *activeSet) releaseRow() bool {
	worst, gain := -1, 0.0
	for k, lambda := range s.dual.rows {
		if s.sides[k] == lowerSide {
			lambda = -lambda
		}
		if lambda > gain && s.rows[k].Width > 0 {
			worst, gain = k, lambda
		}
	}
	if worst < 0 {
		return false
	}
	// A narrow row can pass from one side straight to the other.
	next := s.sideOf(worst)
	if next == s.sides[worst] {
		next = inactive
	}
	s.dual.rows[worst], s.sides[worst] = 0, next
	return true
}
