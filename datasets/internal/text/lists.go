package text

import (
	"slices"

	"github.com/samber/lo"
)

// Map returns a function's result for each of some items, or nil for none.
func Map[From, To any](items []From, f func(From) To) []To {
	results := slices.Grow([]To(nil), len(items))[:len(items)]
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// Pick returns the items with some indices.
func Pick[T any](items []T, indices []int) []T {
	return Map(indices, func(i int) T { return items[i] })
}

// Most reports whether a condition holds for more than half of the items.
func Most[T any](items []T, holds func(T) bool) bool { return 2*lo.CountBy(items, holds) > len(items) }

// Filter returns the items for which a condition holds, in a new list that is nil if there are none.
func Filter[T any](items []T, holds func(T) bool) []T {
	return Where(items, func(i int) bool { return holds(items[i]) })
}

// Prefer is Filter, but returns all the items if the condition holds for none.
func Prefer[T any](items []T, holds func(T) bool) []T {
	if kept := Filter(items, holds); kept != nil {
		return kept
	}
	return items
}

// Where is Filter with a condition on an item's index.
func Where[T any](items []T, holds func(i int) bool) (kept []T) {
	for i, item := range items {
		if holds(i) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Which returns the numbers from 0 to n − 1 for which a condition holds.
func Which(n int, holds func(i int) bool) []int { return Filter(lo.Range(n), holds) }

// Distinct reports whether no two items are equal.
func Distinct[T comparable](items []T) bool { return len(lo.Uniq(items)) == len(items) }
