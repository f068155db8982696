package bruteforce

import (
	"math"

	"github.com/perspective/perspective/certificate"
)

// Problem is min xᵀQx over Σx = 1 and the rows, where from MinCount to MaxCount
// weights lie between Lower and Upper and the others are 0.
type Problem struct {
	Q                  [][]float64
	Lower, Upper       []float64
	MinCount, MaxCount int
	Rows               []Row
}

// maxSupport is the greatest MaxCount of [Problem.OptimumBySupports].
const maxSupport = 18

// Optimum returns the least objective, or +Inf if there is no portfolio.
func (p Problem) Optimum() float64 {
	stated := &certificate.Problem{
		Covariance: p.Q, Mean: make([]float64, len(p.Q)), MinWeight: p.Lower, MaxWeight: p.Upper,
		MinAssets: p.MinCount, MaxAssets: p.MaxCount, MinReturn: -inf, MaxTurnover: inf, MaxTrades: inf,
	}
	for _, r := range p.Rows {
		stated.Limits = append(stated.Limits, certificate.Limit{Coefficients: r.Coef, Min: r.Min, Max: r.Max})
	}
	value, _ := Best(stated)
	return value
}

// OptimumBySupports is Optimum for more assets, if Q is positive definite on every MaxCount of them. It
// solves a support only if its least variance under the budget alone, 1/(1ᵀQ⁻¹1), is the best so far.
func (p Problem) OptimumBySupports() float64 {
	best := math.Inf(1)
	// Row k of factor, and ones[k], extend the Cholesky factor L of Q on the support, and L⁻¹1.
	var factor [maxSupport][maxSupport]float64
	var ones [maxSupport]float64
	var extend func(support []int, first int, sum float64)
	extend = func(support []int, first int, sum float64) {
		k := len(support)
		for i := first; i < len(p.Q); i++ {
			row := factor[k][:]
			for c, j := range support {
				row[c] = (p.Q[i][j] - dot(row[:c], factor[c][:])) / factor[c][c]
			}
			row[k] = math.Sqrt(p.Q[i][i] - dot(row[:k], row))
			ones[k] = (1 - dot(row[:k], ones[:])) / row[k]
			if grown := sum + ones[k]*ones[k]; k+1 < p.MaxCount {
				extend(append(support, i), i+1, grown)
			} else if !(1/grown > best*(1+slack)) {
				best = min(best, p.on(append(support, i)).Optimum())
			}
		}
	}
	extend(make([]int, 0, p.MaxCount), 0, 0)
	return best
}

// on returns the problem on some assets.
func (p Problem) on(assets []int) Problem {
	pick := func(values []float64) (picked []float64) {
		for _, i := range assets {
			picked = append(picked, values[i])
		}
		return picked
	}
	on := Problem{Lower: pick(p.Lower), Upper: pick(p.Upper), MinCount: p.MinCount, MaxCount: p.MaxCount}
	for _, i := range assets {
		on.Q = append(on.Q, pick(p.Q[i]))
	}
	for _, r := range p.Rows {
		on.Rows = append(on.Rows, Row{pick(r.Coef), r.Min, r.Max})
	}
	return on
}
