package fwpr

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/internal/plural"
)

// This file has the checks that all validation is made of. Each takes the name that its message gives to the value.

// largest is the greatest magnitude accepted anywhere, so that products of a
// few numbers cannot overflow.
const largest = 1e100

// unusable reports whether a number is NaN or beyond that.
func unusable(v float64) bool { return !(math.Abs(v) <= largest) }

// checkNumber checks that a number is usable.
func checkNumber(name string, v float64) error {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return fmt.Errorf("%s is %v, not a finite number", name, v)
	} else if unusable(v) {
		return fmt.Errorf("%s is %g, beyond the limit of %g", name, v, largest)
	}
	return nil
}

// checkSide is checkNumber for the side of a constraint, which an infinity of the given sign leaves open.
func checkSide(name string, v float64, sign int) error {
	if math.IsInf(v, sign) {
		return nil
	}
	return checkNumber(name, v)
}

// checkSize checks that a number lies in [0, most].
func checkSize[T int | float64](name string, v, most T) error {
	switch err := checkNumber(name, float64(v)); {
	case err != nil:
		return err
	case v < 0:
		return fmt.Errorf("%s is %v: it must not be negative", name, v)
	case v > most:
		return fmt.Errorf("%s is %v: it must be at most %v", name, v, most)
	}
	return nil
}

// checkLength checks that there is one entry for each of so many things.
func checkLength(name string, entries int, entry string, things int, thing string) error {
	if entries != things {
		return fmt.Errorf("%s has %s for %s", name, plural.Count(entries, entry), plural.Count(things, thing))
	}
	return nil
}

// describe names asset i in a message.
func (p *Problem) describe(i int) string {
	if i < len(p.Assets) && p.Assets[i] != "" {
		return fmt.Sprintf("asset %d (%q)", i, p.Assets[i])
	}
	return fmt.Sprintf("asset %d", i)
}

// checkVector checks that v has a finite value for each asset.
func (p *Problem) checkVector(name string, v []float64) error {
	err := checkLength(name, len(v), "value", p.N(), "asset")
	if i := slices.IndexFunc(v, unusable); err == nil && i >= 0 {
		return checkNumber(name+" of "+p.describe(i), v[i])
	}
	return err
}

// checkUnsigned is checkVector for values that must not be negative, with advice on one that is.
func (p *Problem) checkUnsigned(name string, v []float64, advice string) error {
	if err := p.checkVector(name, v); err != nil {
		return err
	}
	if i := floats.MinIdx(v); v[i] < 0 {
		return fmt.Errorf("%s of %s is negative, %g: %s", name, p.describe(i), v[i], advice)
	}
	return nil
}

// checkAssets checks that a list has distinct assets.
func (p *Problem) checkAssets(name string, assets []int) error {
	seen := map[int]bool{}
	for _, i := range assets {
		if i < 0 || i >= p.N() {
			return fmt.Errorf("%s lists asset %d: assets are numbered from 0 to %d", name, i, p.N()-1)
		} else if seen[i] {
			return fmt.Errorf("%s lists %s twice", name, p.describe(i))
		}
		seen[i] = true
	}
	return nil
}

// checkPairs checks that a list has distinct pairs of n assets.
func checkPairs(name string, n int, pairs ...Pair) error {
	seen := make(map[Pair]bool, len(pairs))
	for _, pair := range pairs {
		if pair.H < 0 || pair.H >= pair.K || pair.K >= n {
			return fmt.Errorf("%s has the pair (%d, %d): a pair is two assets h < k, numbered from 0 to %d",
				name, pair.H, pair.K, n-1)
		} else if seen[pair] {
			return fmt.Errorf("%s has the pair (%d, %d) twice", name, pair.H, pair.K)
		}
		seen[pair] = true
	}
	return nil
}

// checkEntries checks that m is square and finite.
func (m Matrix) checkEntries(name string) error {
	for i, row := range m {
		if len(row) != len(m) {
			return fmt.Errorf("%s is not square: it has %d rows, and row %d has %d entries", name, len(m), i, len(row))
		}
		if j := slices.IndexFunc(row, unusable); j >= 0 {
			return checkNumber(fmt.Sprintf("entry [%d][%d] of %s", i, j, name), row[j])
		}
	}
	return nil
}

// checkSymmetric checks that m is its symmetric part, but for noise and the rounding of each entry.
func (m Matrix) checkSymmetric(name string, part dense.Mat, noise float64) error {
	for i, row := range m {
		for j, mean := range part.Row(i) {
			if row[j] != mean && math.Abs(row[j]-mean) > roundingLevel*math.Sqrt(math.Abs(row[i]*m[j][j]))+noise {
				return fmt.Errorf("%s is not symmetric: entry [%d][%d] is %g, but [%d][%d] is %g",
					name, i, j, row[j], j, i, m[j][i])
			}
		}
	}
	return nil
}
