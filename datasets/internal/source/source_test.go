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
)

func TestSparseFileBeyondTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.csv")
	if err := errors.Join(os.WriteFile(path, nil, 0o644), os.Truncate(path, MaxBytes+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := new(Tree).Read(path); !errors.Is(err, ErrTooLarge) {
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
	if files, err := tree.Walk(folder); !slices.Equal(files, want) {
		t.Fatalf("the files are %q, %v", files, err)
	}
	if data, err := tree.Read(want[1]); data != "./x/first" {
		t.Errorf("it holds %q, %v", data, err)
	}
	if _, err := tree.Read(filepath.Join(archive, "absent")); !errors.Is(err, fs.ErrNotExist) || tree.Has(archive) {
		t.Errorf("an absent member gives %v", err)
	}
	if _, err := tree.Read(plain); err != nil || !slices.Equal(tree.Opened, []string{archive, plain}) {
		t.Errorf("opened %q, %v", tree.Opened, err)
	}
}
