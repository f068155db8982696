package main

import (
	"archive/zip"
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func put(t *testing.T, name, text string) {
	t.Helper()
	fwpr.Must(0, os.MkdirAll(filepath.Dir(name), 0o700))
	fwpr.Must(0, os.WriteFile(name, []byte(text), 0o600))
}

// columns returns a table with the dates and some other columns of the notebooks' prices.
func columns(prices string, header string, picked ...int) string {
	text := header + "\n"
	for _, line := range strings.Split(prices, "\n")[2:60] {
		cells := strings.Split(line, ",")
		text += cells[0]
		for _, j := range picked {
			text += "," + cells[j]
		}
		text += "\n"
	}
	return text
}

func TestNoOutputReplacesAnInput(t *testing.T) {
	prices := read("../../notebooks/data/prices.csv")
	table := columns(prices, "Date,A,B,C", 1, 2, 3)
	t.Chdir(t.TempDir())
	var archive bytes.Buffer
	packer := zip.NewWriter(&archive)
	fwpr.Must(fwpr.Must(packer.Create("a.csv")).Write([]byte(table)))
	fwpr.Must(0, packer.Close())
	bound, _ := call(t, 0, "bound gen:3-p-a --json")
	inputs := map[string]string{
		"a.csv": table, "b.txt": table, "z.zip": archive.String(), "h.csv": "asset,weight\nA,1\n", "bad.csv": "no table",
		"i.csv": columns(prices, "Date,DAX,CAC", 4, 5), "d.json": bound, "e.js": "define.amd getInstanceByDom",
		"folder/A.csv": columns(prices, "Date,Close", 1), "folder/B.csv": columns(prices, "Date,Close", 2),
	}
	for name, text := range inputs {
		put(t, name, text)
	}
	call(t, 0, "export gen:3-p-a --format mv --out set")
	inputs["set.rho"], inputs["set.mat"] = read("set.rho"), read("set.mat")
	if os.Link("a.csv", "hard") != nil || os.Symlink("a.csv", "soft") != nil || os.Symlink("a.csv", "copy.bds") != nil {
		t.Skip("this file system has no links")
	}
	for _, line := range []string{
		"export a.csv --format json --out a.csv", "export a.csv --format lp --out ./folder/../a.csv",
		"export b.txt --format mv --out b", "export b.txt --format mv --out b.mat", "export a.csv --format mv --out copy",
		"export set.mat --format mv --out set", "export gen:3-p-a --format lp --decomposition d.json --out d.json",
		"bound a.csv --html a.csv", "bound a.csv --echarts e.js --html e.js", "solve a.csv --echarts e.js --csv e.js",
		"solve a.csv --csv hard", "solve soft --certificate a.csv", "solve a.csv --html soft", "solve set --csv set.rho",
		"solve z.zip/a.csv --csv z.zip", "solve a.csv --benchmark i.csv:DAX --csv i.csv", "solve folder --csv folder/B.csv",
		"frontier a.csv --current h.csv --csv h.csv",
		"experiment a.csv --out rows --csv a.csv", "experiment a.csv --out hard", "experiment set --out rows --latex set.rho",
		"experiment z.zip/a.csv --out rows --html z.zip", "experiment a.csv bad.csv --out rows --markdown bad.csv",
		"experiment a.csv set --shard 1/2 --out rows --csv set.mat", "experiment gen:3-p-a --current h.csv --out rows --csv h.csv",
		"experiment gen:3-p-a --current z.zip/a.csv --out rows --csv z.zip",
		"experiment bad.csv --benchmark i.csv:DAX --out rows --csv i.csv",
	} {
		if !strings.Contains(line, "gen:") {
			line += " --min-weight 0.1"
		}
		out, log := call(t, 2, line)
		if contains(t, log, "is an input"); out != "" {
			t.Errorf("%s did its work: %s", line, out)
		}
	}
	for name, text := range inputs {
		if read(name) != text {
			t.Errorf("%s was changed", name)
		}
	}
	// A results file beside the instances is none of them.
	call(t, 0, "export gen:3-p-a --format json --out folder/../set.json")
	put(t, "plan/a.json", read("set.json"))
	put(t, "plan/b.json", read("set.json"))
	for range 2 {
		call(t, 0, "experiment plan --method first --out plan/rows.jsonl --html plan/tables.html")
	}
}

func TestNoOutputKeepsAnEarlierResult(t *testing.T) {
	t.Chdir(t.TempDir())
	const earlier = "an earlier result"
	for line, status := range map[string]int{
		"solve gen:3-p-a --min-return 9 --certificate proof":               0,
		"solve gen:3-p-a --max-sharpe --risk-free 9 --certificate proof":   1,
		"frontier gen:3-p-a --time-limit 1ns":                              0,
		"frontier gen:3-p-a --min-weight 0.4 --max-weight 0.45 --points 2": 1,
	} {
		names := []string{"sheet", "page"}
		if strings.HasPrefix(line, "solve") {
			names = append(names, "proof")
		}
		for _, name := range names {
			put(t, name, earlier)
		}
		call(t, status, line+" --csv sheet --html page")
		for _, name := range names {
			if read(name) == earlier || name == "sheet" && strings.Count(read(name), "\n") > 1 {
				t.Errorf("%s leaves %q in the %s", line, read(name), name)
			}
		}
	}
	put(t, "sheet", earlier)
	if call(t, 1, "solve no-such-file --csv sheet"); read("sheet") != earlier {
		t.Error("a misspelt instance costs the last result")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var log bytes.Buffer
	if run(ctx, strings.Fields("experiment gen:3-p-a --out rows --csv sheet"), &log, &log) == 0 && read("sheet") == earlier {
		t.Errorf("a batch without rows keeps its earlier table: %s", &log)
	}
}

func TestNotesReachEveryResult(t *testing.T) {
	table := columns(read("../../notebooks/data/prices.csv"), "Date,A,B,C", 1, 2, 3)
	t.Chdir(t.TempDir())
	put(t, "a.csv", table)
	const instance, note = " a.csv --shrink --min-weight 0.1 ", "shrunk"
	for _, command := range []string{"solve --certificate proof", "frontier --points 2", "bound --method first"} {
		out, _ := call(t, 0, command+instance+"--json --html page")
		contains(t, out, `"notes":[`, note)
		contains(t, read("page"), note)
	}
	out, _ := call(t, 0, "verify"+instance+"proof --json")
	contains(t, out, note)
	call(t, 0, "experiment"+instance+"--method first --out rows")
	call(t, 0, "tables rows --html page")
	contains(t, read("rows"), note)
	contains(t, read("page"), note)
}
