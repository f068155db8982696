package fwpr_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// eachReference runs check in parallel on every stride-th row of a table of
// reference values.
func eachReference(t *testing.T, table string, stride int, check func(*testing.T, *fwpr.Problem, reference.Row)) {
	skipIfRaced(t)
	for i, row := range reference.Table(t, table) {
		if i%stride != 0 {
			continue
		}
		t.Run(row.Text["instance"], func(t *testing.T) {
			t.Parallel()
			check(t, openReference(t, row), row)
		})
	}
}

func openReference(t *testing.T, row reference.Row) *fwpr.Problem {
	name := row.Text["instance"]
	var opts datasets.Options
	if rho, ok := row.Value["min_return"]; ok {
		l, u := row.Value["min_weight"], row.Value["max_weight"]
		opts = datasets.Options{MinReturn: &rho, MinWeight: &l, MaxWeight: &u}
	}
	for _, pattern := range []string{"small/%s.mat", "mv/*/%s.mat", "orlib/%s.txt", "prices/%s.csv"} {
		if found, _ := filepath.Glob(reference.Path(t, fmt.Sprintf(pattern, name))); found != nil {
			p, _, err := datasets.Read(found[0], opts)
			if err != nil {
				t.Fatal(err)
			}
			return p
		}
	}
	t.Fatalf("no file for %s", name)
	return nil
}

func TestReferenceValues(t *testing.T) {
	check := func(t *testing.T, p *fwpr.Problem, row reference.Row) {
		want := row.Value["first"]
		size := want
		if want < 1e-3*row.Value["optimum"] {
			size = row.Value["optimum"]
		}
		checkClose(t, "first", first(t, p).Bound, want, 1e-4*size)
		for _, column := range []string{"best_diagonal", "best", "best_diagonal_plane", "best_plane"} {
			opts := fwpr.BestOptions{
				DiagonalOnly: strings.Contains(column, "diagonal"), Plane: strings.Contains(column, "plane"),
			}
			// All the pairs of 50 assets take a second or two, so a quick run has one such case.
			isQuick := opts.DiagonalOnly || p.N() < 50 || p.Name == "ref50o0" && opts.Plane
			if want, ok := row.Value[column]; ok && (long || isQuick) {
				best := fwpr.Must(p.Best(t.Context(), opts))
				checkClose(t, column, best.Bound(), want, 1e-5*want)
				if best.Status != fwpr.Optimal {
					t.Errorf("%s: %v", column, best)
				}
			}
		}
		if want, ok := row.Value["optimum"]; ok {
			s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-7}))
			checkClose(t, "the optimum", s.Objective, want, 1e-6*want)
			checkPortfolio(t, p, s)
			if s.Status != fwpr.Optimal {
				t.Errorf("not proved: %v", s)
			}
		}
	}
	eachReference(t, "small-values.csv", 1, check)
	eachReference(t, "market-values.csv", 1, check)
	eachReference(t, "mv-values.csv", sized(15, 1), check)
}

func TestReferenceDecompositions(t *testing.T) {
	for _, path := range fwpr.Must(filepath.Glob(reference.Path(t, "decompositions/*.json"))) {
		var stored struct {
			Instance      string
			Bound         float64
			Decomposition fwpr.Decomposition
		}
		if err := json.Unmarshal(fwpr.Must(os.ReadFile(path)), &stored); err != nil {
			t.Fatal(err)
		}
		r := fwpr.Must(open(reference.Path(t, "small/"+stored.Instance)).Relax(t.Context(), stored.Decomposition))
		checkClose(t, filepath.Base(path), r.Bound, stored.Bound, 1e-6*stored.Bound)
	}
}

func TestFrankWolfeOnSmallReferences(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	var shortfall, runs float64
	for _, row := range reference.Table(t, "small-values.csv") {
		name := row.Text["instance"]
		if strings.Contains(name, "50") && !long || !strings.ContainsAny(name, "oym") {
			continue
		}
		p := openReference(t, row)
		bound := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{})).Bound()
		if best, ok := row.Value["best"]; ok {
			shortfall, runs = shortfall+1-bound/best, runs+1
			continue
		}
		best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{})).Bound()
		checkAtMost(t, name+": Frank-Wolfe ≤ best", bound, best, 0)
		checkAtMost(t, name+": best ≤ optimum", best, row.Value["optimum"], 0)
	}
	checkAtMost(t, "the mean shortfall on the o family ≤ 0.5%", shortfall/runs, 0.005, 0)
}

func TestFrankWolfeMatchesTheReport(t *testing.T) {
	gaps := map[string]float64{}
	for _, row := range reference.Table(t, "report-tables.csv") {
		gaps[row.Text["file"]] = row.Value["gap"]
	}
	eachReference(t, "mv-values.csv", sized(45, 1), func(t *testing.T, p *fwpr.Problem, row reference.Row) {
		if want, listed := gaps[row.Text["instance"]]; listed {
			bound := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{})).Bound()
			checkAtMost(t, "our gap ≤ the report's", 100*(1-bound/row.Value["published_ub"]), want, 0.03)
		}
	})
}

func TestSolveMatchesPublishedBounds(t *testing.T) {
	eachReference(t, "mv-values.csv", sized(14, 1), func(t *testing.T, p *fwpr.Problem, row reference.Row) {
		published := row.Value["published_ub"]
		rounded := fwpr.Must(p.Round(t.Context(), first(t, p)))
		checkPortfolio(t, p, rounded)
		checkAtMost(t, "heuristic ≤ published", rounded.Objective, published, 1e-3*published)

		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
		checkPortfolio(t, p, s)
		if s.Status != fwpr.Optimal {
			t.Errorf("not proved: %v", s)
		}
		if p.Name == "pard200_c" {
			// Its published value is 0.014% under the proved optimum. It is reached
			// once μᵀx may fall short of ρ by 1e-6, a common solver tolerance.
			checkAtMost(t, "published < bound", published, s.Bound, 0)
			p.MinReturn -= 1e-6
			s = fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
		}
		checkAtMost(t, "objective ≤ published", s.Objective, published, 1e-4*published)
		// The published values carry their own solver's tolerance.
		checkAtMost(t, "bound ≤ published", s.Bound, published, 1e-5*published)
	})
}

func TestSolveMatchesPublishedFrontiers(t *testing.T) {
	for _, set := range []string{"1", "2", "5"} {
		zero := 0.0
		p, _, err := datasets.Read(reference.Path(t, "orlib/port"+set+".txt"), datasets.Options{MinWeight: &zero})
		if err != nil {
			t.Fatal(err)
		}
		lines := strings.Split(
			strings.TrimSpace(string(fwpr.Must(os.ReadFile(reference.Path(t, "orlib/portef"+set+".txt"))))),
			"\n",
		)
		for i := 0; i < len(lines); i += 199 {
			var want float64
			fwpr.Must(fmt.Sscan(lines[i], &p.MinReturn, &want))
			s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8}))
			// Both columns are printed to ten decimals, and the curve is steep.
			checkClose(t, fmt.Sprintf("port%s at ρ = %g", set, p.MinReturn), s.Objective, want, 1e-10+1e-6*want)
		}
	}
}
