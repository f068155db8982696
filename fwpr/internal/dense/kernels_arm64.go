//go:build !noasm

package dense

// Every arm64 processor has NEON.
const hasSIMD = true

var micro = microKernel{4, 12, tileNEON}

//go:noescape
func tileNEON(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)
