// Package source reads files by path, where a path may lead into an archive, as
// in "MV.zip/size200/pard200_a.mat". Nothing is unpacked to disk.
package source

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// MaxBytes is the most that a file, or a whole archive, may hold unpacked.
const MaxBytes = 1 << 30

// ErrTooLarge is the refusal of anything beyond MaxBytes.
var ErrTooLarge = errors.New("larger than the limit of 1 GiB, unpacked")

// Tree is the file system, with archives as folders. It keeps the archives that
// it has entered until Close. The zero value is ready to use.
type Tree struct {
	// Opened lists the files on disk that were opened.
	Opened   []string
	archives map[string]*archive
}

// Close releases the archives.
func (t *Tree) Close() {
	for _, a := range t.archives {
		a.close()
	}
	t.archives = nil
}

// Kind says what is at a path.
type Kind int

// The kinds. An archive is a Folder.
const (
	Absent Kind = iota
	File
	Folder
)

// Stat says what is at path. A damaged archive on the way is an error.
func (t *Tree) Stat(path string) (Kind, error) {
	a, inner, err := t.enter(path)
	switch {
	case err != nil:
		return Absent, err
	case a != nil && a.members[inner] != nil:
		return File, nil
	case a != nil && (inner == "" || len(a.under(inner)) > 0):
		return Folder, nil
	}
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrPermission):
		return Absent, err
	case err != nil:
		return Absent, nil
	case info.IsDir():
		return Folder, nil
	}
	return File, nil
}

// Has reports whether there is a file at path.
func (t *Tree) Has(path string) bool {
	kind, _ := t.Stat(path)
	return kind == File
}

// enter returns the archive that path leads into, if any, and the rest of path.
func (t *Tree) enter(path string) (*archive, string, error) {
	path = filepath.Clean(path)
	for outer := path; outer != filepath.Dir(outer); outer = filepath.Dir(outer) {
		if !IsArchive(outer) {
			continue
		}
		a := t.archives[outer]
		if a == nil {
			if info, err := os.Stat(outer); err != nil || !info.Mode().IsRegular() {
				continue
			}
			var err error
			if a, err = openArchive(outer); err != nil {
				return nil, "", fmt.Errorf("%s: %w", outer, err)
			}
			if t.archives == nil {
				t.archives = map[string]*archive{}
			}
			t.archives[outer] = a
			t.Opened = append(t.Opened, outer)
		}
		return a, strings.TrimPrefix(filepath.ToSlash(path[len(outer):]), "/"), nil
	}
	return nil, "", nil
}

// Read returns the contents of a file, unpacked if it is compressed with gzip.
func (t *Tree) Read(path string) ([]byte, error) {
	a, inner, err := t.enter(path)
	if err != nil {
		return nil, err
	}
	var data []byte
	if a != nil {
		data, err = a.read(inner)
	} else {
		data, err = readFile(path)
		t.Opened = append(t.Opened, path)
	}
	if err == nil && bytes.HasPrefix(data, gzipMagic) {
		data, err = gunzip(data)
	}
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return readAll(f, info.Size())
}

// readAll reads r, which is expected to hold size bytes.
func readAll(r io.Reader, size int64) ([]byte, error) {
	if size < 0 || size > MaxBytes {
		return nil, ErrTooLarge
	}
	buf := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := buf.ReadFrom(io.LimitReader(r, MaxBytes+1)); err != nil {
		return nil, err
	}
	if buf.Len() > MaxBytes {
		return nil, ErrTooLarge
	}
	return buf.Bytes(), nil
}

var gzipMagic = []byte{0x1f, 0x8b}

// gunzip measures before it keeps anything, so a refusal takes no memory.
func gunzip(data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(err)
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, MaxBytes+1))
	if err == nil {
		err = r.Reset(bytes.NewReader(data))
	}
	if err != nil {
		return nil, damaged(err)
	}
	return readAll(r, size)
}

func damaged(err error) error {
	if err == nil || errors.Is(err, ErrTooLarge) || errors.Is(err, fs.ErrPermission) {
		return err
	}
	return fmt.Errorf("the archive is damaged or cut short: %w", err)
}

// Walk returns the files under a folder, sorted, with those in its archives. It
// passes over hidden files and does not follow links to folders.
func (t *Tree) Walk(folder string) ([]string, error) {
	a, inner, err := t.enter(folder)
	if err != nil {
		return nil, err
	}
	var files []string
	if a != nil {
		for _, name := range a.under(inner) {
			if !slices.ContainsFunc(strings.Split(name, "/"), hidden) {
				files = append(files, filepath.Join(folder, filepath.FromSlash(name)))
			}
		}
		return files, nil
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		info, err := os.Stat(path)
		switch {
		case err != nil || hidden(entry.Name()):
		case entry.IsDir() || info.Mode().IsRegular() && IsArchive(path):
			below, err := t.Walk(path)
			if err != nil {
				return nil, err
			}
			files = append(files, below...)
		case info.Mode().IsRegular():
			files = append(files, path)
		}
	}
	slices.Sort(files)
	return files, nil
}

// hidden also covers what macOS adds to archives, and Office's lock files.
func hidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}
