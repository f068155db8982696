package dense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/lapack/gonum"
)

// arena hands out operands from one block of small whole numbers, on which every order of a sum is exact. A kernel
// and its plain loop get equal arenas, and must leave them equal: also between the operands.
type arena struct {
	data []float64
	used int
}

func (a *arena) vector(n int) []float64 {
	from := a.used
	a.used += n + 3
	return a.data[from : from+n : from+n]
}

func (a *arena) matrix(rows, cols int) Mat {
	stride := cols + 1
	return Mat{rows, cols, stride, a.vector(max(0, rows*stride-1))}
}

// Each kernel runs at every remainder of its steps, and at every alignment within a cache line.
func TestKernelsEqualPlainLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	numbers := make([]float64, 2000)
	for i := range numbers {
		numbers[i] = float64(rng.IntN(199) - 99)
	}
	for _, kernel := range []struct {
		name string
		// The kernel runs for each size up to these.
		most [2]int
		run  func(a *arena, m, n int, plain bool)
	}{
		{"dot", [2]int{0, 52}, runDot},
		{"axpy", [2]int{0, 52}, runAxpy},
		{"combine", [2]int{3, 76}, runCombine},
		{"entrywise", [2]int{0, 52}, runEntrywise},
		{"copy", [2]int{3, 40}, runCopy},
		{"transpose", [2]int{13, 13}, runTranspose},
		{"reflect", [2]int{4, 4}, runReflect},
		{"product", [2]int{17, 49}, runProduct},
	} {
		for m := range kernel.most[0] + 1 {
			for n := range kernel.most[1] + 1 {
				for offset := range 8 {
					got, want := arena{slices.Clone(numbers), offset}, arena{slices.Clone(numbers), offset}
					kernel.run(&got, m, n, false)
					kernel.run(&want, m, n, true)
					if !slices.Equal(got.data, want.data) {
						t.Fatalf("%s differs at the sizes %d and %d, and the offset %d", kernel.name, m, n, offset)
					}
				}
			}
		}
	}
	t.Run("countBelow", testCountBelow)
	t.Run("FirstBelow", testFirstBelowAtEachPlace)
}

func runDot(a *arena, _, n int, plain bool) {
	x, y, sum := a.vector(n), a.vector(n), a.vector(1)
	if !plain {
		sum[0] += Dot(x, y)
		return
	}
	for i := range x {
		sum[0] += x[i] * y[i]
	}
}

func runAxpy(a *arena, _, n int, plain bool) {
	y, x := a.vector(n), a.vector(n)
	if !plain {
		Axpy(y, -3, x)
		return
	}
	for i := range y {
		y[i] -= 3 * x[i]
	}
}

func runCombine(a *arena, m, n int, plain bool) {
	y, rows, coef := a.vector(n), a.matrix(m, n), a.vector(m)
	if !plain {
		combine(y, rows.Data, rows.Stride, coef, 0.5)
		return
	}
	for j := range y {
		for k, c := range coef {
			y[j] += c * rows.At(k, j)
		}
		y[j] /= 2
	}
}

func runEntrywise(a *arena, _, n int, plain bool) {
	y, z, p, q, r := a.vector(n), a.vector(n), a.vector(n), a.vector(n), a.vector(n)
	if !plain {
		AddProduct(y, 3, p, q)
		AddTriple(z, -2, p, q, r)
		return
	}
	for i := range y {
		y[i] += 3 * p[i] * q[i]
		z[i] -= 2 * p[i] * q[i] * r[i]
	}
}

func runCopy(a *arena, m, n int, plain bool) {
	dst, src := a.matrix(m, n), a.matrix(m+1, n+2)
	if !plain {
		dst.CopyFrom(src)
		return
	}
	for i := range m {
		for j := range n {
			dst.Set(i, j, src.At(i, j))
		}
	}
}

