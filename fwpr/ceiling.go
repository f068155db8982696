package fwpr

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// This file bounds the best bound from above. The point of any relaxation is feasible
// for every decomposition T, if a pair without a split is held independently. So with a
// shift δ of T's residual,
//
//	the bound of T ≤ xᵀ(Q − N)x + the costs + g·T + δ‖x‖² − the price of δ.
//
// That is the supporting plane of φ at the point. A mean of supporting planes lies above φ
// too, and the dual solution of a direction bounds its term g·T for every T.

// SupportingPlane is an affine function of the decomposition that is nowhere below φ,
// and touches it at one iteration.
type SupportingPlane struct {
	// Intercept is xᵀ(Q − N)x and the costs, the value where D and the blocks are 0.
	Intercept float64
	// Slopes is the supergradient on the pairs that had a block. Any other pair has the
	// slopes of least norm.
	Slopes Supergradient
}

// At returns the supporting plane's value at a decomposition with the same nonnegative term.
func (p SupportingPlane) At(d Decomposition) float64 {
	g, n := p.Slopes, min(len(d.Diagonal), len(p.Slopes.Diagonal))
	value := p.Intercept + dense.Dot(g.Diagonal[:n], d.Diagonal)
	for i, slopes := range g.slopesOn(d.pairs()) {
		value += slopes.dot(d.Blocks[i])
	}
	return value
}

// majorant is a supporting plane or a mean of them, with what a ceiling needs of it.
type majorant struct {
	SupportingPlane
	squares float64 // ‖x‖²
	// proved says that the points are feasible, and that N is the run's present one.
	proved bool
	// mixed says that it is a mean in which an earlier supporting plane than the last has a part.
	mixed bool
}

// supportingPlane returns the one at a relaxation.
func (in *instance) supportingPlane(r Relaxation) majorant {
	p := majorant{squares: dense.Dot(r.X, r.X), proved: r.Solver.Status == Optimal}
	p.Intercept = r.Shares.Costs
	for i, weight := range r.X {
		p.Intercept += weight * dense.Dot(r.X, in.Q.Column(i))
	}
	for i, row := range r.Decomposition.Nonnegative {
		p.Intercept -= r.X[i] * dense.Dot(r.X, row)
	}
	p.Slopes = in.supergradient(r, blockPairs(r.Decomposition))
	return p
}

// meanMajorant returns a mean of majorants, with slopes on the pairs of like.
func meanMajorant(weights []float64, majorants []majorant, like Supergradient) (majorant, error) {
	weights, err := normalised(weights, len(majorants), "plane")
	if err != nil {
		return majorant{}, err
	}
	mean := majorant{proved: true, mixed: weights[len(weights)-1] < 1}
	mean.Slopes = like.Clone()
	g := mean.Slopes
	clear(g.Diagonal)
	for i, pair := range g.Pairs {
		g.Pairs[i] = PairGradient{Pair: pair.Pair, New: pair.New}
	}
	for k, w := range weights {
		if w == 0 {
			continue
		}
		p := majorants[k]
		mean.Intercept += w * p.Intercept
		mean.squares += w * p.squares
		mean.proved = mean.proved && p.proved
		g.addScaled(1, w, p.Slopes)
	}
	return mean, nil
}

// sameKind reports whether a ceiling for a holds for b.
func sameKind(a, b Decomposition) bool {
	return a.Plane == b.Plane && slices.EqualFunc(a.Nonnegative, b.Nonnegative, slices.Equal)
}

// ceilings are an iteration's Ceiling and PairCeiling, with its pairs.
type ceilings struct {
	everywhere, onPairs float64
	pairs               []Pair
}

// inheritCeilings gives an iteration what the last one proved, as far as that holds for it.
func (l *loop) inheritCeilings(it *Iteration) {
	it.Ceiling, it.PairCeiling = l.ceilings.everywhere, l.ceilings.everywhere
	if slices.Equal(it.Gradient.pairs(), l.ceilings.pairs) {
		it.PairCeiling = l.ceilings.onPairs
	}
}

// lowerCeilings takes the solver's ceiling on g·T, for the iteration's majorant.
func (l *loop) lowerCeilings(it *Iteration, c model.Ceiling) {
	p, allowance := l.majorant, l.Allowance(c.Shift)
	furtherShift := max(0, allowance*(p.squares+c.Trace)-l.ShiftCost(allowance))
	rest := p.Intercept + c.Shift*p.squares - l.ShiftCost(c.Shift) + furtherShift
	if p.proved {
		it.Ceiling = lowered(it.Ceiling, max(rest+c.Everywhere, l.floor()))
		it.PairCeiling = lowered(it.PairCeiling, max(rest+c.OnPairs, l.floor()))
	}
}

// lowered returns the lesser of a result's ceiling and a value. In a result 0 stands for no ceiling, and so the next
// number stands for 0.
func lowered(ceiling, value float64) float64 {
	if value < cmp.Or(ceiling, math.Inf(1)) {
		return cmp.Or(value, math.SmallestNonzeroFloat64)
	}
	return ceiling
}

// capped gives an iteration the restricted problem's ceiling. The loop and the rules keep to the ceilings of the
// directions, whose fall shows their progress.
func (l *loop) capped(it Iteration) Iteration {
	if l.restricted != 0 {
		ceiling := max(l.restricted, l.highest, it.Bound())
		it.Ceiling, it.PairCeiling = lowered(it.Ceiling, ceiling), lowered(it.PairCeiling, ceiling)
	}
	return it
}

// closed reports whether a ceiling, or the restricted problem's, is within a relative tolerance of a bound.
func (l *loop) closed(ceiling, bound, tolerance float64) bool {
	none := math.Inf(1)
	return min(cmp.Or(ceiling, none), cmp.Or(l.restricted, none))-bound <= l.allowedGap(tolerance, bound)
}

// tieBreakBias is about the most that a direction's tie-break raises a ceiling, relatively.
const tieBreakBias = 2e-5

// nearlyClosed reports whether that bias may be all that keeps a ceiling open.
func (l *loop) nearlyClosed(ceiling float64) bool {
	return l.closed(ceiling, l.highest, l.tolerance()+tieBreakBias) && !l.closed(ceiling, l.highest, l.tolerance())
}
