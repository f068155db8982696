package named

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

const (
	// floatRounding is the distance from 1 within which a sum of weights is left as it is.
	floatRounding = 1e-12
	// Printing may take a sum from the whole by half a unit in the last place of each term. As a share of the whole,
	// leastRounding is allowed in any case, and never more than mostRounding.
	leastRounding, mostRounding = 0.005, 0.02
	// mostCash is the share of cash above which a benchmark would be another without it.
	mostCash = 0.05
	// Numbers without a currency are money from a sum of leastHeadedMoney if their heading says so, and otherwise from
	// leastMoney. Below that they may be weights of which some are missing or wrong.
	leastHeadedMoney, leastMoney = 2, 1000
	// Weights that leave their cash unsaid are fractions while Σ|x| is at most mostGross times the problem's own sizes.
	mostGross = 4
)

// reading is one attempt to take the weights from a column of holdings.
type reading struct {
	*holdings
	// column has weights, money or shares.
	column            int
	isMoney, isShares bool
	numbers           grid.Numbers

	weights []float64
	// isPartial says that the rest of 1 is cash, and has no row.
	isPartial bool
	// note says what was assumed.
	note string
}

// kind is what a row of holdings is about.
type kind int

const (
	asset kind = iota
	cash
	// A stranger is a holding that is not an asset.
	stranger
	total
	// A footer would be a stranger, but stands below all the assets, after a blank line or a total.
	footer
)

// entry is a row with its number.
type entry struct {
	grid.Row
	text.Number
	kind kind
	name string
}

// sum adds the entries up to some kind.
func sum(entries []entry, upTo kind) (s float64) {
	for _, e := range entries {
		if e.kind <= upTo {
			s += e.Value
		}
	}
	return s
}

// addsUpTo reports whether only printing keeps a sum of some entries from a whole.
func addsUpTo(entries []entry, sum, whole float64) bool {
	place := 0
	for _, e := range entries {
		place = min(place, e.Place)
	}
	slack := min(max(float64(len(entries))*math.Pow10(place)/2, leastRounding*whole), mostRounding*whole)
	return math.Abs(sum-whole) <= slack*(1+floatRounding)
}

// currency matches the sign or the code of a currency in a number.
var currency = regexp.MustCompile(`\pL*\p{Sc}|\pL{2,}`)

func (r *reading) read() (err error) {
	cells := text.Filter(grid.Column(r.Body, r.column), text.IsNumber)
	signs := lo.Uniq(lo.Compact(text.Map(cells, currency.FindString)))
	isSigned := len(signs) > 0
	isConverted := slices.ContainsFunc(heading.Tokens(r.Heading(r.column)), text.IsCurrency) // as "Value (USD)" is
	if !isConverted && (r.isMoney || r.isShares) && !isSigned {
		codes := r.Cells(slices.IndexFunc(r.Header.Cells, heading.Currency.In))
		signs = lo.Uniq(text.Filter(codes, text.IsCurrency))
	}
	if len(signs) > 1 {
		return r.Errorf(`the rows are in %s and in %s: convert %s to one currency, and name that in its heading, `+
			`as in "value (%[1]s)"`, signs[0], signs[1], r.Describe(r.column))
	}
	// Money does not have three decimals, so $1,234 and 1.234 € are thousands.
	mark, all := r.Mark, strings.Join(cells, " ")
	if isSigned && mark == 0 && pointThousands.MatchString(all) {
		mark = text.Comma
	}
	r.numbers, err = r.Numbers(slices.Values(r.Body), append([]int{r.column}, r.Columns...), mark)
	if err != nil && (strings.Contains(all, ".") || r.Delimiter == ';' && !isSigned) {
		return err
	}
	entries, err := r.entries()
	if err == nil {
		err = r.makeFractions(entries, isSigned)
	}
	return cmp.Or(err, r.gather(entries))
}

var pointThousands = regexp.MustCompile(`(^| )[1-9]\d{0,2}\.\d{3}\pZ?€`)

// classify returns a row's entry, without its number. A column that says "Cash" of an asset gives the type of account.
func (h *holdings) classify(row grid.Row) entry {
	e := entry{Row: row, kind: stranger, name: row.Cell(h.Label)}
	if grid.IsMissing(e.name) && h.asset(row) < 0 {
		e.name = lo.MaxBy(text.Filter(row.Cells, grid.IsWord), func(a, b string) bool { return len(a) > len(b) })
	}
	saysCash := func(j int) bool {
		return heading.IsCash(row.Cells[j]) && (j == h.Label || !text.Most(h.Cells(j), heading.IsCash))
	}
	switch i := h.asset(row); {
	case i >= 0 && i < len(h.assets):
		e.kind = asset
	case e.name == "" || heading.Total.In(e.name):
		e.kind = total
	case text.IsCurrency(e.name) || slices.ContainsFunc(lo.Range(len(row.Cells)), saysCash):
		e.kind = cash
	}
	return e
}

