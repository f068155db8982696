package memo

import (
	"context"
	"errors"
	"fmt"
	"reflect"
)

// ErrKey marks a key that cannot be known by its content.
var ErrKey = errors.New("the key is not a plain value")

// Keyed is [Step] for a caller's own result, under a key that is known by its content. An error that wraps
// [ErrKey] comes before anything is computed. Any other says why the result, which is sound, was not stored.
func Keyed[K, T any](ctx context.Context, key K, compute func() T) (result T, err error) {
	name, err := sumOf(reflect.TypeFor[T]().String(), key)
	if err != nil {
		return result, fmt.Errorf("%w: %w", ErrKey, err)
	}
	s := from(ctx)
	if s == nil {
		return compute(), nil
	}
	path, _ := s.path(name)
	if stored, whole := loadWhole[T](path); whole {
		return stored, nil
	}
	result = compute()
	sum, err := sumOf(result)
	if err != nil || ctx.Err() != nil { // Package gob would follow a cycle for ever.
		return result, err
	}
	if err := save(s, path, entry[T]{Result: result, Sum: sum}); err != nil {
		return result, fmt.Errorf("it cannot be stored (%w)", err)
	}
	if _, whole := loadWhole[T](path); !whole {
		return result, errors.New("a part of it would be lost, such as an unexported field")
	}
	return result, nil
}

// loadWhole returns a stored result, and whether it is just what was saved. Package gob drops unexported fields,
// and leaves at 0 any that a later cell has added to the type.
func loadWhole[T any](path string) (result T, whole bool) {
	e, err := load[T](path)
	sum, _ := sumOf(e.Result)
	return e.Result, err == nil && sum == e.Sum
}
