package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// Relax is model.Relax for a diagonal alone, by the active-set method. It is
// quicker on many assets, and less accurate where the limit on holdings binds.
func Relax(ctx context.Context, d *model.Data, residual model.Form, diagonal []float64) model.Relaxed {
	p := newProblem(d, 0)
	root := node{
		frame: p.newFrame(indices(d.N()), d, residual, slices.Clone(diagonal), 0), choices: make([]choice, d.N()),
		counts: counts{0, d.MaxCount}, start: warmStart{stiffness: 0.01},
	}
	var r relaxer
	r.enter(&root)
	bound := p.unit * r.relax(ctx, math.Inf(1))
	return model.Relaxed{Outcome: model.Outcome{Status: conic.Interrupted, Error: 1}, Bound: bound, X: r.x, Y: r.indicators()}
}

// counts is a range for the number of holdings.
type counts struct{ least, most int }

// relaxer solves a node's perspective relaxation. The count is priced, and a
// secant search on that price drives the active-set method.
type relaxer struct {
	activeSet
	counts counts
	// stiffness is the change in the count's price that moves the count by one.
	stiffness float64

	// The Lagrangian at the last point; see lagrangian.
	value   float64
	cost    []float64 // of holding each asset
	in, out float64   // what holding one more, or one fewer, must displace
	sorted  []float64
}

// relax returns the best bound that it finds, and stops early at the cutoff. The
// relaxer is left at the last point tried.
func (r *relaxer) relax(ctx context.Context, cutoff float64) float64 {
	type point struct{ price, value, slope float64 }
	var below, above point // with positive and negative slopes
	best, reach := math.Inf(-1), 1.0
	for try := 0; ; try++ {
		r.minimise(ctx, try > 0)
		best = max(best, r.lagrangian())
		here := point{r.count, r.value, r.excess()}
		if best >= cutoff || math.Abs(here.slope) < 1e-7 || try == 20 || ctx.Err() != nil {
			return best
		}
		if here.slope > 0 {
			below = here
		} else {
			above = here
		}
		// The search ends when what it could still gain is a small share of this.
		stake := min(cutoff-best, 1e-2*math.Abs(best))
		next := here.price + reach*r.stiffness*here.slope
		if below.slope > 0 && above.slope < 0 {
			width, fall := above.price-below.price, below.slope-above.slope
			r.stiffness = math.Sqrt(r.stiffness * max(1e-9, width/fall))
			crossing := min(width, max(0, (above.value-below.value-above.slope*width)/fall))
			if below.value+crossing*below.slope-best <= 0.1*stake {
				return best
			}
			next = below.price + min(0.95*width, max(0.05*width, (crossing+width*below.slope/fall)/2))
		} else if math.Abs(here.slope*(next-here.price)) <= 0.02*stake && math.Abs(here.slope) < 0.1 {
			return best
		} else {
			reach *= 3
		}
		if next*here.price < 0 && r.counts.least < r.counts.most {
			next = 0 // the price's sign says which end of the range binds
		}
		r.count = next
	}
}

// indicators returns y.
func (r *relaxer) indicators() []float64 {
	y := make([]float64, len(r.x))
	for _, i := range r.live {
		y[i] = r.y(i)
	}
	return y
}

// total returns Σy.
func (r *relaxer) total() float64 {
	var total float64
	for _, i := range r.live {
		total += r.y(i)
	}
	return total
}

// excess returns the slope of the bound in the count's price.
func (r *relaxer) excess() float64 {
	total, least, most := r.total(), float64(r.counts.least), float64(r.counts.most)
	switch {
	case r.count > 0:
		return total - most
	case r.count < 0:
		return total - least
	}
	return total - min(most, max(least, total))
}

// lagrangian returns a bound for the node, from any point and multipliers. With
// the convex part replaced by its tangent and the two rows priced, the assets
// are independent but for the count, and the cheapest are held.
func (r *relaxer) lagrangian() float64 {
	r.prices.surplus = max(0, r.prices.surplus)
	r.cost = slices.Grow(r.cost[:0], len(r.x))[:len(r.x)]
	r.sorted = r.sorted[:0]
	value, least, most, gainful := r.constant+r.budget, r.counts.least, r.counts.most, 0
	for _, i := range r.live {
		value -= r.x[i] * (r.gradient[i] - r.linear[i]) / 2
		slope, d, x := r.reduced(i), r.diagonal[i], r.upper[i]
		if slope+2*d*r.lower[i] >= 0 {
			x = r.lower[i]
		} else if slope+2*d*x > 0 {
			x = -slope / (2 * d)
		}
		r.cost[i] = x * (slope + d*x)
		if r.choices[i] == held {
			value, least, most = value+r.cost[i], least-1, most-1
			continue
		}
		r.sorted = append(r.sorted, r.cost[i])
		if r.cost[i] < 0 {
			gainful++
		}
	}
	r.work += 10 * len(r.live)
	if most < 0 || least > len(r.sorted) {
		r.value = math.Inf(1)
		return r.value
	}
	taken := min(most, max(least, gainful))
	last, next := partition(r.sorted, taken)
	for _, c := range r.sorted[:taken] {
		value += c
	}
	if r.in, r.out = last, next; taken < most {
		r.in = max(last, 0)
	}
	if taken > least {
		r.out = min(next, 0)
	}
	// Rounding grows with the multipliers, which are huge near infeasibility.
	r.value = value - 1e-14*(math.Abs(r.budget)+r.prices.surplus)
	if math.IsNaN(r.value) {
		r.value = math.Inf(-1)
	}
	return r.value
}

// flipped returns the Lagrangian if an open asset is forced against its
// preference, and the choice that it prefers.
func (r *relaxer) flipped(i int) (bound float64, preferred choice) {
	if up := r.cost[i] - r.in; up > r.out-r.cost[i] {
		return r.value + up, dropped
	}
	return r.value + r.out - r.cost[i], held
}

// partition moves the k least values to the front. It returns the greatest of
// them and the least of the others, or an infinity where there is none.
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
