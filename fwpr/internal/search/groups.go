package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file draws on y what a limit on a group's weight implies. If a sector may have
// 13% and each holding takes at least 8%, the sector has at most one holding, though
// the relaxation gives it 1.6. The search uses that in three ways: it lowers u, it
// drops the assets that no longer fit beside those held, and it adds cuts on y to the
// problem of the best diagonal. Those cuts enter a reformulation with their
// multipliers fixed, as a charge on each y.

// group is a set of assets whose weights sum to at most room, with the violation that a portfolio may have. A
// least weight for a set is such a limit on the others.
type group struct {
	member []bool
	room   float64
	// farkas combines the group's row with the budget into fall·(the group's weight − room) > 0.
	farkas multipliers
	fall   float64
}

// addGroup adds the group that some caps of one side of a row are due to. It reports whether there is one, which
// takes a row with just two distinct coefficients.
func (p *subproblem) addGroup(c problem.Cap) bool {
	coef, own := p.Rows[c.Row].Coef, p.Rows[c.Row].Coef[c.Asset]
	others := slices.DeleteFunc(problem.Pick(coef, p.Holdable()), func(v float64) bool { return v == own })
	if c.Room >= p.Budget || len(slices.Compact(others)) > 1 {
		return false
	}
	g := group{room: c.Room, farkas: p.farkasOf(c), fall: -c.Multiplier*own - c.Budget}
	for _, v := range coef {
		g.member = append(g.member, v == own)
	}
	p.groups = append(p.groups, g)
	return true
}

func (p *subproblem) farkasOf(c problem.Cap) multipliers {
	m := multipliers{c.Budget, make([]float64, len(p.Rows))}
	m.rows[c.Row] = c.Multiplier
	return m
}

// tighten caps the weights by the rows where that matters: for outliers, for groups, and where a cap excludes a
// range. The bounds then hold for portfolios, and may exceed those of the relaxation.
func (p *subproblem) tighten() {
	// Outliers come first, since the rows are scaled afresh without those that are out.
	capped, caps := p.WithOutliersCapped()
	for _, c := range caps {
		p.recordCap(c)
	}
	p.Problem = capped
	if p.recorder != nil && !p.fitsDense(p.N()) { // a proof would have a leaf for each asset
		return
	}
	for k := range p.Rows {
		var side float64
		var isGroup bool
		for _, c := range p.Caps(k) {
			if c.Multiplier != side && p.Owners == nil {
				side, isGroup = c.Multiplier, p.addGroup(c)
			}
			if isGroup || p.IsOutlier(c) || c.Room < p.Lower[c.Asset] {
				p.recordCap(p.Apply(c))
			}
		}
	}
}

// recordCap shows that no portfolio breaks a cap.
func (p *subproblem) recordCap(c problem.Cap) {
	if p.recorder != nil {
		rest, excluded := p.recorder.rest.split(weightSplit(c.Asset, c.Weight), whyLimit)
		excluded.fill(p.refutation(p.farkasOf(c), nil), whyLimit)
		p.recorder.rest = rest
	}
}

// propagate drops the other leg of one that is held, and the assets whose least weight no longer fits in a
// group. It reports false if both legs of an asset are held.
func (p *subproblem) propagate(n *node) bool {
	for _, legs := range n.legs {
		for k, leg := range legs {
			other := legs[1-k]
			switch allowed := n.Allowed[other]; {
			case !n.Allowed[leg].Held():
			case allowed.Held():
				return false
			case live(allowed):
				n.exclude(branch{other, allowed &^ problem.Out}, p.refutation(multipliers{}, nil), whyLimit)
			}
		}
	}
	for _, g := range p.groups {
		room := g.room
		for i, allowed := range n.Allowed {
			if allowed.Held() && g.member[n.assets[i]] {
				room -= n.Lower[i*n.Per+allowed.First()]
			}
		}
		if room == g.room {
			continue
		}
		for i, allowed := range n.Allowed {
			if live(allowed) && !allowed.Held() && g.member[n.assets[i]] && n.Lower[i*n.Per+allowed.First()] > room {
				n.exclude(branch{i, allowed &^ problem.Out}, p.refutation(g.farkas, nil), whyLimit)
			}
		}
	}
	return true
}

// cut is an inequality on y. With the given multiplier on the cut's negation, farkas shows that no
// portfolio breaks it.
type cut struct {
	model.Cut
	farkas     multipliers
	multiplier float64
}

func inequalities(cuts []cut) (plain []model.Cut) {
	for _, c := range cuts {
		plain = append(plain, c.Cut)
	}
	return plain
}

const (
	// maxCutCount is the number of holdings in a group beyond which rounding gains too
	// little, and cutsPerGroup the most cuts for one cap.
	maxCutCount, cutsPerGroup = 8, 3
)

