package returns

import (
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/perspective/perspective/fwpr"
)

// A problem's fingerprint rests on every bit of its estimate, so the sums here are the same on every processor: each
// has a fixed order, and float64(a * b) keeps Go from fusing a product with an addition. gonum's do neither.

// width is the number of columns in a panel.
const width = 8

// panel is some adjacent columns of a table, by rows.
type panel [][width]float64

// tile is a square of aᵀb, for two panels.
type tile [width][width]float64

// multiply is multiplyPortably, or a quicker function with the same result.
var multiply = multiplyPortably

// multiplyPortably sets out to aᵀb. Each entry sums its terms in the order of the rows.
func multiplyPortably(out *tile, a, b panel) {
	for i := range out {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for t := range a {
			v, row := a[t][i], &b[t]
			s0, s1, s2, s3 = s0+float64(v*row[0]), s1+float64(v*row[1]), s2+float64(v*row[2]), s3+float64(v*row[3])
			s4, s5, s6, s7 = s4+float64(v*row[4]), s5+float64(v*row[5]), s6+float64(v*row[6]), s7+float64(v*row[7])
		}
		out[i] = [width]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

// pack returns scale times the columns of x from one on, with zeros past the last.
func pack(x [][]float64, from int, scale float64) panel {
	p := make(panel, len(x))
	for t, row := range x {
		for j, v := range row[from:min(from+width, len(row))] {
			p[t][j] = scale * v
		}
	}
	return p
}

// products returns (scale·x)ᵀx: its upper triangle, and the mirror image of that.
func products(x [][]float64, scale float64) fwpr.Matrix {
	n := len(x[0])
	q := fwpr.NewMatrix(n)
	var panels []panel
	for from := 0; from < n; from += width {
		panels = append(panels, pack(x, from, 1))
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for top := 0; top < n; top += width {
		group.Go(func() error {
			var out tile
			scaled := pack(x, top, scale)
			for left := top; left < n; left += width {
				multiply(&out, scaled, panels[left/width])
				for i := top; i < min(top+width, n); i++ {
					for j := max(i, left); j < min(left+width, n); j++ {
						q[i][j], q[j][i] = out[i-top][j-left], out[i-top][j-left]
					}
				}
			}
			return nil
		})
	}
	_ = group.Wait() // no task fails
	return q
}

// Dot returns xᵀy, for vectors of one length, with the same bits on every processor. It keeps four interleaved sums,
// of which the first takes what is left over.
func Dot(x, y []float64) float64 {
	var sums [4]float64
	for i, v := range x {
		lane := i % len(sums)
		if i-lane+len(sums) > len(x) {
			lane = 0
		}
		sums[lane] += float64(v * y[i])
	}
	return (sums[0] + sums[2]) + (sums[1] + sums[3])
}
