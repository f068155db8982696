package admm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// These constants were chosen on weekly returns of 100 to 1,300 stocks. Within a factor of two they change little.
const (
	// relaxation is the over-relaxation α of each step.
	relaxation = 1.95
	// Each weight is scaled by its asset's risk relative to the median, up to
	// largestScale. Beyond that the shift of the residual would cost an asset far more
	// than its diagonal gives.
	largestScale = 1.5
	// cornerScale is the scale of the constant, relative to the root of a typical
	// weight, and rowScale that of a row whose coefficients are about 1. A row's
	// coefficients are taken to have a root mean square of at least leastRowNorm.
	cornerScale, rowScale, leastRowNorm = 1, 0.3, 1e-3
	// firstCountStep is the first estimate of the price that moves a count by one.
	firstCountStep = 1e-5
)

// Solver holds the iterate for one problem.
//
// Y has a row for the constant 1, one for the value of each of the problem's rows,
// and one for each asset. The first two kinds are its head. The constant is scaled
// to corner, and each other row by its entry of scale.
//
// With M the PSD copy of Y, Z the other and U the scaled multiplier, the method
// keeps only T = Z + U, because Z is the projection of T and U the rest:
//
//	M = the PSD projection of 2Z − T − C/β,   T ← T + α(M − Z).
type Solver struct {
	State
	data *problem.Problem
	// products makes the rows' values nonnegative coordinates like the weights, so
	// that their products with each other and with the weights are too.
	products bool

	c, m dense.Mat
	// normals are those of the face of the PSD cone in which M lies.
	normals []problem.Equation
	cone    dense.PSDProjector
	set     projection
	ascent  model.Ascent
	// opposite gives the row of an asset's first leg that of its second, and is 0 for the others.
	opposite []int
	zHead    dense.Mat // the head's rows of Z
	// moved is the squared norm of each asset's row of the last change in Z, or 0 if that is not known.
	moved []float64
}

// State is an iterate, from which a related problem can start.
type State struct {
	t dense.Mat // only the upper triangle of T is used
	// scale is by row of Y, and risk is the part of each asset's that never changes.
	scale, risk      []float64
	head, iterations int
	corner, unit     float64      // unit is that of C
	penalty          float64      // β
	prices           model.Prices // of the tallies
	value            float64
}

// Bytes returns about how much memory the state takes.
func (s *State) Bytes() int { return 8 * len(s.t.Data) }

// New returns a solver at Y = 0. d must have two assets or more.
//
// If products is set, the term N of its decompositions also holds products with the
// rows. It is then stronger, and nonnegative at every portfolio but not entry by
// entry.
func New(d *problem.Problem, products bool) *Solver {
	risk := d.Risks()
	typical := slices.Sorted(slices.Values(risk))[len(risk)/2]
	state := State{head: 1 + len(d.Rows), unit: typical * typical, penalty: firstPenalty}
	state.prices = model.NewPrices(d.Choices.Tallies, firstCountStep)
	state.corner = cornerScale * math.Sqrt(d.TypicalWeight())
	state.scale = append(state.scale, state.corner)
	for _, row := range d.Rows {
		rootMeanSquare := floats.Norm(row.Coef, 2) / math.Sqrt(float64(d.N()))
		state.scale = append(state.scale, rowScale/max(rootMeanSquare, leastRowNorm))
	}
	even := useScale(1/float64(d.N()), d.TypicalWeight())
	for i, r := range risk {
		state.risk = append(state.risk, min(largestScale, r/typical))
		if d.IsSlack(i) { // it has no risk, and is the value of a row
			state.risk[i] = rowScale
		}
		state.scale = append(state.scale, even*state.risk[i])
	}
	state.t = dense.New(len(state.scale), len(state.scale))
	return newSolver(d, products, state)
}

