package model

import (
	"context"
	"time"
)

// gracePeriod is how long an interrupted computation may go on to turn what it
// has into a result. Two of them fit well within a second.
const gracePeriod = 250 * time.Millisecond

// Grace returns a context that is done a moment after ctx is, or a moment from
// now if ctx is done already. Call stop when the work ends.
func Grace(ctx context.Context) (grace context.Context, stop func()) {
	grace, cancel := context.WithCancel(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, func() { time.AfterFunc(gracePeriod, cancel) })
	return grace, func() {
		release()
		cancel()
	}
}
