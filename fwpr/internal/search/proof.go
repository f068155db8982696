package search

import (
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file records why each bound holds. A proof is a tree, and each open node of the search owns
// the blank leaf where its part belongs. Where no proof is wanted, all these pointers are nil, and
// the functions here do nothing.

// bound is a lower bound on a node, with its proof. Both hold for every part of that node too.
type bound struct {
	value float64
	proof *proof
}

// higher returns the higher of two bounds, or a if b is NaN.
func higher(a, b bound) bound {
	if b.value > a.value {
		return b
	}
	return a
}

// proof is a step of a certificate, with the steps below it. It refers to ranges by slot, and to points and
// cuts by pointer. They get their names and numbers when it is written.
type proof struct {
	certificate.Step
	ranges        problem.Mask
	point         *point
	cuts          []pricedCut
	first, second *proof
}

// point is a certificate's point, with its decomposition.
type point struct {
	certificate.Point
	decomposition *decomposition
}

// pricedCut is a cut with its multiplier, which a split on the cut does not need.
type pricedCut struct {
	*certificate.Cut
	multiplier float64
}

// These are the labels of the steps.
const (
	whyBranch      = "branching"
	whyPruned      = "pruned"
	whyReducedCost = "reduced cost"
	whyStrong      = "strong branching"
	whyLimit       = "limit"
	whyLeaf        = "all fixed"
	whyOpen        = "open"
)

// blank returns a new blank, if p is recorded.
func (p *proof) blank() *proof {
	if p == nil {
		return nil
	}
	return new(proof)
}

// split fills a blank with a split, and returns the blanks of its children.
func (p *proof) split(step proof, why string) (first, second *proof) {
	if p == nil {
		return nil, nil
	}
	*p = step
	p.Why, p.first, p.second = why, new(proof), new(proof)
	return p.first, p.second
}

// fill fills a blank with a finished proof. That keeps its own labels, unless it is one leaf.
func (p *proof) fill(with *proof, why string) {
	if p != nil {
		*p = *with
		if p.first == nil {
			p.Why = why
		}
	}
}

// rangesSplit is the split whose first child has an asset in the given ranges.
func rangesSplit(asset int, ranges problem.Mask) proof {
	return proof{Step: certificate.Step{Rule: certificate.SplitRanges, Asset: asset}, ranges: ranges}
}

// weightSplit is the split whose first child has at most the given weight.
func weightSplit(asset int, weight float64) proof {
	return proof{Step: certificate.Step{Rule: certificate.SplitWeight, Asset: asset, Weight: weight}}
}

// countSplit is the split whose first child has at most the given count.
func countSplit(row int, count float64) proof {
	return proof{Step: certificate.Step{Rule: certificate.SplitCount, Row: row, Count: int(count)}}
}

// refutation returns the leaf in which multipliers show that a node has no portfolio.
func (p *subproblem) refutation(m multipliers, prices []float64) *proof {
	if p.recorder == nil {
		return nil
	}
	return &proof{Step: p.leaf(certificate.Empty, 1, 0, m, prices)}
}

// lagrangianProof returns the leaf of the Lagrangian bound at a point.
func (p *subproblem) lagrangianProof(at *point, m multipliers, prices []float64) *proof {
	step := p.leaf(certificate.Bound, p.unit, at.decomposition.constant, m, prices)
	return &proof{Step: step, point: at, cuts: at.decomposition.cuts}
}

// leaf returns a step with unit times the multipliers, for the rows as the problem's owner states them.
// The budget's multiplier gains the given constant, and undoes each row's homogeneous form.
func (p *subproblem) leaf(
	rule certificate.Rule, unit, constant float64, m multipliers, prices []float64,
) certificate.Step {
	budget := unit*m.budget + constant
	step := certificate.Step{Rule: rule, Rows: []int{certificate.BudgetRow}, Multipliers: []float64{budget}}
	add := func(o problem.Origin, multiplier float64) {
		multiplier *= unit * o.Scale
		if multiplier != 0 {
			step.Rows, step.Multipliers = append(step.Rows, o.Source), append(step.Multipliers, multiplier)
			step.Multipliers[0] -= multiplier * o.Side
		}
	}
	for k, lambda := range m.rows {
		add(p.Rows[k].Origin, lambda)
	}
	for k, price := range prices {
		add(p.Choices.Tallies[k].Origin, -price)
	}
	return step
}

// newPoint returns the point with the weights x on a reformulation's assets. The reformulation must be recorded.
func (f *reformulation) newPoint(x []float64) *point {
	at := &point{decomposition: f.recorded}
	for i, weight := range x {
		if weight != 0 {
			at.Assets, at.Weights = append(at.Assets, f.assets[i]), append(at.Weights, weight)
		}
	}
	return at
}

// part writes a finished proof as a certificate lists it.
func (p *proof) part(format *Format) (part certificate.Part) {
	points, decompositions, cuts := map[*point]int{}, map[*decomposition]int{}, map[*certificate.Cut]int{}
	names := append([]certificate.Range{certificate.Out}, format.RangeNames...)
	for stack := []*proof{p}; len(stack) > 0; {
		p, stack = stack[len(stack)-1], stack[:len(stack)-1]
		step := p.Step
		for slot, name := range names {
			if p.ranges.Has(problem.OutSlot + slot) {
				step.Ranges = append(step.Ranges, name)
			}
		}
		for _, c := range p.cuts {
			row := format.FirstCut + number(cuts, c.Cut, &part.Cuts, *c.Cut)
			if p.first != nil {
				step.Row = row
			} else {
				step.Rows = append(slices.Clip(step.Rows), row)
				step.Multipliers = append(slices.Clip(step.Multipliers), c.multiplier)
			}
		}
		if at := p.point; at != nil {
			written, stated := at.Point, at.decomposition
			written.Specific = stated.Assets == nil
			if !written.Specific {
				written.Decomposition = number(decompositions, stated, &part.Decompositions, stated.Decomposition)
			}
			step.Point = number(points, at, &part.Points, written)
		}
		if p.first != nil {
			stack = append(stack, p.second, p.first)
		} else if slices.ContainsFunc(step.Multipliers, notFinite) {
			step.Rows, step.Multipliers = nil, nil
		}
		part.Steps = append(part.Steps, step)
	}
	return part
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// number returns the position of a key's item in a list, to which it adds the item if that is new.
func number[K comparable, T any](numbers map[K]int, key K, list *[]T, item T) int {
	at, found := numbers[key]
	if !found {
		at = len(*list)
		numbers[key], *list = at, append(*list, item)
	}
	return at
}
