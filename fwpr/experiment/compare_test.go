package experiment_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/viz"
)

// byHand returns five rows with the optimum 100 and the first bound 50. The variant "mine"
// wins, loses and ties, fails on the fourth, and is cut short on the fifth.
func byHand() (rows []experiment.Row) {
	settings := experiment.Settings{
		Methods: []experiment.Method{experiment.First, experiment.FrankWolfe},
		Own:     []experiment.Signature{{Name: "mine"}},
	}
	for i, bounds := range [][2]float64{{90, 95}, {80, 60}, {70, 70}, {55, 0}, {60, 51}} {
		r := experiment.Row{Settings: settings, Size: 25, Run: fwpr.Summary{Iterations: 2}}
		r.Identity = experiment.Identity{Instance: fmt.Sprint("i", i), Source: experiment.Generated, Family: "p"}
		r.Fingerprint, r.Upper = r.Instance, fwpr.UpperBound{Value: 100, Source: fwpr.Proved}
		r.Results = map[experiment.Method]experiment.Result{
			"first": {Bound: 50}, "fw": {Bound: bounds[0], Elapsed: time.Second},
			"mine": {Bound: bounds[1], Elapsed: 2 * time.Second, Iterations: 5},
		}
		rows = append(rows, r)
	}
	delete(rows[3].Results, "mine")
	rows[4].Results["mine"] = experiment.Result{Bound: 51, Status: fwpr.TimeLimit}
	return rows
}

// wantColumns checks some columns, each given as its cells between bars.
func wantColumns(t *testing.T, table experiment.Table, columns map[string]string) {
	t.Helper()
	for name, want := range columns {
		var cells []string
		if j := slices.Index(table.Columns, name); j >= 0 {
			for _, row := range table.Rows {
				cells = append(cells, row[j])
			}
		}
		if got := strings.Join(cells, "|"); got != want {
			t.Errorf("%s, column %q: got %q, want %q", table.Title, name, got, want)
		}
	}
}

func TestComparisonByHand(t *testing.T) {
	rows := byHand()
	// The gains are 5, −20 and 0, so their standard error is √(350/6).
	wantColumns(t, experiment.Compare(rows), map[string]string{
		"instances": "5|5", "failed": "0|1", "cut short": "0|1", "compared": "3|3", "gap": "20.000|25.000",
		"shortfall": "1.754|8.333", "highest": "2|2", "above fw": "|1", "below fw": "|1", "gain": "|-5.0000",
		"s.e.": "|7.6376", "closed": "60.00|50.00", "iter": "2.0|5.0", "seconds": "1.000|2.000",
	})
	wantColumns(t, experiment.Gains(rows), map[string]string{"mine": "5.0000|-20.0000|0.0000||-9.0000†"})
	wantColumns(t, experiment.Closed(rows), map[string]string{"mine": "90.00|20.00|40.00||2.00†"})
	rows[1].Notes = []string{"a", "b"}
	wantColumns(t, experiment.Results(rows),
		map[string]string{"mine gap": "5.00|40.00|30.00||49.00†", "notes": "|a; b|||"})
	wantColumns(t, experiment.ByFamily(rows), map[string]string{"gap": "29.00", "mine gap": "25.00†"})

	other := rows[1]
	other.Settings.Own = nil
	for want, got := range map[string][]viz.Series{
		"[{fw [1 1 1 1 1]} {mine [2 2 2 +Inf +Inf]}]": experiment.Costs[viz.Series](rows, experiment.TimeCost),
		"[{mine [5 40 30 +Inf +Inf]}]":                experiment.Costs[viz.Series](rows, experiment.GapCost, "mine"),
		"[{fw (settings 1) [1]} {mine (settings 1) [2]} {fw (settings 2) [1]}]": experiment.Costs[viz.Series](
			append(rows, other), experiment.TimeCost, "fw", "mine"),
	} {
		var parts []string
		for _, s := range got {
			parts = append(parts, fmt.Sprintf("{%s %.3g}", s.Name, s.Y))
		}
		if fmt.Sprint(parts) != want {
			t.Errorf("the costs are %v, want %s", parts, want)
		}
	}
}

