package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file stands in for the active-set method where the Hessian is A·Aᵀ, for an A of k columns. A step
// then costs O(nk²), however many weights it moves.
//
// It is the proximal point method: each round adds ½ε‖x − x̄‖² at the last point x̄. The dual of that problem has only
// the unknowns v = (Aᵀx, the multipliers). Given v, each weight minimises its own cost, so the dual is concave and
// piecewise quadratic, and a semismooth Newton method finds its maximum in a few steps (Li, Sun and Toh, 2018).

const (
	// ε falls by proximalFall in each of up to proximalRounds, from firstProximal to leastProximal. Its unit is a
	// typical curvature.
	firstProximal, leastProximal, proximalFall, proximalRounds = 1e-3, 1e-7, 0.2, 20
	// slopeTolerance is the slope of the proximal term that ends the rounds.
	slopeTolerance = 1e-7
	// A round ends when Newton's step can gain only newtonTolerance·(1 + ‖v‖²), or after newtonSteps.
	newtonTolerance, newtonSteps = 1e-18, 100
	// A line search ends where the slope is from −overshoot to lineShare of its first value, or after lineTrials.
	overshoot, lineShare, lineTrials = 1e-6, 1e-2, 60
	// slackCurvature is the ε of a row's slack, whose x̄ is 0. An inactive row's multiplier is about as small.
	slackCurvature = 1e-12
)

// specific returns the reformulation of a factor model by its specific variances, which leave the factors' part.
// Of two legs that drops the product, which vanishes.
func (p *subproblem) specific(assets []int, d *problem.Problem, q *problem.Factored) *reformulation {
	n, k := len(assets), q.K()
	var s split
	s.Diagonal, s.form.Linear = make([]float64, n), make([]float64, n)
	columns := dense.New(n+len(d.Rows), k+1+len(d.Rows))
	for i := range n {
		s.Diagonal[i] = q.Specific(i)
		q.AddLoadings(columns.Row(i), math.Sqrt(2/p.unit), i)
		columns.Set(i, k, -1)
	}
	for r, row := range d.Rows {
		for i, c := range row.Coef {
			columns.Set(i, k+1+r, -c)
		}
		columns.Set(n+r, k+1+r, 1)
	}
	f := p.newReformulation(assets, d, s)
	// Below the root and with few holdings, the active-set method needs only some pivots, and is quicker.
	if d.MaxCount <= problem.DenseAssets && n < p.N() && p.fitsDense(n) {
		transposed := dense.New(k, n)
		transposed.TransposeFrom(columns)
		f.hessian = dense.New(n, n)
		dense.Mul(context.Background(), f.hessian, columns.View(0, 0, n, k), transposed)
		return f
	}
	f.columns, f.curvature = columns, 1/(d.TypicalWeight()*d.Budget)
	return f
}

// factored reports whether the Hessian is kept as factors.
func (f *reformulation) factored() bool { return f.columns.Rows > 0 }

// proximal is the method's state. Its variables are the weights, and then a slack for each row.
type proximal struct {
	*activeSet
	epsilon float64
	// The dual's own terms are budget·λ − ½Σ stiffness·(v − origin)².
	v, origin, stiffness []float64
	// variables lists those that may be positive. Each has the slope linear + columns·v, at which it takes a value, and
	// step changes that slope by change.
	variables             []int
	slopes, taken, change []float64
	step                  []float64
}

// minimiseFactored is minimise for a Hessian that is kept as factors.
func (s *activeSet) minimiseFactored(ctx context.Context) {
	n, size := len(s.x), s.columns.Cols
	k, p := size-1-len(s.rows), &s.proximal
	p.activeSet, p.variables = s, append(p.variables[:0], s.live...)
	p.origin = append(append(append(p.origin[:0], make([]float64, k)...), s.centre.budget), s.centre.rows...)
	p.v, p.stiffness = append(p.v[:0], p.origin...), resize(p.stiffness, size)
	for j := range size {
		p.stiffness[j] = regularization
		if j < k {
			p.stiffness[j] = 1
		} else if j > k {
			p.variables = append(p.variables, n+j-k-1)
		}
	}
	for _, v := range [...]*[]float64{&p.slopes, &p.taken, &p.change} {
		*v = resize(*v, s.columns.Rows)
	}
	copy(p.v, p.exposure(k))
	p.multiply(p.slopes, p.v)
	floats.Add(p.slopes[:n], s.linear)

	for round, share := 0, firstProximal; round < proximalRounds; round++ {
		p.epsilon, share = share*s.curvature, max(leastProximal, share*proximalFall)
		p.maximise(ctx)
		var moved float64
		for _, i := range s.live {
			moved, s.x[i] = max(moved, math.Abs(p.taken[i]-s.x[i])), max(0, p.taken[i])
		}
		s.dual.set(multipliers{p.v[k], p.v[k+1:]})
		if moved*p.epsilon <= slopeTolerance || s.dual.norm() > hugeMultiplier || ctx.Err() != nil || s.exhausted() {
			break
		}
	}
	p.multiply(p.change, p.exposure(k))
	floats.AddTo(s.gradient, s.linear, p.change[:n])
}

