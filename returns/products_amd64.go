//go:build !noasm

package returns

import "golang.org/x/sys/cpu"

func init() {
	if cpu.X86.HasAVX {
		multiply = multiplyAVX
	}
}

// multiplyAVX is multiplyPortably for panels that are not empty.
//
//go:noescape
func multiplyAVX(out *tile, a, b panel)
