package bruteforce

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
)

// This file does the same for any goal, with trades and counts. On a face the return is linear, and the
// minimiser of variance − m·return is affine in m, so each goal's m has a closed form. Every candidate is
// judged by the problem's definition alone.

type goalSearch struct {
	*certificate.Problem
	current, benchmark, x []float64
	// direction is 1 or −1 for a free weight that is bought or sold, and otherwise 0.
	direction []float64
	free      []int
	best      float64 // the least variance, or minus the goal's highest value
}

// Best returns the goal's optimal value, and false if there is no portfolio. A Sharpe ratio is right only if
// it is positive.
func Best(p *certificate.Problem) (value float64, found bool) {
	n := len(p.Mean)
	s := &goalSearch{
		Problem: p, current: make([]float64, n), benchmark: make([]float64, n),
		x: make([]float64, n), direction: make([]float64, n), best: math.Inf(1),
	}
	copy(s.current, p.Current)
	copy(s.benchmark, p.BenchmarkWeights)
	s.place(0, 0, 0)
	if p.RiskAversion > 0 || p.MaxVolatility > 0 || p.MaxSharpe {
		return -s.best, !math.IsInf(s.best, 1)
	}
	return s.best, !math.IsInf(s.best, 1)
}

// place places the weights from i on. Those before it hold held assets, and sum to at least least.
func (s *goalSearch) place(i, held int, least float64) {
	if least > 1+slack || s.MaxAssets > 0 && held > s.MaxAssets {
		return
	} else if i == len(s.x) {
		s.activate(s.rows(), []equation{{slices.Repeat([]float64{1}, i), 1}})
		return
	}
	l, u, now := s.MinWeight[i], min(1, s.MaxWeight[i]), s.current[i]
	points := []float64{0, now}
	sides := map[float64][2]float64{-1: {l, min(u, now-s.MinTrade)}, 1: {max(l, now+s.MinTrade), u}}
	for direction, ends := range sides {
		if ends[0] <= ends[1]+slack {
			points = append(points, ends[:]...)
		}
		if ends[0] < ends[1] {
			s.direction[i], s.free = direction, append(s.free, i)
			s.place(i+1, held+1, least+ends[0])
			s.direction[i], s.free = 0, s.free[:len(s.free)-1]
		}
	}
	slices.Sort(points)
	for _, x := range slices.Compact(points) {
		s.x[i] = x
		if x == 0 {
			s.place(i+1, held, least)
		} else if x >= l-slack && x <= u+slack {
			s.place(i+1, held+1, least+x)
		}
	}
}

// rows returns the return, the turnover and the limits as they are on the face.
func (s *goalSearch) rows() []Row {
	var turnover, trades float64 // their constant terms
	mean := slices.Clone(s.Mean)
	for i, direction := range s.direction {
		mean[i] -= s.TradeCost * direction
		if direction != 0 {
			turnover, trades = turnover-direction*s.current[i], trades+1
		} else if s.x[i] != s.current[i] {
			turnover, trades = turnover+math.Abs(s.x[i]-s.current[i]), trades+1
		}
	}
	rows := []Row{
		{mean, s.MinReturn + dot(s.Mean, s.benchmark) + s.TradeCost*turnover + s.TradeFee*trades, math.Inf(1)},
		{s.direction, math.Inf(-1), s.MaxTurnover - turnover},
	}
	for _, l := range s.Limits {
		rows = append(rows, Row{l.Coefficients, l.Min, l.Max})
	}
	return rows
}

// activate tries each set of sides of the rows, beside those that are active.
func (s *goalSearch) activate(rows []Row, active []equation) {
	s.tryFace(active)
	for k, row := range rows {
		for _, side := range slices.Compact([]float64{row.Min, row.Max}) {
			if !math.IsInf(side, 0) && len(active) < len(s.free) {
				s.activate(rows[k+1:], append(active, equation{row.Coef, side}))
			}
		}
	}
}

