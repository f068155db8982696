package main

import (
	"context"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// cost is the wall time of some work, and the most memory that the process held from
// the system while it ran.
type cost struct{ seconds, megabytes float64 }

func (c cost) figures() figures { return figures{"time, s": c.seconds, "memory, MB": c.megabytes} }

// samplingPeriod is the time between two looks at the memory. The runtime gives
// memory back far more slowly, so no peak is missed.
const samplingPeriod = 20 * time.Millisecond

// measure runs work once. It first gives back what earlier work has left.
func measure(work func()) cost {
	debug.FreeOSMemory()
	working, stop := context.WithCancel(ctx)
	defer stop()
	var peak atomic.Uint64
	go func() {
		for working.Err() == nil {
			peak.Store(max(peak.Load(), heldBytes()))
			time.Sleep(samplingPeriod)
		}
	}()
	return cost{timed(work), float64(max(peak.Load(), heldBytes())) / 1e6}
}

func heldBytes() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64()
}

// timed returns the seconds that work takes.
func timed(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

// fastest returns the least time in seconds of as many runs as start within a second,
// or of one in a quick run.
func fastest(work func()) float64 {
	least := math.Inf(1)
	for began := time.Now(); ; {
		least = min(least, timed(work))
		if *quick || time.Since(began) > time.Second {
			return least
		}
	}
}

// allowed returns a time limit, which a quick run cuts short.
func allowed(limit time.Duration) time.Duration {
	if *quick {
		return min(limit, 2*time.Second)
	}
	return limit
}

// within measures work under a time limit.
func within(limit time.Duration, work func(context.Context)) cost {
	return measure(func() {
		limited, cancel := context.WithTimeout(ctx, allowed(limit))
		defer cancel()
		work(limited)
	})
}