// Resume returns a solver that starts from a state. d must be the state's problem
// on the assets at the positions kept, in ascending order, on any region.
func Resume(d *problem.Problem, products bool, from *State, kept []int) *Solver {
	rows := problem.Indices(from.head)
	for _, i := range kept {
		rows = append(rows, from.head+i)
	}
	state := *from
	state.risk, state.scale = problem.Pick(from.risk, kept), problem.Pick(from.scale, rows)
	state.t, state.prices = problem.Stored(from.t).On(rows), from.prices.Clone()
	return newSolver(d, products, state)
}

func newSolver(d *problem.Problem, products bool, state State) *Solver {
	size := len(state.scale)
	s := &Solver{State: state, data: d, products: products, moved: make([]float64, d.N())}
	s.c, s.m, s.zHead = dense.New(size, size), dense.New(size, size), dense.New(s.head, size)
	s.opposite = make([]int, size)
	for _, legs := range d.Legs() {
		s.opposite[s.head+legs[0]] = s.head + legs[1]
	}
	s.applyScales()
	return s
}

// applyScales computes all that depends on the scales, and then Z.
func (s *Solver) applyScales() {
	d, n, scale := s.data, s.data.N(), s.scale[s.head:]
	// The border stands in Y twice.
	s.set = projection{
		Choices: d.Choices, scale: scale, x0: make([]float64, n), w0: make([]float64, n), points: make([]moments, n),
		weight: 2 * s.corner * s.corner, prices: &s.prices, priced: d.Choices.Cost.Times(0, n*d.Choices.Per),
	}
	for i, own := range scale {
		row := s.c.Row(s.head + i)[s.head:]
		for j, q := range d.Q.Column(i) {
			row[j] = q / (s.unit * own * scale[j])
		}
	}
	// Each row of the head is a combination of the assets' rows.
	normals := make([]problem.Equation, s.head)
	for k := range normals {
		own, coef := -d.Budget, slices.Repeat([]float64{1}, n)
		if k > 0 {
			own, coef = -1, d.Rows[k-1].Coef
		}
		normal := append(make([]float64, s.head), coef...)
		normal[k] = own
		normals[k].Coef = floats.DivTo(normal, normal, s.scale)
	}
	s.normals = problem.Orthonormal(normals)
	s.projectPolyhedral()
}

// Save returns the state. The solver must not be used afterwards.
func (s *Solver) Save() *State {
	state := s.State
	return &state
}

// Iterate takes the given number of iterations, and returns how many it took. Once ctx is done it ends with the one in
// hand, if grace lasts for that.
func (s *Solver) Iterate(ctx, grace context.Context, iterations int) (done int) {
	clear(s.moved)
	for last := ctx.Err() != nil; !last; {
		if s.iterations > 0 && s.iterations%adaptEvery == 0 {
			s.adaptMetric()
		}
		s.reflect()
		s.projectOnFace(grace)
		if grace.Err() != nil {
			break
		}
		s.value, s.iterations, done = s.objective(), s.iterations+1, done+1
		last = done >= iterations || ctx.Err() != nil
		if last {
			s.finish()
		} else {
			s.advance()
			s.projectPolyhedral()
		}
	}
	return done
}

// finish takes a step with α = 1, and measures how far Z moves. After such a step the residual of the multipliers is
// a PSD matrix less β times that move, which is all but 0 in the rows of the assets that are out.
func (s *Solver) finish() {
	size := len(s.scale)
	s.eachRow(func(i int) {
		for j := i; j < size; j++ {
			z := s.z(i, j)
			s.t.Add(i, j, s.m.At(i, j)-z)
			s.m.Set(i, j, z)
		}
	})
	s.projectPolyhedral()
	for i := s.head; i < size; i++ {
		for j := i; j < size; j++ {
			move := s.z(i, j) - s.m.At(i, j)
			s.moved[i-s.head] += move * move
			if j > i {
				s.moved[j-s.head] += move * move
			}
		}
	}
}

