package fwpr

import (
	"cmp"
	"slices"
)

func comparePairs(a, b Pair) int { return cmp.Or(cmp.Compare(a.H, b.H), cmp.Compare(a.K, b.K)) }

// pairs lists the pairs of d's blocks, in their own order.
func (d Decomposition) pairs() []Pair {
	pairs := make([]Pair, len(d.Blocks))
	for i := range pairs {
		pairs[i] = Pair{d.Blocks[i].H, d.Blocks[i].K}
	}
	return pairs
}

// blockPairs returns the pairs that have a block in any of the decompositions, in order.
func blockPairs(parts ...Decomposition) []Pair {
	var pairs []Pair
	for _, d := range parts {
		if d.hasPairs(pairs) {
			continue
		}
		pairs = append(pairs, d.pairs()...)
		slices.SortFunc(pairs, comparePairs)
		pairs = slices.Compact(pairs)
	}
	return pairs
}

// The lists of a run mostly have the same pairs in the same order. So the functions below
// return the list itself where they can, and their results must not be edited.

// blocksOn returns d's block on each pair, which is 0 where d has none.
func (d Decomposition) blocksOn(pairs []Pair) []Block {
	if d.hasPairs(pairs) {
		return d.Blocks
	}
	blocks, byPair := make([]Block, len(pairs)), d.blocksByPair()
	for i, pair := range pairs {
		blocks[i] = byPair[pair]
	}
	return blocks
}

// hasPairs reports whether d's blocks are on just these pairs, in this order.
func (d Decomposition) hasPairs(pairs []Pair) bool {
	return slices.EqualFunc(d.Blocks, pairs, func(b Block, pair Pair) bool { return Pair{b.H, b.K} == pair })
}

// slopesOn returns g's slopes on each pair, which are those of least norm where g has none.
func (g Supergradient) slopesOn(pairs []Pair) []PairGradient {
	if slices.EqualFunc(g.Pairs, pairs, func(own PairGradient, pair Pair) bool { return own.Pair == pair }) {
		return g.Pairs
	}
	slopes, byPair := make([]PairGradient, len(pairs)), make(map[Pair]PairGradient, len(g.Pairs))
	for _, own := range g.Pairs {
		byPair[own.Pair] = own
	}
	for i, pair := range pairs {
		if own, found := byPair[pair]; found {
			slopes[i] = own
		} else if min(pair.H, pair.K) >= 0 && max(pair.H, pair.K) < len(g.Diagonal) {
			slopes[i] = g.onNewPair(pair)
		}
	}
	return slopes
}
