package viz

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// proof is a certificate that the checker has passed, with what that proved.
type proof struct {
	subject
	certificate.Result
	x     []float64 // the portfolio, or zeros
	parts []*proofPart
	// The parts cover Σ|x| ≤ gross, in multiples of unit. If hasOutside, a further bound covers the rest.
	gross, unit float64
	hasOutside  bool
}

// proofPart is a part with its tree. A part with no steps has one leaf, with no bound.
type proofPart struct {
	certificate.Part
	nodes []node // by step
	home  int    // the leaf that has the portfolio, or −1
}

// node is a step with the steps below it, which end before the step end.
type node struct {
	end int
	// bound is the least of its leaves, and assets the number that can still be held.
	bound  float64
	assets int
	// reason says why the step was taken. But for noPortfolio, it is the certificate's own label.
	reason string
}

const (
	noPortfolio = "no portfolio"
	otherReason = "other"
	// mostReasons is the most labels that are told apart, and longestReason the most bytes in one.
	mostReasons, longestReason = 10, 30
)

var reasonColors = map[string]chart.Color{
	"reduced cost": chart.Blue, "strong branching": chart.Orange, "pruned": chart.Green, "all fixed": chart.Green,
	"branching": chart.Sky, "limit": chart.Purple, noPortfolio: chart.Purple, "open": chart.Red,
}

func reasonColor(reason string) chart.Color { return cmp.Or(reasonColors[reason], chart.Grey) }

func (s subject) checkCertificate(c *certificate.Certificate) error {
	if c == nil {
		return errors.New("there is no certificate: ask for one with SolveOptions.Certificate")
	}
	return checkResult(s, "certificate", fwpr.Stamp{Fingerprint: c.Fingerprint})
}

// proved builds a view of a certificate, once the checker has passed it and its portfolio.
func proved(build func(proof) View) func(subject, *certificate.Certificate) View {
	return func(s subject, c *certificate.Certificate) View {
		result, err := certificate.Check(context.Background(), s.Statement(), c)
		if x := result.Portfolio; err == nil && x != nil && x.Relative > certificate.Tolerance {
			err = fmt.Errorf("its weights are no portfolio (%s is violated)", x.Where)
		}
		if err != nil {
			return failure("the certificate is refused: %w", err)
		}
		p := proof{s, result, make([]float64, s.N()), nil, cmp.Or(c.Gross, 1), cmp.Or(c.Unit, 1), c.Outside != nil}
		copy(p.x, c.X)
		labels := map[string]bool{}
		for k, part := range c.Parts {
			p.parts = append(p.parts, &proofPart{part, nodes(part.Steps, result.Leaves[k], labels), -1})
		}
		if part := p.mainPart(); p.Portfolio != nil {
			part.home = slices.Max(p.way(part))
		}
		return build(p)
	}
}

// nodes returns the tree of some checked steps. It adds the labels that it keeps to labels.
func nodes(steps []certificate.Step, leaves []certificate.Leaf, labels map[string]bool) []node {
	tree := make([]node, max(1, len(steps)))
	if len(steps) == 0 {
		tree[0] = node{end: 1, bound: math.Inf(-1), reason: "no steps"}
	}
	for _, leaf := range leaves {
		tree[leaf.Step] = node{end: leaf.Step + 1, bound: leaf.Bound, assets: leaf.Assets}
	}
	for k, step := range slices.Backward(steps) {
		n := &tree[k]
		if n.end == 0 { // Some child of a split can hold all that the split can.
			first := tree[k+1]
			second := tree[first.end]
			*n = node{end: second.end, bound: min(first.bound, second.bound), assets: max(first.assets, second.assets)}
		}
		why := step.Why
		tooMany := !labels[why] && len(labels) == mostReasons
		switch {
		case math.IsInf(n.bound, 1):
			n.reason = noPortfolio
		case why == "" || why == noPortfolio || len(why) > longestReason || tooMany:
			n.reason = otherReason
		default:
			n.reason, labels[why] = why, true
		}
	}
	return tree
}

func (p *proofPart) isLeaf(step int) bool { return p.nodes[step].end == step+1 }

// children returns the two steps below a split.
func (p *proofPart) children(split int) (first, second int) { return split + 1, p.nodes[split+1].end }

// worse returns by how much a value of the goal is worse than the portfolio's.
func (p proof) worse(value float64) float64 {
	if p.Goal.Name() == "" {
		return value - p.Portfolio.Value
	}
	return p.Portfolio.Value - value
}

// facts gives what the checker proved.
func (p proof) facts() page.Facts {
	if p.Infeasible {
		return append(p.goalFacts(), fact("proved", "there is no portfolio"))
	}
	value := math.NaN()
	if p.Portfolio != nil {
		value = p.Portfolio.Value
	}
	return p.resultFacts("the portfolio's %s", "proved %s", value, p.Bound)
}
