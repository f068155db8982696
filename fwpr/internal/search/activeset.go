package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// choice is what a node has decided about an asset.
type choice uint8

const (
	open choice = iota
	held
	dropped
)

// prices are the multipliers of the budget, the return and the count Σy.
type prices struct{ budget, surplus, count float64 }

// piece is where a weight lies on its cost. With y minimised out, at a price for
// the count, that cost is linear from 0 to a knee and d·x² from there to u.
type piece uint8

const (
	atZero piece = iota
	onLine
	atKnee
	onCurve
	atUpper
)

// give is the weight δ of the proximal term on the multipliers: a row may be off
// by δ times its multiplier's change. So any start is feasible, and an
// infeasible node shows as a huge bound.
const give = 1e-10

// hugePrice is a multiplier that only an infeasible point produces, and that
// would be a poor centre.
const hugePrice = 1e6

// activeSet minimises a frame's objective over x, by a primal active-set method.
type activeSet struct {
	*frame
	choices []choice
	x       []float64
	prices
	work int // a measure of the time spent

	live        []int // the assets that are not dropped
	knee, slope []float64
	pieces      []piece
	gradient    []float64 // of the frame's quadratic part
	centre      prices
	binding     bool // whether the return constraint is active

	free       []int
	factor     factor
	step, a, b []float64
}

// load sets the frame and the choices, which it shares with the caller.
func (s *activeSet) load(f *frame, choices []choice) {
	n := len(f.assets)
	s.frame, s.choices = f, choices
	for _, v := range [...]*[]float64{&s.x, &s.knee, &s.slope, &s.gradient, &s.step, &s.a, &s.b} {
		*v = slices.Grow((*v)[:0], n)[:n]
	}
	s.pieces = slices.Grow(s.pieces[:0], n)[:n]
	clear(s.x)
}

// begin shapes the costs for the count's price, and places x on them. If
// follow is set, weights that sat on their knees move with them.
func (s *activeSet) begin(follow bool) {
	s.live, s.free = s.live[:0], s.free[:0]
	s.factor.reset()
	if math.Abs(s.budget)+s.prices.surplus > hugePrice {
		s.budget, s.prices.surplus = 0, 0
	}
	s.centre = s.prices
	var surplus float64
	for i, c := range s.choices {
		if c == dropped {
			s.x[i] = 0
			continue
		}
		s.live = append(s.live, i)
		knee, d, u := s.lower[i], s.diagonal[i], s.upper[i]
		if c == open && s.count > d*knee*knee {
			knee = min(u, math.Sqrt(s.count/d))
		}
		if c == held || knee == 0 || follow && s.pieces[i] == atKnee && knee == s.lower[i] {
			s.x[i] = max(s.x[i], knee)
		}
		s.knee[i], s.slope[i] = knee, d*knee+s.count/max(knee, 1e-300)
		switch x := s.x[i]; {
		case x == knee:
			s.pieces[i] = atKnee
		case x <= 0:
			s.x[i], s.pieces[i] = 0, atZero
		case x < knee:
			s.release(i, onLine)
		case x < u:
			s.release(i, onCurve)
		case knee == u:
			s.x[i], s.pieces[i] = u, atKnee
		default:
			s.x[i], s.pieces[i] = u, atUpper
		}
		surplus += s.frame.surplus[i] * s.x[i]
	}
	s.binding = s.prices.surplus > 0 || surplus < 0
	s.work += len(s.choices)
}

// release frees a weight to move on a piece.
func (s *activeSet) release(i int, on piece) {
	s.pieces[i], s.free = on, append(s.free, i)
	row, column := s.hessian.Row(i), s.step[:len(s.free)]
	for k, j := range s.free {
		column[k] = row[j]
	}
	if on == onCurve {
		column[len(column)-1] += 2 * s.diagonal[i]
	}
	s.factor.add(column, 1e-11*(row[i]+1))
	s.work += len(column) * len(column) / 4
}

// minimise pivots until no weight wants to leave its piece.
func (s *activeSet) minimise(ctx context.Context, follow bool) {
	s.begin(follow)
	s.updateGradient()
	for pivot := 1; pivot < 100+20*len(s.live); pivot++ {
		blocked := s.move()
		s.updateGradient()
		if !blocked && !s.price() || pivot%64 == 0 && ctx.Err() != nil {
			return
		}
	}
}

func (s *activeSet) updateGradient() {
	copy(s.gradient, s.linear)
	for _, i := range s.live {
		if x := s.x[i]; x != 0 {
			dense.Axpy(s.gradient, x, s.hessian.Row(i))
			s.work += 8 + len(s.gradient)/8
		}
	}
}

