package memo

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/perspective/perspective/internal/atomicfile"
)

// entry is the content of a file. It also lets package gob take a nil pointer, on which
// that would panic.
type entry[T any] struct {
	Result T
	// Took is the time of a [Step], and Sum the hash of a result that is [Keyed].
	Took time.Duration
	Sum  string
}

func load[T any](path string) (e entry[T], err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&e)
	}
	return e, err
}

func save[T any](s *Store, path string, e entry[T]) error {
	var data bytes.Buffer
	if err := cmp.Or(gob.NewEncoder(&data).Encode(e), os.MkdirAll(s.dir, 0o700)); err != nil {
		return err
	}
	if s.untilPrune.Add(-int64(data.Len())) < 0 {
		s.untilPrune.Store(maxBytes / 4)
		s.prune(maxBytes)
	}
	return atomicfile.WriteData(path, data.Bytes())
}

// maxBytes is about the most that a store holds.
const maxBytes = 2 << 30

// prune removes the oldest files, until the others fit in the given size.
func (s *Store) prune(room int64) {
	entries, _ := os.ReadDir(s.dir) // What cannot be listed stays.
	var files []fs.FileInfo
	for _, e := range entries {
		if info, err := e.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, f := range files {
		room -= f.Size()
		if room < 0 {
			_ = os.Remove(filepath.Join(s.dir, f.Name()))
		}
	}
}
