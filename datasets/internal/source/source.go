// Package source reads files by path, where a path may lead into an archive, as in "MV.zip/size200/pard200_a.mat".
// Nothing is unpacked to disk.
package source

import (
	"cmp"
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

// ErrTooLarge is the refusal of anything beyond MaxBytes, or of an archive with more than maxEntries.
var ErrTooLarge = errors.New("larger than the limit of 1 GiB, unpacked, or of 100,000 entries")

// Tree is the file system, with archives as folders. It keeps the archives that it has entered. The zero value is
// ready to use.
type Tree struct {
	// Opened lists the files on disk that were opened.
	Opened   []string
	archives map[string]fs.FS
}

// disk is the file system outside archives. Unlike [os.DirFS], it takes any path.
type disk struct{}

func (disk) Open(name string) (fs.File, error)     { return os.Open(name) }
func (disk) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

// enter returns the archive that a path leads into, or else the disk, and the path within it.
func (t *Tree) enter(path string) (fs.FS, string, error) {
	for outer := filepath.Clean(path); outer != filepath.Dir(outer); outer = filepath.Dir(outer) {
		if !IsArchive(outer) {
			continue
		} else if info, err := os.Stat(outer); err != nil || info.IsDir() {
			continue
		}
		if t.archives[outer] == nil {
			t.Opened = append(t.Opened, outer)
			archive, err := openArchive(outer)
			if err != nil {
				return nil, "", fmt.Errorf("%s: cannot read the archive, which may be damaged or cut short: %w",
					outer, err)
			} else if t.archives == nil {
				t.archives = map[string]fs.FS{}
			}
			t.archives[outer] = archive
		}
		inner, err := filepath.Rel(outer, path)
		return t.archives[outer], filepath.ToSlash(inner), err
	}
	return disk{}, path, nil
}

// Stat describes what is at a path. An archive is a folder.
func (t *Tree) Stat(path string) (fs.FileInfo, error) {
	system, inner, err := t.enter(path)
	if err != nil {
		return nil, err
	}
	return fs.Stat(system, inner)
}

// Has reports whether there is a file at a path.
func (t *Tree) Has(path string) bool {
	info, err := t.Stat(path)
	return err == nil && !info.IsDir()
}

// Read returns the contents of a file, unpacked if it is compressed with gzip.
func (t *Tree) Read(path string) (string, error) {
	system, inner, err := t.enter(path)
	if err != nil {
		return "", err
	}
	data, err := read(system, inner)
	if system == (disk{}) && !errors.Is(err, fs.ErrNotExist) {
		t.Opened = append(t.Opened, path)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	return data, nil
}

func read(system fs.FS, name string) (string, error) {
	f, err := system.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return "", err
	}
	data, err := readAll(f, info.Size())
	if err != nil || !strings.HasPrefix(data, "\x1f\x8b") {
		return data, err
	}
	// Gzip is measured before anything is kept, so a refusal takes no memory.
	var size int64
	packed, err := gzip.NewReader(strings.NewReader(data))
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(packed, MaxBytes+1))
	}
	if err != nil || packed.Reset(strings.NewReader(data)) != nil {
		return "", errors.New("it is damaged or cut short")
	}
	return readAll(packed, size)
}

// readAll reads r, which is expected to hold size bytes.
func readAll(r io.Reader, size int64) (_ string, err error) {
	var contents strings.Builder
	if size <= MaxBytes {
		contents.Grow(int(size))
		size, err = io.Copy(&contents, io.LimitReader(r, MaxBytes+1))
	}
	if size > MaxBytes {
		return "", ErrTooLarge
	}
	return contents.String(), err
}

// Walk returns the files under a folder, sorted, with those in its archives. It passes over hidden files, which
// include what macOS adds to archives and Office's locks, and does not follow links to folders.
func (t *Tree) Walk(folder string) (files []string, err error) {
	system, inner, err := t.enter(folder)
	if err != nil {
		return nil, err
	}
	entries, err := fs.ReadDir(system, inner)
	for _, entry := range entries {
		switch name, path := entry.Name(), filepath.Join(folder, entry.Name()); {
		case name[0] == '.' || strings.HasPrefix(name, "~$") || name == "__MACOSX":
		case entry.IsDir() || IsArchive(name) && system == disk{}:
			below, fault := t.Walk(path)
			files, err = append(files, below...), cmp.Or(err, fault)
		case entry.Type().IsRegular() || entry.Type() == fs.ModeSymlink && t.Has(path):
			files = append(files, path)
		}
	}
	slices.Sort(files)
	return files, err
}
