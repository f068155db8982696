package fwpr

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/internal/plural"
)

// Supergradient is a supergradient g of φ at a decomposition: for any other on
// its pairs, φ(other) ≤ φ(this) + g·(other − this).
type Supergradient struct {
	Stamp
	// Diagonal holds ∂φ/∂dᵢ = xᵢ²/yᵢ − xᵢ².
	Diagonal []float64      `json:"diagonal"`
	Pairs    []PairGradient `json:"pairs,omitempty"`
}

// PairGradient holds the derivatives of φ in one block's three entries, the report's (13).
type PairGradient struct {
	Pair
	HH float64 `json:"hh"`
	// HK is the derivative in the off-diagonal entry, with its factor 2.
	HK float64 `json:"hk"`
	KK float64 `json:"kk"`
	// New says that the minimum-norm rule (16) gave the components, as it does for a pair
	// without a block. It is false for those of [Problem.SplitGradient], whatever the pair.
	New bool `json:"new,omitempty"`
}

// Norm returns the Euclidean norm of the three components.
func (g PairGradient) Norm() float64 { return math.Sqrt(g.HH*g.HH + g.HK*g.HK + g.KK*g.KK) }

func (g PairGradient) dot(b Block) float64 { return g.HH*b.HH + g.HK*b.HK + g.KK*b.KK }

// Norm returns the Euclidean norm of all components.
func (g Supergradient) Norm() float64 {
	norm := floats.Norm(g.Diagonal, 2)
	for _, pair := range g.Pairs {
		norm = math.Hypot(norm, pair.Norm())
	}
	return norm
}

// Slope returns g·(to − from). Blocks outside g's pairs do not count.
func (g Supergradient) Slope(from, to Decomposition) float64 {
	var slope float64
	for i := range min(len(g.Diagonal), len(from.Diagonal), len(to.Diagonal)) {
		slope += g.Diagonal[i] * (to.Diagonal[i] - from.Diagonal[i])
	}
	pairs := g.pairs()
	before, after := from.blocksOn(pairs), to.blocksOn(pairs)
	for i := range g.Pairs {
		s, a, b := &g.Pairs[i], &after[i], &before[i]
		slope += s.HH*(a.HH-b.HH) + s.HK*(a.HK-b.HK) + s.KK*(a.KK-b.KK)
	}
	return slope
}

// Average returns (1 − weight)·g + weight·other, on g's pairs. A pair that other
// lacks had no block there, so it gets the components of least norm. If other is of another
// size, as the empty one of iteration 0 is, Average returns a copy of g.
func (g Supergradient) Average(other Supergradient, weight float64) Supergradient {
	g = g.Clone()
	if len(other.Diagonal) == len(g.Diagonal) {
		g.addScaled(1-weight, weight, other)
	}
	return g
}

// addScaled overwrites the slopes with a·g + b·other.
func (g Supergradient) addScaled(a, b float64, other Supergradient) {
	for i, v := range other.Diagonal {
		g.Diagonal[i] = a*g.Diagonal[i] + b*v
	}
	slopes := other.slopesOn(g.pairs())
	for i := range g.Pairs {
		ours, theirs := &g.Pairs[i], &slopes[i]
		ours.HH, ours.HK, ours.KK = a*ours.HH+b*theirs.HH, a*ours.HK+b*theirs.HK, a*ours.KK+b*theirs.KK
	}
}

// onNewPair returns the components of least norm for a pair that has no block: the
// diagonal's own, and 0 off it.
func (g Supergradient) onNewPair(pair Pair) PairGradient {
	return PairGradient{Pair: pair, HH: g.Diagonal[pair.H], KK: g.Diagonal[pair.K], New: true}
}

// pairs lists g's pairs, in its own order.
func (g Supergradient) pairs() []Pair {
	pairs := make([]Pair, len(g.Pairs))
	for i := range pairs {
		pairs[i] = g.Pairs[i].Pair
	}
	return pairs
}

// Clone returns a copy that shares no storage with g, to edit.
func (g Supergradient) Clone() Supergradient {
	g.Diagonal, g.Pairs = slices.Clone(g.Diagonal), append([]PairGradient(nil), g.Pairs...)
	return g
}

