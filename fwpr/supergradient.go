package fwpr

import (
	"cmp"
	"fmt"
	"math"

	"github.com/samber/lo"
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
	for i, s := range g.Pairs {
		slope += s.dot(after[i].plus(-1, before[i]))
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

// Clone returns a copy that shares no storage with g, to edit.
func (g Supergradient) Clone() Supergradient { return deepCopy(g) }

// String gives the norm, and says where the pairs' components come from.
func (g Supergradient) String() string {
	fresh := lo.CountBy(g.Pairs, func(pair PairGradient) bool { return pair.New })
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
	const name = "the index set"
	if err := cmp.Or(
		in.checkStamp(name, set.Stamp), checkPairs(name, in.N(), set.Listed...), p.checkAssets(name, set.Members),
	); err != nil {
		return Supergradient{}, err
	}
	return in.supergradient(r, set.Pairs()), nil
}

// SupergradientOn is [Problem.Supergradient] for a plain list of pairs, in any
// order and with any repeats.
func (p *Problem) SupergradientOn(r Relaxation, pairs []Pair) (Supergradient, error) {
	return p.Supergradient(r, listedSet(pairs))
}

func (in *instance) supergradient(r Relaxation, pairs []Pair) Supergradient {
	g := Supergradient{Stamp: in.stamp, Diagonal: make([]float64, in.N())}
	for i, x := range r.X {
		g.Diagonal[i] = max(0, x*(in.heldWeight(i, x, r.Y[i])-x))
	}
	g.Pairs = mapped(r.Splits, in.splitGradient)
	g.Pairs = g.slopesOn(lo.Union(pairs, in.livePairs(r.Decomposition)))
	return g
}

// checkGradient returns a stamped copy of slopes that a direction can maximise from a decomposition.
func (in *instance) checkGradient(g Supergradient, from Decomposition) (Supergradient, error) {
	pairs := g.pairs()
	err := cmp.Or(in.checkStamp("the supergradient", g.Stamp),
		in.stated.checkVector("the supergradient's diagonal", g.Diagonal),
		checkPairs("the supergradient", in.N(), pairs...), in.checkBlocks("the supergradient", g.asBlocks()))
	if err != nil {
		return g, err
	}
	if lacking := lo.Without(in.livePairs(from), pairs...); len(lacking) > 0 {
		return g, fmt.Errorf("the supergradient lacks the pair (%d, %d), which has a block in the decomposition: "+
			"start from the supergradient at this decomposition's relaxation", lacking[0].H, lacking[0].K)
	}
	g.Stamp = in.stamp
	return g.Clone(), nil
}

// asBlocks returns the pairs' slopes in the form of blocks.
func (g Supergradient) asBlocks() []Block {
	return mapped(g.Pairs, func(p PairGradient) Block { return Block{p.H, p.K, p.HH, p.HK, p.KK} })
}
