package main

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

// cost is the wall time of some work, and the most memory that the process held from
// the system while it ran.
type cost struct{ seconds, megabytes float64 }

func (c cost) time() string   { return figure(c.seconds) }
func (c cost) memory() string { return figure(c.megabytes) }

// samplingPeriod is the time between two looks at the memory. The runtime gives
// memory back far more slowly, so no peak is missed.
const samplingPeriod = 20 * time.Millisecond

// measure runs work once. It first gives back what earlier work has left.
func measure(work func()) cost {
	debug.FreeOSMemory()
	done, peak := make(chan struct{}), make(chan float64, 1)
	go func() {
		ticker := time.NewTicker(samplingPeriod)
		defer ticker.Stop()
		for most := 0.0; ; {
			select {
			case <-ticker.C:
				most = max(most, heldMegabytes())
			case <-done:
				peak <- max(most, heldMegabytes())
				return
			}
		}
	}()
	began := time.Now()
	func() {
		defer close(done)
		work()
	}()
	return cost{time.Since(began).Seconds(), <-peak}
}

func heldMegabytes() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) / 1e6
}

// fastest returns the least time in seconds of as many runs as start within a second,
// or of one in a quick run.
func (b *bench) fastest(work func()) float64 {
	least := math.Inf(1)
	for began := time.Now(); ; {
		start := time.Now()
		work()
		least = min(least, time.Since(start).Seconds())
		if b.quick || time.Since(began) > time.Second {
			return least
		}
	}
}

// costs are those of the same work on several instances.
type costs []cost

// costColumns are the headings of the cells of costs.
var costColumns = []string{"median, s", "longest, s", "memory, MB"}

func (all costs) cells() []string {
	var seconds []float64
	var megabytes float64
	for _, c := range all {
		seconds, megabytes = append(seconds, c.seconds), max(megabytes, c.megabytes)
	}
	slices.Sort(seconds)
	median := stat.Quantile(0.5, stat.Empirical, seconds, nil)
	return []string{figure(median), figure(slices.Max(seconds)), figure(megabytes)}
}

// costTable starts a table whose rows end with the cells of costs.
func (b *bench) costTable(columns ...string) { b.table(append(columns, costColumns...)...) }

// costRow prints such a row, unless there was no instance to measure.
func (b *bench) costRow(all costs, cells ...string) {
	if len(all) > 0 {
		b.row(append(cells, all.cells()...)...)
	}
}
