package series

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// The kinds of table.
const (
	Prices     = "prices"
	Returns    = "returns"
	LogReturns = "log-returns"
	Cumulative = "cumulative-returns"
)

// isLevel reports whether a kind of table gives a return for each row but the first.
func isLevel(kind string) bool { return kind == Prices || kind == Cumulative }

// habits are the shares of some values that tell prices from returns: prices are positive and close to the one before,
// and returns change sign.
type habits struct {
	// small values are under 0.2 in magnitude, and those nearOne from 0.8 to 1.25.
	negative, positive, small, nearOne float64
	// steady is the share of successive positive values that are within a half of each other.
	steady float64
}

// habitsOf surveys some columns of values, which have none missing.
func habitsOf(columns ...[]float64) habits {
	var all, pairs, steady float64
	for _, values := range columns {
		all += float64(len(values))
		for i := 1; i < len(values); i++ {
			if a, b := values[i-1], values[i]; a > 0 && b > 0 {
				pairs++
				if a < 1.5*b && b < 1.5*a {
					steady++
				}
			}
		}
	}
	between := func(low, high float64) (count float64) {
		for _, values := range columns {
			count += float64(lo.CountBy(values, func(v float64) bool { return v > low && v < high }))
		}
		return count / all
	}
	return habits{
		between(math.Inf(-1), 0), between(0, math.Inf(1)), between(-0.2, 0.2), between(0.8, 1.25), steady / pairs,
	}
}

func (h habits) likePrices() bool {
	return h.steady >= 0.75 && h.negative <= 0.2 && h.positive > 0.5 && h.small < 0.9
}

// persistence returns the lag-one autocorrelation of some values. It is about 0 for returns, and near 1 for levels.
func persistence(values []float64) float64 {
	return stat.Correlation(values[1:], values[:len(values)-1], nil)
}

const askKind = "set --kind to prices, returns, log-returns, cumulative-returns, covariance or exposures (of assets " +
	"to factors), with --percent if returns are in percent"

// settleKind says whether the rows of the estimate hold prices or returns, or asks. The numbers come before the
// headings, since returns are often saved under those of their prices.
func (s *sampler) settleKind() error {
	const leastRows, wanders = 10, 0.65
	columns := text.Map(s.columns, func(h *history) []float64 { return present(h.values[:s.end]) })
	h, field, first := habitsOf(columns...), s.columns[0].Field, s.rows[0]
	signed := slices.ContainsFunc(s.columns, func(h *history) bool { return h.signed > 0 })
	if s.OwnMeans && (s.kind == Prices || s.kind == "" && h.negative == 0 && h.likePrices()) {
		s.Percent = false // it can only be meant for the file of means
	}
	isCumulative := func(v []float64) bool {
		mayBe := h.negative > 0.05 || !h.likePrices() && (!field.Usable() || field.IsReturn())
		return len(v) >= leastRows && (mayBe || v[0] == 0) && persistence(v) > wanders
	}
	var why string
	switch {
	case s.kind == Prices && signed:
		why = "the numbers have percent signs, so they are not prices"
	case s.kind != "":
	case !first.dated && (s.columns[0].name == "" || !text.HasDigit(first.label) || s.columns[0].Timing.named):
		why = "it is not clear what the table holds, as it has no dates, nor the same names across and down"
	case text.Most(columns, isCumulative):
		why = "each number stays close to the one before, as cumulative returns do"
	case s.Percent && !signed && h.negative == 0 && h.likePrices():
		why = "--percent is for returns, and the numbers look like prices"
	case signed || s.Percent:
		s.kind = Returns
	case h.nearOne >= 0.9 && text.Most(columns, func(v []float64) bool { return persistence(v) < 0.3 }):
		why = "the numbers scatter around 1, like gross returns, from which 1 must be subtracted"
	case h.likePrices():
		s.kind = Prices
	case h.negative >= 0.1, h.negative > 0 && h.small >= 0.9, field.IsReturn():
		s.kind = Returns
	case field.Usable() || s.end < 2: // one row is too short for either, as reading it will say
		s.kind = Prices
	default:
		why = "the numbers do not show whether they are prices or returns"
	}
	if why != "" {
		return s.Errorf("%s: %s", why, askKind)
	} else if isLevel(s.kind) {
		return s.doubt
	}
	return s.settleReturns(columns, h, signed)
}

// settleReturns tells log returns by their headings, since their numbers look like simple ones. It doubts returns that
// may be in percent or may not, and refuses a table that mixes units.
func (s *sampler) settleReturns(columns [][]float64, h habits, signed bool) error {
	const leastPrices, leastPercent = 10, 0.03
	guessed, marked := s.Kind == "", s.Percent || signed
	for j, c := range s.columns {
		own := habitsOf(columns[j])
		isPrice := len(columns[j]) >= leastPrices && own.negative == 0 && own.likePrices() && c.signed == 0
		if isPrice && guessed && !s.rows[0].dated {
			return s.Errorf("the table has no dates, and %q is positive where others change sign: %s", c.name, askKind)
		} else if isPrice && (guessed || j == s.benchmark) {
			return s.Errorf("%q looks like prices, and the others like returns or rates: give all alike, leave out "+
				"what is no asset with --exclude, or set --kind", c.name)
		} else if c.bare > 0 && (c.signed > 0 || signed && !s.Percent) {
			return s.Errorf("%q has returns without a percent sign, and others have one: write them alike", c.name)
		}
	}
	headed := slices.IndexFunc(s.columns, func(c *history) bool { return heading.SaysPercent(c.name + " " + c.Title) })
	switch {
	case !marked && guessed && h.small < 0.75: // one in four beyond ±20% is unheard of, but for years
		return s.Errorf("the returns are large enough to be in percent: set --percent if they are, or set --kind " +
			"to returns or log-returns if 0.5 means 50%%, or to exposures if the columns are factors")
	case !marked && headed >= 0:
		s.Doubtf("the heading of %q mentions percent: set --percent if 0.5 means 0.5%%", s.columns[headed].name)
	case s.Percent && !signed && slices.Max(text.Map(columns, median)) < leastPercent:
		s.Doubtf("the returns are very small for percent: leave out --percent if 0.01 means 1%%")
	}
	if guessed && lo.EveryBy(s.columns, func(c *history) bool { return heading.SaysLog(c.name + c.Title) }) {
		s.kind = LogReturns
	} else if guessed && heading.SaysLog(filepath.Base(s.Name)) {
		s.Doubtf("the file's name mentions log returns: set --kind to log-returns or returns")
	}
	return nil
}
