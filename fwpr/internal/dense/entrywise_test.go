package dense

import (
	"slices"
	"testing"
)

// The operands are small whole numbers, so the results are exact. The last entry of y must stay as it is.
func TestEntrywiseProducts(t *testing.T) {
	for n := range 40 {
		var y, a, b, c, want []float64
		for i := range n {
			v := float64(i)
			y, a, b, c = append(y, v), append(a, v-7), append(b, 2*v+1), append(c, 5-v)
			want = append(want, v+3*a[i]*b[i]-2*a[i]*b[i]*c[i])
		}
		y, want = append(y, 99), append(want, 99)
		AddProduct(y[:n], 3, a, b)
		AddTriple(y[:n], -2, a, b, c)
		if !slices.Equal(y, want) {
			t.Errorf("got %v, want %v", y, want)
		}
	}
}
