package series

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"sync"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// check runs the checks on the returns of the estimate.
func (s *sampler) check() {
	s.checkAssets()
	s.checkJumps()
	s.checkStale()
	s.checkCoverage()
	if !s.rows[0].dated && lo.EveryBy(s.columns, (*history).endsInSummary) {
		s.Doubtf(`the last row is the mean or the sum of those above it: remove it, or label it "mean" or "sum"`)
	}
}

// endsInSummary reports whether the last value is the mean or the sum of the others to its last digit, and has digits
// enough for that to be no chance.
func (h *history) endsInSummary() bool {
	const rounding, fine = 1e-12, 0.05
	values := text.Map(h.observed, func(o observation) float64 { return o.value })
	last, above := lo.LastOrEmpty(values), present(lo.DropRight(values, 1))
	mean, spread := stat.MeanStdDev(above, nil)
	unit := math.Pow10(h.lastPlace) + rounding*math.Abs(last)
	return unit < fine*spread && min(math.Abs(last-mean), math.Abs(last-floats.Sum(above))) <= unit
}

// checkHeldOut runs the checks on the held-out returns.
func (s *sampler) checkHeldOut() {
	if !s.published {
		s.checkJumps()
	}
	if s.benchmark >= 0 && math.IsNaN(lo.LastOrEmpty(s.columns[s.benchmark].values)) {
		b := s.columns[s.benchmark]
		s.Doubtf("the benchmark ends with %s, before the held-out rows do: end them there with --to",
			s.place(b, b.lastBefore(len(s.rows))))
	}
}

// checkAssets doubts the columns that seem to be no assets, each for the first reason that holds.
func (s *sampler) checkAssets() {
	// From manyAssets on, a table has tickers such as RATE and SMI. A rate in percent stays below highestYield.
	const manyAssets, highestYield = 200, 10
	risks := text.Map(s.returns, func(r []float64) float64 { return stat.StdDev(r, nil) })
	usual, names, average := stat.Mean(risks, nil), grid.Index(s.names()), s.likeAverage()
	amongIndices := text.Most(names.List, heading.IsIndex) // a choice among them is meant
	var suspects []string
	for j, h := range s.columns {
		ticker, _ := heading.Security(h.name)
		isSpelt, isSmall := !heading.LikeTicker(ticker), len(s.columns) < manyAssets
		mayBeYield := isSmall && s.kind == Prices && slices.Max(text.Pick(h.values, s.used)) < highestYield
		var why string
		switch {
		case j == s.benchmark || len(s.columns) == 1:
		case s.isRiskless(s.returns[j], risks[j]/usual), isSpelt && heading.Key(h.name) == "cash":
			why = "looks like cash, a rate or a count of days, as it hardly varies or moves only one way"
		case heading.IsRate(h.name) && (isSpelt || mayBeYield):
			why = "is named as an interest rate"
		case heading.IsIndex(h.name) && !amongIndices && (isSpelt || isSmall),
			j == average && isSpelt && !heading.Fund.In(h.name):
			why = "is named as an index, or moves like one"
		case (isSmall || j == 0 || j == len(s.columns)-1) && s.isTotal(j), isSpelt && heading.Total.Has(h.name):
			why = "is a total or a mean of other columns"
		case s.kind == Prices && (isSpelt || isSmall) && s.isDerived(j, names):
			why = "follows another column, like its moving average"
		}
		if why != "" {
			suspects = append(suspects, fmt.Sprintf("%q %s", h.name, why))
		}
	}
	if suspects != nil {
		s.Doubtf("%s: if it is not an asset, drop it with --exclude or track it with --benchmark", text.Few(suspects))
	}
}

// isRiskless reports whether some returns have a tiny share of the usual risk, or have one sign for too long.
// Bills may gain in every year.
func (s *sampler) isRiskless(r []float64, share float64) bool {
	const tiny, low, fewRows, manyRows = 0.01, 0.25, 8, 20
	isOneWay := slices.Min(r) >= 0 || slices.Max(r) <= 0
	isLong := len(r) >= fewRows && share < low || len(r) >= manyRows && periodsPerYear(s.step) != 1
	return len(r) >= 3 && share < tiny || isOneWay && isLong
}

// likeAverage returns the one column that the sum of the others explains almost wholly, and far better than any other,
// or −1.
func (s *sampler) likeAverage() int {
	const leastAssets, leastRows, unexplained, lead = 5, 20, 0.1, 4
	sums, others := make([]float64, len(s.ends)), make([]float64, len(s.ends))
	for _, r := range s.returns {
		floats.Add(sums, r)
	}
	left := text.Map(s.returns, func(r []float64) float64 {
		fit := stat.Correlation(r, floats.SubTo(others, sums, r), nil)
		return 1 - fit*math.Abs(fit)
	})
	best := floats.MinIdx(left)
	rivals := lo.CountBy(left, func(share float64) bool { return share <= lead*left[best] })
	if len(left) >= leastAssets && len(s.ends) >= leastRows && left[best] < unexplained && rivals <= 1 {
		return best
	}
	return -1
}

