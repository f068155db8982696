package fwpr_test

import (
	"errors"
	"math"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func identityProblem() *fwpr.Problem {
	return &fwpr.Problem{
		Assets: []string{"a", "b", "c"}, Covariance: fwpr.Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		Mean: []float64{1, 2, 3}, MinWeight: []float64{0.4, 0.4, 0.4}, MaxWeight: []float64{0.6, 0.6, 0.6},
	}
}

func TestBadProblems(t *testing.T) {
	for want, spoil := range map[string]func(*fwpr.Problem){
		"no assets":                         func(p *fwpr.Problem) { p.Covariance = nil },
		"row 1 has 2 entries":               func(p *fwpr.Problem) { p.Covariance[1] = []float64{0, 1} },
		"mean μ has 2 values for 3 assets":  func(p *fwpr.Problem) { p.Mean = p.Mean[:2] },
		"1 name for 3 assets":               func(p *fwpr.Problem) { p.Assets = p.Assets[:1] },
		"[2][0] of the covariance Q is NaN": func(p *fwpr.Problem) { p.Covariance[2][0] = math.NaN() },
		`u of asset 1 ("b") is -Inf`:        func(p *fwpr.Problem) { p.MaxWeight[1] = math.Inf(-1) },
		"ρ is NaN":                          func(p *fwpr.Problem) { p.MinReturn = math.NaN() },
		"symmetric: entry [0][1] is 0.1":    func(p *fwpr.Problem) { p.Covariance[0][1] = 0.1 },
		"least eigenvalue is -1;":           func(p *fwpr.Problem) { p.Covariance[0][1], p.Covariance[1][0] = 2, 2 },
		"more than the whole budget":        func(p *fwpr.Problem) { p.MinWeight[0], p.MaxWeight[0] = 5, 40 },
		"short positions":                   func(p *fwpr.Problem) { p.MinWeight[0] = -0.1 },
		`l = 0.7 of asset 2 ("c") exceeds`:  func(p *fwpr.Problem) { p.MinWeight[2] = 0.7 },
		"weights u sum to 0.9": func(p *fwpr.Problem) {
			p.MinWeight, p.MaxWeight = make([]float64, 3), []float64{0.3, 0.3, 0.3}
		},
		"K = 1 assets held":                   func(p *fwpr.Problem) { p.MaxAssets = 1 },
		"(max_assets) is -1":                  func(p *fwpr.Problem) { p.MaxAssets = -1 },
		"the highest reachable return is 2.6": func(p *fwpr.Problem) { p.MinReturn = 2.7 },
		// Σy ≤ 2 lets the small asset have only 0.04 of its 0.1.
		"the highest reachable return is 1.32": func(p *fwpr.Problem) {
			p.MinWeight, p.MaxWeight, p.Mean = make([]float64, 3), []float64{0.6, 0.6, 0.1}, []float64{1, 1, 9}
			p.MaxAssets, p.MinReturn = 2, 2
		},
	} {
		p := identityProblem()
		spoil(p)
		checkError(t, p.Validate(), want)
		_, err := p.FrankWolfe(t.Context(), fwpr.Options{})
		checkError(t, err, want)
		_, err = p.Best(t.Context(), fwpr.BestOptions{})
		checkError(t, err, want)
	}
	var missing *fwpr.Problem
	checkError(t, missing.Validate(), "no assets")
}

func TestRoundingIsAcceptedAndPaidFor(t *testing.T) {
	p := identityProblem()
	p.Covariance = fwpr.Matrix{{1, -1 - 1e-8, 0}, {-1 - 2e-8, 1, 0}, {0, 0, 1}}
	checkAtMost(t, "bound ≤ optimum", first(t, p).Bound, bruteForce(p), 0)

	p = identityProblem()
	r := fwpr.Must(p.Relax(t.Context(), fwpr.Decomposition{Diagonal: []float64{1 + 1e-7, 1, -1e-9}}))
	if r.Repair.Terms != 1 || r.Repair.Shift < 1e-7 || r.Repair.Penalty != 0.6*r.Repair.Shift {
		t.Errorf("got the repair %+v", r.Repair)
	}
}

func TestBadDecompositions(t *testing.T) {
	p, zeros := identityProblem(), make([]float64, 3)
	other := p.Clone()
	other.MinReturn = 1.5
	with := func(blocks ...fwpr.Block) fwpr.Decomposition {
		return fwpr.Decomposition{Diagonal: zeros, Blocks: blocks}
	}
	for want, d := range map[string]fwpr.Decomposition{
		"0 values for 3 assets": {},
		"is negative":           {Diagonal: []float64{0, -0.1, 0}},
		"not positive semidefinite, with eigenvalue -0.5":     {Diagonal: []float64{1.5, 0, 0}},
		"semidefinite on the budget plane":                    {Diagonal: []float64{2, 2, 2}, Plane: true},
		"the pair (0, 3)":                                     with(fwpr.Block{K: 3}),
		"the pair (1, 1)":                                     with(fwpr.Block{H: 1, K: 1}),
		"(0, 1) twice":                                        with(fwpr.Block{K: 1}, fwpr.Block{H: 1}),
		"block (0, 1) is NaN":                                 with(fwpr.Block{K: 1, HK: math.NaN()}),
		"block (0, 1) is not positive semidefinite":           with(fwpr.Block{K: 1, HK: 0.1}),
		"result of another problem: the decomposition has":    first(t, other).Decomposition,
		"format version is 5, and this release reads version": {Stamp: fwpr.Stamp{Version: 5}},
	} {
		_, err := p.Relax(t.Context(), d)
		checkError(t, err, want)
	}
}

func TestEditedValuesAreChecked(t *testing.T) {
	p := open("gen:16-o-a")
	run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 2}))
	start, r, it := run.Iterations[0].Step.Relaxation, run.Iterations[1].Step.Relaxation, run.Iterations[2]

	edited := r
	edited.X = slices.Repeat([]float64{0.9}, p.N())
	_, err := p.IndexSet(edited, fwpr.IndexOptions{})
	checkError(t, err, "outside l·y ≤ x ≤ u·y")
	edited = r
	edited.Splits = nil
	_, err = p.Supergradient(edited, it.Set)
	checkError(t, err, "0 splits")
	_, err = p.Supergradient(r, fwpr.IndexSet{Members: []int{1, 1}})
	checkError(t, err, "lists asset 1 twice")
	_, err = p.Direction(
		t.Context(),
		r.Decomposition,
		fwpr.Supergradient{Diagonal: it.Gradient.Diagonal},
		fwpr.DirectionOptions{},
	)
	checkError(t, err, "lacks the pair")
	_, err = p.Direction(t.Context(), r.Decomposition, it.Gradient, fwpr.DirectionOptions{Stabilize: math.NaN()})
	checkError(t, err, "Stabilize is NaN")
	_, err = p.LineSearch(t.Context(), start, it.Direction, fwpr.SearchOptions{})
	checkError(t, err, "does not start at")
	_, err = p.LineSearch(t.Context(), r, it.Direction, fwpr.SearchOptions{Method: "golden"})
	checkError(t, err, `unknown line search "golden"`)
	_, err = p.Sample(t.Context(), it.Direction, 1.5)
	checkError(t, err, "α is 1.5")
	if _, err = open(
		"gen:16-o-b",
	).FrankWolfe(
		t.Context(),
		fwpr.Options{Resume: &it},
	); !errors.Is(
		err,
		fwpr.ErrForeign,
	) {
		t.Errorf("resuming another problem's run gave %v", err)
	}
}

