package fwpr_test

import (
	"math"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestStanding(t *testing.T) {
	x := []float64{0.3, 0.7, 0}
	for sides, want := range map[[2]float64]fwpr.Standing{
		{0.1, 0.5}: fwpr.Slack, {0.3, math.Inf(1)}: fwpr.AtMin,
		{0, 0.3 + 1e-8}: fwpr.AtMax, {0, 0.3 + 1e-7}: fwpr.Slack,
		{0.3, 0.3}: fwpr.AtBoth, {0.4, 0.4}: fwpr.Broken, {0, 0.2}: fwpr.Broken,
	} {
		// The coefficient of an asset that is not held widens no tolerance.
		limit := fwpr.Limit{Coefficients: []float64{1, 0, 1e13}, Min: sides[0], Max: sides[1]}
		if got := limit.Standing(x); got != want {
			t.Errorf("0.3 in %v is %v, want %v", sides, got, want)
		}
	}
	for sides, want := range map[[2]int]fwpr.Standing{
		{0, 3}: fwpr.Slack, {2, 3}: fwpr.AtMin, {0, 2}: fwpr.AtMax, {2, 2}: fwpr.AtBoth, {0, 1}: fwpr.Broken,
	} {
		if got := (fwpr.Count{Assets: []int{0, 1, 2}, Min: sides[0], Max: sides[1]}).Standing(x); got != want {
			t.Errorf("2 holdings in %v are %v, want %v", sides, got, want)
		}
	}
}
