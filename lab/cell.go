package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/memo"
)

// cell is the state of the running cell.
type cell struct {
	// context is made on first use, so that merely importing the package leaves
	// the interrupt alone.
	context func() context.Context
	out     output
	// exit ends the cell with a message, and does not return.
	exit func(message string)
	// cut says that a run has returned since the interrupt.
	cut atomic.Bool
}

// current is replaced only by tests.
var current = newCell(func() context.Context {
	//nolint:govet // It lasts as long as the program.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt)
	return ctx
})

func newCell(base func() context.Context) *cell {
	c := &cell{out: output{quiet: quietPeriod}, exit: func(message string) {
		fmt.Fprintln(os.Stderr, message)
		os.Exit(1)
	}}
	c.context = sync.OnceValue(func() context.Context {
		go c.out.follow()
		return memo.With(fwpr.WithProgress(base(), c.out.report), kernelStore())
	})
	return c
}

// Context returns the context for every step of a cell. It ends on the kernel's
// interrupt, so that a run returns the best that it has. Steps under it show their
// progress once the cell has been silent for a second.
//
// Every step under it is stored by the content of its arguments, whoever calls it, until
// the kernel stops or the library is edited. Runs report the times of their first
// computation. To time a step yourself, give it context.Background().
func Context() context.Context { return current.context() }

// interrupted reports whether the reader has pressed stop.
func interrupted() bool { return Context().Err() != nil }

// Must returns v, or ends the cell with the error.
//
// After an interrupt it returns the result of the run that was under way, with a note.
// A later run has had no time at all, so its result ends the cell.
func Must[T any](v T, err error) T {
	stopOn(err)
	switch any(v).(type) {
	case fwpr.Trace, fwpr.Best, fwpr.ByCount, fwpr.Solution, fwpr.Frontier:
		if interrupted() && current.cut.Swap(true) {
			stopOn(context.Canceled)
		} else if interrupted() {
			note("Interrupted: the result is cut short, and is not cached.")
		}
	}
	return v
}

// working returns the result of a run, which shows as progress meanwhile. After an
// interrupt it ends the cell instead.
func working[T any](task string, compute func(context.Context) (T, error)) T {
	stopOn(Context().Err())
	outer := current.out.name(task)
	result, err := compute(Context())
	current.out.name(outer)
	return Must(result, err)
}

// Must2 is [Must] for a call with two results.
func Must2[T, U any](v T, w U, err error) (T, U) { return Must(v, err), w }

// stopOn ends the cell if there is an error.
func stopOn(err error) {
	if err == nil {
		return
	}
	message := err.Error()
	if errors.Is(err, context.Canceled) && interrupted() {
		message = "Interrupted: the rest of the cell was not run."
	} else if name := initialising(); name != "" {
		message += fmt.Sprintf("\nThis is in var %s, which every cell computes again. "+
			"Fix it, or remove it by running %%rm %[1]s in a cell.", name)
	}
	current.out.show()
	current.exit(message)
}

// declaration matches the first line of a variable in a cell's program, as GoNB writes it.
var declaration = regexp.MustCompile(`^(?:var |\t)(\w+(?:, \w+)*)(?: [^=:(]*)? = `)

// initialising returns the names of the variables whose value is being computed, or
// "" if there is none or it cannot be told. It serves only a message.
func initialising() string {
	callers := make([]uintptr, 256)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		if frame.Function != "main.init" {
			continue
		}
		source, _ := os.ReadFile(frame.File) // Without it there is no name.
		lines := strings.Split(string(source), "\n")
		closed := 0 // the braces that close below the line, whose insides are not the variable
		for _, line := range slices.Backward(lines[:min(frame.Line, len(lines))]) {
			closed += strings.Count(line, "}") - strings.Count(line, "{")
			if match := declaration.FindStringSubmatch(line); match != nil && closed <= 0 {
				return strings.ReplaceAll(match[1], ",", "")
			}
		}
	}
	return ""
}
