package source

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/perspective/perspective/datasets/internal/text"
)

func TestSparseFileBeyondTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.csv")
	if err := errors.Join(os.WriteFile(path, nil, 0o644), os.Truncate(path, MaxBytes+1)); err != nil {
		t.Fatal(err)
	}
	if err := text.Try(func() { new(Tree).Read(path) }); !errors.Is(err, ErrTooLarge) {
		t.Error(err)
	}
}

func TestAnArchiveIsAFolder(t *testing.T) {
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	w := tar.NewWriter(zipper)
	add := func(name string) error {
		err := w.WriteHeader(&tar.Header{Name: name, Size: int64(len(name))})
		_, fault := io.WriteString(w, name)
		return errors.Join(err, fault)
	}
	folder := t.TempDir()
	archive, plain := filepath.Join(folder, "a.tgz"), filepath.Join(folder, "plain")
	err := errors.Join(add("./x/first"), add("../last"), add("x/.hidden"), w.Close(), zipper.Close())
	if err := errors.Join(err, os.WriteFile(archive, packed.Bytes(), 0o644), os.WriteFile(plain, nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	var tree Tree
	want := []string{filepath.Join(archive, "last"), filepath.Join(archive, "x", "first"), plain}
	if files := tree.Walk(folder); !slices.Equal(files, want) {
		t.Fatalf("the files are %q", files)
	}
	if data := tree.Read(want[1]); data != "./x/first" {
		t.Errorf("it holds %q", data)
	}
	err = text.Try(func() { tree.Read(filepath.Join(archive, "absent")) })
	if !errors.Is(err, fs.ErrNotExist) || tree.Has(archive) {
		t.Errorf("an absent member gives %v", err)
	}
	tree.Read(plain)
	if !slices.Equal(tree.Opened, []string{archive, plain}) {
		t.Errorf("opened %q", tree.Opened)
	}
}
