package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/internal/reference"
)

func plan(names ...string) []experiment.Instance {
	return fwpr.Must(experiment.Plan(names, experiment.PlanOptions{}))
}

func write(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func Example() {
	plan := fwpr.Must(experiment.Plan([]string{"gen:25-o-a", "gen:25-m-b"}, experiment.PlanOptions{}))
	methods := []experiment.Method{experiment.First, experiment.Best, experiment.BestPlane, experiment.Solve}
	rows := fwpr.Must(experiment.Run(context.Background(), plan, experiment.Options{Settings: experiment.Settings{Methods: methods}}))
	table := experiment.Results(rows)
	table.Note = ""
	fmt.Print(table)
	// Output:
	// Results
	//     instance     source  first gap    best  first  plane best  best status   upper
	//   gen:25-o-a  generated      14.27    5.24   9.53        3.26      optimal  proved
	//   gen:25-m-b  generated     100.00  100.00   0.00        5.37      inexact  proved
}

func TestBuiltInPlans(t *testing.T) {
	all := plan(experiment.Report)
	if rows := plan(experiment.ReportRows); len(all) != 210 || len(rows) != 156 {
		t.Errorf("the plans have %d and %d instances, want 210 and 156", len(all), len(rows))
	}
	for from := range 2 {
		seen := map[string]int{}
		for i := range 4 {
			for _, instance := range fwpr.Must(experiment.Shard(all, from+i, 4)) {
				seen[instance.Name]++
			}
		}
		if len(seen) != 210 || slices.ContainsFunc(all, func(i experiment.Instance) bool { return seen[i.Name] != 1 }) {
			t.Errorf("shards numbered from %d do not divide the plan", from)
		}
	}
	if _, err := experiment.Plan([]string{experiment.Report}, experiment.PlanOptions{Data: t.TempDir()}); err == nil {
		t.Error("a folder without published instances was accepted as data")
	}
}

func TestPublishedInstancesTakeTheirPlaces(t *testing.T) {
	all := fwpr.Must(experiment.Plan([]string{experiment.Report}, experiment.PlanOptions{Data: reference.Path(t, "mv")}))
	files := slices.DeleteFunc(all, func(i experiment.Instance) bool { return strings.HasPrefix(i.Name, "gen:") })
	if len(files) != 45 {
		t.Fatalf("%d instances are files, want 45", len(files))
	}
	rows := fwpr.Must(experiment.Run(t.Context(), files[:1], experiment.Options{Settings: experiment.Settings{Methods: []experiment.Method{experiment.FrankWolfe}}}))
	if table := experiment.BesideReport(rows); rows[0].Label != "200-p-a" || !slices.Equal(table.Rows[0][:3], []string{"pard200_a", "1.26", "1.26"}) {
		t.Errorf("got %v and %v", rows, table)
	}
}

func TestOnlyMatchingRowsAreReused(t *testing.T) {
	dir := t.TempDir()
	out, file := filepath.Join(dir, "rows.jsonl"), filepath.Join(dir, "mine.json")
	first := experiment.Settings{Methods: []experiment.Method{experiment.First}}
	check := func(when string, settings experiment.Settings, reused, stored int) {
		t.Helper()
		var last experiment.Progress
		fwpr.Must(experiment.Run(t.Context(), plan("gen:8-p-a", "gen:8-p-1", file), experiment.Options{
			Out: out, Settings: settings, Progress: func(p experiment.Progress) { last = p },
		}))
		if rows := fwpr.Must(experiment.Read(out)); last.Done != 2 || last.Reused != reused || len(rows) != stored {
			t.Errorf("%s: %d of %d rows were reused and %d are stored, want %d of 2 and %d", when, last.Reused, last.Done, len(rows), reused, stored)
		}
	}
	put := func(name string) {
		p := fwpr.Must(datasets.Open(name))
		p.Name = "my portfolio"
		if err := datasets.WriteJSON(file, p); err != nil {
			t.Fatal(err)
		}
	}
	check("with a file missing", first, 0, 2)
	check("again", first, 2, 2)
	put("gen:5-p-a")
	check("with the file in place", first, 1, 2)
	put("gen:5-p-b")
	check("with the file changed", first, 1, 3)
	first.FrankWolfe.Plane = true
	check("with other settings", first, 0, 5)
}

func TestCancelledRowsAreNotStored(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := filepath.Join(t.TempDir(), "rows.jsonl")
	_, err := experiment.Run(fwpr.WithProgress(ctx, func(fwpr.Progress) { cancel() }), plan("gen:8-p-a"), experiment.Options{Out: out})
	if rows := fwpr.Must(experiment.Read(out)); !errors.Is(err, context.Canceled) || len(rows) != 0 {
		t.Errorf("got %v and %v", err, rows)
	}
}

func TestForeignFilesAreLeftAlone(t *testing.T) {
	row := string(fwpr.Must(os.ReadFile("testdata/results-v1.jsonl")))
	out := filepath.Join(t.TempDir(), "rows.jsonl")
	for text, want := range map[string]string{
		"my notes":                   "line 1",
		`{"version":1,"bound":3}`:    "line 1",
		"\xff\xfe{\x00":              "UTF-16",
		row + `{"version":9}` + "\n": "format version is 9",
	} {
		write(t, out, text)
		_, err := experiment.Run(t.Context(), plan("gen:3-p-a"), experiment.Options{Out: out})
		if err == nil || !strings.Contains(err.Error(), want) || string(fwpr.Must(os.ReadFile(out))) != text {
			t.Errorf("on %.30q: got %v, want an error with %q and the file unchanged", text, err, want)
		}
	}
}

// The fixture is never written again: what a release stored must keep opening.
func TestVersion1Opens(t *testing.T) {
	text := string(fwpr.Must(os.ReadFile("testdata/results-v1.jsonl")))
	out := filepath.Join(t.TempDir(), "rows.jsonl")
	for _, saved := range []string{text, strings.TrimSpace(text), "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), text + "{\"ver\x00\x00"} {
		write(t, out, saved)
		var last experiment.Progress
		fwpr.Must(experiment.Run(t.Context(), plan("gen:12-o-a", "gen:3-p-a"), experiment.Options{Out: out, Progress: func(p experiment.Progress) { last = p }}))
		rows := fwpr.Must(experiment.Read(out))
		if last.Reused != 1 || len(rows) != 3 || len(rows[1].Results) != 7 || rows[2].Error == "" {
			t.Fatalf("%d rows were reused, of %v", last.Reused, rows)
		}
		gap, _ := rows[1].Gap(experiment.Best)
		if want := 100 * (1 - rows[1].Results[experiment.Best].Bound/rows[1].Upper.Value); math.Abs(gap-want) > 1e-12 {
			t.Errorf("the gap is %g, want %g", gap, want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	table := experiment.Table{Title: "t", Columns: []string{"name", "gap"}, Rows: [][]string{{"=1+1", "-0.25"}, {"a|<b>_\\x{%}\n&", ""}}}
	for got, wants := range map[string][]string{
		table.CSV():      {"\n'=1+1,-0.25\n"},
		table.Markdown(): {`| a\|&lt;b&gt;\_\\x{%} &amp; |  |`, "| --- | ---: |"},
		table.LaTeX():    {`a\textbar{}\textless{}b\textgreater{}\_\textbackslash{}x\{\%\} \& &  \\`, "{lr}"},
	} {
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%q is missing from:\n%s", want, got)
			}
		}
	}
}
