package viz

import (
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// maxTiles is the most cells along a heat map's side.
const maxTiles = 80

// tiles returns the rows and columns of m that belong to the assets. If they are
// too many, each cell is the mean of the entries of its tile that are not zero,
// and on the diagonal that of the diagonal entries. So neither a diagonal nor a
// lone block averages away.
func tiles(m fwpr.Matrix, assets []int) [][]float64 {
	n := len(assets)
	side := (n + tileSize(n) - 1) / tileSize(n)
	cells, counts := fwpr.NewMatrix(side), fwpr.NewMatrix(side)
	for a, i := range assets {
		for b, j := range assets {
			if h, k := a*side/n, b*side/n; m[i][j] != 0 && (h != k || i == j) {
				counts[h][k]++
				cells[h][k] += (m[i][j] - cells[h][k]) / counts[h][k]
			}
		}
	}
	return cells
}

func tileSize(n int) int { return (n + maxTiles - 1) / maxTiles }

// heatNote explains what is not plain about heat maps of n assets.
func heatNote(n int, scale chart.Scale) page.Block {
	var note string
	if scale.Knee > 0 {
		note = "Colours are on a logarithmic scale away from zero. "
	}
	if size := tileSize(n); size > 1 {
		note += fmt.Sprintf("A cell averages the nonzero entries of a %d × %d tile, or its diagonal.", size, size)
	}
	if note == "" {
		return nil
	}
	return page.Note(note)
}

// barRoom is the width that a colour bar adds to a heat map.
const barRoom = 56

// heatMap draws a matrix over the assets. width does not count the colour bar.
func (s subject) heatMap(
	title string, cells [][]float64, assets []int, scale chart.Scale, width int, bar bool,
) chart.Chart {
	names := s.names(assets)
	c := chart.Chart{
		Title: title, Width: width, Square: true,
		Alt: fmt.Sprintf("Heat map over %s, with entries %s.", plural.Count(len(assets), "asset"),
			spread(slices.Concat(cells...))),
		X:    chart.Axis{Label: "asset", Names: names},
		Y:    chart.Axis{Names: names, Reversed: true},
		Heat: &chart.Heat{Cells: cells, Scale: scale},
	}
	if len(assets) <= 4 {
		for i, row := range cells {
			for j, v := range row {
				value := captions(chart.Inside)
				value.Contrast = scale.Strong(v)
				if math.Abs(v) < 1e-7*scale.Max {
					v = 0
				}
				value.Labelled(float64(j), float64(i), chart.Number(v, 3))
				c.Add(value)
			}
		}
	}
	if bar {
		c.Width, c.Bar = width+barRoom, &scale
	}
	return c
}

// extracted returns the sum of a diagonal, which may be nil, and blocks.
func extracted(n int, diagonal []float64, blocks []fwpr.Block) fwpr.Matrix {
	m := fwpr.NewMatrix(n)
	for i, d := range diagonal {
		m[i][i] = d
	}
	for _, b := range blocks {
		m[b.H][b.H] += b.HH
		m[b.K][b.K] += b.KK
		m[b.H][b.K] += b.HK
		m[b.K][b.H] += b.HK
	}
	return m
}

// onPlane returns m on {v : Σv = 0}, in an orthonormal basis: the reflection
// that takes the vector of ones to the first axis, less that axis.
func onPlane(m fwpr.Matrix) fwpr.Matrix {
	n := len(m)
	u := slices.Repeat([]float64{1}, n)
	u[0] += math.Sqrt(float64(n))
	beta := 1 / (float64(n) + math.Sqrt(float64(n))) // 2/uᵀu
	w := make([]float64, n)
	var uw float64
	for i, row := range m {
		for j, v := range row {
			w[i] += beta * v * u[j]
		}
		uw += u[i] * w[i]
	}
	out := fwpr.NewMatrix(n - 1)
	for i, row := range out {
		for j := range row {
			row[j] = m[i+1][j+1] - w[i+1] - w[j+1] + beta*uw
		}
	}
	return out
}

// spectrum draws eigenvalues, and marks those that are zero or negative.
func spectrum(title string, values []float64, scale float64) chart.Chart {
	positive := dots("positive", chart.Blue)
	zero := dots("zero", chart.Orange)
	negative := dots("negative", chart.Red)
	for i, v := range values {
		s := &positive
		if v < -rounding*scale {
			s = &negative
		} else if v <= rounding*scale {
			s = &zero
		}
		s.At(float64(i+1), v)
	}
	c := chart.Chart{
		Title: title, X: ranks(len(values)), Y: chart.Axis{Label: "eigenvalue", Zero: true},
		Alt: plural.Count(len(values), "eigenvalue") + " " + spread(values) + ".",
	}
	if len(positive.Points) == len(values) {
		positive.Name = ""
	}
	c.Add(positive, zero, negative)
	return c
}

// rounding is the share of the largest variance below which package fwpr puts a
// negative eigenvalue down to rounding.
const rounding = 1e-6

func (s subject) largestVariance() float64 { return max(0, slices.Max(diagonalOf(s.Covariance))) }

func diagonalOf(m fwpr.Matrix) (diagonal []float64) {
	for i, row := range m {
		diagonal = append(diagonal, row[i])
	}
	return diagonal
}
