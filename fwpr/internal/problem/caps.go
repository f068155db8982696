package problem

import (
	"math"
	"slices"
)

// This file draws the greatest weight that one row allows an asset. An outlier in a row
// often allows less than the asset's least weight. The asset is then out, and the row can be
// scaled for the others.

// Cap is a greatest weight, with its reason. Multiplier and Budget combine the row with the budget
// into an inequality that any greater weight breaks, given the caps before this one.
type Cap struct {
	Asset int
	// Weight is the cap, and Room the weight that breaks the row by no more than a tolerance.
	Weight, Room       float64
	Row                int
	Multiplier, Budget float64
}

const (
	// FeasibleViolation is the most that a portfolio may break the budget and the rows by.
	FeasibleViolation = 1e-11
	// capMargin is the violation of its row at a cap, relative to the row's terms. It is far
	// above FeasibleViolation, so that a solver meets the row and does not stop at the cap.
	capMargin = 1e-8
)

// Caps returns the caps of row k that are below the assets' greatest weights.
func (p *Problem) Caps(k int) (caps []Cap) {
	row := p.Rows[k]
	for _, sign := range [...]float64{1, -1} {
		var width float64
		if sign < 0 {
			width = row.Width / p.Budget
		}
		// The side is Σ slack(i)·xᵢ ≥ 0.
		slack, most := func(i int) float64 { return width + sign*row.Coef[i] }, math.Inf(-1)
		for i, u := range p.Upper {
			if u > 0 {
				most = max(most, slack(i))
			}
		}
		if most < 0 || math.IsInf(most, 1) {
			continue
		}
		margin := capMargin * (most + width + math.Abs(row.Side*row.Scale) + 1)
		for i, u := range p.Upper {
			fall := (most - slack(i)) / p.Budget
			if weight := (most + margin) / fall; slack(i) < 0 && weight < u {
				room := (most + margin + 4*FeasibleViolation) / fall
				caps = append(caps, Cap{i, weight, room, k, sign, width - most})
			}
		}
	}
	return caps
}

// IsOutlier reports whether the cap is due to an outlier in its row.
func (p *Problem) IsOutlier(c Cap) bool { return math.Abs(p.Rows[c.Row].Coef[c.Asset]) > 1 }

// NegligibleWeight is a greatest weight that is lost in the rounding of the budget. A portfolio leaves
// such an asset out.
const NegligibleWeight = 1e-12

// Apply cuts an asset's ranges to a cap, in place. It returns the cap as it is applied, which is
// higher if a range starts within the tolerance of it.
func (p *Problem) Apply(c Cap) Cap {
	choices, i := p.Choices, c.Asset
	for slot := range choices.Per {
		if lower := choices.Lower[i*choices.Per+slot]; lower > c.Room {
			choices.Allowed[i] &^= Only(slot)
		} else if choices.Allowed[i].Has(slot) {
			c.Weight = max(c.Weight, lower)
		}
	}
	for slot := range choices.Per {
		if upper := &choices.Upper[i*choices.Per+slot]; choices.Allowed[i].Has(slot) {
			*upper = min(*upper, c.Weight)
		}
	}
	p.Lower[i], p.Upper[i] = choices.Hull(i, choices.Allowed[i])
	return c
}

// WithOutliersCapped returns a clone with lower greatest weights for the rows' outliers, and those caps. The
// interior-point method then starts them at a weight of the right size. No portfolio is lost.
//
// The rows are scaled afresh, without the assets that cannot be held. They are also relaxed by the outliers that can
// only harm, in a negligible weight.
func (p *Problem) WithOutliersCapped() (_ *Problem, applied []Cap) {
	p = p.Clone()
	for k := range p.Rows {
		for _, c := range p.Caps(k) {
			if p.IsOutlier(c) {
				applied = append(applied, p.Apply(c))
			}
		}
	}
	p.Rows = slices.Clone(p.Rows)
	for k := range p.Rows {
		r, changed := &p.Rows[k], false
		r.Coef = slices.Clone(r.Coef)
		for i, u := range p.Upper {
			if u == 0 && r.Coef[i] != 0 || u < NegligibleWeight && r.Coef[i] < -1 && math.IsInf(r.Width, 1) {
				r.Coef[i], changed = 0, true
			}
		}
		if changed {
			r.normalise()
		}
	}
	return p, applied
}