// isTotal reports whether column j is the sum or the mean of the two or more before it, or of those after it.
func (s *sampler) isTotal(j int) bool {
	const rounding = 1e-3
	isSumOf := func(parts []*history, divisor int) bool {
		return len(parts) > 1 && len(s.used) >= leastProof && lo.EveryBy(s.used, func(i int) bool {
			values := text.Map(parts, func(h *history) float64 { return h.values[i] })
			total := float64(divisor) * s.columns[j].values[i]
			return math.Abs(floats.Sum(values)-total) <= rounding*floats.Norm(values, 1)
		})
	}
	before, after := s.columns[:j], s.columns[j+1:]
	return isSumOf(before, 1) || isSumOf(before, len(before)) || isSumOf(after, 1) || isSumOf(after, len(after))
}

// averageName matches the usual names of a moving average.
var averageName = regexp.MustCompile(`(?i)(^|[^a-z])([sewd]|ew)?ma[ _(-]?\d|\d[ _-]?[sed]?ma$|moving.?av|rolling`)

// isDerived reports whether column j is named as a moving average, is as smooth as one, or has another's name within
// its own and stays close to that. The classes of a share, such as BRK-B, add only a letter.
func (s *sampler) isDerived(j int, names grid.Names) bool {
	const smooth, byChance, near = 0.6, 3.5, 0.05
	h, r := s.columns[j], s.returns[j]
	ticker, _ := heading.CutMarket(h.name)
	follows := slices.ContainsFunc(heading.Tokens(ticker), func(word string) bool {
		k := names.Written(word)
		return k >= 0 && len(ticker) > len(word)+2 &&
			text.Most(s.used, func(i int) bool { return math.Abs(h.values[i]/s.columns[k].values[i]-1) < near })
	})
	isSmooth := persistence(r) > max(smooth, byChance/math.Sqrt(float64(len(r))))
	return follows || isSmooth || averageName.MatchString(h.name)
}

// checkJumps doubts each change of price that is more often a split or a slip than a return. It nearly halves or
// doubles the price, or is near the ratio of a split of three for two or more, and is far beyond the usual move.
func (s *sampler) checkJumps() {
	const large, leastFall, usualMoves, usualMovesAtRatio, exact = 1.8, -0.3, 15, 7, 0.03
	var jumps []string
	atRatio := 0
	for j := 0; j < len(s.columns) && s.kind == Prices; j++ {
		usual := sync.OnceValue(func() float64 { return median(s.returns[j]) })
		for t, r := range s.returns[j] {
			if !(r > large-1 || r < leastFall) {
				continue
			}
			factor := max(1+r, 1/(1+r))
			off, moves := math.Abs(2*factor/math.Round(2*factor)-1), math.Log(factor)/usual()
			if factor > large && moves > usualMoves || off < 3*usual()+0.01 && moves > usualMovesAtRatio {
				jumps = append(jumps, fmt.Sprintf("%s (to %.3g times the price before)",
					s.place(s.columns[j], s.ends[t]), 1+r))
				if off < exact {
					atRatio++
				}
			}
		}
	}
	// In a market where prices often jump by any ratio, a jump is no sign of a split.
	const often = 100
	if len(jumps) >= often && 2*atRatio < len(jumps) {
		s.Notef("%d returns are jumps, but few by the ratio of a split, so they are kept: %s",
			len(jumps), text.Few(jumps))
	} else if jumps != nil {
		s.Doubtf("a price jumps as at a stock split or a typing error: %s. Give adjusted prices, or leave the asset "+
			"out with --exclude", text.Few(jumps))
	}
}

// checkStale doubts a long run of returns of 0, which makes an asset look safe. It is long if it has a tenth of the
// rows, or a quarter for an asset that often does not trade.
func (s *sampler) checkStale() {
	const leastRun, longRun = 5, 60
	var runs []string
	for j, r := range s.returns {
		zeros, start, longest, end := 0, 0, 0, 0
		for t, v := range r {
			if v != 0 {
				start = t + 1
				continue
			}
			zeros++
			if t+1-start > longest {
				longest, end = t+1-start, t
			}
		}
		isThin := 10*(zeros-longest) > len(r)-longest
		isLong := longest >= longRun || 4*longest >= len(r) || 10*longest >= len(r) && !isThin
		if longest >= leastRun && longest < len(r) && isLong {
			runs = append(runs, fmt.Sprintf("%s and the %d rows before", s.place(s.columns[j], s.ends[end]), longest-1))
		}
	}
	if runs != nil {
		s.Doubtf("a price does not move, which makes the asset look safe: %s. Empty those cells, or leave the "+
			"asset out with --exclude", text.Few(runs))
	}
}

// checkCoverage doubts an estimate that missing values leave with few of the rows, and a return that spans so long a
// gap that it weighs as much as a twentieth of the others.
func (s *sampler) checkCoverage() {
	const enoughRows, leastRows, leastPeriods, share = 60, 5, 15, 20
	if used := len(s.used); 2*used < s.end && used < max(enoughRows, 2*len(s.columns)) {
		s.Doubtf("only %d rows have a value for every asset: %s", used, s.blame(0, s.end))
		return
	}
	for t := 1; t < len(s.used) && isLevel(s.kind); t++ {
		from, to := s.used[t-1], s.used[t]
		if to-from >= leastRows && share*(to-from) > len(s.ends) {
			s.Doubtf("one return spans %d rows: %s", to-from, s.blame(from+1, to))
			return
		}
		longest := s.step * float64(max(leastPeriods, len(s.ends)/share))
		if s.step > 0 && s.rows[to].day()-s.rows[from].day() > longest {
			s.Doubtf(
				"one return spans the gap from %s to %s: add the rows between, or keep to one side with --from or --to",
				s.rows[from].label, s.rows[to].label)
		}
	}
}
