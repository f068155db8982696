// Package dense holds the dense linear algebra under the solvers.
//
// An interior-point iteration spends most of its time in Cholesky factorisations
// and matrix products. The factorisation (cholesky.go) and the triangular solves
// (triangular.go) work in blocks, so that nearly all their arithmetic is done by
// the matrix product (product.go). The product in turn spends its time in one
// micro-kernel, a loop that updates a small tile of the result in registers.
//
// A symmetric matrix is given by its upper triangle, and a Cholesky factor is the
// upper triangular U with A = UᵀU. Callers see to it that sizes agree.
//
// # Why not gonum
//
// gonum's product and factorisation are many times slower than those here, and
// they are what a user waits for. Each routine here
// that gonum also has names a benchmark that runs the two side by side, and
// docs/performance.md gives the figures that matter most.
//
// The inner loops are in assembly: on amd64 for AVX2 or AVX-512, chosen at run
// time, and on arm64 for NEON. Elsewhere, and under the build tag noasm, they are
// plain loops or gonum's. No global gonum state is changed.
//
// # Threads and cancellation
//
// Work is cut into tasks by size alone, so a result does not depend on the
// number of threads. A function that takes a context drops its remaining tasks
// once the context is done and leaves its output unspecified: check the context
// before reading it.
package dense
