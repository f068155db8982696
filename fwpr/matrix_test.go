package fwpr_test

import (
	"math"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestIsDefinite(t *testing.T) {
	for b, want := range map[float64]bool{0: true, -1.99: true, 2.01: false, math.Inf(1): false} {
		if got := (fwpr.Matrix{{1, b}, {b, 4}}).IsDefinite(); got != want {
			t.Errorf("with %g beside the diagonal 1, 4: %v", b, got)
		}
	}
}
