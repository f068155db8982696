package model

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Best is the best decomposition on a set of pairs, with the solution of the
// semidefinite relaxation that it is the multipliers of.
type Best struct {
	Outcome
	Terms
	// Value is the relaxation's objective.
	Value float64
	// Feasible says that the solution meets the relaxation's rows, so that no
	// decomposition on the pairs has a bound above Value.
	Feasible bool
	X, Y     []float64

	data    *Data
	plane   bool
	moments dense.Mat // κᵢκⱼWᵢⱼ
	kappa   []float64
	unit    float64 // Value/⟨C, moments⟩
}

// SolveBest maximises φ over the decompositions on the given pairs by solving
//
//	min ⟨Q, W⟩  s.t.  W ⪰ xxᵀ,  Wᵢᵢyᵢ ≥ xᵢ²,  (2)–(4),  and for each pair (6)–(11)
//	with W's block ⪰ diag(aₕ²/yₕ, aₖ²/yₖ) + bbᵀ/y,
//
// where a are the weights held alone and b those held together.
//
// Off the plane the large matrix is [W x; xᵀ 1]. On it, W·1 = x makes that
// matrix singular, so the solver gets W alone and the last row as a lift.
func SolveBest(ctx context.Context, d *Data, pairs []Pair, plane bool, tolerance float64, progress Progress) Best {
	var best Best
	terms := inFrame(ctx, d, plane, 0, func(f *frame) Terms {
		best = solveBest(ctx, f, pairs, tolerance, progress)
		return best.Terms
	})
	best.Terms = terms
	return best
}

func solveBest(ctx context.Context, f *frame, pairs []Pair, tolerance float64, progress Progress) Best {
	d, n := f.data, f.data.N()
	p := newPortfolio(d, pairs)

	// In units of κx a typical weight is 1, and the objective has the matrix f.c.
	typical := typicalRisk(f.risk) * d.typicalWeight()
	best := Best{data: d, plane: f.plane, kappa: make([]float64, n), unit: typical * typical}
	for i, s := range f.risk {
		best.kappa[i] = s / typical
	}
	p.addMoments(f, best.kappa)

	w, diagonal := make([]conic.Expr, n), make([]conic.Cone, n)
	for i, kappa := range best.kappa {
		p.Block()
		p.addWeight(i, p.ownVar(i))
		p.addIndicator(i)
		x, y := p.assets[i].x.Times(kappa), p.assets[i].y
		most := square(kappa * d.Upper[i])
		w[i] = p.ownVar(i)((5*square(kappa*p.startWeight(i))+1e-3)*p.Start(y), 0, most+1)
		diagonal[i] = p.Rotated(w[i], y.Times(0.5), x)
		p.Link(i, i, w[i])
		p.Link(i, n, x)
	}
	blocks := make([]conic.Cone, len(pairs))
	for i, pair := range pairs {
		p.WeightedBlock(pairWeight(max(p.degree[pair.H], p.degree[pair.K])))
		s := p.addScenarios(pair)
		h, k := best.kappa[pair.H], best.kappa[pair.K]
		most := h * k * d.Upper[pair.H] * d.Upper[pair.K]
		cross := p.Local(h*k*p.Start(s.bothH.x)*p.Start(s.bothK.x)/p.Start(s.bothH.y), -most, most)
		p.Link(pair.H, pair.K, cross)
		blocks[i] = p.addCover(pair, s, h, k, w[pair.H], cross, w[pair.K])
	}
	if !f.plane {
		p.addBudget() // on the plane the rows of W imply it
	}
	p.addLimits()

	s := conic.Solve(ctx, p.Model, conic.Settings{
		Tolerance: tolerance, Floor: 1e-3, Thin: f.thin, KeepMatrix: true, Progress: progress,
	})
	best.Outcome, best.Value, best.moments = outcome(s), s.Objective*best.unit, s.Matrix()
	best.Feasible = s.Violation < 1e-6
	best.X, best.Y = p.point(s)
	best.Terms = Terms{make([]float64, n), make([]Block, len(pairs))}
	for i, c := range diagonal {
		best.Diagonal[i] = s.Dual(c)[0]
	}
	for i, c := range blocks {
		z := s.Dual(c)
		best.Blocks[i] = Block{pairs[i].H, pairs[i].K, z[1], z[5] / math.Sqrt2, z[2]}
	}
	return best
}

// pairWeight is the barrier weight of a pair whose assets are in up to degree
// pairs. They all share one variance, so unweighted they would crowd the large
// matrix off the central path. The exponent is empirical: it saves a fifth of
// the iterations.
func pairWeight(degree int) float64 { return math.Pow(float64(degree), -0.7) }

// addMoments adds the large matrix, in which index n stands for the constant 1.
func (p *portfolio) addMoments(f *frame, kappa []float64) {
	n := len(kappa)
	if f.plane {
		sum := make([]float64, n)
		for i, k := range kappa {
			sum[i] = 1 / k
		}
		p.Matrix(f.c, sum)
	} else {
		c := dense.New(n+1, n+1)
		c.View(0, 0, n, n).CopyFrom(f.c)
		p.Matrix(c, nil)
	}
	p.Link(n, n, conic.Const(1))
}

// addCover requires [hh hk; hk kk] to cover the second moments of a pair's
// scenarios, with the weights scaled by kappaH and kappaK.
func (p *portfolio) addCover(pair Pair, s scenarios, kappaH, kappaK float64, hh, hk, kk conic.Expr) conic.Cone {
	alone := func(i int, a holding, kappa float64) conic.Expr {
		if p.data.rigid(i) {
			return a.x.Times(kappa * kappa * p.data.Lower[i])
		}
		return p.epigraph(a.y, kappa*p.startWeight(i), kappa*p.data.Upper[i], a.x.Times(kappa))
	}
	return p.PSD3(
		s.bothH.y, s.bothH.x.Times(kappaH), s.bothK.x.Times(kappaK),
		hh.Minus(alone(pair.H, s.onlyH, kappaH)), hk,
		kk.Minus(alone(pair.K, s.onlyK, kappaK)))
}
