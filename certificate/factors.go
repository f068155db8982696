package certificate

import (
	"context"
	"errors"
	"slices"
)

// Factors is Q = B·F·Bᵀ + diag(d), with B as Exposures and d as Specific. F is the symmetric part of
// Covariance, or the identity if that is empty.
type Factors struct {
	Exposures, Covariance [][]float64
	Specific              []float64
}

func (f *Factors) count() int { return len(f.Exposures[0]) }

// wellFormed reports whether the model is one of n assets, with few enough factors for quickDot.
func (f *Factors) wellFormed(n int) bool {
	if len(f.Exposures) != n || !vector(f.Specific, n) || !nonnegative(f.Specific...) {
		return false
	}
	k := f.count()
	return k <= maxAssets && matrix(f.Exposures, n, k) && (len(f.Covariance) == 0 || matrix(f.Covariance, k, k))
}

// times encloses (F + Δ)·w, where Δ is the diagonal matrix of a shift.
func (f *Factors) times(w, shift []float64) []interval {
	image := make([]interval, len(w))
	for j, v := range w {
		image[j] = exactly(v)
		if len(f.Covariance) > 0 {
			image[j] = quickDot(func(l int) interval { return symmetric(f.Covariance, j, l) }, w)
		}
		image[j] = image[j].add(exactly(v).scale(element(shift, j)))
	}
	return image
}

// inner encloses uᵀw.
func inner(u []interval, w []float64) interval {
	return quickDot(func(j int) interval { return u[j] }, w)
}

// row returns the function of j that encloses (B·(F + Δ)·Bᵀ + diag(d))ᵢⱼ.
func (f *Factors) row(i int, shift []float64) func(j int) interval {
	image := f.times(f.Exposures[i], shift)
	return func(j int) interval {
		entry := inner(image, f.Exposures[j])
		if i == j {
			return entry.add(exactly(f.Specific[i]))
		}
		return entry
	}
}

// product returns the function of i that encloses (Qx)ᵢ.
func (f *Factors) product(x []float64) func(i int) interval {
	exposure, image := make([]interval, f.count()), make([]interval, f.count())
	for j := range exposure {
		exposure[j] = dot(func(i int) interval { return exactly(f.Exposures[i][j]) }, x)
	}
	copy(image, exposure)
	for j := range f.Covariance {
		image[j] = interval{}
		for l, w := range exposure {
			image[j] = image[j].add(symmetric(f.Covariance, j, l).mul(w))
		}
	}
	return func(i int) interval {
		return inner(image, f.Exposures[i]).add(exactly(f.Specific[i]).scale(element(x, i)))
	}
}

// setShift proves that F + Δ is positive semidefinite, and sets each asset's charge Σⱼ Δⱼⱼ·Bᵢⱼ².
func (m *model) setShift(ctx context.Context, shift []float64) error {
	f := m.Factors
	if !optional(shift, f.count()) || !nonnegative(shift...) {
		return errors.New("the shift needs a nonnegative number for each factor")
	}
	m.shift, m.charges = shift, make([]float64, m.n)
	for i, row := range f.Exposures {
		for j, delta := range shift {
			m.charges[i] = addUp(m.charges[i], mulUp(delta, mulUp(row[j], row[j])))
		}
	}
	return provePSD(ctx, len(f.Covariance), func(i, j int) interval {
		if i == j {
			return exactly(f.Covariance[i][i]).add(exactly(element(shift, i)))
		}
		return symmetric(f.Covariance, i, j)
	})
}

// leastEigenvalue is at most that of Q: the least of d, less the trace of B·Δ·Bᵀ.
func (m *model) leastEigenvalue() float64 {
	return addDown(slices.Min(m.Factors.Specific), -sumUp(m.charges))
}

// specificTerms gives the holdable variables their terms of V from the specific variances, and from the tangent of
// wᵀ(F + Δ)w at the point's exposure ŵ. That holds for any ŵ, so its rounding does no harm. It returns ŵᵀ(F + Δ)ŵ.
func (w *walk) specificTerms(point *Point) (interval, error) {
	f := w.Factors
	if f == nil {
		return interval{}, errors.New("its point uses specific variances, but the problem is not a factor model")
	}
	exposure := make([]float64, f.count())
	for k, j := range point.Assets {
		v := &w.variables[j]
		for l, b := range f.Exposures[v.asset] {
			exposure[l] += b * v.sign * w.unit * point.Weights[k]
		}
	}
	if !finite(exposure...) {
		return interval{}, errors.New("its point's exposure to a factor overflows")
	}
	image := f.times(exposure, w.shift)
	for _, j := range w.holdable {
		if v := &w.variables[j]; v.sign != 0 {
			slope := inner(image, f.Exposures[v.asset]).scale(2 * v.sign).lo
			w.terms[j] = term{square: f.Specific[v.asset], linear: addDown(slope, -mulUp(w.gross, w.charges[v.asset]))}
		}
	}
	return inner(image, exposure), nil
}
