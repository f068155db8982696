package dense

// Mat is a row-major view of a matrix: entry (i, j) is Data[i·Stride+j]. Copies of
// a Mat share their entries.
type Mat struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix. Its stride avoids multiples of 512 bytes, which
// would map a whole column to a few cache sets.
func New(rows, cols int) Mat {
	stride := (cols + 7) &^ 7
	if stride%64 == 0 {
		stride += 8
	}
	return Mat{rows, cols, stride, make([]float64, rows*stride)}
}

// Square views data as an n×n matrix without copying it.
func Square(n int, data []float64) Mat { return Mat{n, n, n, data} }

// At returns the entry in row i and column j.
func (m Mat) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set stores v in row i and column j.
func (m Mat) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Add adds v to the entry in row i and column j.
func (m Mat) Add(i, j int, v float64) { m.Data[i*m.Stride+j] += v }

// Row returns row i, which shares the matrix's storage.
func (m Mat) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// View returns the rows×cols block whose first entry is (i, j).
func (m Mat) View(i, j, rows, cols int) Mat {
	if rows == 0 {
		return Mat{0, cols, m.Stride, nil}
	}
	return Mat{rows, cols, m.Stride, m.Data[i*m.Stride+j:]}
}

// Zero clears m.
func (m Mat) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// CopyFrom copies the leading block of src that has m's size, and must not overlap it.
func (m Mat) CopyFrom(src Mat) {
	if last := m.Rows - 1; hasSIMD && last >= 0 {
		copySIMD(m.Data[:last*m.Stride+m.Cols], m.Stride, src.Data[:last*src.Stride+m.Cols], src.Stride, m.Rows, m.Cols)
		return
	}
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// copySIMD spares short rows the call of copy for each.
//
//go:noescape
func copySIMD(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)

// Clone returns a copy of m.
func (m Mat) Clone() Mat {
	c := New(m.Rows, m.Cols)
	c.CopyFrom(m)
	return c
}

// Diagonal returns a copy of the diagonal.
func (m Mat) Diagonal() []float64 {
	diagonal := make([]float64, m.Rows)
	for i := range diagonal {
		diagonal[i] = m.At(i, i)
	}
	return diagonal
}

// AddDiagonal adds v to every diagonal entry.
func (m Mat) AddDiagonal(v float64) {
	for i := range m.Rows {
		m.Add(i, i, v)
	}
}

// TransposeFrom sets m to the transpose of src, which must not overlap it.
// BenchmarkTranspose compares it with gonum's.
func (m Mat) TransposeFrom(src Mat) {
	const tile = 64    // rows of src that stay in the cache together
	var rows, cols int // of the part that the kernel does
	if hasSIMD {
		rows, cols = m.Rows&^3, m.Cols&^3
		for j := 0; j < cols; j += tile {
			for i, n := 0, min(tile, cols-j); i < rows; i += 4 {
				to, from := m.Data[i*m.Stride+j:][:3*m.Stride+n], src.Data[j*src.Stride+i:][:(n-1)*src.Stride+4]
				transposeSIMD(to, m.Stride, from, src.Stride, n)
			}
		}
	}
	for i := range m.Rows {
		from := cols
		if i >= rows {
			from = 0
		}
		for j := from; j < m.Cols; j++ {
			m.Set(i, j, src.At(j, i))
		}
	}
}

// MirrorUpper copies the upper triangle of the square m onto the lower one.
func (m Mat) MirrorUpper() {
	const leaf = 8 // rows too few for the transposing kernel to pay
	if m.Rows <= leaf {
		for i := range m.Rows {
			for j := range i {
				m.Set(i, j, m.At(j, i))
			}
		}
		return
	}
	h := (m.Rows/2 + 3) &^ 3
	rest := m.Rows - h
	m.View(0, 0, h, h).MirrorUpper()
	m.View(h, 0, rest, h).TransposeFrom(m.View(0, h, h, rest))
	m.View(h, h, rest, rest).MirrorUpper()
}

// MulVec sets y = m·x. BenchmarkMulVec compares it with gonum's.
func (m Mat) MulVec(y, x []float64) {
	for i := range m.Rows {
		y[i] = Dot(m.Row(i), x)
	}
}

// AddMulVecT adds mᵀ·x to y. BenchmarkMulVec compares it with gonum's.
func (m Mat) AddMulVecT(y, x []float64) {
	const band = 16 // rows streamed at once
	for i := 0; i < m.Rows; i += band {
		combine(y[:m.Cols], m.Data[i*m.Stride:], m.Stride, x[i:min(i+band, m.Rows)], 1)
	}
}

// Inner returns the sum of the entrywise product of a and b.
func Inner(a, b Mat) float64 {
	var sum float64
	for i := range a.Rows {
		sum += Dot(a.Row(i), b.Row(i))
	}
	return sum
}
