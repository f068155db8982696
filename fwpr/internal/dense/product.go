package dense

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

const (
	tileCols   = 24      // a multiple of every micro-kernel's width
	tileRows   = 8       // a multiple of every micro-kernel's height
	panelDepth = 256     // a strip of A this deep stays in L1
	panelCols  = 240     // a packed panel of B this wide stays in L2
	threadWork = 1 << 20 // multiply-adds from which a second thread pays
	panelTasks = 8       // tasks to aim for in a threaded product, to balance the load
)

// microKernel adds alpha·A·B to one rows×cols tile of C. A is read in place
// through its two strides; B is packed, cols values for each k.
type microKernel struct {
	rows, cols int
	run        func(k int, alpha float64, a *float64, aRow, aCol int, b, c *float64, cRow int)
}

// product is the update C += alpha·op(A)·B, where op(A) is A or its transpose. It
// follows Goto and van de Geijn (2008): a panel of B is copied into contiguous
// memory that fits the cache, and a micro-kernel keeps a tile of C in registers
// while it passes over that panel.
type product struct {
	alpha   float64
	a, b, c Mat
	transA  bool
	// upper limits the work to the tiles that meet C's upper triangle.
	upper bool
}

// Mul sets c = a·b, where c overlaps neither. BenchmarkProduct compares it with
// gonum's.
func Mul(ctx context.Context, c, a, b Mat) {
	c.Zero()
	product{alpha: 1, a: a, b: b, c: c}.do(ctx, true)
}

// RankUpdate adds alpha·aᵀa to the upper triangle of c. Entries below the
// diagonal become unspecified. BenchmarkRankUpdate compares it with gonum's.
func RankUpdate(ctx context.Context, c Mat, alpha float64, a Mat) {
	product{alpha: alpha, a: a, b: a, c: c, transA: true, upper: true}.do(ctx, true)
}

// do cuts C into column panels, a task each. A task packs its own part of B,
// so tasks share nothing that is written.
func (p product) do(ctx context.Context, threaded bool) {
	m, n, depth := p.c.Rows, p.c.Cols, p.b.Rows
	if m == 0 || n == 0 || depth == 0 {
		return
	}
	threaded = threaded && m*n*depth >= threadWork
	width := panelCols
	if threaded {
		width = min(panelCols, tileCols*ceilDiv(n, panelTasks*tileCols))
	}
	tasks := ceilDiv(n, width)
	Bands(threaded, tasks, 1, func(t, _ int) {
		// From the right: in a triangle those panels are the tallest.
		j := (tasks - 1 - t) * width
		cols, rows := min(width, n-j), m
		if p.upper {
			rows = min(m, j+cols)
		}
		for k := 0; k < depth && ctx.Err() == nil; k += panelDepth {
			if hasSIMD {
				p.packedPanel(rows, j, cols, k, min(panelDepth, depth-k))
			} else {
				p.gonumPanel(rows, j, cols, k, min(panelDepth, depth-k))
			}
		}
	})
}

// gonumPanel is packedPanel for a processor without a micro-kernel.
func (p product) gonumPanel(rows, j, cols, k, depth int) {
	trans, a := blas.NoTrans, p.a.Data[k:]
	if p.transA {
		trans, a = blas.Trans, p.a.Data[k*p.a.Stride:]
	}
	gonum.Implementation{}.Dgemm(trans, blas.NoTrans, rows, cols, depth, p.alpha,
		a, p.a.Stride, p.b.Data[k*p.b.Stride+j:], p.b.Stride, 1, p.c.Data[j:], p.c.Stride)
}

// packBuffer is one task's space for a packed panel of B, and for a strip of A and
// a tile of C that the matrix's edge cuts short.
type packBuffer struct {
	b    [panelDepth * panelCols]float64
	a    [panelDepth * tileRows]float64
	tile [tileRows * tileCols]float64
}

var packBuffers = sync.Pool{New: func() any { return new(packBuffer) }}

// packedPanel adds the terms k to k+depth−1 of the product to the first rows rows
// of C, in the columns j to j+cols−1.
func (p product) packedPanel(rows, j, cols, k, depth int) {
	buf := packBuffers.Get().(*packBuffer)
	defer packBuffers.Put(buf)
	mr, nr := micro.rows, micro.cols
	pack(buf.b[:], p.b.View(k, j, depth, cols), nr)

	for i := 0; i < rows; i += mr {
		height := min(mr, rows-i)
		a, aRow, aCol := p.strip(buf, i, height, k, depth)
		for jj := 0; jj < cols; jj += nr {
			if p.upper && j+jj+nr <= i {
				continue
			}
			b := &buf.b[jj*depth]
			width := min(nr, cols-jj)
			if height == mr && width == nr {
				micro.run(depth, p.alpha, a, aRow, aCol, b, &p.c.Data[i*p.c.Stride+j+jj], p.c.Stride)
				continue
			}
			c, tile := p.c.View(i, j+jj, height, width), Mat{height, width, nr, buf.tile[:]}
			clear(buf.tile[:mr*nr])
			tile.CopyFrom(c)
			micro.run(depth, p.alpha, a, aRow, aCol, b, &buf.tile[0], nr)
			c.CopyFrom(tile)
		}
	}
}

// strip locates height rows of op(A) for the micro-kernel. A last, short strip
// is padded with zeros in buf.
func (p product) strip(buf *packBuffer, i, height, k, depth int) (a *float64, aRow, aCol int) {
	aRow, aCol = p.a.Stride, 1
	if p.transA {
		aRow, aCol = 1, p.a.Stride
	}
	src := p.a.Data[i*aRow+k*aCol:]
	mr := micro.rows
	if height == mr {
		return &src[0], aRow, aCol
	}
	clear(buf.a[:depth*mr])
	for r := range height {
		for q := range depth {
			buf.a[q*mr+r] = src[r*aRow+q*aCol]
		}
	}
	return &buf.a[0], 1, mr
}

// pack lays b out as strips of the given width, each contiguous by rows.
func pack(dst []float64, b Mat, width int) {
	for j := 0; j < b.Cols; j += width {
		strip := Mat{b.Rows, min(width, b.Cols-j), width, dst[j*b.Rows:][:b.Rows*width]}
		if strip.Cols < width {
			clear(strip.Data)
		}
		strip.CopyFrom(b.View(0, j, b.Rows, strip.Cols))
	}
}
