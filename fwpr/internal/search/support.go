package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// portfolio is a support with its best weights. A support is a range for each asset that is held.
type portfolio struct {
	ranges  []int
	assets  []int
	weights []float64
	// multipliers and prices are those at the weights, and reduced those of the weights' bounds.
	// Without feasible weights they give the direction in which the violation grows.
	multipliers     multipliers
	prices, reduced []float64
	// violation is how far the weights are from the constraints. If it is positive
	// they are of no use, and value is infinite.
	violation float64
	// value is the objective, and bound a proved lower bound for the support. The
	// bound is infinite if the support is proved infeasible.
	value float64
	bound bound
	// variance and mean are those of the weights, in the problem's own units. The mean is net of costs.
	variance, mean float64
}

func noPortfolio() portfolio {
	return portfolio{violation: math.Inf(1), value: math.Inf(1), bound: bound{value: math.Inf(1)}}
}

// leastGain is the relative gain that is not just rounding.
const leastGain = 1e-12

func (a portfolio) better(b portfolio) bool {
	return a.violation < b.violation*(1-leastGain) || a.value < b.value-leastGain*math.Abs(a.value)
}

// weightsOf returns a portfolio's weights for all assets, or nil if it has none.
func (p *subproblem) weightsOf(best portfolio) []float64 {
	if best.violation > 0 {
		return nil
	}
	x := make([]float64, p.N())
	for k, i := range best.assets {
		if p.Upper[i] >= problem.NegligibleWeight || p.Lower[i] > 0 {
			x[i] = best.weights[k]
		}
	}
	return x
}

const (
	// exactViolation is the violation of the budget and the rows that a solve aims at.
	exactViolation = 1e-13
	// A row's violation must also be within relativeViolation of the row's terms, or below tinyViolation.
	relativeViolation, tinyViolation = 1e-10, 1e-15
	// maxRecentrings caps the steps of the proximal method of multipliers.
	maxRecentrings = 12
	// A step moves the multipliers by the violation over δ, which is little if that is
	// tiny. While the violation stands still, the move grows by recentringBoost.
	recentringBoost = 8
)

// supportSolver finds the best weights for a given support: a quadratic program.
type supportSolver struct {
	*subproblem
	solver     activeSet
	lagrangian lagrangian
}

// assetsOf returns the assets of some ranges.
func (p *subproblem) assetsOf(ranges []int) []int {
	if p.Choices.Per == 1 {
		return ranges
	}
	assets := make([]int, len(ranges))
	for k, r := range ranges {
		assets[k] = r / p.Choices.Per
	}
	return assets
}

// count returns the value of a whole tally on a support.
func count(t *problem.Tally, ranges []int) float64 {
	value := t.Constant
	for _, r := range ranges {
		value += t.Fixed[r]
	}
	return value
}

// solveSupport returns the best portfolio on a support. It starts from the weights of near, where it
// has them.
func (w *supportSolver) solveSupport(ctx context.Context, ranges []int, near portfolio) portfolio {
	w.solver.work += 4 * len(ranges)
	if slack := len(w.Choices.Lower) - 1; w.Owners != nil && !slices.Contains(ranges, slack) {
		ranges = append(slices.Clip(ranges), slack)
	}
	if p, refuted := w.refuteSupport(ranges); refuted {
		return p
	}
	return w.solveConvex(ctx, ranges, w.plain(ctx, w.assetsOf(ranges), w.holding(ranges)), near)
}

// refuteSupport reports whether a support misses the budget or a count, or has both legs of an asset,
// whatever its weights. It then ranks below all that do not.
func (p *subproblem) refuteSupport(ranges []int) (s portfolio, refuted bool) {
	c := p.Choices
	var least, most, missed float64
	for _, r := range ranges {
		least, most = least+c.Lower[r], most+c.Upper[r]
	}
	s = noPortfolio()
	s.ranges, s.assets, s.prices = ranges, p.assetsOf(ranges), make([]float64, len(c.Tallies))
	shortfall := problem.Interval{Min: least, Max: most}.Excess(p.Budget)
	if math.Abs(shortfall) > problem.FeasibleViolation {
		s.multipliers.budget, missed = math.Copysign(1, shortfall), math.Abs(shortfall)
	}
	for k := range c.Tallies {
		if t := &c.Tallies[k]; t.Slope != nil {
			continue
		} else if excess := c.Sides[k].Excess(count(t, ranges)); excess != 0 {
			s.prices[k], missed = math.Copysign(1, excess), missed+math.Abs(excess)
		}
	}
	if p.holdsBothLegs(s.assets) {
		s.multipliers.budget, s.prices, missed = 0, nil, missed+1
	}
	if missed == 0 {
		return s, false
	}
	s.violation, s.bound.proof = float64(2*(len(p.Rows)+len(c.Tallies)))+missed, p.refutation(s.multipliers, s.prices)
	return s, true
}

