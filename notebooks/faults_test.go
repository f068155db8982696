package notebooks

import (
	"errors"
	"strings"
	"testing"
)

// made returns a notebook of the real set-up cell and the given ones.
func made(t *testing.T, name string, sources ...string) notebook {
	nb := notebook{name: name, cells: savedNotebooks(t)[0].cells[:1:1]}
	for i, source := range sources {
		nb.cells = append(nb.cells, cell{Source: text(source), Count: i + 2})
	}
	return nb
}

func wantFault(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the fault %v, want one with %q", err, want)
	}
}

func TestFaultsInSavedNotebooks(t *testing.T) {
	shows := func(s text) []output { return []output{{Type: "stream", Name: "stdout", Text: s}} }
	for want, spoil := range map[string]func(*notebook, *cell){
		"too big":            func(nb *notebook, _ *cell) { nb.size = maxSize },
		"no output":          func(_ *notebook, c *cell) { c.Outputs = nil },
		"error output":       func(_ *notebook, c *cell) { c.Outputs[0].Type = "error" },
		"shows a local path": func(_ *notebook, c *cell) { c.Outputs = shows(`read "/home/me/prices.csv"`) },
		"names a local path": func(_ *notebook, c *cell) { c.Source += `// C:\data` },
		"failed claim":       func(_ *notebook, c *cell) { c.Outputs = shows(`<div class="pv-fails">no</div>`) },
		"in order":           func(_ *notebook, c *cell) { c.Count = 7 },
		"uses GoNB":          func(_ *notebook, c *cell) { c.Source += "gonbui.Sync()" },
	} {
		sound := cell{Source: "%%\n", Count: 2, Outputs: shows("https://example.org/home/")}
		nb := notebook{name: "made", cells: []cell{{Count: 1}, sound}}
		if err := nb.checkSaved(); err != nil {
			t.Fatal(err)
		}
		spoil(&nb, &nb.cells[1])
		wantFault(t, nb.checkSaved(), want)
	}
}

func TestCellsThatDoNotBuild(t *testing.T) {
	for want, sources := range map[string][]string{
		"cell [3] does not compile: undefined: local": {"%%\nlocal := 1\nfmt.Println(local)", "%%\nfmt.Println(local)"},
		"cell [2] does not compile: undefined: later": {"%%\nfmt.Println(later)", "var later = 1"},
		"may have a command":                          {"!ls"},
		"may import GoNB":                             {`import "` + gonbPath + `/gonbui/dom"`},
	} {
		_, err := buildPrograms(t.Context(), t.TempDir(), []notebook{made(t, "made", sources...)})
		wantFault(t, err, want)
	}
}

func TestCellsAsPrograms(t *testing.T) {
	state := made(t, "state",
		"var a, b = c + 1, 0\nvar c = 1\n%%\nb++\nfmt.Print(a, b)",
		"%%\nfmt.Print(a, b)",
		"var c = 10\n%%\nfmt.Print(a, b)")
	broken := made(t, "broken",
		"%%\nShow(viz.Claim(\"1 < 0\", false))", "%%\npanic(\"oh\")", "var p = Must(datasets.Open(\"no-such-file\"))")

	cells, err := buildPrograms(t.Context(), t.TempDir(), []notebook{state, broken})
	if err != nil {
		t.Fatal(err)
	}
	wantPrinted := func(nb notebook, want ...string) {
		for i, c := range cells.run(t, nb, t.TempDir(), t.TempDir()).cells[1:] {
			if len(c.Outputs) != 1 || c.Outputs[0].String() != want[i] {
				t.Errorf("%s gave %q, want %q", nb.place(i+1), c.Outputs, want[i])
			}
		}
	}
	wantPrinted(state, "2 1", "2 0", "11 0")
	broken = cells.run(t, broken, t.TempDir(), t.TempDir())
	for i, want := range []string{"failed claim: ✗ Fails: 1 < 0", "panic: oh", "no-such-file"} {
		wantFault(t, errors.Join(broken.faultsOf(i+1)...), want)
	}
}