func TestTooLargeIsRefused(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(4e9))
	_, err := open("gen:300-p-a").Best(t.Context(), fwpr.BestOptions{MaxPairs: 1e6})
	checkError(t, err, "44850 pairs need about 17.7 GB, and the limit is 4 GB; lower MaxPairs")
}

// These feasible sets have no interior, or a single point.
func TestDegenerateProblems(t *testing.T) {
	for name, edit := range map[string]func(*fwpr.Problem){
		"ρ at its highest": func(p *fwpr.Problem) { p.MinReturn = 2.6 },
		"Σu = 1": func(p *fwpr.Problem) {
			p.MinWeight, p.MaxWeight = make([]float64, 3), []float64{0.25, 0.25, 0.5}
		},
		"l = u": func(p *fwpr.Problem) {
			p.MinWeight, p.MaxWeight = []float64{0.5, 0.5, 0.5}, []float64{0.5, 0.5, 0.5}
		},
		"K·u = 1":     func(p *fwpr.Problem) { p.MaxAssets, p.MaxWeight = 2, []float64{0.5, 0.5, 0.5} },
		"K = 1":       func(p *fwpr.Problem) { p.MaxAssets, p.MaxWeight = 1, []float64{1, 1, 7} },
		"u = 0":       func(p *fwpr.Problem) { p.MinWeight[1], p.MaxWeight[1] = 0, 0 },
		"equal means": func(p *fwpr.Problem) { p.Mean, p.MinReturn = []float64{-1, -1, -1}, -1 },
		"Q = 0":       func(p *fwpr.Problem) { p.Covariance = fwpr.NewMatrix(3) },
	} {
		p := identityProblem()
		edit(p)
		optimum := bruteForce(p)
		checkClose(
			t,
			name+": the optimum",
			fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Objective,
			optimum,
			1e-9,
		)
		for _, plane := range []bool{false, true} {
			run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{Plane: plane}))
			best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: plane}))
			checkAtMost(t, name+": bounds ≤ optimum", max(run.Bound(), best.Bound()), optimum, 1e-12)
			checkAtMost(t, name+": Frank-Wolfe ≤ best", run.Bound(), best.Bound(), 1e-6)
			checkClose(
				t,
				name+": the relaxation's objective",
				run.Last().Step.Relaxation.Shares.Total(),
				run.Bound(),
				1e-6,
			)
		}
	}
}

func TestMistypedJSONIsWordedPlainly(t *testing.T) {
	for text, want := range map[string]string{
		`{"budget": 5}`:                           "it has the wrong kind of value (number): it must be an object",
		`{"budget": {"min": "0.9"}}`:              `the key "min" has the wrong kind of value (string): it must be a number`,
		`{"limits": [{"name": "a", "max": "1"}]}`: `the limit "a": the key "max" has the wrong kind of value (string)`,
		`{"limits": [{"coefficients": 1}]}`:       `the key "coefficients" has the wrong kind of value (number): it must be a list`,
		`{"counts": [{"min": 1.5}]}`:              `the key "min" has the wrong kind of value (number 1.5): it must be a whole`,
		`{"goal": {"max_sharpe": 1}}`:             "it must be true or false",
	} {
		checkError(t, new(fwpr.Problem).UnmarshalJSON([]byte(text)), want)
	}
}
