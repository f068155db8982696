package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
)

// untimed reads results files and clears the times, which differ between runs.
func untimed(paths ...string) []experiment.Row {
	rows := fwpr.Must(experiment.Read(paths...))
	for i := range rows {
		rows[i].Run.DirectionTime, rows[i].Run.SearchTime = 0, 0
		for m, result := range rows[i].Results {
			result.Elapsed = 0
			rows[i].Results[m] = result
		}
	}
	return rows
}

func TestKilledBatchResumes(t *testing.T) {
	const batch = "experiment gen:15-o-a gen:15-n-a gen:15-m-a gen:15-z-a gen:15-y-a gen:15-p-a gen:15-o-b gen:15-n-b no-such-file --max-iter 4"
	dir := t.TempDir()
	unbroken, broken := filepath.Join(dir, "unbroken.jsonl"), filepath.Join(dir, "broken.jsonl")
	call(t, 0, batch, "--out", unbroken)
	want := untimed(unbroken)

	cmd := exec.Command(os.Args[0], append(strings.Fields(batch), "--workers", "1", "--out", broken)...)
	cmd.Env = append(os.Environ(), "FWPR_TEST_COMMAND=1")
	log := bufio.NewScanner(fwpr.Must(cmd.StderrPipe()))
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for log.Scan() && !strings.Contains(log.Text(), "3 of 9 done") {
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait() // it reports the kill
	finished := read(broken)
	if n := strings.Count(finished, "\n"); n < 3 || n == 9 {
		t.Fatalf("the kill left %d rows, want some of the 9", n)
	}
	if err := os.WriteFile(broken, []byte(finished+finished[:70]), 0o600); err != nil {
		t.Fatal(err)
	}

	call(t, 0, batch, "--out", broken)
	if text := read(broken); !strings.HasPrefix(text, finished) || strings.Count(text, "\n") != 9 {
		t.Errorf("resuming lost or repeated rows:\n%s", text)
	}
	if got := untimed(broken); !reflect.DeepEqual(got, want) {
		t.Errorf("after a kill the rows are\n%v\nand unbroken they are\n%v", got, want)
	}

	shards := []string{filepath.Join(dir, "1.jsonl"), filepath.Join(dir, "2.jsonl")}
	call(t, 0, batch, "--shard", "1/2", "--out", shards[0])
	call(t, 0, batch, "--shard", "2/2", "--out", shards[1])
	if got := untimed(shards...); !reflect.DeepEqual(got, want) {
		t.Errorf("the shards give\n%v\nwant\n%v", got, want)
	}
	table := filepath.Join(dir, "table")
	out, _ := call(t, 0, "tables", shards[0], shards[1], "--html", table+".html", "--csv", table+".csv", "--markdown", table+".md", "--latex", table+".tex")
	for _, text := range []string{out, read(table + ".html"), read(table + ".csv"), read(table + ".md"), read(table + ".tex")} {
		contains(t, text, "gen:15-o-b", "generated", "plane best", "no-such-file")
	}
}

func TestMeansByFamilyNeedAMean(t *testing.T) {
	for methods, want := range map[string]bool{"best-plane": false, "best-plane,solve": true, "fw": true} {
		out, _ := call(t, 0, "experiment gen:6-o-a --method", methods, "--out", filepath.Join(t.TempDir(), "rows.jsonl"))
		if strings.Contains(out, "Means by family") != want {
			t.Errorf("--method %s prints:\n%s", methods, out)
		}
	}
}
