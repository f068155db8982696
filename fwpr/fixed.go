package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Fixed is a node of a branch and bound: the assets whose y is 1, and those whose y is 0. The zero
// value is the root.
type Fixed struct {
	Held []int `json:"held,omitempty"`
	Out  []int `json:"out,omitempty"`
}

// Branch returns the node's two children, which hold an asset and leave it out.
func (f Fixed) Branch(asset int) (held, out Fixed) {
	return Fixed{append(slices.Clone(f.Held), asset), slices.Clone(f.Out)},
		Fixed{slices.Clone(f.Held), append(slices.Clone(f.Out), asset)}
}

// RelaxFixed is [Problem.Relax] with some y fixed. Its bound holds for the portfolios of that node, and
// may exceed the problem's optimum. The error wraps [ErrInfeasible] if the node is proved to have none,
// within any limit that was proved for the weights of an optimum.
func (p *Problem) RelaxFixed(ctx context.Context, d Decomposition, fixed Fixed) (Relaxation, error) {
	return step(ctx, "RelaxFixed", p, multipliedOut, func(in *instance) (Relaxation, error) {
		d, errShape := in.checkShape(d)
		node, errNode := in.fix(ctx, fixed)
		if err := cmp.Or(errShape, errNode); err != nil {
			return Relaxation{}, err
		}
		return in.relaxNode(ctx, d, node)
	}, d, fixed)
}

// fix returns the problem of a node.
func (in *instance) fix(ctx context.Context, fixed Fixed) (*problem.Problem, error) {
	if err := in.stated.checkAssets("the node", lo.Union(fixed.Held, fixed.Out)); err != nil {
		return nil, err
	}
	choices := in.Clone().Choices
	for _, i := range fixed.Out {
		choices.Allowed[i] = problem.Out
	}
	for _, i := range fixed.Held {
		choices.Allowed[i] &^= problem.Out
		if choices.Allowed[i] == 0 {
			return nil, fmt.Errorf("%w: %s is fixed as held, and cannot be held", ErrInfeasible, in.stated.describe(i))
		}
	}
	node := in.WithChoices(choices)
	if model.Infeasible(ctx, node) {
		return nil, fmt.Errorf("%w: no weights meet the constraints with those y fixed", ErrInfeasible)
	}
	return node, nil
}
