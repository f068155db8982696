package fwpr

import (
	"errors"
	"fmt"
)

// Errors that a caller may want to tell apart, with [errors.Is].
var (
	// ErrInfeasible means that no portfolio meets the constraints. From [Problem.Validate]
	// it means that none does even with fractional y.
	ErrInfeasible = errors.New("the problem is infeasible")
	// ErrForeign means that a value was computed for another problem.
	ErrForeign = errors.New("result of another problem")
	// ErrTooLarge means that a request would not fit in memory.
	ErrTooLarge = errors.New("too large for memory")
)

// about says what an error is about, if there is one.
func about(subject string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", subject, err)
}

// Must returns v, or panics if err is not nil. It keeps notebook cells and
// examples short; programs should handle the error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