func runTranspose(a *arena, m, n int, plain bool) {
	dst, src := a.matrix(m, n), a.matrix(n, m)
	if !plain {
		dst.TransposeFrom(src)
		return
	}
	for i := range m {
		for j := range n {
			dst.Set(i, j, src.At(j, i))
		}
	}
}

// The rows are group m of a matrix that is padded as tridiagonal pads it.
func runReflect(a *arena, m, n int, plain bool) {
	i, size := m*lanes, (m/2+n+2)*2*lanes
	rows, r := a.matrix(lanes, size), reflection{a.vector(size), a.vector(size), a.vector(size), a.vector(size)}
	if !plain {
		reflectRows(rows.Data, rows.Stride, &r, i)
		return
	}
	for k := range lanes {
		for j := i + lanes; j < size; j++ {
			rows.Add(k, j, -r.v[i+k]*r.w[j]-r.w[i+k]*r.v[j])
			r.p[i+k] += rows.At(k, j) * r.u[j]
			r.p[j] += rows.At(k, j) * r.u[i+k]
		}
	}
}

// The offset also picks the depth, and whether A is transposed.
func runProduct(a *arena, m, n int, plain bool) {
	depth, transposed := 1+a.used/2, a.used%2 == 1
	p := product{alpha: -2, a: a.matrix(m, depth), b: a.matrix(depth, n), c: a.matrix(m, n), transA: transposed}
	at := p.a.At
	if transposed {
		p.a = a.matrix(depth, m)
		at = func(i, k int) float64 { return p.a.At(k, i) }
	}
	if !plain {
		p.do(context.Background(), false)
		return
	}
	for i := range m {
		for j := range n {
			for k := range depth {
				p.c.Add(i, j, p.alpha*at(i, k)*p.b.At(k, j))
			}
		}
	}
}

// gonum's QR iteration gives the eigenvalues. At the largest size the minors would underflow if they were not rescaled.
func testCountBelow(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 801} {
		form := tridiagonal{n: n, diagonal: random(1, n).Row(0), offDiagonal: random(2, n).Row(0)}
		form.offDiagonal[n-1] = 0
		s := form.sturm()
		var shifts [shiftLanes]float64
		var below [shiftLanes]int64
		for k := range shifts {
			shifts[k] = rng.Float64() - 0.5
		}
		s.countBelow(&shifts, &below)
		gonum.Implementation{}.Dsterf(n, form.diagonal, form.offDiagonal)
		for k, shift := range shifts {
			if want, _ := slices.BinarySearch(form.diagonal, shift*s.norm); below[k] != int64(want) {
				t.Errorf("n = %d: %d eigenvalues are below shift %d, want %d", n, below[k], k, want)
			}
		}
	}
}

// Each parabola in turn is the only one below the limit, by a hair.
func testFirstBelowAtEachPlace(t *testing.T) {
	const tilt, bend, limit, hair = -0.7, 0.3, 2, 1e-9
	rng := rand.New(rand.NewPCG(4, 4))
	for n := range 14 {
		for lowest := range n + 1 {
			p, v := randomParabolas(rng, n)
			clear(p.Constant)
			for j := range n {
				least, _ := p.Least(j, v[j], tilt, bend)
				p.Constant[j] = limit - least + math.Copysign(hair, math.Abs(float64(j-lowest))-0.5)
			}
			if hasSIMD && n > 0 { // The plain loop that follows the kernel would hide a stop that comes too soon.
				got := skipParabolasSIMD(&p.Curvature[0], &p.Slope[0], &p.Constant[0], &p.Lower[0], &p.Upper[0], v, limit, tilt, bend, 0)
				if got != lowest&^3 {
					t.Fatalf("n = %d: the kernel stops at %d on the way to %d", n, got, lowest)
				}
			}
			for from := range n + 1 {
				got, want := p.FirstBelow(limit, v, tilt, bend, from), plainFirstBelow(&p, limit, v, tilt, bend, from)
				if got != want || from <= lowest && got != lowest {
					t.Fatalf("n = %d, from %d: the first is %d, want %d", n, from, got, want)
				}
			}
		}
	}
}