// entries returns the rows that hold something. Each total must be the sum of all holdings, of those above it or of
// those since the total before: with the cash, without it or of it alone.
func (r *reading) entries() (entries []entry, err error) {
	ended := false
	for _, row := range r.Body {
		e := r.classify(row)
		ended = (ended || row.Gap || e.kind == total) && row.Line > lo.LastOrEmpty(r.Sample).Line
		if ended && e.kind == stranger {
			e.kind = footer
		}
		e.Number, err = r.amount(e)
		if err != nil {
			return nil, err
		} else if e.Value != 0 {
			entries = append(entries, e)
		}
	}
	since := 0
	for at, e := range entries {
		matches := func(rows []entry) bool {
			all, idle := sum(rows, stranger), sum(rows, cash)-sum(rows, asset)
			return addsUpTo(rows, all, e.Value) || addsUpTo(rows, all-idle, e.Value) || addsUpTo(rows, idle, e.Value)
		}
		switch {
		case e.kind != total:
			continue
		case matches(entries[since:at]) || matches(entries[:at]) || matches(entries):
		case heading.IsCash(e.name):
			entries[at].kind = cash
		default:
			return nil, r.ErrorAt(e.Line, "the row is neither an asset nor the total of the holdings, which sum to "+
				"%.10g: add what is missing, or remove the row", sum(entries, stranger))
		}
		since = at + 1
	}
	return entries, nil
}

// amount returns what a row holds. A row that has no number in the column must have no money or shares elsewhere, but
// for a fund's, whose weights show what counts.
func (r *reading) amount(e entry) (text.Number, error) {
	v, err := r.numbers.Parse(e.Row, r.column)
	if r.isShares && e.kind != cash {
		price, _ := r.numbers.Parse(e.Row, r.price)
		if r.price < 0 && r.prices != nil && e.kind == asset {
			price.Value = r.prices[r.asset(e.Row)]
		}
		v.Value = float64(v.Value * price.Value)
	}
	if !math.IsNaN(v.Value) || err != nil && e.kind == asset {
		return v, err
	}
	holds := slices.ContainsFunc(lo.Range(len(e.Cells)), func(j int) bool {
		isSize := r.measure(j) == heading.Quantity || r.measure(j) >= heading.Amount || e.kind == cash
		return isSize && math.Abs(text.Either(e.Cells[j]).Value) > 0
	})
	isUnknown := e.kind == asset && strings.Trim(e.Cell(r.column), "-–—0") != ""
	if isUnknown || holds && e.kind < total && (r.role == Current || r.isMoney || r.isShares) {
		return v, r.ErrorAt(e.Line,
			`%q has no value in %s, or has shares and no price: fill it in, or add a column headed "market value"`,
			e.name, r.Describe(r.column))
	}
	return text.Number{}, nil
}