// reduced returns the slope of the Lagrangian in xᵢ, without the asset's own cost.
func (s *activeSet) reduced(i int) float64 {
	return s.gradient[i] - s.budget - s.prices.surplus*s.frame.surplus[i]
}

// newton sets step to the move of the free weights to their minimum, and returns
// the multipliers there and the return row's present slack. It works relative to
// the centre: the last multipliers may be huge, and would drown the step.
func (s *activeSet) newton() (next prices, slack float64) {
	m := len(s.free)
	next = prices{s.centre.budget, s.centre.surplus, s.count}
	if !s.binding {
		next.surplus, slack = 0, -give*s.centre.surplus
	}
	g, a, b := s.step[:m], s.a[:m], s.b[:m]
	for k, i := range s.free {
		own := s.slope[i]
		if s.pieces[i] == onCurve {
			own = 2 * s.diagonal[i] * s.x[i]
		}
		a[k], b[k] = 1, s.frame.surplus[i]
		g[k] = s.gradient[i] + own - next.budget - next.surplus*b[k]
	}
	total := -1.0
	for _, i := range s.live {
		total += s.x[i]
		slack += s.frame.surplus[i] * s.x[i]
	}
	s.factor.forward(g)
	s.factor.forward(a)
	if s.binding {
		s.factor.forward(b)
	}

	// The two rows' system is solved with b made orthogonal to a.
	aa := dense.Dot(a, a) + give
	change := (dense.Dot(a, g) - total) / aa
	next.budget += change
	dense.Axpy(g, -change, a)
	if s.binding {
		along := dense.Dot(a, b) / aa
		rhs := dense.Dot(b, g) - slack
		dense.Axpy(b, -along, a)
		change = rhs / (dense.Dot(b, b) + give*(1+along*along))
		next.budget, next.surplus = next.budget-along*change, next.surplus+change
		dense.Axpy(g, -change, b)
	}
	for k := range g {
		g[k] = -g[k]
	}
	s.factor.backward(g)
	s.work += m*m + 3*len(s.live)
	return next, slack
}

// move takes the Newton step, and reports whether a bound cut it short.
func (s *activeSet) move() (blocked bool) {
	next, slack := s.newton()
	length, blocker, rate := 1.0, -1, 0.0
	var stop float64
	var piece piece
	for k, i := range s.free {
		step := s.step[k]
		rate += step * s.frame.surplus[i]
		end, at := s.knee[i], atKnee
		if s.pieces[i] == onLine && step < 0 {
			end, at = 0, atZero
		} else if s.pieces[i] == onCurve && step > 0 {
			end, at = s.upper[i], atUpper
		}
		if room := math.Abs(end - s.x[i]); room < length*math.Abs(step) {
			length, blocker, stop, piece = room/math.Abs(step), k, end, at
		}
	}
	if !s.binding && rate < 0 && slack+length*rate < 0 {
		length, blocker, s.binding = max(0, -slack/rate), -1, true
	}
	for k, i := range s.free {
		s.x[i] += length * s.step[k]
	}
	if blocker >= 0 {
		i := s.free[blocker]
		s.x[i], s.pieces[i] = stop, piece
		s.free = slices.Delete(s.free, blocker, blocker+1)
		s.factor.remove(blocker)
	}
	if length < 1 {
		return true
	}
	s.prices = next
	return false
}

// price releases the weight or the constraint that gains most by it, and reports
// whether there was one.
func (s *activeSet) price() bool {
	if s.prices.surplus < 0 {
		s.prices.surplus, s.binding = 0, false
		return true
	}
	best, to, gain := -1, onLine, 1e-11*(1e-2+math.Abs(s.budget))
	consider := func(i int, on piece, g float64) {
		if g > gain {
			best, to, gain = i, on, g
		}
	}
	for _, i := range s.live {
		switch r := s.reduced(i); s.pieces[i] {
		case atZero:
			consider(i, onLine, -r-s.slope[i])
		case atKnee:
			if s.choices[i] == open && s.knee[i] > 0 {
				consider(i, onLine, r+s.slope[i])
			}
			if s.knee[i] < s.upper[i] {
				consider(i, onCurve, -r-2*s.diagonal[i]*s.knee[i])
			}
		case atUpper:
			consider(i, onCurve, r+2*s.diagonal[i]*s.upper[i])
		}
	}
	if best >= 0 {
		s.release(best, to)
	}
	s.work += 2 * len(s.live)
	return best >= 0
}

// y returns the indicator that goes with an asset's weight.
func (s *activeSet) y(i int) float64 {
	switch {
	case s.choices[i] == held:
		return 1
	case s.x[i] <= 0 && (s.choices[i] == dropped || s.knee[i] > 0 || s.count >= 0):
		return 0
	case s.x[i] >= s.knee[i]:
		return 1
	}
	return s.x[i] / s.knee[i]
}
