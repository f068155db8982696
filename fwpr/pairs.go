package fwpr

import (
	"cmp"
	"slices"

	"github.com/samber/lo"
)

func comparePairs(a, b Pair) int { return cmp.Or(cmp.Compare(a.H, b.H), cmp.Compare(a.K, b.K)) }

// pairs lists the pairs of d's blocks, in their own order.
func (d Decomposition) pairs() []Pair { return mapped(d.Blocks, Block.Pair) }

// pairs lists g's pairs, in its own order.
func (g Supergradient) pairs() []Pair { return mapped(g.Pairs, PairGradient.pair) }

func (g PairGradient) pair() Pair { return g.Pair }

// livePairs lists the pairs whose block has not vanished.
func (in *instance) livePairs(d Decomposition) []Pair {
	return mapped(slices.DeleteFunc(slices.Clone(d.Blocks), in.vanished), Block.Pair)
}

// blockPairs returns the pairs that have a block in any of the decompositions, in order.
func blockPairs(parts ...Decomposition) []Pair {
	var pairs []Pair
	for _, d := range parts {
		if own := d.pairs(); !slices.Equal(own, pairs) {
			pairs = append(pairs, own...)
			slices.SortFunc(pairs, comparePairs)
			pairs = slices.Compact(pairs)
		}
	}
	return pairs
}

// The lists of a run mostly have the same pairs in the same order. So the functions below return the list itself
// where they can.

// blocksOn returns d's block on each pair, which is 0 where d has none.
func (d Decomposition) blocksOn(pairs []Pair) []Block {
	if slices.Equal(d.pairs(), pairs) {
		return d.Blocks
	}
	own := lo.KeyBy(d.Blocks, Block.Pair)
	return mapped(pairs, func(pair Pair) Block { return own[pair] })
}

// slopesOn returns g's slopes on each pair. Where g has none they are those of least norm: the diagonal's own, and 0
// off it.
func (g Supergradient) slopesOn(pairs []Pair) []PairGradient {
	if slices.Equal(g.pairs(), pairs) {
		return g.Pairs
	}
	own := lo.KeyBy(g.Pairs, PairGradient.pair)
	return mapped(pairs, func(pair Pair) PairGradient {
		slopes, found := own[pair]
		if !found && min(pair.H, pair.K) >= 0 && max(pair.H, pair.K) < len(g.Diagonal) {
			return PairGradient{Pair: pair, HH: g.Diagonal[pair.H], KK: g.Diagonal[pair.K], New: true}
		}
		return slopes
	})
}
