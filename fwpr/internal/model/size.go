package model

// systemSize bounds the dense system of the largest model, the best bound. It has two
// rows an asset and one a pair, and three variables for each asset in a pair.
func systemSize(n, pairs int) float64 { return float64(2*n+3*min(n, 2*min(n, pairs))) + float64(pairs) }

// Bytes estimates the peak memory of any model on n assets and the given number
// of pairs.
func Bytes(n, pairs int) float64 {
	const squares, perPair = 14, 12e3
	return 8*(square(systemSize(n, pairs))+squares*square(float64(n))) + perPair*float64(pairs)
}

// Work estimates the operations in one iteration of the best bound's solver.
func Work(n, pairs int) float64 { return square(systemSize(n, pairs)) * systemSize(n, pairs) / 3 }
