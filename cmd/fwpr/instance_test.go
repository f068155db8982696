package main

import (
	"encoding/csv"
	"math"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// Each case is a kind of file that people have. Its objective is by enumeration.
func TestFilesAsPeopleHaveThem(t *testing.T) {
	for _, set := range []string{"files", "readings", "defaults", "holdings"} {
		solveCases(t, fwpr.Must(filepath.Abs(filepath.Join("..", "..", "datasets", "testdata", "cases", set))))
	}
}

// solveCases checks each row of the expected.csv in a folder. An empty cell is not checked. A row with an
// objective and no status may give that objective, or an error with the text.
func solveCases(t *testing.T, root string) {
	for _, row := range fwpr.Must(csv.NewReader(strings.NewReader(read(filepath.Join(root, "expected.csv")))).ReadAll())[1:] {
		folder, arguments, exit, objective, message := row[0], row[1], row[2], row[3], row[4]
		t.Run(folder, func(t *testing.T) {
			t.Chdir(filepath.Join(root, folder))
			var stdout, stderr strings.Builder
			status := run(t.Context(), strings.Fields("solve --json --gap 1e-7 "+arguments), &stdout, &stderr)
			out, log := stdout.String(), stderr.String()
			if exit != "" && exit != strconv.Itoa(status) {
				t.Fatalf("the exit status is %d: %s", status, log)
			}
			if exit != "" || objective == "" || status != 0 {
				contains(t, out+log, message)
			}
			if objective == "" || status == 1 {
				return
			}
			got, want := *decode[solveResult](t, out).Objective, fwpr.Must(strconv.ParseFloat(objective, 64))
			if math.Abs(got/want-1) > 1e-6 {
				t.Errorf("the objective is %.8g, want %.8g\n%s", got, want, log)
			}
		})
	}
}

func TestFlagsForLimits(t *testing.T) {
	sectors := save(t, "sectors.csv", "asset,sector,beta\n0,Energy,1.5\n1,Banks,1\n2,energy,0.5\n3,Food,1\n")
	var r reader
	cmd := &cobra.Command{}
	r.addFlags(cmd)
	fwpr.Must(0, cmd.ParseFlags([]string{"--groups", sectors, "--limit", "ENERGY=10%:0.6", "--limit", "beta=:1.1", "--max-group", "0.5", "--min-assets", "3"}))
	p, _, err := datasets.Read("gen:4-p-a", r.Options)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, l := range p.Limits {
		got = append(got, l.String())
	}
	if want := "0.1 ≤ Energy ≤ 0.5; beta ≤ 1.1; Banks ≤ 0.5; Food ≤ 0.5"; strings.Join(got, "; ") != want || p.MinAssets != 3 {
		t.Errorf("got %v with %q, want %s", p, got, want)
	}
	for line, want := range map[string]string{
		"--limit Energy=0.4:0.3":        `"Energy" has min 0.4 and max 0.3`,
		"--limit Energy":                "NAME=MIN:MAX",
		"--max-group 0.3":               "--groups",
		"--min-assets 4 --max-assets 3": "exceeds --max-assets",
	} {
		_, log := call(t, 2, "solve gen:4-p-a "+line)
		contains(t, log, want)
	}
	_, log := call(t, 1, "solve gen:4-p-a --limit Enrgy=:0.3 --groups", sectors)
	contains(t, log, `"Enrgy"`, `"Energy"`, "sectors.csv")
}

func TestExplain(t *testing.T) {
	_, log := call(t, 0, "solve --explain --min-weight 0.1 --benchmark Index --exclude Oak ../../notebooks/data/tracking.csv")
	contains(t, log, `layout: --delimiter "," --header 2 --date-column 1 --kind prices`, `"Date": label`, `"Index": benchmark`, `"Elm": asset`, `"Oak": left out`)
}

func TestHelpHasEachFlagOfAnInstance(t *testing.T) {
	cmd := &cobra.Command{}
	new(reader).addFlags(cmd)
	described := regexp.MustCompile(`(?m)^ +--(\S+)`).FindAllStringSubmatch(instanceHelp, -1)
	for _, m := range described {
		if cmd.Flags().Lookup(m[1]) == nil {
			t.Errorf("the help has --%s, which is no flag", m[1])
		}
	}
	if flags := reflect.TypeFor[datasets.Options]().NumField() + 1; len(described) != flags {
		t.Errorf("the help has %d flags, and there are %d", len(described), flags)
	}
}

func TestAFactorModelIsSolvedProvedAndTested(t *testing.T) {
	const model = "../../notebooks/data/tracking.csv --benchmark Index --min-weight 0.05 --max-assets 4 --factors 3 --holdout 30"
	proof := filepath.Join(t.TempDir(), "proof.json")
	out, log := call(t, 0, "solve "+model+" --certificate", proof)
	contains(t, out, "3 factors", "optimal", "30 returns held out")
	contains(t, log, "are the model's")
	out, _ = call(t, 0, "verify "+model, proof)
	contains(t, out, "proved")
	call(t, 1, "verify "+strings.Replace(model, "--factors 3", "--factors 2", 1), proof)
	call(t, 2, "solve "+model+" --shrink")
}