// allHeld returns the region in which each of n assets is held in its only range.
func allHeld(n int) problem.Region {
	return problem.Region{
		Allowed: slices.Repeat([]problem.Mask{problem.Only(0)}, n), Sides: []problem.Interval{{Max: float64(n)}},
	}
}

// holding returns the problem on a support. Each tally with a slope is a row there, after the problem's
// own, and its Source is its index.
func (p *subproblem) holding(ranges []int) *problem.Problem {
	c := problem.Choices{Ranges: p.Choices.Picked(ranges)}
	tallies := c.Tallies
	c.Tallies, c.Region = tallies[:problem.Holdings+1], allHeld(len(ranges))
	d := p.On(p.assetsOf(ranges), &c)
	for k, t := range tallies {
		if t.Slope == nil {
			continue
		}
		fixed, sides := t.Constant+floats.Sum(t.Fixed), p.Choices.Sides[k]
		if row, binds := d.NewRow(k, t.Slope, problem.Interval{Min: sides.Min - fixed, Max: sides.Max - fixed}); binds {
			d.Rows = append(d.Rows, row.Unscaled()) // the tolerances hold for the tally as it is scaled
		}
	}
	return d
}

// lift turns the multipliers of a support's rows into the problem's, and prices of its tallies.
func (p *subproblem) lift(rows []problem.Row, m multipliers) (_ multipliers, prices []float64) {
	own := len(p.Rows)
	if len(rows) > own {
		prices = make([]float64, len(p.Choices.Tallies))
	}
	for k, row := range rows[own:] {
		price := -m.rows[own+k] * row.Scale
		prices[row.Source], m.budget = price, m.budget+price*row.Side
	}
	m.rows = slices.Clone(m.rows[:own])
	return m, prices
}

// solveConvex minimises a reformulation of a support. Each solve centres the multipliers anew, until
// the rows hold or are proved infeasible.
func (w *supportSolver) solveConvex(ctx context.Context, ranges []int, f *reformulation, near portfolio) portfolio {
	s, p := &w.solver, noPortfolio()
	p.ranges, p.assets, p.bound.value = ranges, f.assets, math.Inf(-1)
	n := len(ranges)
	s.load(f, allHeld(n), near.multipliers)
	for k, i := range near.assets[:len(near.weights)] {
		if k < n && f.assets[k] == i {
			s.x[k] = near.weights[k]
		} else if at := slices.Index(f.assets, i); at >= 0 {
			s.x[at] = near.weights[k]
		}
	}
	s.work += 600 + 4*n*(f.hessian.Cols+f.columns.Cols)
	if f.shiftCost > 0 && w.indefinite() { // finding the shift took some tens of factorisations
		s.work += n * n * (250 + n/2)
	}
	var met bool
	for boost, last, step := 1.0, math.Inf(1), 0; step < maxRecentrings; step++ {
		s.minimise(ctx)
		if value := w.lagrangian.evaluate(s); value > p.bound.value {
			p.bound.value = value
			if f.recorded != nil {
				m, prices := w.lift(f.rows, s.dual)
				p.bound.proof = w.lagrangianProof(f.newPoint(s.x), m, prices)
			}
		}
		violation, small := s.violation()
		if violation < p.violation {
			p.violation, met, p.weights, p.reduced = violation, small, slices.Clone(s.x), slices.Clone(s.reduced)
			p.multipliers, p.prices = w.lift(f.rows, s.dual)
		}
		if met && p.violation <= exactViolation {
			break
		}
		if p.violation > problem.FeasibleViolation {
			if farkas, _, found := s.refute(); found {
				p.bound = bound{math.Inf(1), w.refutation(w.lift(f.rows, farkas))}
				break
			}
		}
		still := violation > last/2 && violation < 2*last
		last = violation
		if still && s.dual.norm() > hugeMultiplier {
			// With a singular H, rounding can make the method cycle at a corner. It starts again inside.
			floats.AddTo(s.x, f.Lower, f.Upper)
			floats.Scale(0.5, s.x)
		} else if still {
			boost *= recentringBoost
			s.extrapolate(boost)
		} else {
			boost = 1
		}
	}
	if k := slices.IndexFunc(s.rows, s.missesVertex); k >= 0 {
		s.mendAtVertex(s.rows[k])
		if violation, small := s.violation(); small && violation <= problem.FeasibleViolation {
			p.violation, met, p.weights = violation, true, slices.Clone(s.x)
		}
	}
	if met && p.violation <= problem.FeasibleViolation {
		p.violation = 0
		w.measure(&p)
	}
	return p
}

