// Package standin does for a cell run as a plain Go program what the set-up cell
// otherwise asks of GoNB: it displays HTML, and keeps values between cells.
package standin

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/perspective/perspective/internal/atomicfile"
)

// DisplayHTML writes html to standard output.
func DisplayHTML(html string) { fmt.Println(html) }

// UpdateHTML drops a live output, as a saved notebook does.
func UpdateHTML(_, _ string) {}

// UniqueId names a live output.
func UniqueId() string { return "live" } //nolint:revive // GoNB spells it so.

// Sync has nothing to wait for, since standard output is not buffered.
func Sync() {}

// Storage is a folder of cached values.
type Storage string

// New returns the storage in a folder, which it makes if need be.
func New(dir string) (Storage, error) { return Storage(dir), os.MkdirAll(dir, 0o700) }

// CacheWith returns the value stored under key, or computes and stores it. As in
// GoNB, values go through encoding/gob and an error ends the program.
func CacheWith[T any](s Storage, key string, compute func() T) (value T) {
	path := filepath.Join(string(s), key)
	file, err := os.Open(path)
	switch {
	case err == nil:
		defer file.Close()
		err = gob.NewDecoder(file).Decode(&value)
	case errors.Is(err, fs.ErrNotExist):
		value = compute()
		err = atomicfile.Write(path, func(w io.Writer) error { return gob.NewEncoder(w).Encode(value) })
	}
	if err != nil {
		log.Fatalf("caching %s: %v", key, err)
	}
	return value
}
