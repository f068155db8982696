package result

import "github.com/perspective/perspective/fwpr"

// Bound is the JSON of bound, and that of verify for a bound.
type Bound struct {
	Version    fwpr.Version `json:"version"`
	Instance   string       `json:"instance"`
	Method     string       `json:"method"`
	Bound      float64      `json:"bound"`
	Iterations int          `json:"iterations"`
	Status     fwpr.Status  `json:"status"`
	// Variant names the ready-made variant of Frank-Wolfe, if one ran. Ceiling, if one was proved, is
	// [fwpr.Best.Ceiling] for the best bounds, and [fwpr.Iteration.Ceiling] for Frank-Wolfe.
	Variant string  `json:"variant,omitempty"`
	Ceiling float64 `json:"ceiling,omitempty"`
	// Settings let [Stored.Verify] repeat the run.
	Settings Settings `json:"settings,omitzero"`
	// Relaxes says what the bound leaves out of the problem, if anything.
	Relaxes string `json:"relaxes,omitempty"`
	// Upper is the best known objective, and Gap the relative gap to it.
	Upper  fwpr.UpperBound `json:"upper,omitzero"`
	Gap    *float64        `json:"gap,omitempty"`
	Repair fwpr.Repair     `json:"repair"`
	Notes  []string        `json:"notes,omitempty"`
	// A bound by count has Parts in place of Decomposition, since no one decomposition gives it.
	Decomposition *fwpr.Decomposition `json:"decomposition,omitempty"`
	Parts         []Part              `json:"parts,omitempty"`
}

// Settings are the options of a run that its result does not show. Zero stands for a default.
type Settings struct {
	MaxPairs  int                   `json:"max_pairs,omitempty"`
	Gap       float64               `json:"gap,omitempty"`
	Direction fwpr.DirectionOptions `json:"direction,omitzero"`
}

// Part is the JSON of one part of a bound by count.
type Part struct {
	MinAssets     int                 `json:"min_assets"`
	MaxAssets     int                 `json:"max_assets"`
	Infeasible    bool                `json:"infeasible,omitempty"`
	Bound         *float64            `json:"bound,omitempty"`
	Decomposition *fwpr.Decomposition `json:"decomposition,omitempty"`
}

// NewBound returns the JSON of an outcome.
func NewBound(p *fwpr.Problem, o Outcome) Bound {
	r := Bound{
		Version: fwpr.LatestVersion, Instance: p.Name, Method: o.Method, Bound: o.Relaxation.Bound,
		Iterations: o.Iterations, Status: o.Status, Variant: o.Trace.Name, Ceiling: o.Ceiling,
		Settings: o.Settings, Relaxes: p.Relaxes(), Repair: o.Relaxation.Repair,
	}
	if o.Relaxation.Decomposition.Diagonal != nil && o.ByCount.Parts == nil {
		r.Decomposition = &o.Relaxation.Decomposition
	}
	for _, part := range o.ByCount.Parts {
		stored := Part{MinAssets: part.MinAssets, MaxAssets: part.MaxAssets, Infeasible: part.Infeasible}
		if !part.Infeasible {
			stored.Bound, stored.Decomposition = &part.Relaxation.Bound, &part.Relaxation.Decomposition
		}
		r.Parts = append(r.Parts, stored)
	}
	if upper, known := p.KnownUpper(); known {
		r.Upper, r.Gap = upper, finite(upper.Gap(r.Bound))
	}
	return r
}