// projectPolyhedral computes Z on the head and the diagonal. Elsewhere it is the
// positive part of T.
func (s *Solver) projectPolyhedral() {
	border := s.t.Row(0)
	for i := range s.set.points {
		s.set.x0[i], s.set.w0[i] = border[s.head+i]/s.corner, s.t.At(s.head+i, s.head+i)
	}
	s.set.costWeight = 1 / (s.unit * s.penalty)
	s.ascent.Maximise(&s.set, &s.prices, s.set.Sides, tallyTolerance)
	z := s.zHead.Row(0)
	z[0] = s.corner * s.corner
	for i, point := range s.set.points {
		z[s.head+i] = s.corner * point.x
	}
	for k := 1; k < s.head; k++ {
		z[k] = max(0, min(border[k], s.corner*s.scale[k]*s.data.Rows[k-1].Width))
		own := s.zHead.Row(k)
		copy(own, s.t.Row(k))
		for j := k + 1; j < len(own) && s.products; j++ {
			own[j] = max(0, own[j])
			if s.vanishes(k, j) {
				own[j] = 0
			}
		}
	}
}

// vanishes reports whether the product of two factors i < j is 0 at every portfolio, as that of an equation with
// any other is, and that of an asset's legs. Its multiplier may then have either sign.
func (s *Solver) vanishes(i, j int) bool {
	equation := func(k int) bool { return k < s.head && s.data.Rows[k-1].Width == 0 }
	return s.opposite[i] == j || equation(i) || equation(j)
}

// z returns an entry of the upper triangle of Z.
func (s *Solver) z(i, j int) float64 {
	switch {
	case i < s.head:
		return s.zHead.At(i, j)
	case i == j:
		return s.set.points[i-s.head].w
	case s.opposite[i] == j:
		return 0
	}
	return max(0, s.t.At(i, j))
}

// eachRow calls f on every row of Y, in parallel if that pays.
func (s *Solver) eachRow(f func(i int)) {
	const rowsPerTask = 256
	size := s.t.Rows
	tasks := 1 + size/rowsPerTask
	dense.Parallel(tasks, func(task int) {
		for i := task; i < size; i += tasks {
			f(i)
		}
	})
}

// reflect sets m = 2Z − T − C/β.
func (s *Solver) reflect() {
	weight := 1 / s.penalty
	s.eachRow(func(i int) {
		b := s.m.Row(i)[i:]
		t, c := s.t.Row(i)[i:][:len(b)], s.c.Row(i)[i:][:len(b)]
		for j, v := range t {
			b[j] = math.Abs(v) - weight*c[j]
		}
		for j := 0; j < len(b) && (j == 0 || i < s.head); j++ {
			b[j] = 2*s.z(i, i+j) - t[j] - weight*c[j]
		}
		if j := s.opposite[i] - i; j > 0 {
			b[j] = -t[j] - weight*c[j]
		}
	})
}

// advance sets T ← T + α(M − Z).
func (s *Solver) advance() {
	s.eachRow(func(i int) {
		t := s.t.Row(i)[i:]
		m := s.m.Row(i)[i:][:len(t)]
		if j := s.opposite[i] - i; j > 0 { // the loop below takes Z for the positive part of T
			m[j] += max(0, t[j])
		}
		j := 0
		for ; j < len(t) && (j == 0 || i < s.head); j++ {
			t[j] += relaxation * (m[j] - s.z(i, i+j))
		}
		for ; j < len(t); j++ {
			t[j] += relaxation * (m[j] - (t[j]+math.Abs(t[j]))/2)
		}
	})
}

// Value returns ⟨Q, W⟩ plus the costs at the iterate. It tends to the best bound, from either side.
func (s *State) Value() float64 { return s.value }

func (s *Solver) objective() float64 {
	var value float64
	for i := s.head; i < s.t.Rows; i++ {
		value += 2*dense.Dot(s.c.Row(i)[i:], s.m.Row(i)[i:]) - s.c.At(i, i)*s.m.At(i, i)
	}
	return s.unit*value + s.set.cost
}
