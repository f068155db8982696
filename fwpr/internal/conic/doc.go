// Package conic is a primal-dual interior-point solver for
//
//	minimise    ½wᵀPw + cᵀw + ⟨C, Y⟩
//	subject to  h + Gw ∈ K        small cones: nonnegative, second-order, 3×3 PSD
//	            Aw + 𝒜(Y) = b     rows; each reads at most one entry of Y
//	            Y ⪰ 0             one large matrix, optional
//
// The variables w are either shared or local to one block, and a small cone
// touches the locals of one block only. Each Newton system is reduced block by
// block to one dense system in the shared variables and the rows, so its size
// does not grow with the number of blocks.
//
// The method is Mehrotra's predictor-corrector, with Nesterov–Todd scaling on
// second-order cones and Helmberg–Kojima–Monteiro scaling on PSD cones. It
// starts from a point that the model places strictly inside the small cones,
// and stays inside; rows and dual constraints are met only in the limit.
package conic
