package fwpr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/internal/plural"
)

// Combine returns the convex combination of decompositions with the given weights, which
// must be nonnegative and are scaled to sum to 1. It is feasible if all of them are, and
// is on the budget plane if any is.
func Combine(weights []float64, parts ...Decomposition) (Decomposition, error) {
	weights, err := normalised(weights, len(parts), "decomposition")
	if err != nil {
		return Decomposition{}, err
	}
	var fingerprint string
	for k, d := range parts {
		if len(d.Diagonal) != len(parts[0].Diagonal) {
			return Decomposition{}, fmt.Errorf("decomposition %d has %s, and the first has %d",
				k, plural.Count(len(d.Diagonal), "asset"), len(parts[0].Diagonal))
		}
		fingerprint = cmp.Or(fingerprint, d.Fingerprint)
		if d.Fingerprint != "" && d.Fingerprint != fingerprint {
			return Decomposition{}, fmt.Errorf("%w: decomposition %d has fingerprint %s, and an earlier one has %s",
				ErrForeign, k, d.Fingerprint, fingerprint)
		}
	}
	combined := combine(weights, parts)
	combined.Fingerprint = fingerprint
	return combined, nil
}

// normalised checks that there is a nonnegative weight for each of count things, and
// returns a copy that sums to 1.
func normalised(weights []float64, count int, thing string) ([]float64, error) {
	if err := checkLength("the list of weights", len(weights), "value", count, thing); err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(weights, func(w float64) bool { return w < 0 || unusable(w) }); k >= 0 {
		return nil, fmt.Errorf("the weight of %s %d is %v: it must be from 0 to %g", thing, k, weights[k], largest)
	}
	total := floats.Sum(weights)
	if total == 0 {
		return nil, errors.New("no weight is positive: at least one must be")
	}
	return mapped(weights, func(w float64) float64 { return w / total }), nil
}

// combine returns the weighted sum of one decomposition or more, with the first's stamp.
// A missing entry is 0.
func combine(weights []float64, parts []Decomposition) Decomposition {
	sum := Decomposition{Stamp: parts[0].Stamp, Diagonal: slices.Clone(parts[0].Diagonal)}
	sum.Nonnegative = combineNonnegative(weights, parts)
	clear(sum.Diagonal)
	pairs := blockPairs(parts...)
	sum.Blocks = mapped(pairs, func(pair Pair) Block { return Block{H: pair.H, K: pair.K} })
	for k, d := range parts {
		sum.Plane = sum.Plane || d.Plane
		for i := range min(len(sum.Diagonal), len(d.Diagonal)) {
			sum.Diagonal[i] += weights[k] * d.Diagonal[i]
		}
		for i, b := range d.blocksOn(pairs) {
			sum.Blocks[i] = sum.Blocks[i].plus(weights[k], b)
		}
	}
	return sum
}

// combineNonnegative returns the weighted sum of the terms N. It adds their differences
// from the first, so that an entry which they all share stays exactly as it is.
func combineNonnegative(weights []float64, parts []Decomposition) Matrix {
	var n int
	for _, d := range parts {
		n = max(n, len(d.Nonnegative))
	}
	if n == 0 {
		return nil
	}
	sum := NewMatrix(n)
	for i, row := range sum {
		for j := range row {
			first := parts[0].Nonnegative.entry(i, j)
			row[j] = first
			for k, d := range parts {
				row[j] += weights[k] * (d.Nonnegative.entry(i, j) - first)
			}
			row[j] = math.Max(row[j], min(0, first)) // rounding must not make it negative
		}
	}
	return sum
}