// makeFractions finds whether the entries are fractions, percentages or money, and turns them into the first.
func (r *reading) makeFractions(entries []entry, isSigned bool) error {
	whole, excluded := sum(entries, stranger), grid.Index(r.Exclude)
	percent := slices.ContainsFunc(entries, func(e entry) bool { return e.Percent })
	sumsTo := func(v float64) bool { return !isSigned && !r.isShares && addsUpTo(entries, whole, v) }
	mayBeMoney := r.measure(r.column) == heading.Weight || heading.IsBlank(r.Heading(r.column))
	isLarge := whole >= leastMoney && mayBeMoney
	isMoney := r.isShares || r.isMoney && whole >= leastHeadedMoney || len(r.numeric()) == 1 && (isSigned || isLarge)
	var strangers []string
	for _, e := range entries { // only a sum of 1 or 100 shows that the holdings above a footer are all
		isExcluded := r.role == Benchmark && excluded.Find(e.name) >= 0
		if e.kind == footer && !sumsTo(1) && !sumsTo(100) || e.kind == stranger && !isExcluded {
			strangers = append(strangers, e.name)
		}
	}
	hasShort := slices.ContainsFunc(entries, func(e entry) bool { return e.Value < 0 })
	mayBePartial := r.role == Current && !r.hasCash() && r.Problem.Sum() != *fwpr.Exactly(1)
	inPercent := !percent && heading.SaysPercent(r.Heading(r.column))
	areFractions := percent || !inPercent && r.fitsProblem(entries)
	r.isPartial = mayBePartial && !isSigned && !r.isShares && (areFractions || inPercent && !sumsTo(1))
	switch {
	case strangers != nil:
		return r.Errorf("these holdings are not assets: %s. Correct the names (one asset is called %q), add "+
			"their data, or leave them out of a benchmark with --exclude", text.QuoteFew(strangers), r.assets[0])
	case mayBePartial && !r.isPartial && isMoney && hasShort:
		return r.Errorf("long and short positions do not show the capital: add a row named Cash")
	case sumsTo(1), r.isPartial && areFractions:
	case sumsTo(100) && !percent, r.isPartial:
		r.note = ", as percentages"
		for i, e := range entries { // in decimal, so that 12.3 gives exactly what 0.123 does
			entries[i].Value, _ = strconv.ParseFloat(strconv.FormatFloat(e.Value, 'f', -1, 64)+"e-2", 64)
		}
	case isMoney && !percent && whole > 0:
		r.note = fmt.Sprintf(", as money with a sum of %.10g", whole)
		if r.isShares {
			r.note = ", as shares at the file's prices, or else at the last ones of the estimate" + r.note
		}
		for i := range entries {
			entries[i].Value /= whole
		}
	default:
		return r.Errorf(`%s sums to %.6g, so it is not a portfolio: weights sum to 1 or 100%%, with any cash in a `+
			`row named Cash; if these are amounts, give the column the heading "market value" or "shares"`,
			r.Describe(r.column), whole)
	}
	return nil
}

// fitsProblem reports whether the entries are small enough to be the problem's weights, and not percentages or money.
func (r *reading) fitsProblem(entries []entry) bool {
	p, size := r.Problem, 1.0
	for _, v := range []float64{p.Sum().Min, p.Sum().Max, p.MaxShort} {
		if !math.IsInf(v, 0) {
			size = max(size, math.Abs(v))
		}
	}
	return lo.SumBy(entries, func(e entry) float64 { return math.Abs(e.Value) }) <= mostGross*size
}

// gather adds up each asset's fractions, and rescales them for rounding and for what the role leaves out.
func (r *reading) gather(entries []entry) error {
	r.weights = make([]float64, len(r.assets))
	var rest []string
	p := r.Problem
	for _, e := range entries {
		saysShort := e.Has(func(cell string) bool { return strings.EqualFold(cell, "short") })
		if saysShort && e.Value > 0 && p.MaxShort > 0 {
			r.Doubtf("%v", r.ErrorAt(e.Line, "%q is marked short: give it a negative number", e.name))
		}
		if e.kind == asset && e.Value < 0 && p.FullyInvested() {
			return r.ErrorAt(e.Line, "%q has %q: short positions need --max-short", e.name, e.Cell(r.column))
		} else if e.kind == asset {
			r.weights[r.asset(e.Row)] += e.Value
		} else if e.kind < total {
			rest = append(rest, e.name)
		}
	}
	invested, whole := sum(entries, asset), sum(entries, stranger)
	idle := sum(entries, cash) - invested
	switch {
	case r.isPartial:
		r.note += fmt.Sprintf(", with a sum of %.4g; the rest of 1 is cash", invested)
		return nil
	case idle < -leastRounding && (p.FullyInvested() || r.role != Current):
		return r.Errorf("the cash is %.4g%% of the portfolio: borrowing needs a --budget above 1", 100*idle)
	case r.role == Current && (idle > 0 || idle < 0 && !p.FullyInvested()):
		r.note += fmt.Sprintf("; %.4g%% is cash (%s)", 100*idle, text.QuoteFew(rest))
		invested = whole
	case idle > mostCash || invested == 0:
		return r.Errorf(
			"%.4g%% of the benchmark is cash or is excluded, too much to ignore: give the weights of the rest alone",
			100-100*invested)
	case rest != nil:
		r.note += fmt.Sprintf("; %.4g%% is cash or is excluded (%s), and the rest is rescaled",
			100*(whole-invested), text.QuoteFew(rest))
		_, r.Unmatched = grid.Select(rest, r.Unmatched)
	}
	if math.Abs(invested-1) > floatRounding {
		for i := range r.weights {
			r.weights[i] /= invested
		}
	}
	return nil
}
