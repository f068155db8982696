package model

// Bytes estimates the peak memory of the largest model, the best bound, on n
// assets and the given number of pairs.
func Bytes(n, pairs int) float64 {
	// The dense system has two rows an asset and one a pair, and three
	// variables for each asset in a pair.
	side := float64(2*n + pairs + 3*min(n, 2*pairs))
	const squares, perPair = 14, 12e3
	return 8*(side*side+squares*float64(n)*float64(n)) + perPair*float64(pairs)
}
