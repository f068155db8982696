// Package perspective is the root of a module that bounds and solves quadratic problems in which each
// variable is zero or lies between a minimum and a maximum, such as portfolios with buy-in thresholds.
// It has no code of its own. Start with docs/tutorial.md.
//
//   - [github.com/perspective/perspective/fwpr] has the problem and the methods.
//   - [github.com/perspective/perspective/datasets] generates, reads and writes instances.
//   - [github.com/perspective/perspective/viz] shows every result.
//   - [github.com/perspective/perspective/lab] has the helpers of the notebooks.
//   - [github.com/perspective/perspective/fwpr/experiment] runs batches.
//   - [github.com/perspective/perspective/regression] finds the best subset of features.
//   - [github.com/perspective/perspective/certificate] checks proofs.
//   - [github.com/perspective/perspective/export] writes models for other solvers.
package perspective
