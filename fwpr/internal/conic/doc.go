// Package conic is a primal-dual interior-point solver for
//
//	minimise    ½wᵀPw + cᵀw + ⟨C, Y⟩
//	subject to  s = h + Gw ∈ K    small cones: nonnegative, second-order, 3×3 PSD
//	            Aw + 𝒜(Y) = b     rows, each of which reads at most one entry of Y
//	            Y ⪰ 0             one large matrix, which is optional
//
// PSD stands for positive semidefinite, and ⟨C, Y⟩ is the trace of CY. A caller
// fills a [Model], calls [Solve], and reads the [Solution].
//
// # The central path
//
// Let z be the multipliers of the small cones, λ those of the rows, and Z that
// of the large matrix. For each μ > 0, the point of the central path solves
//
//	Pw + c + Aᵀλ − Gᵀz = 0,   C + 𝒜ᵀ(λ) = Z     dual feasibility
//	Aw + 𝒜(Y) = b                               primal feasibility
//	z = μ·s⁻¹,   Y = μ·Z⁻¹                      complementarity
//
// with s, z, Y and Z strictly inside their cones. For a number, s⁻¹ is 1/s, and
// for a matrix it is the inverse. As μ falls to zero these equations become the
// conditions of optimality, and the solver follows them there by Newton's method.
//
// The model supplies a start that is strictly inside the small cones, and every
// iterate stays inside. The feasibility equations hold only in the limit, and
// what is left of them at an iterate is called its residuals. Rows may be
// linearly dependent. The solver does not prove that a model is infeasible: it
// stalls on one.
//
// # One iteration
//
// The iteration is Mehrotra's predictor-corrector method:
//
//  1. Scale the cones, which fixes how complementarity is linearised (cone.go).
//  2. Compute the residuals and a lower bound (residuals.go), and stop if the
//     error is small or no longer falls (termination.go).
//  3. Factor the matrix of the Newton equations (kkt.go).
//  4. Find the predictor, the Newton direction for μ = 0 (direction.go).
//  5. Choose the centering parameter σ in [0, 1]. It is small if the predictor
//     can go far before it leaves the cones (solver.go).
//  6. Find the corrector, the Newton direction for σμ with the second-order term
//     that the predictor estimates. It uses the same factors.
//  7. Step most of the way to the boundary of the cones (step.go).
//
// # Blocks
//
// A variable is either shared or local to one block, and a small cone may read
// shared variables and the locals of its own block. Each block's locals are
// eliminated from the Newton equations separately (front.go). What is left is one
// dense system with an unknown for each shared variable and each row. A block
// therefore adds little to the cost, and a model should make a variable local
// wherever it can. A local may stand in any number of rows. Blocks of one pattern
// form a batch, and each arithmetic step is taken for all of them at once (batch.go).
//
// docs/solver.md has the full references.
package conic
