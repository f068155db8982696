package text

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestWritten(t *testing.T) {
	no := math.NaN()
	for s, want := range map[string][2]float64{ // with a point, with a comma
		"1.5": {1.5, no}, "1,5": {no, 1.5}, "1,234": {1234, 1.234}, "0,234": {no, 0.234}, "1234,567": {no, 1234.567},
		"1,234.5": {1234.5, no}, "1.234,5": {no, 1234.5}, "1 234,5": {no, 1234.5}, "1'234.5": {1234.5, no}, "12,34,567.5": {1234567.5, no},
		"1,23.5": {no, no}, "1.2.3": {no, no}, "1 2": {no, no}, "11.04.2018": {no, no}, "2018-04": {no, no},
		"1.0D-3": {0.001, no}, "1,5e+2": {no, 150}, "1e": {no, no}, "0x10": {no, no}, "1_000": {no, no}, "Inf": {no, no}, "1e101": {no, no},
		"-$1.5": {-1.5, no}, "$-1.5": {-1.5, no}, "($1.5)": {-1.5, no}, "1,5 €": {no, 1.5}, "R$ 2": {2, 2}, "−7": {-7, -7}, "7-": {-7, -7},
		"1.1%": {0.011, no}, "(2)%": {-0.02, -0.02}, "--1": {no, no}, "1.5M": {no, no}, "3M": {no, no},
		"kr.50": {50, 50}, "Fr. 1'234.5": {1234.5, no}, "50 kr.": {50, 50}, "$.5": {0.5, no}, "'12": {12, 12}, "$5.": {5, no},
	} {
		for i, mark := range []Mark{Point, Comma} {
			if n, ok := Written(s, mark); ok == math.IsNaN(want[i]) || ok && n.Value != want[i] {
				t.Errorf("%q with %c: %g, %v", s, mark, n.Value, ok)
			}
		}
	}
}

// Plain has its own fast path, which must agree with strconv to the last bit.
func FuzzNumber(f *testing.F) {
	for _, s := range []string{"0.1", "-.123456789012345", "9007199254740993", "1.5E-22", "1e22", "0.000", "(1 234,5 €)"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if n, ok := Plain(s); ok {
			if want, err := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e").Replace(s), 64); err != nil || n.Value != want {
				t.Fatalf("%q is %v, want %v, %v", s, n.Value, want, err)
			}
		}
		for _, mark := range []Mark{Point, Comma} {
			if n, ok := Written(s, mark); ok && !(math.Abs(n.Value) <= Largest) {
				t.Fatalf("%q is %v", s, n.Value)
			}
		}
	})
}
