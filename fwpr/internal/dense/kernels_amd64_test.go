//go:build !noasm

package dense

import "testing"

// The other tests run the widest kernels; this one runs them on the rest.
func TestNarrowerKernels(t *testing.T) {
	if !hasSIMD {
		t.Skip("this processor already runs the portable kernels")
	}
	widest, had512 := micro, hasAVX512
	defer func() { micro, hasSIMD, hasAVX512 = widest, true, had512 }()
	for name, simd := range map[string]bool{"avx2": true, "portable": false} {
		hasSIMD, hasAVX512 = simd, false
		micro = widestKernel()
		t.Run(name, func(t *testing.T) {
			TestKernelsEqualPlainLoops(t)
			TestMul(t)
			TestCholeskyAndSolves(t)
			TestVectorKernels(t)
			TestPositivePart(t)
			TestPositivePartOfADiagonal(t)
			TestFirstBelow(t)
		})
	}
}
