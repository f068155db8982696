package fwpr

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

// checkNonnegative checks a decomposition's N, and returns nil if it is zero. A
// negative entry is never put down to rounding: it is as easy to clip as to make.
func (in *instance) checkNonnegative(m Matrix) (Matrix, error) {
	const name = "the decomposition's nonnegative term N"
	if len(m) == 0 {
		return nil, nil
	}
	if len(m) != in.N() {
		return nil, fmt.Errorf("%s has %s for %s", name, plural.Count(len(m), "row"), plural.Count(in.N(), "asset"))
	}
	if err := m.checkEntries(name); err != nil {
		return nil, err
	}
	for i, row := range m {
		if j := slices.IndexFunc(row, func(v float64) bool { return v < 0 }); j >= 0 {
			return nil, fmt.Errorf("entry [%d][%d] of %s is negative, %g", i, j, name, row[j])
		}
	}
	for i, row := range m {
		for j, v := range row[:i] {
			if max(v, m[j][i]) > 0 && !in.SameSign(i, j) {
				return nil, fmt.Errorf("entry [%d][%d] of %s must be 0, since those weights may differ in sign",
					i, j, name)
			}
			if math.Abs(v-m[j][i]) > roundingLevel*in.scale {
				return nil, fmt.Errorf("%s is not symmetric: N[%d][%d] = %g but N[%d][%d] = %g",
					name, i, j, v, j, i, m[j][i])
			}
		}
	}
	if m.largest() == 0 {
		return nil, nil
	}
	return m, nil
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
	d.Nonnegative = nonnegative.clone()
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
