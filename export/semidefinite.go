package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// Trace writes the problem of the largest-trace diagonal in SDPA format.
func Trace(w io.Writer, p *fwpr.Problem, plane bool) error {
	full, err := multipliedOut(p, plane)
	if err != nil {
		return err
	}
	g := fwpr.Supergradient{Diagonal: slices.Repeat([]float64{1}, p.N())}
	return maximiser(full.Covariance, g, plane).write(w, p, plane, "the largest trace", true)
}

// Direction writes the problem of the plain Frank-Wolfe direction in SDPA format: the maximum of g·(D, X) over the
// decompositions on g's pairs. As in [fwpr.Problem.Direction], it is on the budget plane if from is, and keeps
// from's nonnegative term. It reads nothing else of from.
func Direction(w io.Writer, p *fwpr.Problem, from fwpr.Decomposition, g fwpr.Supergradient) error {
	if _, err := multipliedOut(p, from.Plane); err != nil {
		return err
	}
	// A direction held in place checks N and g, and solves nothing.
	zero := fwpr.Decomposition{Stamp: from.Stamp, Plane: from.Plane, Nonnegative: from.Nonnegative}
	zero.Diagonal = make([]float64, p.N())
	if _, err := p.Direction(context.Background(), zero, g, fwpr.DirectionOptions{Stabilize: 1e100}); err != nil {
		return err
	}
	q, err := p.Residual(zero)
	if err != nil {
		return err
	}
	const quantity = "the maximum of <g, Z> over the decompositions Z, for the supergradient g"
	return maximiser(q, g, from.Plane).write(w, p, from.Plane, quantity, true)
}

// multipliedOut validates p, and returns it with the Q that a decomposition splits. Only that matters, unless the file
// relies on the budget.
func multipliedOut(p *fwpr.Problem, usesBudget bool) (*fwpr.Problem, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	} else if usesBudget && !p.FullyInvested() {
		return nil, errors.New("an SDPA file of the best bound, or on the budget plane, needs nonnegative weights " +
			"that sum to 1: export this problem as an LP file instead")
	}
	return p.Excess().Dense()
}

// maximiser maximises g·(D, X) subject to q − D − ΣX being PSD.
func maximiser(q fwpr.Matrix, g fwpr.Supergradient, plane bool) *sdp {
	var s sdp
	taken := map[[2]int]affine{} // the upper triangle of D + ΣX
	take := func(h, k int, slope float64) affine {
		v, at := s.variable(), [2]int{h, k}
		s.minimise(-slope, v)
		taken[at] = taken[at].add(1, v)
		return v
	}
	for i, slope := range g.Diagonal {
		s.nonNegative(take(i, i, slope))
	}
	for _, b := range g.Pairs {
		s.small([]affine{take(b.H, b.H, b.HH), take(b.H, b.K, b.HK)}, []affine{take(b.K, b.K, b.KK)})
	}
	residual := func(i, j int) affine { return constant((q[i][j] + q[j][i]) / 2).minus(taken[[2]int{i, j}]) }
	if last := len(q) - 1; plane && last > 0 {
		// The vectors eᵢ − e_last span the plane.
		s.matrix(last, func(i, j int) affine {
			return residual(i, j).minus(residual(i, last)).minus(residual(j, last)).add(1, residual(last, last))
		})
	} else {
		s.matrix(len(q), residual)
	}
	return &s
}