func TestMethodThatNeverFinishedIsNotRanked(t *testing.T) {
	wantColumns(t, experiment.Compare(byHand()[3:]), map[string]string{
		"compared": "2|0", "gap": "42.500|", "highest": "2|", "below fw": "", "gain": "", "seconds": "1.000|",
	})
}

func TestWithoutAnOptimumThereAreGainsAndNoGaps(t *testing.T) {
	rows := byHand()[1:2]
	rows[0].Upper = fwpr.UpperBound{}
	wantColumns(t, experiment.Compare(rows),
		map[string]string{"gap": "", "closed": "", "gain": "|-25.0000", "s.e.": ""})
}

func TestVariantThatChangesNothingGainsNothing(t *testing.T) {
	same := fwpr.Variant{Name: "same", Pairs: func(_ context.Context, s fwpr.State) ([]fwpr.Pair, error) {
		return s.Pairs, nil
	}}
	opts := experiment.Options{Settings: withOptimum, Variants: []fwpr.Variant{same}}
	rows := fwpr.Must(experiment.Run(t.Context(), plan("gen:10-n-a", "gen:10-z-b"), opts))
	wantColumns(t, experiment.Compare(rows), map[string]string{"gain": "|0.0000", "s.e.": "|0.0000", "highest": "2|2"})
}

func TestNotesExplainOnlyWhatIsThere(t *testing.T) {
	quoted := regexp.MustCompile(`"([^"]+)" is `)
	for _, rows := range [][]experiment.Row{byHand(), byHand()[:1],
		fwpr.Must(experiment.Read("testdata/results-v1.jsonl"))} {
		for _, table := range append(experiment.Tables(rows), experiment.Compare(rows), experiment.ByFamily(rows)) {
			explained := quoted.FindAllStringSubmatch(table.Note, -1)
			for _, match := range explained {
				if !slices.Contains(table.Columns, match[1]) {
					t.Errorf("%s explains %q, which it lacks", table.Title, match[1])
				}
			}
			marked := strings.Contains(fmt.Sprint(table.Rows), "†")
			if explained == nil || marked != strings.Contains(table.Note, "†") || strings.HasPrefix(table.Title,
				"Table") {
				t.Errorf("the title or the note is amiss in\n%v", table)
			}
		}
	}
}

func TestResultsSayWhatIsInfeasible(t *testing.T) {
	rows := byHand()[:1]
	rows[0].Upper, rows[0].Results[experiment.Solve] = fwpr.UpperBound{}, experiment.Result{Status: fwpr.Infeasible}
	wantColumns(t, experiment.Results(rows), map[string]string{"fw bound": "90", "solve bound": "infeasible"})
}

func TestAnInfeasibleInstanceIsNotCompared(t *testing.T) {
	rows := byHand()[:2]
	rows[1].Upper, rows[1].Results[experiment.Solve] = fwpr.UpperBound{}, experiment.Result{Status: fwpr.Infeasible}
	wantColumns(t, experiment.Compare(rows), map[string]string{"compared": "1|1", "gain": "|5.0000", "below fw": "|0"})
	wantColumns(t, experiment.Gains(rows), map[string]string{"mine": "5.0000|"})
}

func TestALargeBestBoundIsReadFromItsCeiling(t *testing.T) {
	rows := byHand()[:2]
	rows[0].Size, rows[1].Size = 200, 200
	rows[0].Results[experiment.Best] = experiment.Result{Bound: 98.992, Ceiling: 99, Status: fwpr.GapLimit}
	rows[1].Results[experiment.Best] = experiment.Result{Bound: 98, Ceiling: 99, Status: fwpr.PairLimit}
	wantColumns(t, experiment.Results(rows), map[string]string{"best": "1.00|2.00†", "first": "49.49|48.98†"})
}

func TestNoGapIsAShareOfZero(t *testing.T) {
	rows := byHand()[:2]
	rows[1].Upper.Value = 0
	rows[1].Results = map[experiment.Method]experiment.Result{
		"first": {Bound: -3}, "fw": {Bound: -2}, "mine": {Bound: -1},
	}
	wantColumns(t, experiment.Compare(rows), map[string]string{"gap": "10.000|5.000", "gain": "|5.0000"})
	wantColumns(t, experiment.Results(rows), map[string]string{"gap": "10.00|", "fw bound": "|-2"})
}
