package returns_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/perspective/perspective/returns"
)

func TestFromLogHasTheSameBitsEverywhere(t *testing.T) {
	var hash uint64
	for i := -150_000; i <= 150_000; i++ {
		for _, x := range []float64{float64(i) / 1e4, float64(i) / 1e6, float64(i) / 1e20} {
			got, want := returns.FromLog(x), math.Expm1(x)
			if runtime.GOARCH == "amd64" && got != want || math.Abs(got-want) > 1e-15*math.Abs(want) {
				t.Fatalf("%v gives %v, want %v", x, got, want)
			}
			if math.Abs(x) <= 13 {
				hash = hash*31 + math.Float64bits(got)
			}
		}
	}
	if want := uint64(0x77413fbf1bcfb6c0); hash != want {
		t.Errorf("the hash is %#x, want %#x", hash, want)
	}
	if !math.IsNaN(returns.FromLog(math.NaN())) {
		t.Error("a missing value is lost")
	}
}
