package fwpr

import (
	"fmt"
	"math"
	"runtime/debug"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"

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

// machineLimit is most of the machine's memory, or of what the process's control group may take, as in a
// container or a Slurm job.
var machineLimit = sync.OnceValue(func() float64 { return usableMemory(memlimit.FromSystem, memlimit.FromCgroup) })

// usableMemory returns a share of the least limit that is known.
func usableMemory(limits ...memlimit.Provider) float64 {
	const share, unknown = 0.75, 8e9
	least := math.Inf(1)
	for _, limit := range limits {
		if bytes, err := limit(); err == nil {
			least = min(least, float64(bytes))
		}
	}
	if math.IsInf(least, 1) {
		return unknown
	}
	return share * least
}
