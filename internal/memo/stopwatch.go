package memo

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"
)

// Stopwatch measures work as if nothing were stored: a stored step counts for as long
// as it took to compute. So a run shows the same times when it is repeated.
type Stopwatch struct {
	store *Store
	outer *Stopwatch
	began time.Time
	// saved is the time credited to it, and unclaimed the store's at its start.
	saved     atomic.Int64
	unclaimed int64
}

type stopwatchKey struct{}

func stopwatchOf(ctx context.Context) *Stopwatch {
	w, _ := ctx.Value(stopwatchKey{}).(*Stopwatch)
	return w
}

// Start returns a stopwatch, and the context for the work that it measures. Call Stop
// when that ends.
func Start(ctx context.Context) (context.Context, *Stopwatch) {
	store := cmp.Or(from(ctx), new(Store)) // Without one, no time is ever credited.
	w := &Stopwatch{store: store, outer: stopwatchOf(ctx), began: time.Now(), unclaimed: store.unclaimed.Load()}
	if w.outer == nil {
		w.store.running.Add(1)
	}
	return context.WithValue(ctx, stopwatchKey{}, w), w
}

// Elapsed returns the time since the start.
func (w *Stopwatch) Elapsed() time.Duration {
	return time.Since(w.began) + time.Duration(w.saved.Load()+w.store.unclaimed.Load()-w.unclaimed)
}

// Stop ends the work.
func (w *Stopwatch) Stop() {
	if w.outer == nil {
		w.store.running.Add(-1)
	}
}

// credit adds saved time to a stopwatch and those around it. A rule may call a step
// under the notebook's own context, which has none; the time then goes to all.
func (s *Store) credit(w *Stopwatch, saved time.Duration) {
	saved = max(0, saved)
	if w == nil {
		s.unclaimed.Add(int64(saved))
	}
	for ; w != nil; w = w.outer {
		w.saved.Add(int64(saved))
	}
}
