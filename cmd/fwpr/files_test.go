//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

func TestRedirectedOutputKeepsTheLog(t *testing.T) {
	for line, want := range map[string]string{
		"export gen:3-p-a --format lp --out /dev/stdout":        "Subject To",
		"export gen:3-p-a --format json --out /dev/fd/1":        `"covariance"`,
		"export gen:3-p-a --format sdpa --out log.txt":          "The optimum of this file",
		"bound gen:3-p-a --html /dev/stderr":                    "</html>",
		"export gen:3-p-a --format mv --out log.txt":            "writes four files",
		"experiment gen:3-p-a --method first --out /dev/stdout": "not an ordinary file",
	} {
		path := save(t, "log.txt", "before\n")
		log := fwpr.Must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0))
		cmd := exec.Command(fwpr.Must(os.Executable()), strings.Fields(line)...)
		cmd.Env, cmd.Dir, cmd.Stdout, cmd.Stderr = append(os.Environ(), "FWPR_TEST_COMMAND=1"), filepath.Dir(path), log, log
		_ = cmd.Run() // the log has any error
		fwpr.Must(log.WriteString("after\n"))
		if text := read(path); log.Close() != nil || !strings.HasPrefix(text, "before\n") || !strings.Contains(text, want) || !strings.HasSuffix(text, "after\n") {
			t.Errorf("%s left:\n%.500s", line, text)
		}
	}
}

func TestTablesReplaceNoResultsUnderAnyName(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Symlink("rows.jsonl", "link"); err != nil {
		t.Fatal(err)
	}
	const batch = "experiment gen:3-p-a --method first --out rows.jsonl"
	call(t, 2, batch, "--csv", "link")
	call(t, 0, batch)
	rows := read("rows.jsonl")
	for _, name := range []string{"link", fwpr.Must(filepath.Abs("rows.jsonl"))} {
		call(t, 2, "tables rows.jsonl --csv", name)
	}
	call(t, 2, "tables rows.jsonl --csv table --latex ./table")
	_, notes := call(t, 0, "tables", save(t, "damaged.jsonl", rows[:40]+"\n"+read("rows.jsonl")))
	contains(t, notes, "line 1", "skipped")
}

func TestAClosedPipeLeavesNoEarlierResult(t *testing.T) {
	reading, writing, err := os.Pipe()
	fwpr.Must(0, errors.Join(err, reading.Close()))
	sheet := save(t, "sheet", "earlier")
	cmd := exec.Command(fwpr.Must(os.Executable()), "solve", "gen:3-p-a", "--csv", sheet)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "FWPR_TEST_COMMAND=1"), writing, writing
	if cmd.Run() == nil {
		t.Error("the result was not printed, and the exit status is 0")
	}
	fwpr.Must(0, writing.Close())
	contains(t, read(sheet), "asset,weight")
}

func TestBatchProtectsTheCache(t *testing.T) {
	published := read(reference.Path(t, "orlib/port1.txt"))
	t.Chdir(t.TempDir())
	t.Setenv("PERSPECTIVE_CACHE", ".")
	put(t, "orlib/port1.txt", published)
	_, log := call(t, 2, "experiment pub:none pub:port1 --min-weight 0.1 --method first --out rows --csv orlib/port1.txt")
	contains(t, log, "is an input")
}

// To learn its inputs, a batch whose output exists reads its instances beforehand.
func TestBatchLeavesAPipeForItsRow(t *testing.T) {
	reading, writing, err := os.Pipe()
	fwpr.Must(0, err)
	fwpr.Must(writing.WriteString("asset,weight\nOak,1\n"))
	fwpr.Must(0, writing.Close())
	rows, sheet := save(t, "rows", ""), save(t, "sheet", "earlier")
	const batch = "experiment ../../notebooks/data/prices.csv --min-weight 0.1 --method first --out"
	call(t, 0, batch, rows, "--csv", sheet, "--current", fmt.Sprint("/dev/fd/", reading.Fd()))
	if fwpr.Must(0, reading.Close()); strings.Contains(read(rows), `"error"`) {
		t.Errorf("the row failed: %s", read(rows))
	}
}

// Nothing ever comes through the pipe, so each command is stopped while it reads.
func TestStoppedWhileReading(t *testing.T) {
	reading, writing, err := os.Pipe()
	fwpr.Must(0, err)
	t.Cleanup(func() { fwpr.Must(0, writing.Close()) })
	pipe, sheet := fmt.Sprint("/dev/fd/", reading.Fd()), save(t, "sheet", "earlier")
	t.Cleanup(func() { runtime.KeepAlive(reading) })
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	var group sync.WaitGroup
	for line, want := range map[string]struct {
		status int
		text   string
	}{
		"solve --time-limit 1ms":            {0, "time-limit: stopped while reading"},
		"solve --json":                      {0, `"status":"interrupted","objective":null`},
		"frontier --json --time-limit 1ms":  {0, `"status":"time-limit","best_ratio":null,"points":[]`},
		"bound --json":                      {0, `"status":"interrupted"`},
		"solve --csv " + sheet:              {1, "as it was before"},
		"verify " + pipe:                    {1, "interrupted: stopped while reading"},
		"export --format lp --out " + sheet: {1, "interrupted: stopped while reading"},
	} {
		ctx := interrupted
		if strings.Contains(line, "--time-limit") {
			ctx = t.Context()
		}
		group.Add(1)
		go func() {
			defer group.Done()
			var out strings.Builder
			if got := run(ctx, append(strings.Fields(line), pipe), &out, &out); got != want.status {
				t.Errorf("%s exits with %d: %s", line, got, &out)
			}
			contains(t, out.String(), want.text)
		}()
	}
	if group.Wait(); read(sheet) != "earlier" {
		t.Error("a file that may be an input was changed")
	}
}
