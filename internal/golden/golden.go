// Package golden minimises a function of one variable by golden section.
package golden

import "math"

// Minimise narrows [a, b] around the minimum of the unimodal f, by the golden
// ratio in each step. It returns the middle of what is left, and the least value
// of f that it saw.
func Minimise(a, b float64, steps int, f func(float64) float64) (at, least float64) {
	left, right := b-(b-a)/math.Phi, a+(b-a)/math.Phi
	atLeft, atRight := f(left), f(right)
	for range steps {
		if atLeft < atRight {
			b, right, atRight = right, left, atLeft
			left = b - (b-a)/math.Phi
			atLeft = f(left)
		} else {
			a, left, atLeft = left, right, atRight
			right = a + (b-a)/math.Phi
			atRight = f(right)
		}
	}
	return (a + b) / 2, min(atLeft, atRight)
}
