package dense

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// maxSpins is how often a thread polls for the end of a job, or for the next one, before it sleeps. That
// takes about as long as waking a thread, and longer than many jobs of a solver's iteration.
const maxSpins = 1 << 16

var (
	// offered is the job of the latest Parallel, while that runs.
	offered atomic.Pointer[func()]
	// polling counts the workers that wait for an offer.
	polling atomic.Int32
)

// Parallel runs task(0) … task(n−1) on all cores and waits for them. The
// caller works too, so a worker that wakes late costs nothing.
func Parallel(n int, task func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		for i := range n {
			task(i)
		}
		return
	}
	var next, finished atomic.Int64
	var wg sync.WaitGroup
	wg.Add(n)
	work := func() {
		for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
			task(int(i))
			finished.Add(1)
			wg.Done()
		}
	}
	offered.Store(&work)
	defer offered.CompareAndSwap(&work, nil)
	if missing := workers - 1 - int(polling.Load()); missing > 0 {
		for range missing {
			go serve(&work)
		}
		// The scheduler holds the newest goroutine for this thread and lets others
		// steal it only after a sleep. An empty one takes that place.
		go func() {}()
	}
	work()
	// The last task usually ends sooner than a parked thread would wake.
	for spin := 0; spin < maxSpins && finished.Load() < int64(n); spin++ {
	}
	wg.Wait()
}

// maxJobs is how many jobs a worker takes before it ends, so that its thread can look for other goroutines.
const maxJobs = 32

// serve works on a job, and on each that is offered soon after.
func serve(job *func()) {
	for served := 1; job != nil; served++ {
		(*job)()
		if served == maxJobs {
			return
		}
		job = nextOffer(job)
	}
}

// nextOffer waits briefly for a job other than the one done, and returns nil if none comes.
func nextOffer(done *func()) *func() {
	polling.Add(1)
	defer polling.Add(-1)
	runtime.Gosched() // any other goroutine has a better use for this thread
	for range maxSpins {
		if job := offered.Load(); job != nil && job != done {
			return job
		}
	}
	return nil
}

// Bands cuts 0 … n−1 into bands of the given width, and calls task on each: in parallel if threaded is set, and
// otherwise in order.
func Bands(threaded bool, n, width int, task func(from, to int)) {
	if !threaded || n <= width {
		for from := 0; from < n; from += width {
			task(from, min(n, from+width))
		}
		return
	}
	Parallel(ceilDiv(n, width), func(i int) { task(i*width, min(n, (i+1)*width)) })
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
