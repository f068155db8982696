package export

import (
	"math"

	"github.com/perspective/perspective/fwpr"
)

// trades adds the variables and the limits of the trades, and returns what those cost.
//
// A leg with a current size x⁰ > 0 is sold out, sold down, kept or bought. Its size is
// x⁰·y + up − down, where up is 0 unless buy is 1, and down is 0 unless sell is 1. Any other
// leg is traded just if it is held, and a change of side is one trade.
func (f *lpFile) trades(p *fwpr.Problem, legs []leg) (cost lpSum) {
	t := p.Trading
	if len(t.Current) == 0 {
		return nil
	}
	f.comment("An asset with a current weight is sold out (out), sold by down (sell), bought by up (buy), or kept.")
	var turnover, count lpSum
	var closed, closings float64
	for _, at := range legs {
		i, x, y, l, u, current := at.asset, at.size, at.held, at.least, at.most, at.current
		if current < 0 && p.MaxShort == 0 { // A short position must be closed, and has no leg.
			closed, closings = closed-current, closings+1
		}
		if current == 0 {
			count = count.plus(1, y)
		}
		if current <= 0 {
			if t.MinTrade+current > l {
				f.row("min_trade_"+x, lpSum{{1, x}, {-t.MinTrade - current, y}}, ">=", 0)
			}
			turnover = turnover.plus(1, x)
			continue
		}
		out, up, down, buy, sell := name("out", i), name("up", i), name("down", i), name("buy", i), name("sell", i)
		f.row("def_"+out, lpSum{{1, y}, {1, out}}, "=", 1)
		f.define("change_", x, lpSum{{current, y}, {1, up}, {-1, down}})
		f.row("one_way_"+x, lpSum{{1, buy}, {1, sell}, {-1, y}}, "<=", 0)
		f.zeroOrBetween(up, buy, max(t.MinTrade, l-current), u-current)
		f.zeroOrBetween(down, sell, max(t.MinTrade, current-u), current-l)
		// The turnover alone is convex in x, and needs no choice.
		if t.MaxTrades != nil || t.MinTrade > 0 || t.Fee > 0 || math.IsInf(u, 1) {
			f.binary = append(f.binary, buy, sell)
		}
		turnover = turnover.plus(1, up).plus(1, down).plus(current, out)
		count = count.plus(1, buy).plus(1, sell).plus(1, out)
	}
	turnover, count = append(turnover, f.constant(closed)...), append(count, f.constant(closings)...)
	if t.MaxTurnover != nil {
		f.row("turnover", turnover, "<=", *t.MaxTurnover)
	}
	if t.MaxTrades != nil {
		f.row("trades", count, "<=", float64(*t.MaxTrades))
	}
	return turnover.times(t.Cost).add(t.Fee, count).merged()
}
