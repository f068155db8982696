package text

import (
	"slices"
)

// Map returns a function's result for each of some items, or nil for none.
func Map[From, To any](items []From, f func(From) To) []To {
	results := slices.Grow([]To(nil), len(items))[:len(items)]
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// All reports whether a condition holds for every item.
func All[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// Count returns the number of items for which a condition holds.
func Count[T any](items []T, holds func(T) bool) (n int) {
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

// Most reports whether a condition holds for more than half of the items.
func Most[T any](items []T, holds func(T) bool) bool { return 2*Count(items, holds) > len(items) }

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

// Indices returns the numbers from 0 to n − 1.
func Indices(n int) []int {
	indices := make([]int, n)
	for k := range indices {
		indices[k] = k
	}
	return indices
}

// Which returns the numbers from 0 to n − 1 for which a condition holds.
func Which(n int, holds func(i int) bool) []int { return Filter(Indices(n), holds) }

// Unique returns the first of each set of equal items, in order.
func Unique[T comparable](items []T) []T {
	seen := map[T]int{}
	return Filter(items, func(item T) bool {
		seen[item]++
		return seen[item] == 1
	})
}

// Tallies returns how often each item occurs.
func Tallies[T comparable](items []T) map[T]int {
	counts := map[T]int{}
	for _, item := range items {
		counts[item]++
	}
	return counts
}

// Distinct reports whether no two items are equal.
func Distinct[T comparable](items []T) bool { return len(Tallies(items)) == len(items) }
