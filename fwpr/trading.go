package fwpr

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/internal/plural"
)

// Trading says what is held today, and how that may change. The zero value builds a
// portfolio from cash, at no cost. The new portfolio meets l, u and every limit, whether or not
// today's does.
type Trading struct {
	// Current is x⁰, today's weights. What they leave of 1 is cash.
	Current []float64 `json:"current"`
	// MaxTurnover limits Σ|x − x⁰|, and MaxTrades the number of weights that change. Nil is no
	// limit; [AtMost] makes one.
	MaxTurnover *float64 `json:"max_turnover,omitempty"`
	MaxTrades   *int     `json:"max_trades,omitempty"`
	// MinTrade is δ, the least change of a weight. Selling out is always large enough.
	MinTrade float64 `json:"min_trade,omitempty"`
	// The return is μᵀx less Cost·Σ|x − x⁰|, and less Fee for each trade. The budget stays 1.
	Cost float64 `json:"cost,omitempty"`
	Fee  float64 `json:"fee,omitempty"`
}

// AtMost returns a limit for [Trading].
func AtMost[T int | float64](most T) *T { return &most }

// Trade is a change of one weight.
type Trade struct {
	Asset int     `json:"asset"`
	Name  string  `json:"name"`
	From  float64 `json:"from"`
	To    float64 `json:"to"`
}

// Trades lists the changes from today's weights to x: the sales, and then the purchases, each by
// falling size. It is empty unless p has current weights, and x one weight for each.
func (p *Problem) Trades(x []float64) (trades []Trade) {
	for i, from := range p.Trading.Current {
		if len(x) == len(p.Trading.Current) && x[i] != from {
			trades = append(trades, Trade{i, p.Asset(i), from, x[i]})
		}
	}
	slices.SortStableFunc(trades, func(a, b Trade) int {
		side := cmp.Compare(cmp.Compare(a.To, a.From), cmp.Compare(b.To, b.From))
		return cmp.Or(side, cmp.Compare(b.size(), a.size()))
	})
	return trades
}

func (t Trade) size() float64 { return math.Abs(t.To - t.From) }

// Turnover returns Σ|x − x⁰| over some trades.
func Turnover(trades []Trade) float64 { return lo.SumBy(trades, Trade.size) }

// conditions lists the conditions on trades in words.
func (t Trading) conditions() (list []string) {
	if t.MaxTurnover != nil {
		list = append(list, fmt.Sprintf("turnover at most %.4g", *t.MaxTurnover))
	}
	if t.MaxTrades != nil {
		list = append(list, "at most "+plural.Count(*t.MaxTrades, "trade"))
	}
	list = withTerm(list, "trades of at least %.4g", t.MinTrade)
	list = withTerm(list, "a cost of %.4g per unit traded", t.Cost)
	return withTerm(list, "a fee of %.4g per trade", t.Fee)
}

// String gives the number of holdings today, and the conditions on trades.
func (t Trading) String() string {
	from := "trading from " + plural.Count(t.holdings(), "current holding")
	return strings.Join(slices.Insert(t.conditions(), 0, from), ", ")
}

// holdings returns the number of today's.
func (t Trading) holdings() int {
	return len(t.Current) - lo.Count(t.Current, 0)
}

// IsZero reports whether t says nothing.
func (t Trading) IsZero() bool { return len(t.Current) == 0 && t.conditions() == nil }

// limits returns the limits on the turnover and the trades, with +Inf for none.
func (t Trading) limits() (turnover, trades float64) {
	turnover, trades = lo.FromPtrOr(t.MaxTurnover, math.Inf(1)), math.Inf(1)
	if t.MaxTrades != nil {
		trades = float64(*t.MaxTrades)
	}
	return turnover, trades
}

// UnmarshalJSON refuses an unknown key, since a misspelt limit would otherwise be none.
func (t *Trading) UnmarshalJSON(data []byte) error {
	type fields Trading
	*t = Trading{}
	return about(`in "trading"`, decodeStrictly(data, (*fields)(t)))
}

// GobEncode writes JSON, since gob would drop a limit of 0.
func (t Trading) GobEncode() ([]byte, error) { return json.Marshal(t) }

// GobDecode reads what GobEncode wrote.
func (t *Trading) GobDecode(data []byte) error { return t.UnmarshalJSON(data) }

// weightRounding is how far from 1 the sum of weights may be that were rounded for print.
const weightRounding = 0.005

// checkWeights checks that a list is the weights of a portfolio, with at most the given share in cash.
// Any weights will do for a problem that is not fully invested.
func (p *Problem) checkWeights(name string, weights []float64, cash float64) error {
	if !p.FullyInvested() {
		return p.checkVector(name, weights)
	}
	err := p.checkUnsigned(name, weights, "short positions need a greatest total (max_short)")
	total := floats.Sum(weights)
	if err == nil && (total > 1+weightRounding || total < 1-cash-weightRounding) {
		return fmt.Errorf("%ss sum to %.6g, so they are not a portfolio: weights are fractions that sum to 1",
			name, total)
	}
	return err
}

func (p *Problem) checkTrading() error {
	t := p.Trading
	if t.IsZero() {
		return nil
	} else if len(t.Current) == 0 {
		return fmt.Errorf("conditions on trades (%s) need the current weights (trading.current)",
			strings.Join(t.conditions(), ", "))
	}
	return cmp.Or(
		p.checkWeights("the current weight", t.Current, 1),
		checkSize("the greatest turnover (max_turnover)", lo.FromPtr(t.MaxTurnover), largest),
		checkSize("the greatest number of trades (max_trades)", lo.FromPtr(t.MaxTrades), math.MaxInt),
		checkSize("the least trade (min_trade)", t.MinTrade, p.greatestSize()),
		checkSize("the cost of trading (cost)", t.Cost, largest),
		checkSize("the fee for a trade (fee)", t.Fee, largest),
	)
}
