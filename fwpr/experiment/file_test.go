package experiment_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
)

var firstOnly = experiment.Settings{Methods: []experiment.Method{experiment.First}}

func TestSecondBatchIsRefused(t *testing.T) {
	dir := t.TempDir()
	out, link := filepath.Join(dir, "rows.jsonl"), filepath.Join(dir, "link.jsonl")
	names := []string{out}
	if os.Symlink(out, link) == nil {
		names = append(names, link)
	}
	second := func(path string) error {
		_, err := experiment.Run(t.Context(), plan("gen:4-p-a"), experiment.Options{Settings: firstOnly, Out: path})
		return err
	}
	fwpr.Must(experiment.Run(t.Context(), plan("gen:3-p-a"), experiment.Options{Settings: firstOnly, Out: out, Progress: func(experiment.Progress) {
		for _, name := range names {
			if err := second(name); !errors.Is(err, experiment.ErrLocked) || !strings.Contains(err.Error(), name) {
				t.Errorf("a second batch on %s got %v", name, err)
			}
		}
		if rows, err := experiment.Read(out); len(rows) != 1 {
			t.Errorf("a reader got %v and %v", rows, err)
		}
	}}))
	if err := second(out); err != nil || len(fwpr.Must(experiment.Read(out))) != 2 {
		t.Errorf("after the first batch, the second got %v", err)
	}
}

func TestDamageCostsOnlyItsOwnRow(t *testing.T) {
	out, three := filepath.Join(t.TempDir(), "rows.jsonl"), plan("gen:3-p-a", "gen:3-p-b", "gen:3-p-c")
	fwpr.Must(experiment.Run(t.Context(), three, experiment.Options{Settings: firstOnly, Out: out}))
	lines := strings.Split(string(fwpr.Must(os.ReadFile(out))), "\n")
	a, b, c := lines[0], lines[1], lines[2]
	for name, test := range map[string]struct {
		text, torn string
		rows       int
		damaged    string
	}{
		"CR":                  {text: a + "\r" + b + "\r" + c + "\r", rows: 3},
		"CR and a torn end":   {text: a + "\r" + b + "\r", torn: c[:90], rows: 2},
		"a lost line end":     {text: a + b + "\n" + c, rows: 3},
		"all on one line":     {text: a + b + c[:90], rows: 2, damaged: "line 1"},
		"a cut middle":        {text: a + "\r\n" + b[:90] + "\r\n" + c + "\r\n", rows: 2, damaged: "line 2"},
		"a cut start":         {text: a[:50] + "\r" + b + "\r" + c + "\r", rows: 2, damaged: "line 1"},
		"a row on a torn one": {text: a + "\n" + b[:90] + c + "\n", rows: 2, damaged: "line 2"},
		"zeros":               {text: a + "\n" + b[:40] + "\x00\x00\x00" + b[43:] + "\n" + c + "\n", rows: 2, damaged: "line 2"},
		"a wrong type":        {text: a + "\n" + strings.Replace(b, `"size":3`, `"size":"x"`, 1) + "\n" + c, rows: 2, damaged: "line 2"},
		"a stray byte":        {text: a + "\n" + strings.Replace(b, "gen:", "g\xe9n:", 1) + "\n" + c, rows: 2, damaged: "line 2"},
		"a remark":            {text: a + "\n" + b + "\n" + c + "\nall done", rows: 3, damaged: "line 4"},
		"a spoilt last row":   {text: a + "\n" + b + "\n" + c[:len(c)-1] + "]\n", rows: 2, damaged: "line 3"},
		"a spoilt only row":   {text: a[:len(a)-1] + "]\n", damaged: "line 1"},
	} {
		write(t, out, test.text+test.torn)
		rows, damage, err := experiment.Salvage(out)
		if got := strings.Join(damage, "\n"); err != nil || len(rows) != test.rows || !strings.Contains(got, test.damaged) || (got == "") != (test.damaged == "") {
			t.Errorf("%s: got %d rows, the damage %q and %v", name, len(rows), damage, err)
		}
		var last experiment.Progress
		var notes int
		fwpr.Must(experiment.Run(t.Context(), three, experiment.Options{
			Settings: firstOnly, Out: out, Progress: func(p experiment.Progress) { last = p }, Note: func(string) { notes++ },
		}))
		text := string(fwpr.Must(os.ReadFile(out)))
		if last.Reused != test.rows || notes != len(damage) || !strings.HasPrefix(text, test.text) || len(fwpr.Must(experiment.Read(out))) != 3 {
			t.Errorf("%s: resuming reused %d rows, gave %d notes and left %q", name, last.Reused, notes, text)
		}
	}
}

func TestVersion3Opens(t *testing.T) {
	rows := fwpr.Must(experiment.Read("testdata/results-v3.jsonl"))
	if len(rows) != 1 || len(rows[0].Notes) == 0 || rows[0].Results[experiment.First].Bound <= 0 {
		t.Errorf("got %+v", rows)
	}
}