// measure sets a portfolio's variance, mean and value.
func (p *subproblem) measure(s *portfolio) {
	s.variance, s.mean = p.Q.Value(s.assets, s.weights), p.Return.Constant
	for k, r := range s.ranges {
		s.mean += p.Return.At(r, s.weights[k])
		s.variance += p.own.At(r, s.weights[k])
	}
	s.variance += p.own.Constant
	s.value = (s.variance - p.slope*s.mean) / p.unit
}

// extrapolate lengthens the multipliers' move from the centre by a factor.
func (s *activeSet) extrapolate(factor float64) {
	s.dual.budget = s.centre.budget + factor*(s.dual.budget-s.centre.budget)
	for k, lambda := range s.dual.rows {
		if lambda != 0 {
			s.dual.rows[k] = s.centre.rows[k] + factor*(lambda-s.centre.rows[k])
		}
	}
}

// violation moves x into its bounds, which rounding may have crossed. It returns the total violation
// of the budget and the rows, and whether each row's is small beside its own terms.
func (s *activeSet) violation() (total float64, small bool) {
	for i, x := range s.x {
		s.x[i] = min(s.Upper[i], max(s.Lower[i], x))
	}
	for _, row := range s.rows {
		s.mendByOutlier(row)
	}
	total, small = math.Abs(floats.Sum(s.x)-s.budget), true
	for _, row := range s.rows {
		violation, terms := row.Violation(dense.Dot(s.x, row.Coef)), math.Abs(row.Side*row.Scale)
		if violation > tinyViolation {
			for i, x := range s.x {
				terms += x * math.Abs(row.Coef[i])
			}
			small = small && violation <= relativeViolation*terms
		}
		total += violation
	}
	return total, small
}

// missesVertex reports whether x breaks a row without a positive coefficient, such as that of the highest return.
// The weights with a negative coefficient must then be 0, which the method only approaches.
func (s *activeSet) missesVertex(row problem.Row) bool {
	return dense.Dot(s.x, row.Coef) < 0 && floats.Max(row.Coef) == 0
}

// mendAtVertex meets such a row. It lowers those weights, and the others take up what they lose.
func (s *activeSet) mendAtVertex(row problem.Row) {
	for i, c := range row.Coef {
		if c < 0 {
			s.x[i] = s.Lower[i]
		}
	}
	left := max(0, s.budget-floats.Sum(s.x))
	for i, c := range row.Coef {
		if c == 0 {
			added := min(left, s.Upper[i]-s.x[i])
			s.x[i], left = s.x[i]+added, left-added
		}
	}
}

// mendByOutlier meets a row by moving an outlier's weight, if a negligible move does that. The rounding in
// such a weight is enough to break the row.
func (s *activeSet) mendByOutlier(row problem.Row) {
	excess := problem.Interval{Max: row.Width}.Excess(dense.Dot(s.x, row.Coef))
	for i := 0; i < len(s.x) && math.Abs(excess) > exactViolation; i++ {
		if c := row.Coef[i]; math.Abs(excess) < exactViolation*math.Abs(c) {
			x := min(s.Upper[i], max(s.Lower[i], s.x[i]-excess/c))
			s.x[i], excess = x, excess+c*(x-s.x[i])
		}
	}
}
