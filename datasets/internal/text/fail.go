package text

import "fmt"

// A fault in a file ends its reading, many calls down. As in go/parser and text/template, the stages therefore do not
// hand errors up: a function whose name starts with Fail does not return, and [Try] turns its failure into an error.
// Every exported function of package datasets reads within Try, so no failure reaches a caller as a panic. A fault
// that may not count, such as a bad cell in a column that is later left out, is an ordinary error value.

// failure carries an error from [Check] to [Try].
type failure struct{ error }

// Try calls read, and returns the error with which that fails, if it does. Any other panic is a bug, and goes on.
func Try(read func()) (err error) {
	defer func() {
		cause := recover()
		if f, ok := cause.(failure); ok {
			err = f.error
		} else if cause != nil {
			panic(cause)
		}
	}()
	read()
	return nil
}

// Check fails with an error, unless that is nil.
func Check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Must is [Check] for a call that also returns a value.
func Must[T any](v T, err error) T {
	Check(err)
	return v
}

// Failf fails with a message.
func Failf(format string, args ...any) { Check(fmt.Errorf(format, args...)) }

// Failf fails with a message that names the file.
func (f File) Failf(format string, args ...any) { f.FailAt(0, format, args...) }

// FailAt fails with [File.ErrorAt].
func (f File) FailAt(line int, format string, args ...any) { Check(f.ErrorAt(line, format, args...)) }
