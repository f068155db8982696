package export

import "slices"

// combination is a sum of multiples of variables, which an LP file names and an SDPA file numbers.
type combination[V int | string] []term[V]

type term[V int | string] struct {
	coef     float64
	variable V
}

// plus appends a term to s, unless it is 0.
func (s combination[V]) plus(coef float64, variable V) combination[V] {
	if coef == 0 {
		return s
	}
	return append(s, term[V]{coef, variable})
}

// add appends c·other to s.
func (s combination[V]) add(c float64, other combination[V]) combination[V] {
	for _, t := range other {
		s = s.plus(c*t.coef, t.variable)
	}
	return s
}

// times returns c·s in new storage.
func (s combination[V]) times(c float64) (product combination[V]) { return product.add(c, s) }

// minus returns s − other, and leaves s as it is.
func (s combination[V]) minus(other combination[V]) combination[V] {
	return slices.Clip(s).add(-1, other)
}

// merged returns s with each variable once, as readers require, and no zeros.
func (s combination[V]) merged() (sum combination[V]) {
	at := map[V]int{}
	for _, t := range s {
		if k, found := at[t.variable]; found {
			sum[k].coef += t.coef
		} else {
			at[t.variable], sum = len(sum), append(sum, t)
		}
	}
	return sum.times(1)
}
