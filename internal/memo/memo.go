// Package memo keeps the results of the library's steps from one program to the next,
// as the cells of a notebook need.
//
// A step's result depends only on its arguments, which are plain values, so it is
// stored under a hash of them. Nothing here tries to tell what a function will return:
// code from outside the library always runs.
package memo

import (
	"context"
	"path/filepath"
	"sync/atomic"
	"time"
)

// Store is a folder of results.
type Store struct {
	dir, library string
	// untilPrune is the bytes that may be written before the folder is pruned. It starts at 0.
	untilPrune atomic.Int64

	// running counts the stopwatches that are inside no other, and unclaimed is the time
	// saved under a context that has none.
	running, unclaimed atomic.Int64
}

// NewStore returns the store in a folder, which is made when it is needed. The text
// library must change whenever the code of the steps does.
func NewStore(dir, library string) *Store { return &Store{dir: dir, library: library} }

type storeKey struct{}

// With returns a context under which the steps use a store.
func With(ctx context.Context, s *Store) context.Context {
	return context.WithValue(ctx, storeKey{}, s)
}

// from returns the context's store, or nil.
func from(ctx context.Context) *Store {
	s, _ := ctx.Value(storeKey{}).(*Store)
	return s
}

// path returns the file for the values, unless one of them cannot be read.
func (s *Store) path(values ...any) (string, error) {
	sum, err := sumOf(s.library, values)
	return filepath.Join(s.dir, sum), err
}

// Step returns compute(), or what it returned before for the same step and arguments
// if ctx has a store. A result is not stored if ctx ended while it was computed. A
// store that fails only costs time.
func Step[T any](ctx context.Context, name string, compute func() (T, error), args ...any) (T, error) {
	s, watch := from(ctx), stopwatchOf(ctx)
	// The time that a stored result saves must be credited to the run that asks for it.
	if s == nil || watch == nil && s.running.Load() > 1 {
		return compute()
	}
	began := time.Now()
	path, err := s.path(name, args)
	if err != nil {
		return compute()
	}
	if e, err := load[T](path); err == nil {
		s.credit(watch, e.Took-time.Since(began))
		return e.Result, nil
	}
	result, err := compute()
	if err == nil && ctx.Err() == nil {
		_ = save(s, path, entry[T]{Result: result, Took: time.Since(began)})
	}
	return result, err
}