// exposure returns Aᵀx.
func (p *proximal) exposure(k int) []float64 {
	exposure := make([]float64, k)
	for _, i := range p.live {
		if p.x[i] != 0 {
			dense.Axpy(exposure, p.x[i], p.columns.Row(i))
		}
	}
	return exposure
}

// multiply sets dst to the first columns times v.
func (p *proximal) multiply(dst, v []float64) {
	p.columns.View(0, 0, len(dst), len(v)).MulVec(dst, v)
	p.work += len(dst) * (4 + len(v)/4)
}

// respond returns the value at which a variable's cost, its proximal term and a slope are least, and the rate at
// which that value falls with the slope.
func (p *proximal) respond(i int, slope float64) (value, rate float64) {
	if r := i - len(p.x); r >= 0 {
		value = -slope / slackCurvature
		if value >= 0 && value < p.rows[r].Width {
			return value, 1 / slackCurvature
		}
		return min(p.rows[r].Width, max(0, value)), 0
	}
	return model.Proximal(p.envelope(i), p.diagonal[i], p.epsilon, p.epsilon*p.x[i]-slope)
}

// maximise takes Newton steps on the dual of one round.
func (p *proximal) maximise(ctx context.Context) {
	for steps := 1; ; steps++ {
		gain := p.direction(ctx)
		p.multiply(p.change, p.step)
		solved := !(gain > newtonTolerance*(1+dense.Dot(p.v, p.v)))
		if !solved && (steps == newtonSteps || ctx.Err() != nil) || math.IsNaN(gain) {
			return
		}
		length := 1.0
		if !solved {
			length = p.searchLine(gain)
		}
		for _, i := range p.variables {
			if solved && p.taken[i] != 0 { // Dividing by ε has cost digits, and this restores them to the rows.
				_, rate := p.respond(i, p.slopes[i])
				p.taken[i] -= rate * p.change[i]
			}
			p.slopes[i] += length * p.change[i]
		}
		dense.Axpy(p.v, length, p.step)
		if solved {
			return
		}
	}
}

// direction sets the variables' values and Newton's step, and returns the dual's slope along that.
func (p *proximal) direction(ctx context.Context) (slope float64) {
	size := len(p.v)
	gradient, hessian := make([]float64, size), dense.New(size, size)
	for j, stiffness := range p.stiffness {
		gradient[j] = stiffness * (p.origin[j] - p.v[j])
		hessian.Set(j, j, stiffness)
	}
	gradient[size-1-len(p.rows)] += p.budget
	free := dense.Mat{Cols: size, Stride: size, Data: p.newton.columns[:0]}
	for _, i := range p.variables {
		value, rate := p.respond(i, p.slopes[i])
		p.taken[i] = value
		if value != 0 {
			dense.Axpy(gradient, value, p.columns.Row(i))
		}
		if rate > 0 {
			free.Rows, free.Data = free.Rows+1, append(free.Data, p.columns.Row(i)...)
			floats.Scale(math.Sqrt(rate), free.Row(free.Rows-1))
		}
	}
	p.newton.columns, p.work = free.Data, p.work+8*len(p.variables)+(free.Rows+size)*size*(2+size/16)
	dense.RankUpdate(ctx, hessian, 1, free)
	if !dense.CholeskyRegularised(ctx, hessian) {
		return math.NaN()
	}
	p.step = append(p.step[:0], gradient...)
	dense.Forward(hessian, p.step)
	dense.Backward(hessian, p.step)
	return dense.Dot(gradient, p.step)
}

// searchLine returns a length of at most 1, near that at which the dual is greatest. Its slope there is piecewise
// linear, and this is Newton's method within a bracket.
func (p *proximal) searchLine(first float64) float64 {
	moving := p.free[:0]
	for _, i := range p.variables {
		if value, _ := p.respond(i, p.slopes[i]+p.change[i]); value != p.taken[i] {
			moving = append(moving, i)
		}
	}
	var own float64
	for j, step := range p.step {
		own += p.stiffness[j] * step * step
	}
	p.free, p.work = moving, p.work+8*len(p.variables)
	low, high, length := 0.0, 1.0, 1.0
	for range lineTrials {
		slope, bend := first-length*own, own
		for _, i := range moving {
			value, rate := p.respond(i, p.slopes[i]+length*p.change[i])
			slope, bend = slope+p.change[i]*(value-p.taken[i]), bend+p.change[i]*p.change[i]*rate
		}
		p.work += 10 * len(moving)
		switch {
		case slope < -overshoot*first:
			high = length
		case slope > lineShare*first && length < 1:
			low = length
		default:
			return length
		}
		length += (slope - lineShare/2*first) / bend
		if !(length > low && length < high) {
			length = max(high/16, math.Sqrt(low*high))
		}
	}
	return high
}
