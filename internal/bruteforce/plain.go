package bruteforce

import (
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