// Best writes the problem of [fwpr.Problem.Best] in SDPA format, with no limit on the number of pairs. A nonnegative
// term adds a row for each pair of assets, so general solvers take it only up to some tens of assets.
func Best(w io.Writer, p *fwpr.Problem, opts fwpr.BestOptions) error {
	full, err := multipliedOut(p, true)
	if err != nil {
		return err
	}
	p = relative(p)
	n := p.N()
	var s sdp
	plane := opts.Plane || opts.Nonnegative
	x, moment := s.moments(n, plane)
	y := make([]affine, n)

	for i := range n {
		y[i] = s.variable()
		s.small([]affine{y[i], x[i]}, []affine{moment[i][i]})
		s.buyIn(p, i, x[i], y[i])
		s.nonNegative(constant(1).minus(y[i]))
		s.minimise(1, combine(full.Covariance[i], moment[i]))
		if opts.Nonnegative {
			s.nonNegative(moment[i][i+1:]...) // N is the multiplier of W ≥ 0
		}
	}
	s.limit(fwpr.Limit{Coefficients: p.Mean, Min: p.RequiredReturn(), Max: math.Inf(1)}, x)
	for _, l := range p.Limits {
		s.limit(l, x)
	}
	s.minimise(1, slices.Concat(combine(p.Linear, x), combine(p.FixedCost, y), constant(p.Constant)))
	if gamma := p.Goal.RiskAversion; gamma > 0 {
		s.minimise(-2/gamma, combine(p.Mean, x))
	}
	holdings := fwpr.Count{Assets: lo.Range(n), Min: p.MinAssets, Max: cmp.Or(p.MaxAssets, n)}
	for _, c := range append([]fwpr.Count{holdings}, p.Counts...) {
		s.count(p, c, y)
	}
	pairs, among := fwpr.PairsOf(holdings.Assets), "all pairs"
	if opts.DiagonalOnly {
		pairs, among = nil, "the diagonals"
	} else if len(opts.Pairs) > 0 {
		pairs, among = opts.Pairs, plural.Count(len(opts.Pairs), "chosen pair")
	}
	for _, pair := range pairs {
		h, k := pair.H, pair.K
		if h < 0 || h >= k || k >= n {
			return fmt.Errorf("(%d, %d) is not a pair of assets h < k from 0 to %d", h, k, n-1)
		}
		both := s.variable()
		// side adds an asset's two scenarios, and returns its weight in the joint
		// one with what the lone one leaves of Wᵢᵢ.
		side := func(i int) (joint, left affine) {
			joint, used := s.variable(), s.variable()
			s.buyIn(p, i, joint, both)
			s.buyIn(p, i, x[i].minus(joint), y[i].minus(both))
			s.small([]affine{y[i].minus(both), x[i].minus(joint)}, []affine{used})
			return joint, moment[i][i].minus(used)
		}
		xh, hh := side(h)
		xk, kk := side(k)
		s.small([]affine{both, xh, xk}, []affine{hh, moment[h][k]}, []affine{kk})
		s.nonNegative(constant(1).minus(y[h]).minus(y[k]).add(1, both))
	}
	return s.write(w, p, plane, "the best bound over "+among, false)
}

// combine returns aᵀx.
func combine(a []float64, x []affine) (sum affine) {
	for i, c := range a {
		sum = sum.add(c, x[i])
	}
	return sum
}

// count adds the sides of a count that can bind. An asset that cannot have weight is no holding.
func (s *sdp) count(p *fwpr.Problem, c fwpr.Count, y []affine) {
	var held affine
	for _, i := range c.Assets {
		if p.MaxWeight[i] > 0 && c.Side != fwpr.Short {
			held = held.add(1, y[i])
		}
	}
	if c.Min > 0 {
		s.nonNegative(held.minus(constant(float64(c.Min))))
	}
	if c.Max < len(held) {
		s.nonNegative(constant(float64(c.Max)).minus(held))
	}
}

// limit adds the sides of a linear constraint that some weights with Σx = 1 break,
// scaled to the spread of its numbers.
func (s *sdp) limit(l fwpr.Limit, x []affine) {
	value := combine(l.Coefficients, x)
	low, high := floats.Min(l.Coefficients), floats.Max(l.Coefficients)
	if l.Min > low {
		s.nonNegative(value.minus(constant(l.Min)).times(1 / (max(high, l.Min) - low)))
	}
	if l.Max < high {
		s.nonNegative(constant(l.Max).minus(value).times(1 / (high - min(low, l.Max))))
	}
}

// moments adds x and W with W ⪰ xxᵀ and Σx = 1, and on the plane W·1 = x. The
// equations are used to eliminate the last asset, which keeps an interior.
func (s *sdp) moments(n int, plane bool) (x []affine, w [][]affine) {
	last := n - 1
	x, w = make([]affine, n), make([][]affine, n)
	x[last] = constant(1)
	for i := range last {
		x[i] = s.variable()
		x[last] = x[last].add(-1, x[i])
	}
	side := n
	if plane {
		side = last
	}
	for j := range n {
		w[j] = make([]affine, n)
		for i := range j + 1 {
			if j < side {
				w[i][j] = s.variable()
			} else {
				w[i][j] = slices.Clone(x[i])
				for _, other := range w[i][:last] {
					w[i][j] = w[i][j].add(-1, other)
				}
			}
			w[j][i] = w[i][j]
		}
	}
	s.matrix(side+1, func(i, j int) affine {
		switch {
		case j == 0:
			return constant(1)
		case i == 0:
			return x[j-1]
		}
		return w[i-1][j-1]
	})
	return x, w
}

func (s *sdp) buyIn(p *fwpr.Problem, i int, x, y affine) {
	s.nonNegative(x.minus(y.times(p.MinWeight[i])), y.times(upperWeight(p, i)).minus(x))
}
