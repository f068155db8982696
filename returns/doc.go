// Package returns holds a table of returns, estimates μ and Q from any part of it, and
// measures how a portfolio did on any other part.
//
// Load, in package datasets, reads a [Table] from a file. A rolling test with
// trading costs is then a short loop:
//
//	var path returns.Path
//	for t := window; t < table.Len(); t += step {
//		m, err := table.Slice(t-window, t).Estimate(returns.Estimator{Shrink: true})
//		p.Mean, p.Covariance, p.Factors = m.Mean, m.Covariance, m.Factors
//		s, err := p.Solve(ctx, fwpr.SolveOptions{})
//		next, err := table.Slice(t, t+step).Drifting(s.X)
//		path = path.Then(next, cost)
//	}
//
// All returns are simple ones, as fractions, for one period of the data.
package returns
