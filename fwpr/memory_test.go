package fwpr

import (
	"runtime"
	"testing"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

func TestUsableMemoryFollowsTheLeastLimit(t *testing.T) {
	none := func() (uint64, error) { return 0, memlimit.ErrNoLimit }
	for want, limits := range map[float64][]memlimit.Provider{
		3e9:  {memlimit.Limit(64e9), memlimit.Limit(4e9)},
		6e9:  {memlimit.Limit(8e9), memlimit.Limit(1e15)},
		48e9: {memlimit.Limit(64e9), none},
		8e9:  {none, none},
	} {
		if got := usableMemory(limits...); got != want {
			t.Errorf("got %g, want %g", got, want)
		}
	}
	if group, err := memlimit.FromCgroup(); err == nil && machineLimit() >= float64(group) {
		t.Errorf("the limit is %g on %s, and the control group allows %d", machineLimit(), runtime.GOOS, group)
	}
}
