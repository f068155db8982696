package model

import (
	"context"
	"time"
)

const (
	// gracePeriod is how long an interrupted run may go on, to turn what it has
	// into a result.
	gracePeriod = 500 * time.Millisecond
	// graceAssets is the size beyond which that is too short to be of any use.
	graceAssets = 2500
)

type graceKey struct{}

// WithGrace returns ctx with a grace period, which all work under it on n assets
// shares. Call stop when the work ends.
func WithGrace(ctx context.Context, n int) (_ context.Context, stop func()) {
	if n > graceAssets {
		return ctx, func() {}
	}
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
