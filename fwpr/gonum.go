package fwpr

import "gonum.org/v1/gonum/mat"

// MatrixOf copies one of gonum's symmetric matrices, for a [Problem]'s covariance or a
// [Decomposition]'s nonnegative term. The way back needs no call: a [Matrix] is a [mat.Symmetric].
func MatrixOf(s mat.Symmetric) Matrix {
	if s == nil {
		return nil
	}
	m := NewMatrix(s.SymmetricDim())
	for i, row := range m {
		for j := range row {
			row[j] = s.At(i, j)
		}
	}
	return m
}

// Matrices are the terms of Q = R + D + ΣX^hk + N. Each is n×n, even if it is zero.
type Matrices struct {
	Residual, Diagonal, Blocks, Nonnegative Matrix
}

// Matrices returns the terms of a decomposition as matrices, whether or not it is feasible.
func (p *Problem) Matrices(d Decomposition) (Matrices, error) {
	in, d, err := p.prepareWith(d)
	if err != nil {
		return Matrices{}, err
	}
	n := in.N()
	m := Matrices{matrixOf(d.terms().Residual(in.Q, 1)), NewMatrix(n), NewMatrix(n), NewMatrix(n)}
	for i, v := range d.Diagonal {
		m.Diagonal[i][i] = v
	}
	for _, b := range d.Blocks {
		m.Blocks[b.H][b.H] += b.HH
		m.Blocks[b.K][b.K] += b.KK
		m.Blocks[b.H][b.K], m.Blocks[b.K][b.H] = b.HK, b.HK
	}
	if len(d.Nonnegative) > 0 {
		m.Nonnegative = matrixOf(d.Nonnegative.symmetric())
	}
	return m, nil
}
