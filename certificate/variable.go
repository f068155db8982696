package certificate

// The ranges, as indices of rangeNames.
const out, sold, kept, bought = 0, 1, 2, 3

var rangeNames = []Range{Out, Sold, Kept, Bought}

// variable is the size of an asset's long or short position, which is called a leg, or it is the slack.
type variable struct {
	asset     int
	sign      float64 // 1 for a long leg, −1 for a short one, and 0 for the slack
	current   float64 // the size of the current position, if that is on this side
	fixedCost float64
	spans     [4]span
}

// span is a range of sizes t, with its ends rounded both ways. At most one end is
// inexact, so inner decides exactly whether the range meets an interval of doubles.
type span struct {
	outer, inner      interval
	direction, traded float64 // The turnover is direction·(t − current).
}

// absent is a range that does not exist.
var absent = span{inner: interval{inf, -inf}}

// tradeSlack, times max(1, |x⁰|), shortens the least trade, which only adds portfolios. A sale of 0.1 from 0.3 to
// 0.2 is then among them, though in doubles it is a little short.
const tradeSlack = 1e-15

// leg is the variable of one side of an asset, whose size is 0 or from l to u.
func (p *Problem) leg(asset int, sign, l, u float64) variable {
	x0 := sign * element(p.Current, asset) // negative if the current position is on the other side
	least := exactly(max(0, p.MinTrade-tradeSlack*max(1, x0, -x0)))
	less, more := exactly(x0).sub(least), exactly(x0).add(least)
	l = max(l, 0)
	s := [4]span{
		sold:   {interval{l, min(u, less.hi)}, interval{l, min(u, less.lo)}, -1, 1},
		kept:   absent,
		bought: {interval{max(l, more.lo), u}, interval{max(l, more.hi), u}, 1, 1},
	}
	if x0 <= p.MinTrade { // Any sale leaves nothing, which is to be out.
		s[sold].inner = absent.inner
	}
	if x0 > 0 {
		s[out] = span{direction: -1, traded: 1}
		s[kept] = span{outer: exactly(x0), inner: exactly(x0).meet(interval{l, u})}
	} else if x0 < 0 { // The other leg is out, and counts the trade.
		s[bought].traded = 0
	}
	return variable{asset, sign, max(0, x0), element(p.FixedCost, asset), s}
}

// variables lists the long legs, the short legs if there are any, and the slack if there is one. They sum to gross.
func (p *Problem) variables(gross float64) (v []variable) {
	for i := range p.Mean {
		v = append(v, p.leg(i, 1, p.MinWeight[i], min(p.MaxWeight[i], gross)))
	}
	if p.MaxShort > 0 {
		for i := range p.Mean {
			v = append(v, p.leg(i, -1, p.MinShortWeight[i], min(p.MaxShortWeight[i], gross)))
		}
	}
	if p.hasSlack() {
		sizes := interval{0, gross}
		v = append(v, variable{spans: [4]span{absent, absent, absent, {outer: sizes, inner: sizes}}})
	}
	return v
}
