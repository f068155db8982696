package notebooks

import (
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"
)

var (
	kernel = flag.Bool("kernel", false, "run the notebooks in the GoNB kernel, which takes minutes")
	update = flag.Bool("update", false, "run the notebooks in the GoNB kernel, and save their outputs")
)

// TestCells runs every cell: as Go programs, or on request in the kernel.
func TestCells(t *testing.T) {
	notebooks := savedNotebooks(t)
	run := runInKernel
	if !*kernel && !*update {
		cells, err := buildPrograms(t.Context(), t.TempDir(), notebooks)
		if err != nil {
			t.Fatal(err)
		}
		run = func(t *testing.T, nb notebook) notebook {
			return cells.run(t, nb, newFolder(t, t.TempDir()), t.TempDir())
		}
	}
	for _, nb := range notebooks {
		t.Run(nb.name, func(t *testing.T) {
			if !*update { // Saved outputs show times, so they get the machine to themselves.
				t.Parallel()
			}
			for _, err := range run(t, nb).faults() {
				t.Error(err)
			}
		})
	}
}

// runInKernel returns the notebook with fresh outputs. Under -update it saves
// them, unless a cell is at fault.
func runInKernel(t *testing.T, nb notebook) notebook {
	file, err := execute(t.Context(), copyInCheckout(t, nb.name))
	if err == nil {
		nb, err = parseNotebook(nb.name, file)
	}
	if err != nil {
		t.Fatal(err)
	}
	var times []time.Duration
	for _, c := range nb.cells {
		times = append(times, c.elapsed())
	}
	t.Log("each cell took", times)
	if *update && nb.faults() == nil {
		if err := save(nb.name, file); err != nil {
			t.Fatal(err)
		}
	}
	return nb
}

// copyInCheckout copies a notebook to a new folder, in which its set-up cell still
// finds the library.
func copyInCheckout(t *testing.T, name string) string {
	root, err := os.MkdirTemp(".", "_run")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(root) })
	path := filepath.Join(newFolder(t, root), name)
	if err := os.Link(name, path); err != nil {
		t.Fatal(err)
	}
	return path
}

// TestSaved checks the files as a reader finds them.
func TestSaved(t *testing.T) {
	notebooks := savedNotebooks(t)
	for _, nb := range notebooks {
		if err := nb.checkSaved(); err != nil {
			t.Error(err)
		}
		if nb.lexer != "go" {
			t.Errorf("%s has the pygments_lexer %q, so an export would not highlight it as Go", nb.name, nb.lexer)
		}
		if nb.cells[0].Source != notebooks[0].cells[0].Source {
			t.Errorf("%s differs from the set-up cell of %s", nb.place(0), notebooks[0].name)
		}
	}
}
