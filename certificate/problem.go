package certificate

// Problem is what a certificate is checked against. A side that is open is infinite.
type Problem struct {
	Covariance                 [][]float64
	Mean, MinWeight, MaxWeight []float64
	MinReturn                  float64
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

// Limit is Min ≤ Coefficients·x ≤ Max.
type Limit struct {
	Coefficients []float64
	Min, Max     float64
}

// Count bounds how many of some assets are held.
type Count struct {
	Assets   []int
	Min, Max float64
}
