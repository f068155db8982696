package export

import "github.com/perspective/perspective/fwpr"

// trades adds the variables and the limits of the trades, and returns what those cost.
//
// An asset with a current weight x⁰ > 0 is sold out, sold down, kept or bought. Its weight is
// x⁰·y + up − down, where up is 0 unless buy is 1, and down is 0 unless sell is 1. Any other
// asset is traded just if it is held.
func (f *lpFile) trades(p *fwpr.Problem) (cost lpSum) {
	t := p.Trading
	if len(t.Current) == 0 {
		return nil
	}
	f.comment("An asset with a current weight is sold out (out), sold by down (sell), bought by up (buy), or kept.")
	var turnover, count lpSum
	for i, current := range t.Current {
		x, y := name("x", i), name("y", i)
		if current == 0 {
			if t.MinTrade > p.MinWeight[i] {
				f.row("min_trade_"+x, lpSum{}.plus(1, x).plus(-t.MinTrade, y), ">=", 0)
			}
			turnover, count = turnover.plus(1, x), count.plus(1, y)
			continue
		}
		out, up, down, buy, sell := name("out", i), name("up", i), name("down", i), name("buy", i), name("sell", i)
		l, u := p.MinWeight[i], upperWeight(p, i)
		f.row("def_"+out, lpSum{}.plus(1, y).plus(1, out), "=", 1)
		f.row("change_"+x, lpSum{}.plus(current, y).plus(1, up).plus(-1, down).plus(-1, x), "=", 0)
		f.row("one_way_"+x, lpSum{}.plus(1, buy).plus(1, sell).plus(-1, y), "<=", 0)
		f.zeroOrBetween(up, buy, max(t.MinTrade, l-current), u-current)
		f.zeroOrBetween(down, sell, max(t.MinTrade, current-u), current-l)
		// The turnover alone is convex in x, and needs no choice.
		if t.MaxTrades != nil || t.MinTrade > 0 || t.Fee > 0 {
			f.binary = append(f.binary, buy, sell)
		}
		turnover = turnover.plus(1, up).plus(1, down).plus(current, out)
		count = count.plus(1, buy).plus(1, sell).plus(1, out)
	}
	if t.MaxTurnover != nil {
		f.row("turnover", turnover, "<=", *t.MaxTurnover)
	}
	if t.MaxTrades != nil {
		f.row("trades", count, "<=", float64(*t.MaxTrades))
	}
	return turnover.times(t.Cost).add(t.Fee, count)
}
