package fwpr

import (
	"cmp"
	"slices"
)

func comparePairs(a, b Pair) int { return cmp.Or(cmp.Compare(a.H, b.H), cmp.Compare(a.K, b.K)) }

// blockPairs returns the pairs that have a block in any of the decompositions, in order.
func blockPairs(parts ...Decomposition) []Pair {
	var pairs []Pair
	for _, d := range parts {
		if slices.EqualFunc(d.Blocks, pairs, func(b Block, pair Pair) bool { return b.Pair() == pair }) {
			continue
		}
		for _, b := range d.Blocks {
			pairs = append(pairs, b.Pair())
		}
		slices.SortFunc(pairs, comparePairs)
		pairs = slices.Compact(pairs)
	}
	return pairs
}

// pairIndex finds the item that belongs to a pair. Lists mostly have the same pairs in the
// same order, so it tries the item after the last one found before it builds a map.
type pairIndex[T Block | PairGradient] struct {
	items  []T
	pair   func(T) Pair
	next   int
	places map[Pair]int
}

func newPairIndex[T Block | PairGradient](items []T, pair func(T) Pair) *pairIndex[T] {
	return &pairIndex[T]{items: items, pair: pair}
}

// find returns the position of a pair's item.
func (x *pairIndex[T]) find(pair Pair) (at int, found bool) {
	if at = x.next; at < len(x.items) && x.pair(x.items[at]) == pair {
		x.next++
		return at, true
	}
	if x.places == nil {
		x.places = make(map[Pair]int, len(x.items))
		for i, item := range x.items {
			x.places[x.pair(item)] = i
		}
	}
	if at, found = x.places[pair]; found {
		x.next = at + 1
	}
	return at, found
}

// get returns a pair's item, or the zero value.
func (x *pairIndex[T]) get(pair Pair) (item T) {
	if at, found := x.find(pair); found {
		item = x.items[at]
	}
	return item
}
