// Package admm finds a decomposition Q = R + D + N, with N ≥ 0 entry by entry, by
// the alternating direction method of multipliers on the doubly nonnegative
// relaxation
//
//	min ⟨Q, W⟩  s.t.  Y = [1 xᵀ; x W] ⪰ 0,  W·1 = x,  W ≥ 0,  Wᵢᵢyᵢ ≥ xᵢ²,
//	                  the constraints on x and y.
//
// N and D are the multipliers of the last two constraints on W. N has n²/2
// entries, which is too many rows for an interior-point method.
//
// The splitting is that of Oliveira, Wolkowicz and Xu (ADMM for the SDP relaxation
// of the QAP, 2018). One copy of Y lies in the face of the PSD cone where W·1 = x,
// the other meets the remaining constraints, and each iteration projects on both
// sets. The first projection is an eigenvalue problem (face.go). The second
// is entry by entry, but for each asset's x, y and Wᵢᵢ (perspective.go, choices.go). The metric of
// both follows the iterate (metric.go).
//
// Nothing here is a bound. At any iterate D and N have the right signs, and R is
// nearly PSD on the budget plane; the caller shifts R and computes the bound.
package admm