// cuts returns inequalities on y for a node's problem d on the given assets.
func (p *subproblem) cuts(assets []int, d *problem.Problem) (cuts []cut) {
	for _, g := range p.groups {
		g.member = problem.Pick(g.member, assets)
		cuts = append(cuts, g.packingCuts(d)...)
		if c, useful := g.coveringCut(d); useful {
			cuts = append(cuts, c)
		}
	}
	return cuts
}

// packingCuts rounds the knapsack Σ lᵢyᵢ ≤ room of a group's open members. With
// sᵢ = lᵢ/room, the Chvátal–Gomory cut for a whole number k is
//
//	Σ (⌈(k + 1)·sᵢ⌉ − 1)·yᵢ ≤ k,
//
// since each coefficient is below (k + 1)·sᵢ and the sum is a whole number.
func (g group) packingCuts(d *problem.Problem) (cuts []cut) {
	var undecided []int
	room := g.room
	for i, member := range g.member {
		if member && d.Held(i) {
			room -= d.Lower[i]
		} else if member && d.Lower[i] > 0 {
			undecided = append(undecided, i)
		}
	}
	if len(undecided) < 2 || room <= 0 {
		return nil
	}
	sizes := problem.Pick(d.Lower, undecided)
	first := max(1, math.Floor(room/floats.Max(sizes)))
	last := min(math.Floor(room/floats.Min(sizes)), maxCutCount, float64(d.MaxCount-1))
	for k := first; k <= last && len(cuts) < cutsPerGroup; k++ {
		cut := cut{model.Cut{Coef: make([]float64, d.N()), Max: k}, g.farkas, g.fall * room / (k + 1)}
		for _, i := range undecided {
			cut.Coef[i] = math.Ceil((k+1)*d.Lower[i]/room) - 1
		}
		if floats.Sum(cut.Coef) > k {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// coveringCut requires as many holdings outside a group as it takes to carry the rest of the
// budget. It reports whether those are few, and not held already.
func (g group) coveringCut(d *problem.Problem) (_ cut, useful bool) {
	weight, heldAlready := d.Budget-g.room, 0.0
	farkas := multipliers{g.farkas.budget + g.fall, g.farkas.rows}
	cut := cut{Cut: model.Cut{Coef: make([]float64, d.N())}, farkas: farkas}
	var sizes []float64
	for i, member := range g.member {
		if member {
			continue
		}
		cut.Coef[i], sizes = -1, append(sizes, d.Upper[i])
		if d.Held(i) {
			heldAlready++
		}
	}
	slices.Sort(sizes)
	for k := len(sizes) - 1; k >= 0 && weight > 0; k-- {
		weight, cut.Max, cut.multiplier = weight-sizes[k], cut.Max-1, g.fall*sizes[k]
	}
	return cut, -cut.Max > heldAlready && -cut.Max <= maxCutCount && 2*len(sizes) <= d.N()
}

// violatesCuts reports whether a node's y breaks one of its cuts.
func (p *subproblem) violatesCuts(n *node, y []float64) bool {
	if len(p.groups) == 0 {
		return false
	}
	const noticeable = 0.05
	assets, d := p.remainder(n, n.with(live))
	y = problem.Pick(y, assets)
	return slices.ContainsFunc(p.cuts(assets, d), func(c cut) bool { return floats.Dot(c.Coef, y) > c.Max+noticeable })
}

// charge adds to a node's own reformulation the terms λ·(Coef·y − Max) of the cuts, which are
// never positive at a portfolio.
func (p *subproblem) charge(n *node, cuts []cut, multipliers []float64) {
	for k, c := range cuts {
		lambda := multipliers[k] / p.unit
		for r := range n.Cost.Fixed {
			n.Cost.Fixed[r] += lambda * c.Coef[r/n.Per]
		}
		n.Cost.Constant -= lambda * (c.Max + roundingMargin*floats.Norm(c.Coef, 1))
		if n.blank != nil {
			p.recordCut(n, c, multipliers[k])
		}
	}
}

// recordCut splits a node's proof on a cut, and shows that the side which breaks it is empty.
func (p *subproblem) recordCut(n *node, c cut, multiplier float64) {
	row := new(certificate.Cut)
	for i, coef := range c.Coef {
		if coef != 0 {
			row.Assets, row.Coefficients = append(row.Assets, n.assets[i]), append(row.Coefficients, int(coef))
		}
	}
	n.keepWithin(pricedCut{row, c.multiplier}, c.Max, p.refutation(c.farkas, nil), whyLimit)
	n.recorded.cuts = append(n.recorded.cuts, pricedCut{row, -multiplier})
}
