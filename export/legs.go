package export

import (
	"fmt"
	"math"

	"github.com/perspective/perspective/fwpr"
)

// leg is the size of an asset's long or short position, which is 0 or from least to most.
type leg struct {
	asset       int
	side        fwpr.Side
	size, held  string // its variable and its binary
	least, most float64
	current     float64 // negative if the current position is on the other side
}

// weights adds the weights with their ranges and their sums, and returns their legs. With no short positions, a
// weight is its own leg.
func (f *lpFile) weights(p *fwpr.Problem) (legs []leg) {
	stated := p.Statement()
	var budget lpSum
	for i := range p.N() {
		x, y := name("x", i), name("y", i)
		budget, f.binary = budget.plus(1, x), append(f.binary, y)
		long := leg{i, fwpr.Long, x, y, p.MinWeight[i], upperWeight(p, i), 0}
		if len(stated.Current) > 0 {
			long.current = stated.Current[i]
		}
		if p.MaxShort == 0 {
			legs = append(legs, long)
			continue
		}
		least, most := stated.MinShortWeight[i], min(stated.MaxShortWeight[i], p.MaxShort)
		short := leg{i, fwpr.Short, name("short", i), name("yshort", i), least, most, -long.current}
		long.size, long.held = name("long", i), name("ylong", i)
		f.define("net_", x, lpSum{{1, long.size}, {-1, short.size}})
		f.define("side_", y, lpSum{{1, long.held}, {1, short.held}})
		f.free, f.binary = append(f.free, x), append(f.binary, long.held, short.held)
		legs = append(legs, long, short)
	}
	for _, l := range legs {
		f.zeroOrBetween(l.size, l.held, l.least, l.most)
		if l.most == 0 {
			// A reader knows only the variables that stand in a row, and a position
			// that cannot have weight is no holding.
			f.row("never_"+l.held, lpSum{{1, l.held}}, "=", 0)
		}
	}
	f.between("budget", budget, p.Sum().Min, p.Sum().Max)
	if p.MaxShort > 0 {
		f.comment("A weight x is long - short, and the binaries ylong and yshort give its side.")
		f.between("shorts", shorts(legs), math.Inf(-1), p.MaxShort)
	}
	return legs
}

// shorts returns Σ max(0, −x).
func shorts(legs []leg) (sum lpSum) {
	for _, l := range legs {
		if l.side == fwpr.Short {
			sum = sum.plus(1, l.size)
		}
	}
	return sum
}

// zeroOrBetween keeps x from low·y to high·y. An infinite high takes an indicator constraint, and a binary y.
func (f *lpFile) zeroOrBetween(x, y string, low, high float64) {
	f.row("min_"+x, lpSum{{1, x}, {-low, y}}, ">=", 0)
	if math.IsInf(high, 1) {
		f.indicators = append(f.indicators, fmt.Sprintf("max_%[1]s: %[2]s = 0 -> 1 %[1]s <= 0", x, y))
		return
	}
	f.row("max_"+x, lpSum{{1, x}, {-high, y}}, "<=", 0)
}
