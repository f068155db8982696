package export

import "slices"

// affine is a sum of terms. The variable numbered one is the constant 1.
type affine []term

type term struct {
	variable int
	coef     float64
}

const one = 0

func constant(v float64) affine { return affine{{one, v}} }

// plus returns a + c·b, and leaves a as it is.
func (a affine) plus(c float64, b affine) affine {
	return slices.Clip(a).add(c, b)
}

// add is plus in a's own storage, for long sums.
func (a affine) add(c float64, b affine) affine {
	for _, t := range b {
		a = append(a, term{t.variable, c * t.coef})
	}
	return a
}

func (a affine) minus(b affine) affine { return a.plus(-1, b) }

// merged returns a with each variable once, in order, and no zeros.
func (a affine) merged() affine {
	var out affine
	byVariable := func(s, t term) int { return s.variable - t.variable }
	for _, t := range slices.SortedStableFunc(slices.Values(a), byVariable) {
		if last := len(out) - 1; last >= 0 && out[last].variable == t.variable {
			out[last].coef += t.coef
		} else {
			out = append(out, t)
		}
	}
	return slices.DeleteFunc(out, func(t term) bool { return t.coef == 0 })
}

// split returns the constant of a merged sum, and its other terms.
func (a affine) split() (float64, affine) {
	if len(a) > 0 && a[0].variable == one {
		return a[0].coef, a[1:]
	}
	return 0, a
}
