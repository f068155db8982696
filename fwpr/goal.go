package fwpr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Goal is what [Problem.Solve] aims at. The zero value is the least variance. Set at most one of the
// first three fields. The return is net of any costs, and relative to any benchmark weights.
type Goal struct {
	// RiskAversion γ asks for the most utility, which is the return less γ/2 times the variance.
	RiskAversion float64 `json:"risk_aversion,omitempty"`
	// MaxVolatility σ asks for the most return at a volatility of at most σ.
	MaxVolatility float64 `json:"max_volatility,omitempty"`
	// MaxSharpe asks for the best ratio (return − RiskFree)/volatility.
	MaxSharpe bool    `json:"max_sharpe,omitempty"`
	RiskFree  float64 `json:"risk_free,omitempty"`
}

// GoalName names the quantity that a goal maximises.
type GoalName string

// The quantities that a goal can maximise.
const (
	MostUtility GoalName = "utility"
	MostReturn  GoalName = "return"
	BestSharpe  GoalName = "sharpe"
)

// Name returns what the goal maximises. It is empty for the least variance.
func (g Goal) Name() GoalName {
	switch {
	case g.RiskAversion != 0:
		return MostUtility
	case g.MaxVolatility != 0:
		return MostReturn
	case g.MaxSharpe:
		return BestSharpe
	}
	return ""
}

// String gives the goal in words.
func (g Goal) String() string {
	switch g.Name() {
	case MostUtility:
		return fmt.Sprintf("the most utility at a risk aversion of %.4g", g.RiskAversion)
	case MostReturn:
		return fmt.Sprintf("the most return at a volatility of at most %.4g", g.MaxVolatility)
	case BestSharpe:
		return fmt.Sprintf("the best Sharpe ratio at a riskless rate of %.4g", g.RiskFree)
	}
	return "the least variance"
}

// UnmarshalJSON refuses an unknown key, and a γ or σ of 0, which would otherwise ask for the least variance.
func (g *Goal) UnmarshalJSON(data []byte) error {
	type fields Goal
	in := fields{RiskAversion: math.NaN(), MaxVolatility: math.NaN()}
	if err := decodeStrictly(data, &in); err != nil {
		return fmt.Errorf(`in "goal": %w`, err)
	}
	for _, v := range [...]*float64{&in.RiskAversion, &in.MaxVolatility} {
		if *v == 0 {
			return errors.New("the goal's risk_aversion and max_volatility must be positive, or absent")
		} else if math.IsNaN(*v) {
			*v = 0
		}
	}
	*g = Goal(in)
	return nil
}

// goalRange is the most that γ, σ or their inverses may be, which keeps their squares finite.
const goalRange = 1e50

func (g Goal) check() error {
	if err := cmp.Or(
		checkSize("the risk aversion γ", g.RiskAversion, goalRange),
		checkSize("the greatest volatility σ", g.MaxVolatility, goalRange),
		checkNumber("the riskless rate", g.RiskFree),
	); err != nil {
		return err
	}
	switch size := g.RiskAversion + g.MaxVolatility; {
	case g.RiskAversion > 0 && g.MaxVolatility > 0 || g.MaxSharpe && size > 0:
		return errors.New("the problem has two goals at once: " +
			"choose one of a risk aversion, a greatest volatility and the best Sharpe ratio")
	case size > 0 && size < 1/goalRange:
		return fmt.Errorf("the risk aversion or volatility is %g, below the limit of %g", size, 1/goalRange)
	case g.RiskFree != 0 && !g.MaxSharpe:
		return errors.New("a riskless rate (risk_free) serves only the goal of the best Sharpe ratio (max_sharpe): " +
			"ask for that goal, or leave the rate out")
	}
	return nil
}

// GoalResult is how far a portfolio meets a goal other than the least variance.
type GoalResult struct {
	Name GoalName `json:"name"`
	// RiskAversion is the γ of a utility.
	RiskAversion float64 `json:"risk_aversion,omitempty"`
	// Value is that of the portfolio, or 0 if there is none.
	Value float64 `json:"value"`
	// Bounded says that no portfolio's value is above Bound. A search that was stopped early may know no
	// bound on the Sharpe ratio.
	Bounded bool    `json:"bounded"`
	Bound   float64 `json:"bound"`
}

// Gap returns (bound − value)/|value|. It is +Inf without a bound, and if the value is 0 and the bound is not.
func (r GoalResult) Gap() float64 {
	switch {
	case !r.Bounded:
		return math.Inf(1)
	case r.Bound <= r.Value:
		return 0
	}
	return (r.Bound - r.Value) / math.Abs(r.Value)
}
