package viz_test

import (
	"runtime/debug"
	"testing"
)

// These tests keep little alive, so by default the collector would run hundreds of times a second.
func TestMain(m *testing.M) {
	debug.SetGCPercent(800)
	m.Run()
}
