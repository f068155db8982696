package returns

import (
	"math/rand/v2"
	"testing"
)

// Fingerprints rest on this: on any processor, each entry has the bits of a plain sum that fuses nothing.
func TestProductsHaveTheBitsOfAPlainSum(t *testing.T) {
	const scale = 1.0 / 3
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= 2*width+1; n++ {
		var x [][]float64
		for range 9 {
			row := make([]float64, n)
			for j := range row {
				row[j] = rng.NormFloat64()
			}
			x = append(x, row)
			q := products(x, scale)
			for i := range n {
				for j := i; j < n; j++ {
					var want float64
					for _, row := range x {
						want += float64(float64(scale*row[i]) * row[j])
					}
					if q[i][j] != want || q[j][i] != want {
						t.Fatalf("%d×%d: entry (%d, %d) is %v, want %v", len(x), n, i, j, q[i][j], want)
					}
				}
			}
		}
	}
}
