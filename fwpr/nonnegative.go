package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// checkNonnegative checks a decomposition's N, and returns nil if it is zero. A
// negative entry is never put down to rounding: it is as easy to clip as to make.
func (in *instance) checkNonnegative(m Matrix) (Matrix, error) {
	const name = "the decomposition's nonnegative term N"
	err := cmp.Or(checkLength(name, cmp.Or(len(m), in.N()), "row", in.N(), "asset"), m.checkEntries(name))
	if err != nil || m.largest() == 0 {
		return nil, err
	}
	for i, row := range m {
		for j, v := range row {
			if v < 0 {
				return nil, fmt.Errorf("entry [%d][%d] of %s is negative, %g", i, j, name, v)
			} else if v > 0 && i != j && !in.SameSign(i, j) {
				return nil, fmt.Errorf("entry [%d][%d] of %s must be 0, since those weights may differ in sign",
					i, j, name)
			}
		}
	}
	return m, m.checkSymmetric(name, m.symmetric(), roundingLevel*in.scale/2)
}

// without returns the problem with Q − N in place of Q. Its decompositions are
// those of Q that have this N.
func (in *instance) without(nonnegative Matrix) *problem.Problem {
	d := *in.Problem
	if nonnegative != nil {
		d.Q = problem.Stored(model.Terms{Nonnegative: nonnegative.symmetric()}.Residual(in.Q, 1))
	}
	return &d
}

// withNonnegative gives N to a decomposition of Q − N. It reports false if the
// two together leave a residual that Relax would refuse, as they can where Q − N
// has used up the allowance for rounding.
func (in *instance) withNonnegative(ctx context.Context, d Decomposition, nonnegative Matrix) (Decomposition, bool) {
	if nonnegative == nil {
		return d, true
	}
	d.Nonnegative = deepCopy(nonnegative)
	_, _, err := in.repair(ctx, d)
	return d, err == nil
}

// nonnegativeDistance returns the distance between the upper triangles of a and b.
func nonnegativeDistance(a, b Matrix) float64 {
	var sum float64
	for i := range max(len(a), len(b)) {
		for j := i; j < max(len(a), len(b)); j++ {
			change := a.entry(i, j) - b.entry(i, j)
			sum += change * change
		}
	}
	return math.Sqrt(sum)
}
