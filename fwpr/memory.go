package fwpr

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/internal/plural"
)

// DefaultMaxPairs is the number of pairs that a step works with at most, unless
// told otherwise. It allows all pairs up to n = 63.
const DefaultMaxPairs = 2000

// checkMemory refuses a semidefinite problem that would not fit.
func checkMemory(n, pairs int) error {
	need, limit := model.Bytes(n, pairs), memoryLimit()
	if need <= limit {
		return nil
	}
	advice := "lower MaxPairs"
	if model.Bytes(n, 0) > limit {
		advice = "use fewer assets"
	}
	return fmt.Errorf("%w: %s and %s need about %.3g GB, and the limit is %.3g GB; %s",
		ErrTooLarge, plural.Count(n, "asset"), plural.Count(pairs, "pair"), need/1e9, limit/1e9, advice)
}

// memoryLimit returns GOMEMLIMIT if it is set, and otherwise the machine's limit.
func memoryLimit() float64 {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		return float64(limit)
	}
	return machineLimit()
}

// machineLimit is most of the machine's or the container's memory where Linux tells, and
// 8 GB elsewhere.
var machineLimit = sync.OnceValue(func() float64 {
	read := func(path, format string, unit float64) float64 {
		var v float64
		text, _ := os.ReadFile(path) // a missing file fails the scan
		if _, err := fmt.Sscanf(strings.Join(strings.Fields(string(text)), " "), format, &v); err != nil {
			return math.Inf(1)
		}
		return v * unit
	}
	total := min(read("/proc/meminfo", "MemTotal: %g", 1024), read("/sys/fs/cgroup/memory.max", "%g", 1))
	if math.IsInf(total, 1) {
		return 8e9
	}
	return 0.75 * total
})
