package tabu

import (
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file writes a problem as a choice among options.

const (
	// softness is the δ of a row's penalty, violation²/δ. An infeasible support has entries of 1/δ in the tableau,
	// whose rounding stays there after it.
	softness = 1e-5
	// ridge, as a share of the largest variance, keeps the pivots positive where Q is singular.
	ridge = 1e-9
)

// None stands for no range, and so for an asset that is out. It also stands for no line, column or kind.
const None = problem.NoRange

// option takes an asset from its rest to one of its ranges, or to None. Of the options with one owner, at most
// one is taken.
type option struct{ asset, to, owner, kind int }

// kind is the options that add the same to each count. They are the columns from first to end − 1.
type kind struct {
	first, end int
	effect     []float64
}

// ends holds the least and the greatest t of each column.
type ends struct{ lower, upper []float64 }

func (e *ends) add(lower, upper float64) {
	e.lower, e.upper = append(e.lower, lower), append(e.upper, upper)
}

// Model is a problem in the changes t of the weights from their rests:
//
//	min tᵀGt + 2·linear·t + Σ fixed + constant   s.t.   sides ∋ a·t + Σ jumps   for each row a.
//
// The sums are over the options taken. Each row and then each option has a column in the tableau.
type Model struct {
	data *problem.Problem
	unit float64
	lift float64 // on the diagonal of G
	rest []int

	// These are by column.
	options       []option
	linear, fixed []float64
	constant      float64
	// exact holds the options' ranges, and relaxed those that go on to the rests, but for single weights.
	exact, relaxed ends

	rows, jumps dense.Mat
	sides       []problem.Interval

	kinds []kind
	// countSides holds the sides of each whole tally, less its value at rest.
	countSides []problem.Interval
}

// NewModel returns the model of d, with the objective divided by unit. rest
// gives each asset a range of one weight, or None.
func NewModel(d *problem.Problem, unit float64, rest []int) *Model {
	m := &Model{data: d, unit: unit, lift: (ridge*d.Scale() + d.Shift) / unit, rest: rest}
	c, weights := d.Choices, make([]float64, d.N())
	var total float64
	for i := range weights {
		weights[i] = m.restWeight(i)
		total += weights[i]
	}
	var whole, sloped []int
	for k := range c.Tallies {
		if c.Tallies[k].Slope == nil {
			whole = append(whole, k)
		} else {
			sloped = append(sloped, k)
		}
	}
	head := 1 + len(d.Rows) + len(sloped)
	m.listOptions(head, whole)
	size := len(m.options)
	m.rows, m.jumps = dense.New(head, size), dense.New(head, size)

	// The budget is the first row. The square of its violation is in the objective too, so that G is Q + 11ᵀ. That is
	// definite where Q is so on the budget plane.
	budget := d.Budget - total
	m.sides = []problem.Interval{{Min: budget, Max: budget}}
	m.linear, m.fixed, m.constant = m.terms(&c.Cost)
	pull := make([]float64, d.N())
	d.Q.AddProduct(pull, problem.Indices(d.N()), weights)
	m.constant = (m.constant+dense.Dot(pull, weights))/unit + budget*budget
	for j := head; j < size; j++ {
		i := m.options[j].asset
		m.linear[j], m.fixed[j] = (m.linear[j]/2+pull[i])/unit-budget, m.fixed[j]/unit
		m.rows.Set(0, j, 1)
		for k, row := range d.Rows {
			m.rows.Set(1+k, j, row.Coef[i])
		}
	}
	for _, row := range d.Rows {
		m.sides = append(m.sides, less(problem.Interval{Max: row.Width}, dense.Dot(weights, row.Coef)))
	}
	for _, k := range sloped {
		slopes, jumps, at := m.terms(&c.Tallies[k].Affine)
		copy(m.rows.Row(len(m.sides)), slopes)
		copy(m.jumps.Row(len(m.sides)), jumps)
		m.sides = append(m.sides, less(c.Sides[k], at))
	}
	for _, k := range whole {
		_, _, at := m.terms(&c.Tallies[k].Affine)
		m.countSides = append(m.countSides, less(c.Sides[k], at))
	}
	return m
}

// less returns an interval with a value taken off both its sides.
func less(sides problem.Interval, value float64) problem.Interval {
	return problem.Interval{Min: sides.Min - value, Max: sides.Max - value}
}

// head returns the number of rows, whose columns come first.
func (m *Model) head() int { return m.rows.Rows }

func (m *Model) restWeight(asset int) float64 {
	if r := m.rest[asset]; r != None {
		return m.data.Choices.Lower[r]
	}
	return 0
}

// listOptions lists the options by kind after the head, with their ends, given the whole tallies.
func (m *Model) listOptions(head int, whole []int) {
	c, owners := m.data.Choices, problem.Indices(len(m.rest))
	for _, legs := range m.data.Legs() {
		if m.rest[legs[0]] == None && m.rest[legs[1]] == None { // a change of side from a rest takes two options
			owners[legs[1]] = legs[0]
		}
	}
	var byKind [][]option
	for i, rest := range m.rest {
		for _, to := range c.Listed(i) {
			if to == rest {
				continue
			}
			var effect []float64
			for _, k := range whole {
				effect = append(effect, c.Tallies[k].At(to, 0)-c.Tallies[k].At(rest, 0))
			}
			k := slices.IndexFunc(m.kinds, func(known kind) bool { return slices.Equal(known.effect, effect) })
			if k < 0 {
				k, byKind, m.kinds = len(byKind), append(byKind, nil), append(m.kinds, kind{effect: effect})
			}
			byKind[k] = append(byKind[k], option{i, to, owners[i], k})
		}
	}
	m.options = make([]option, head)
	for k, options := range byKind {
		m.kinds[k].first, m.kinds[k].end = len(m.options), len(m.options)+len(options)
		m.options = append(m.options, options...)
	}
	for _, o := range m.options { // the ends of the head are never read
		lower, upper := -m.restWeight(o.asset), -m.restWeight(o.asset)
		if o.to != None {
			lower, upper = lower+c.Lower[o.to], upper+c.Upper[o.to]
		}
		m.exact.add(lower, upper)
		if lower < upper {
			lower, upper = min(0, lower), max(0, upper)
		}
		m.relaxed.add(lower, upper)
	}
}

// terms returns a sum's slope in each option's t, its jump on taking that option, and its value at rest.
func (m *Model) terms(a *problem.Affine) (slopes, jumps []float64, atRest float64) {
	slopes, jumps, atRest = make([]float64, len(m.options)), make([]float64, len(m.options)), a.Constant
	for i, r := range m.rest {
		atRest += a.At(r, m.restWeight(i))
	}
	for j := m.head(); j < len(m.options); j++ {
		o := m.options[j]
		from := m.restWeight(o.asset)
		if before := a.At(m.rest[o.asset], from); o.to == None {
			slopes[j] = before / from
		} else {
			slopes[j], jumps[j] = a.At(o.to, 1)-a.At(o.to, 0), a.At(o.to, from)-before
		}
	}
	return slopes, jumps, atRest
}

// original writes an option's row of the tableau before any sweep.
func (m *Model) original(row []float64, j int) {
	q, scale := m.data.Q.Column(m.options[j].asset), 1/m.unit
	for k := range m.head() {
		row[k] = m.rows.At(k, j)
	}
	for k := m.head(); k < len(row); k++ {
		row[k] = scale*q[m.options[k].asset] + 1
	}
	row[j] += m.lift
}

// columns returns the options that make up a support.
func (m *Model) columns(ranges []int) (columns []int) {
	to := slices.Repeat([]int{None}, len(m.rest))
	for _, r := range ranges {
		to[r/m.data.Choices.Per] = r
	}
	for j := m.head(); j < len(m.options); j++ {
		if o := m.options[j]; to[o.asset] == o.to {
			columns = append(columns, j)
		}
	}
	return columns
}

// ranges returns the support that some options make, in ascending order.
func (m *Model) ranges(columns []int) []int {
	to := slices.Clone(m.rest)
	for _, j := range columns {
		to[m.options[j].asset] = m.options[j].to
	}
	return slices.DeleteFunc(to, func(r int) bool { return r == None })
}
