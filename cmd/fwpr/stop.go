package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// readingGrace is how long a command that was stopped waits for its instance, since a small one still gets a result.
const readingGrace = 300 * time.Millisecond

// errUnread is that of a command that was stopped before it knew which files it reads.
var errUnread = errors.New("stopped while reading")

// task is what a command does with its instance.
type task func(context.Context, datasets.Instance) error

// runOn reads an instance, protects its files from the outputs, keeps its notes, and runs the task. The time limit
// counts from the command's start.
func (c *console) runOn(ctx context.Context, name string, work task) error {
	if err := c.in.check(); err != nil {
		return err
	}
	if c.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, c.began.Add(time.Duration(c.limit)))
		defer cancel()
	}
	var instance datasets.Instance
	var err error
	done := make(chan bool)
	go func() {
		instance, err = datasets.Load(name, c.in.Options)
		close(done)
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(readingGrace):
			return errors.Join(errUnread, ctx.Err())
		}
	}
	c.in.tell(c, instance.Report)
	for _, note := range instance.Report.Notes {
		c.notes = append(c.notes, optionName.ReplaceAllString(note, ""))
	}
	if errors.Is(err, datasets.ErrOptions) {
		return usageError{err}
	}
	if err == nil {
		err = c.protect(instance.Report.Files...)
	}
	if err != nil {
		return err
	}
	return work(fwpr.WithProgress(ctx, c.showStep), instance)
}

// stopStatus returns the status that goes with the error of a context, and nothing for any other error.
func stopStatus(err error) fwpr.Status {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fwpr.TimeLimit
	case errors.Is(err, context.Canceled):
		return fwpr.Interrupted
	}
	return ""
}

// describeStop words the error of a command that was stopped before it had a result.
func describeStop(err error) string {
	if errors.Is(err, errUnread) {
		return fmt.Sprintf("%s: stopped while reading the instance, so there is no result", stopStatus(err))
	}
	return fmt.Sprintf("%s: stopped before there was a result", stopStatus(err))
}

// endEarly ends a command that has an error in place of its result. If it was stopped, it prints the blank
// result, which has only that status, unless an output still holds an earlier one.
func endEarly[T document](c *console, err error, blank T) error {
	if stopStatus(err) == "" {
		return err
	}
	if left := c.earlier(); len(left) > 0 {
		return fmt.Errorf("%s; %q is as it was before this run", describeStop(err), left)
	}
	return printResult(c, blank, describeStop(err))
}
