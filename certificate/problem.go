package certificate

// Problem is what a certificate is checked against. A side that is open is infinite.
type Problem struct {
	// Q is Factors if that is not nil, and otherwise the symmetric part of Covariance.
	Covariance                 [][]float64
	Factors                    *Factors
	Mean, MinWeight, MaxWeight []float64
	MinReturn                  float64
	// Linear and FixedCost are nil, or have a number for each asset. With Constant, they add
	// cᵀx + fᵀy + constant to the variance, where yᵢ is 1 if xᵢ ≠ 0.
	Linear, FixedCost []float64
	Constant          float64
	// Budget is the range of Σx. Nil is Σx = 1.
	Budget *Budget
	// MaxShort limits the total size of the short positions. If it is positive, each asset has a least and a
	// greatest size of such a position.
	MaxShort                       float64
	MinShortWeight, MaxShortWeight []float64
	// The return gains CashReturn·(1 − Σx), and loses BorrowCost for each unit that is held short.
	CashReturn, BorrowCost float64
	// MinAssets and MaxAssets bound the number of holdings; 0 is no limit.
	MinAssets, MaxAssets int
	Limits               []Limit
	Counts               []Count
	// BenchmarkWeights and Current are nil, or have a weight for each asset.
	BenchmarkWeights, Current []float64
	// MaxTurnover and MaxTrades are +Inf if there is no limit.
	MaxTurnover, MaxTrades, MinTrade, TradeCost, TradeFee float64
	// At most one of RiskAversion, MaxVolatility and MaxSharpe is set. With none, the goal
	// is the least variance.
	RiskAversion, MaxVolatility float64
	MaxSharpe                   bool
	RiskFree                    float64
}

// Budget is Min ≤ Σx ≤ Max.
type Budget struct{ Min, Max float64 }

// Limit is Min ≤ Coefficients·x ≤ Max.
type Limit struct {
	Coefficients []float64
	Min, Max     float64
}

// Count bounds how many of some assets are held: long if Side is 1, short if it is −1, and either way if it is 0.
type Count struct {
	Assets   []int
	Min, Max float64
	Side     int
}

func (p *Problem) budget() interval {
	if p.Budget == nil {
		return exactly(1)
	}
	return interval{p.Budget.Min, p.Budget.Max}
}

// fullyInvested reports whether the weights are nonnegative and sum to 1.
func (p *Problem) fullyInvested() bool { return p.MaxShort == 0 && p.budget() == exactly(1) }

// hasSlack is false if the weights are nonnegative and sum to one positive number.
func (p *Problem) hasSlack() bool {
	budget := p.budget()
	return p.MaxShort > 0 || budget.lo != budget.hi || budget.lo <= 0
}

// mostHeld is K.
func (p *Problem) mostHeld() int {
	if p.MaxAssets == 0 {
		return len(p.Mean)
	}
	return min(p.MaxAssets, len(p.Mean))
}

// element is xᵢ, where an empty vector is 0.
func element(x []float64, i int) float64 {
	if len(x) == 0 {
		return 0
	}
	return x[i]
}
