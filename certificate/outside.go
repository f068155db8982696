package certificate

import (
	"context"
	"errors"
	"math"
	"slices"
)

// This file deals with the portfolios that have Σ|x| above the gross, which no tree covers.

// greatestGross is at least Σ|x| for every portfolio. It may be +∞.
func (p *Problem) greatestGross() float64 {
	long, sizes := make([]float64, len(p.Mean)), make([]float64, len(p.Mean))
	for i, u := range p.MaxWeight {
		long[i], sizes[i] = max(0, u), max(0, u)
		if p.MaxShort > 0 {
			sizes[i] = max(sizes[i], p.MaxShortWeight[i])
		}
	}
	slices.Sort(sizes)
	// Σ|x| is Σx plus twice the short positions, twice the long ones less Σx, and the long and the short ones.
	budget, most := p.budget(), sumUp(long)
	bySums := min(addUp(budget.hi, 2*p.MaxShort), addUp(2*most, -budget.lo), addUp(most, p.MaxShort))
	return min(bySums, sumUp(sizes[len(sizes)-p.mostHeld():]))
}

// outsideBound is as goalBound, for the portfolios beyond the gross.
func (m *model) outsideBound(ctx context.Context, o *Outside) (float64, error) {
	switch {
	case m.gross >= m.greatestGross() || crossed(m.rows):
		return inf, nil
	case o == nil:
		return -inf, nil
	}
	err := m.proveEigenvalue(ctx, o.Eigenvalue)
	switch {
	case errors.Is(err, errIndefinite):
		return 0, errors.New("outside: its eigenvalue is not proved to be at most the covariance's least one")
	case err != nil:
		return 0, err
	case m.RiskAversion > 0: // Only with the slope 2/γ, exactly, does the utility's bound hold for all returns.
		beta := m.outsideBeta(ctx, o, reciprocal(m.RiskAversion).scale(2))
		return mulDown(mulDown(beta, m.RiskAversion), 0.5), nil
	}
	return m.goalBound(m.outsideBeta(ctx, o, exactly(0)), 0, interval{-inf, inf}, inf), nil
}

// proveEigenvalue proves that Q − λI is positive semidefinite.
func (m *model) proveEigenvalue(ctx context.Context, lambda float64) error {
	if m.Factors != nil && lambda <= m.leastEigenvalue() {
		return nil
	} else if m.n > maxAssets {
		return errIndefinite
	}
	rows := make([]func(j int) interval, m.n)
	for i := range rows {
		rows[i] = m.covariances(i)
	}
	return provePSD(ctx, m.n, func(i, j int) interval {
		if i == j {
			return rows[i](i).sub(exactly(lambda))
		}
		return rows[i](j)
	})
}

// outsideBeta bounds V − slope·r beyond the gross. That is at least a quadratic F, which leaves out the costs that
// are not linear in x. At a distance t from the centre, F ≥ F(x̂) − ‖∇F(x̂)‖·t + λt².
func (m *model) outsideBeta(ctx context.Context, o *Outside, slope interval) float64 {
	r := &m.rows[ReturnRow]
	linear := func(i int) interval { return m.slopes[i].sub(r.linear[i].mul(slope)) }
	qx, xqx := m.image(ctx, o.Centre)
	value := xqx.add(dot(linear, o.Centre)).add(m.offset).sub(r.constant.mul(slope))
	gradient := norm(m.n, func(i int) interval { return qx[i].scale(2).add(linear(i)) })
	centre := norm(len(o.Centre), entries(o.Centre))
	radius := below(m.gross / above(math.Sqrt(float64(m.mostHeld())))) // ‖x‖ ≥ Σ|x|/√K
	distances := interval{max(0, addDown(radius, -centre)), inf}
	return addDown(value.lo, minimum(o.Eigenvalue, -gradient, distances))
}
