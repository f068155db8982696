package viz

import (
	"cmp"
	"slices"
)

// where returns the indices below n that keep accepts.
func where(n int, keep func(int) bool) (indices []int) {
	for i := range n {
		if keep(i) {
			indices = append(indices, i)
		}
	}
	return indices
}

// each returns a value for each asset.
func (s subject) each(value func(int) float64) (values []float64) {
	for i := range s.N() {
		values = append(values, value(i))
	}
	return values
}

func always(int) bool { return true }

func every(n int) []int { return where(n, always) }

// evenly returns at most limit of the items, evenly spaced, with the first and
// the last.
func evenly[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	out := make([]T, limit)
	for i := range out {
		out[i] = items[i*(len(items)-1)/(limit-1)]
	}
	return out
}

// sortedBy returns the items in ascending order of a key. Equal ones keep their order.
func sortedBy[T any](items []T, key func(T) float64) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}

// distinct returns the values in ascending order, each once.
func distinct[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}
