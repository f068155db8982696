package viz

import (
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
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
func heatNote(n int, scale chart.Scale) page.Note {
	var note string
	if scale.Knee > 0 {
		note = "Colours are on a logarithmic scale away from zero. "
	}
	if size := tileSize(n); size > 1 {
		note += fmt.Sprintf("Each cell stands for %d × %[1]d entries, and shows the mean of the nonzero ones. "+
			"A cell on the diagonal uses only the diagonal entries.", size)
	}
	return page.Note(note)
}

// heatMap draws the tiles of a matrix over some assets, and writes out those of a few. width does not count the
// colour bar.
func (s selection) heatMap(title string, cells [][]float64, scale chart.Scale, width int, bar bool) chart.Chart {
	c := chart.Chart{
		Title: title, Alt: "A heat map, with entries up to " + brief(scale.Max) + " in size.",
		Width: width, Square: true, Heat: cells, Scale: scale, Bar: bar,
		X: s.axis, Y: chart.Axis{Names: s.axis.Names, Reversed: true},
	}
	if n := len(cells); n <= 4 {
		for k, v := range slices.Concat(cells...) {
			value := captions(chart.Inside)
			value.Contrast = scale.Strong(v)
			if math.Abs(v) < negligible*scale.Max {
				v = 0
			}
			value.Labelled(float64(k%n), float64(k/n), chart.Number(v, 3))
			c.Add(value)
		}
	}
	if bar {
		c.Width += chart.BarWidth
	}
	return c
}

// scaleOf returns one scale for the heat maps of some tiles.
func scaleOf(maps ...[][]float64) chart.Scale {
	return chart.SignedScale(slices.Concat(slices.Concat(maps...)...))
}

// extracted returns D + ΣX.
func extracted(d fwpr.Decomposition) fwpr.Matrix {
	m := fwpr.NewMatrix(len(d.Diagonal))
	for i, v := range d.Diagonal {
		m[i][i] = v
	}
	for _, b := range d.Blocks {
		m[b.H][b.H] += b.HH
		m[b.K][b.K] += b.KK
		m[b.H][b.K] += b.HK
		m[b.K][b.H] += b.HK
	}
	return m
}

// spectrum draws eigenvalues, and marks those that are zero or negative.
func (s subject) spectrum(title string, values []float64) chart.Chart {
	positive, zero, negative := dots("positive", chart.Blue), dots("zero", chart.Orange), dots("negative", chart.Red)
	noise := rounding * s.largestVariance()
	for i, v := range values {
		series := &positive
		if v < -noise {
			series = &negative
		} else if v <= noise {
			series = &zero
		}
		series.At(float64(i+1), v)
	}
	return rankChart(title, "eigenvalue", len(values), positive, zero, negative)
}

// rounding is the share of the largest variance below which package fwpr puts a
// negative eigenvalue down to rounding.
const rounding = 1e-6

func (s subject) largestVariance() float64 { return max(0, slices.Max(s.variances)) }
