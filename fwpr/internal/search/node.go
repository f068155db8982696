package search

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// node is an open part of the search.
type node struct {
	*reformulation
	// Region is by the reformulation's assets. All others are out.
	problem.Region
	bound bound
	// blank is where the node's proof belongs.
	blank *proof
	start warmStart
	plan  plan
}

// plan says how a node is to be strengthened before the search branches on it.
type plan struct {
	needs need
	// stages counts the first-order method's stages on this node.
	stages int
	// enumerable says that going through its supports is worth a try.
	enumerable bool
}

// need is what a node's reformulation lacks.
type need uint8

const (
	// nothing says that it is the best diagonal for the node's number of holdings.
	nothing need = iota
	bestDiagonal
	nonnegativeTerm
)

// fewHoldings is the limit K up to which enumeration is the quickest proof.
const fewHoldings = 3

// newRoot returns the node of all portfolios on a reformulation's assets.
func (p *subproblem) newRoot(f *reformulation) node {
	root := node{reformulation: f, Region: p.region(f.assets), bound: p.floor(), plan: plan{needs: bestDiagonal}}
	root.start.prices = model.NewPrices(f.Tallies, firstPriceStep)
	if most := root.holdings().Max; f.factored() && most < float64(len(f.assets)) {
		// At the price d·t², a holding is worth taking from the weight t on, and Σy falls as the price's root.
		weight := f.budget / most / 2
		price := floats.Sum(f.diagonal) / float64(len(f.assets)) * weight * weight
		root.start.prices.At[problem.Holdings], root.start.prices.Metric[0] = price, cmp.Or(price/most, firstPriceStep)
	}
	root.plan.enumerable = root.holdings().Max <= fewHoldings && len(f.assets) > diagonalAssets
	if p.recorder != nil {
		root.blank = p.recorder.rest
	}
	return root
}

// holdings returns the range of the number of holdings.
func (n *node) holdings() problem.Interval { return n.Sides[problem.Holdings] }

// warmStart is where the parent's relaxation ended.
type warmStart struct {
	weights     []weightAt // the positive ones
	multipliers multipliers
	prices      model.Prices
}

// weightAt is the weight of the asset at a position.
type weightAt struct {
	at int
	x  float64
}

// branch is a set of ranges of the asset at a position. It splits a node in two.
type branch struct {
	at     int
	ranges problem.Mask
}

// copy returns the node with choices of its own, and no blank.
func (n node) copy() node {
	n.Allowed, n.blank = slices.Clone(n.Allowed), nil
	return n
}

// divide returns the part of the node that takes a branch, and leaves the rest in n.
func (n *node) divide(b branch, why string) node {
	taken := n.copy()
	taken.Allowed[b.at] &= b.ranges
	n.Allowed[b.at] &^= b.ranges
	if n.blank != nil {
		taken.blank, n.blank = n.blank.split(rangesSplit(n.assets[b.at], b.ranges), why)
	}
	return taken
}

// exclude takes a branch out of the node, given the proof of a bound on it.
func (n *node) exclude(b branch, because *proof, why string) {
	n.Allowed[b.at] &^= b.ranges
	if n.blank != nil {
		excluded, rest := n.blank.split(rangesSplit(n.assets[b.at], b.ranges), why)
		excluded.fill(because, why)
		n.blank = rest
	}
}

// keepWithin splits the node's proof on a cut, and keeps the side where that is at most count. The leaf closes the
// other side, once it has the cut's multiplier.
func (n *node) keepWithin(c pricedCut, count float64, leaf *proof, why string) {
	step := countSplit(0, count)
	step.cuts, leaf.cuts = []pricedCut{c}, append(slices.Clip(leaf.cuts), c)
	rest, beyond := n.blank.split(step, why)
	beyond.fill(leaf, why)
	n.blank = rest
}

// divideHoldings returns the part of the node with at most count holdings, and leaves the rest in n.
func (n *node) divideHoldings(count float64) node {
	fewer := n.copy()
	fewer.Sides, n.Sides = slices.Clone(n.Sides), slices.Clone(n.Sides)
	fewer.Sides[problem.Holdings].Max, n.Sides[problem.Holdings].Min = count, count+1
	if n.slack { // a certificate does not count it
		count--
	}
	fewer.blank, n.blank = n.blank.split(countSplit(n.Tallies[problem.Holdings].Source, count), whyBranch)
	return fewer
}

// with returns the positions of the assets whose allowed ranges pass a test.
func (n *node) with(test func(problem.Mask) bool) []int {
	var at []int
	for i, allowed := range n.Allowed {
		if test(allowed) {
			at = append(at, i)
		}
	}
	return at
}

func live(allowed problem.Mask) bool { return allowed != problem.Out }

func undecided(allowed problem.Mask) bool { return !allowed.Decided() }

// support returns the ranges of the assets that a node must hold, by their index in the problem. Each
// has its lowest.
func (n *node) support() (ranges []int) {
	for _, i := range n.with(problem.Mask.Held) {
		ranges = append(ranges, n.assets[i]*n.Per+n.Allowed[i].First())
	}
	return ranges
}

// remainder returns the node's own problem, on the assets at the positions at.
func (p *subproblem) remainder(n *node, at []int) (assets []int, d *problem.Problem) {
	assets = problem.Pick(n.assets, at)
	return assets, p.on(assets, problem.Region{Allowed: problem.Pick(n.Allowed, at), Sides: n.Sides})
}

// adopt moves the node to a reformulation on the assets at the given positions,
// which must include all that are live.
func (n *node) adopt(f *reformulation, at []int) {
	var kept []weightAt
	for _, w := range n.start.weights {
		if to, found := slices.BinarySearch(at, w.at); found {
			kept = append(kept, weightAt{to, w.x})
		}
	}
	n.reformulation, n.Allowed, n.start.weights = f, problem.Pick(n.Allowed, at), kept
}

// bytes returns about how much memory the node takes, without its reformulation.
func (n *node) bytes() int {
	return 300 + len(n.Allowed) + 16*cap(n.start.weights) + 8*(len(n.rows)+len(n.start.prices.Metric))
}