// minimise sets the free weights to the minimiser of variance − slope·return on a face, if that is unique.
func (s *goalSearch) minimise(active []equation, slope float64) bool {
	var a [maxSystem][maxSystem + 1]float64
	m, size := len(s.free), len(s.free)+len(active)
	for _, i := range s.free {
		s.x[i] = 0
	}
	for r, i := range s.free {
		for c, j := range s.free {
			a[r][c] = s.Covariance[i][j]
		}
		net := s.Mean[i] - s.TradeCost*s.direction[i]
		a[r][size] = slope*net/2 - dot(s.Covariance[i], s.x) + dot(s.Covariance[i], s.benchmark)
	}
	for k, e := range active {
		a[m+k][size] = e.value - dot(e.coef, s.x)
		for r, i := range s.free {
			a[r][m+k], a[m+k][r] = e.coef[i], e.coef[i]
		}
	}
	solved := m == 0 || gauss(a[:size])
	for r, i := range s.free {
		s.x[i] = a[r][size]
	}
	return solved
}

func (s *goalSearch) tryFace(active []equation) {
	if !s.minimise(active, 0) {
		return
	}
	s.judge()
	var slope float64
	switch least, mean := s.moments(); {
	case s.RiskAversion > 0:
		slope = 2 / s.RiskAversion
	case s.MaxSharpe:
		slope = 2 * least / (mean - s.RiskFree)
	case s.MaxVolatility > 0:
		// The variance rises with the square of the slope. The second pass removes the first one's rounding.
		for pass := 0; pass < 2 && s.minimise(active, cmp.Or(slope, 1)); pass++ {
			variance, _ := s.moments()
			slope = cmp.Or(slope, 1) * math.Sqrt((s.MaxVolatility*s.MaxVolatility-least)/(variance-least))
		}
	}
	if slope > 0 && s.minimise(active, slope) {
		s.judge()
	}
}

// moments returns the variance, and the return as it is on the face.
func (s *goalSearch) moments() (variance, mean float64) {
	for i, x := range s.x {
		variance += (x - s.benchmark[i]) * (dot(s.Covariance[i], s.x) - dot(s.Covariance[i], s.benchmark))
		mean += s.Mean[i] * (x - s.benchmark[i])
		if s.direction[i] != 0 {
			mean -= s.TradeCost*s.direction[i]*(x-s.current[i]) + s.TradeFee
		} else if x != s.current[i] {
			mean -= s.TradeCost*math.Abs(x-s.current[i]) + s.TradeFee
		}
	}
	return variance, mean
}

// judge keeps the value of x, if that is a portfolio and the best so far.
func (s *goalSearch) judge() {
	within := func(value, low, high float64) bool { return value >= low-slack && value <= high+slack }
	var total, held, turnover, trades float64
	for i, x := range s.x {
		change := math.Abs(x - s.current[i])
		wrongWay := s.direction[i]*(x-s.current[i]) < 0
		tooSmall := change > 0 && change < s.MinTrade-slack
		if wrongWay || x < 0 || x != 0 && (!within(x, s.MinWeight[i], s.MaxWeight[i]) || tooSmall) {
			return
		}
		total, held = total+x, held+math.Ceil(min(1, x))
		turnover, trades = turnover+change, trades+math.Ceil(min(1, change))
	}
	variance, mean := s.moments()
	tradable := within(turnover, 0, s.MaxTurnover) && trades <= s.MaxTrades
	feasible := within(total, 1, 1) && held >= float64(s.MinAssets) && tradable && mean >= s.MinReturn-slack
	for _, l := range s.Limits {
		feasible = feasible && within(dot(l.Coefficients, s.x), l.Min, l.Max)
	}
	for _, c := range s.Counts {
		var held float64
		for _, i := range c.Assets {
			held += math.Ceil(min(1, s.x[i]))
		}
		feasible = feasible && within(held, c.Min, c.Max)
	}
	value := variance
	switch {
	case s.RiskAversion > 0:
		value = s.RiskAversion*variance/2 - mean
	case s.MaxSharpe:
		value = (s.RiskFree - mean) / math.Sqrt(variance)
	case s.MaxVolatility > 0:
		value, feasible = -mean, feasible && variance <= s.MaxVolatility*s.MaxVolatility*(1+slack)
	}
	if feasible && value < s.best {
		s.best = value
	}
}
