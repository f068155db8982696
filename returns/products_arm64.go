//go:build !noasm

package returns

func init() { multiply = multiplyNEON }

// multiplyNEON is multiplyPortably for panels that are not empty.
//
//go:noescape
func multiplyNEON(out *tile, a, b panel)
