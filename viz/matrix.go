package viz

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// dependent is the share of its length that is left of an equation which follows from earlier ones.
const dependent = 1e-12

// onPlane returns m on the null space of the problem's equations, in an orthonormal basis. For
// each, a Householder reflection H takes its normal to the first axis, which HmH then loses.
func (s subject) onPlane(m fwpr.Matrix) fwpr.Matrix {
	budget := fwpr.Limit{Coefficients: slices.Repeat([]float64{1}, s.N()), Min: s.Sum().Min, Max: s.Sum().Max}
	var reflections [][]float64
	for _, l := range append([]fwpr.Limit{budget}, s.Limits...) {
		u := slices.Clone(l.Coefficients)
		for _, earlier := range reflections {
			u = reflected(u, earlier)
		}
		length := floats.Norm(u, 2)
		if l.Min != l.Max || length <= dependent*floats.Norm(l.Coefficients, 2) {
			continue
		}
		u[0] += math.Copysign(length, u[0])
		floats.Scale(1/floats.Norm(u, 2), u)
		var mH fwpr.Matrix
		umH := make([]float64, len(u)-1)
		for i, row := range m {
			mH = append(mH, reflected(row, u))
			floats.AddScaled(umH, u[i], mH[i])
		}
		for i, row := range mH {
			floats.AddScaled(row, -2*u[i], umH)
		}
		m, reflections = mH[1:], append(reflections, u)
	}
	return m
}

// reflected returns (I − 2uuᵀ)v without its first entry.
func reflected(v, u []float64) []float64 {
	return floats.AddScaledTo(slices.Clone(v), v, -2*floats.Dot(u, v), u)[1:]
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