// String gives the norm, and says where the pairs' components come from.
func (g Supergradient) String() string {
	var fresh int
	for _, pair := range g.Pairs {
		if pair.New {
			fresh++
		}
	}
	return fmt.Sprintf("supergradient of norm %.4g (%.4g on the diagonal), ", g.Norm(), floats.Norm(g.Diagonal, 2)) +
		fmt.Sprintf("%s by the minimum-norm rule and %d from splits", plural.Count(fresh, "pair"), len(g.Pairs)-fresh)
}

// Supergradient returns a supergradient of φ at r's decomposition, over the
// diagonal, the pairs of the set, and any other pair that has a block. Old pairs
// take their components from r's splits (§4), new ones from the minimum-norm
// rule (16) of §6.
func (p *Problem) Supergradient(r Relaxation, set IndexSet) (Supergradient, error) {
	in, r, err := p.prepareAt(r)
	if err != nil {
		return Supergradient{}, err
	}
	if err := in.checkStamp("index set", set.Stamp); err != nil {
		return Supergradient{}, err
	}
	seen := make([]bool, in.N())
	for _, i := range set.Members {
		if i < 0 || i >= in.N() || seen[i] {
			return Supergradient{}, fmt.Errorf(
				"the index set has the member %d: members are distinct assets from 0 to %d", i, in.N()-1)
		}
		seen[i] = true
	}
	if err := in.checkPairs("index set", set.Listed); err != nil {
		return Supergradient{}, err
	}
	return in.supergradient(r, set.Pairs()), nil
}

// SupergradientOn is [Problem.Supergradient] for a plain list of pairs, in any
// order and with any repeats.
func (p *Problem) SupergradientOn(r Relaxation, pairs []Pair) (Supergradient, error) {
	in, r, err := p.prepareAt(r)
	if err != nil {
		return Supergradient{}, err
	}
	set, err := in.listedSet(pairs)
	if err != nil {
		return Supergradient{}, err
	}
	return in.supergradient(r, set.Listed), nil
}

func (in *instance) supergradient(r Relaxation, pairs []Pair) Supergradient {
	g := Supergradient{Stamp: in.stamp, Diagonal: make([]float64, in.N())}
	for i, x := range r.X {
		g.Diagonal[i] = max(0, x*(in.heldWeight(i, x, r.Y[i])-x))
	}
	g.Pairs = slices.Grow(g.Pairs, len(pairs))
	if slices.EqualFunc(r.Splits, pairs, func(s Split, pair Pair) bool { return s.Pair == pair }) {
		for _, s := range r.Splits {
			g.Pairs = append(g.Pairs, in.splitGradient(s))
		}
		return g
	}
	old := make(map[Pair]Split, len(r.Splits))
	for _, s := range r.Splits {
		old[s.Pair] = s
	}
	for _, pair := range pairs {
		if s, ok := old[pair]; ok {
			g.Pairs = append(g.Pairs, in.splitGradient(s))
			delete(old, pair)
		} else {
			g.Pairs = append(g.Pairs, g.onNewPair(pair))
		}
	}
	for _, b := range r.Decomposition.Blocks {
		if s, outside := old[b.Pair()]; outside && !in.vanished(b) {
			g.Pairs = append(g.Pairs, in.splitGradient(s))
		}
	}
	return g
}

// checkGradient returns a stamped copy of slopes that a direction can maximise from a decomposition.
func (in *instance) checkGradient(g Supergradient, from Decomposition) (Supergradient, error) {
	pairs := g.pairs()
	err := cmp.Or(in.checkStamp("supergradient", g.Stamp),
		in.stated.checkVector("the supergradient's diagonal", g.Diagonal),
		in.checkPairs("supergradient", pairs), in.checkBlocks("supergradient", g.asBlocks()))
	if err != nil {
		return g, err
	}
	slices.SortFunc(pairs, comparePairs)
	for _, b := range from.Blocks {
		if _, covered := slices.BinarySearchFunc(pairs, b.Pair(), comparePairs); !covered && !in.vanished(b) {
			return g, fmt.Errorf("the supergradient lacks the pair (%d, %d), which has a block, and no such pair "+
				"may be left out: start from the supergradient of this decomposition's relaxation", b.H, b.K)
		}
	}
	g.Stamp = in.stamp
	return g.Clone(), nil
}

// asBlocks returns the pairs' slopes in the form of blocks.
func (g Supergradient) asBlocks() []Block {
	blocks := make([]Block, len(g.Pairs))
	for i, p := range g.Pairs {
		blocks[i] = Block{p.H, p.K, p.HH, p.HK, p.KK}
	}
	return blocks
}
