package model

import (
	"context"
	"time"
)

// gracePeriod is how long an interrupted run may go on, to turn what it has into
// a result.
const gracePeriod = 600 * time.Millisecond

type graceKey struct{}

// WithGrace returns ctx with a grace period, which all work under it shares.
// Call stop when the work ends.
func WithGrace(ctx context.Context) (_ context.Context, stop func()) {
	grace, cancel := context.WithCancel(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, func() { time.AfterFunc(gracePeriod, cancel) })
	return context.WithValue(ctx, graceKey{}, grace), func() {
		release()
		cancel()
	}
}

// Grace returns a context that is done at the end of ctx's grace period, or ctx
// itself if it has none.
func Grace(ctx context.Context) context.Context {
	if grace, ok := ctx.Value(graceKey{}).(context.Context); ok {
		return grace
	}
	return ctx
}
