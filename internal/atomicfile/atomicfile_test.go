package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWrite(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.txt")
	put := func(path, text string, fault error) error {
		return Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, fault)
		})
	}
	if err := put(path, "old", nil); err != nil {
		t.Fatal(err)
	}
	fault := errors.New("no room")
	if err := put(path, strings.Repeat("new", 1e4), fault); !errors.Is(err, fault) {
		t.Errorf("got %v, want the writer's error", err)
	}
	if text, _ := os.ReadFile(path); string(text) != "old" {
		t.Errorf("a failed write left %.10q", text)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("a failed write left %d files", len(entries))
	}
	missing := filepath.Join(dir, "missing", "out.txt")
	if err := put(missing, "", nil); err == nil || !strings.Contains(err.Error(), missing) {
		t.Errorf("got %v, want an error that names the file", err)
	}
}
