package datasets

import (
	"math"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestGenerateFollowsTheRecipe(t *testing.T) {
	diagonals := map[Family][2]float64{"p": {10, 20}, "o": {10, 20}, "z": {3.5, 6.93}, "y": {3.5, 6.93}, "n": {2.5, 4.8}, "m": {2.5, 4.8}}
	within := func(what string, v, low, high float64) {
		t.Helper()
		if !(v >= low && v <= high) {
			t.Fatalf("%s is %g, outside [%g, %g]", what, v, low, high)
		}
	}
	for _, family := range Families() {
		negated := family == "o" || family == "y" || family == "m"
		for _, n := range []int{3, 10, 25, 60} {
			for seed := range uint64(4) {
				p := fwpr.Must(Generate(n, family, seed))
				if err := p.Validate(); err != nil {
					t.Fatal(p.Name, err)
				}
				least := fwpr.Must(p.Covariance.Eigenvalues())[0]
				within(p.Name+": λmin", least, -1e-10, math.Inf(1))
				within(p.Name+": ρ", p.MinReturn, 0.002, 0.01)
				low, high := diagonals[family][0]*float64(n), diagonals[family][1]*float64(n)
				if least < 1e-6 { // the diagonal was raised
					high = math.Inf(1)
				}
				for i, row := range p.Covariance {
					within(p.Name+": a variance", row[i], low, high)
					within(p.Name+": μ", p.Mean[i], 0.002, 0.01)
					within(p.Name+": l", p.MinWeight[i], 0.075, 0.125)
					within(p.Name+": u", p.MaxWeight[i], 0.375, 0.425)
					for _, v := range row[:i] {
						if within(p.Name+": an entry", math.Abs(v), 1, 10); v != math.Trunc(v) || v < 0 != negated {
							t.Fatalf("%s has the entry %g", p.Name, v)
						}
					}
				}
			}
		}
	}
}

// A name must mean the same instance in every release.
func TestGenerateIsStable(t *testing.T) {
	for name, want := range map[string]string{
		"gen:25-p-b":     "fff44f177293b7bf",
		"gen:25-o-b":     "ff3fa47a28f7cb39",
		"gen:25-z-b":     "56b8f44634bef350",
		"gen:25-y-b":     "13687d0a135c2f1c",
		"gen:25-n-b":     "0dc31529fd3d299f",
		"gen:25-m-b":     "8d268dde0457677b",
		"gen:1-p-a":      "435a344aeefa2c88",
		"gen:2-m-c":      "e2bd9d9389f030ef",
		"gen:50-y-a":     "6636ddb6df334ca4",
		"gen:400-n-1234": "5e55c63fceb0065d",
	} {
		if got := fwpr.Must(Open(name)).Fingerprint(); got != want {
			t.Errorf("%s has the fingerprint %s, want %s", name, got, want)
		}
	}
}

func TestTinyInstancesAreFeasible(t *testing.T) {
	for _, family := range Families() {
		for seed := range uint64(20) {
			for n := 1; n <= 2; n++ {
				p := fwpr.Must(Generate(n, family, seed))
				if err := p.Validate(); err != nil || p.N() != n || p.MaxWeight[0] != 1 {
					t.Fatal(p, err)
				}
			}
		}
	}
}

func TestGeneratedNames(t *testing.T) {
	for name, want := range map[string]string{"gen:25-o-2": "gen:25-o-b", "gen:5-n-26": "gen:5-n-z", "gen:5-n-27": "gen:5-n-27", "gen:5-n-0": "gen:5-n-0"} {
		if p := fwpr.Must(Open(name)); p.Name != want || p.Fingerprint() != fwpr.Must(Open(want)).Fingerprint() {
			t.Errorf("%s is named %s, want %s", name, p.Name, want)
		}
	}
	for name, want := range map[string]string{
		"gen:": "SIZE-FAMILY-SEED", "gen:25-o": "SIZE-FAMILY-SEED", "gen:25-o-bb": "SIZE-FAMILY-SEED",
		"gen:25-q-a": "unknown family", "gen:0-o-a": "from 1 to 5000", "gen:1000000000-o-a": "from 1 to 5000",
	} {
		refused(t, name, Options{}, want)
	}
}
