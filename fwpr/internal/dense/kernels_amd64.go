//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

var (
	hasSIMD   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasSIMD && cpu.X86.HasAVX512F

	micro = widestKernel()
)

// widestKernel returns the best micro-kernel that the processor runs, if hasSIMD is set.
func widestKernel() microKernel {
	if hasAVX512 {
		return microKernel{8, 24, tileAVX512}
	}
	return microKernel{4, 12, tileAVX2}
}

//go:noescape
func tileAVX2(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)

//go:noescape
func tileAVX512(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)
