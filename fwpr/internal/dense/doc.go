// Package dense holds the dense kernels under the solvers: a packed matrix
// product, and blocked, threaded Cholesky factorisation, triangular solves and
// rank-k updates on top of it.
//
// On amd64 the inner loops are FMA kernels in assembly (AVX2 or AVX-512),
// chosen at run time. Elsewhere, and under the build tag noasm, they are
// gonum's. No global gonum state is changed.
//
// Work is cut into tasks by size alone, so a result does not depend on the
// number of threads. A function that takes a context drops its remaining tasks
// once the context is done and leaves its output unspecified: check the context
// before reading it.
package dense
