package viz

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// A bound or an objective is precise, a weight or a number of the caller's is full, and any other number is brief.
const preciseDigits, fullDigits, briefDigits = 7, 6, 4

func precise(v float64) string { return chart.Number(v, preciseDigits) }
func brief(v float64) string   { return chart.Number(v, briefDigits) }

// inPercent returns a share in percent, and 0 for one that is a solver's noise.
func inPercent(share float64) float64 {
	if math.Abs(share) < 1e-8 {
		return 0
	}
	return 100 * share
}

// gapPercent returns how far a bound is below an upper bound, in percent of that.
func gapPercent(upper, bound float64) float64 {
	return inPercent(fwpr.UpperBound{Value: upper}.Gap(bound))
}

func percent(share float64) string { return chart.Number(inPercent(share), 3) + "%" }

func seconds(d time.Duration) string { return chart.Number(d.Seconds(), 3) + " s" }

// spoken turns a status such as "time-limit" into words.
func spoken[T ~string](status T) string { return strings.ReplaceAll(string(status), "-", " ") }

// flagged adds the status to the name of a result that was cut short.
func flagged(name string, status fwpr.Status) string {
	if status.CutShort() {
		return name + " (" + spoken(status) + ")"
	}
	return name
}

// numbered adds its position to each name that an earlier one has taken.
func numbered(names []string) []string {
	seen := map[string]bool{}
	for k, name := range names {
		if seen[name] {
			names[k] = fmt.Sprintf("%s (%d)", name, k+1)
		}
		seen[name] = true
	}
	return names
}

func fact(label, value string) page.Fact { return page.Fact{Label: label, Value: value} }

func figure(label string, v float64) page.Fact { return fact(label, brief(v)) }

func tally(label string, n int) page.Fact { return fact(label, strconv.Itoa(n)) }

// heading returns a view's title, with the problem's name.
func (s subject) heading(what string) string {
	if s.Name == "" || what == "" || s.onPage {
		return what
	}
	return what + " · " + s.Name
}

// names returns the names of the assets for an axis.
func (s subject) names(assets ...int) (names []string) {
	for _, i := range assets {
		names = append(names, chart.Identifiable(i, s.Asset(i)))
	}
	return names
}

// terms are the words for a problem's figures, which differ under a benchmark. net is the
// return of a portfolio, which pays for its trades.
type terms struct{ benchmark, objective, volatility, mean, minReturn, net string }

func termsOf(p *fwpr.Problem) terms {
	t := terms{"", "variance", "volatility", "mean return", "minimum return ρ", ""}
	if p.Benchmark != "" || len(p.BenchmarkWeights) > 0 {
		t = terms{cmp.Or(p.Benchmark, "given as weights"), "squared tracking error", "tracking error",
			"mean excess return", "minimum excess return ρ", ""}
	}
	if p.HasCosts() {
		t.objective = "objective"
	}
	t.net = t.mean
	if p.Trading.Cost+p.Trading.Fee+p.BorrowCost > 0 {
		t.net += " after costs"
	}
	return t
}

// quantity names what the goal makes best.
func (s subject) quantity() string {
	switch s.Goal.Name() {
	case "":
		return s.objective
	case fwpr.MostReturn:
		return s.net
	case fwpr.BestSharpe:
		return "Sharpe ratio"
	}
	return string(s.Goal.Name())
}

// goalFacts gives the goal, unless it is the least variance.
func (s subject) goalFacts() (facts page.Facts) {
	if s.Goal.Name() != "" {
		facts.Add("goal", s.Goal.String())
	}
	return facts
}

// sentence gives a clause its capital and its full stop.
func sentence(clause string) page.Note {
	return page.Note(strings.ToUpper(clause[:1]) + clause[1:] + ".")
}

// view returns a view whose title also names the problem.
func (s subject) view(title string, blocks ...page.Block) View {
	return newView(s.heading(title), blocks...)
}

// boundView is a view of bounds, which ends with what they leave out of the problem.
func (s subject) boundView(title string, blocks ...page.Block) View {
	if left := s.Relaxes(); left != "" {
		blocks = append(blocks, sentence(left))
	} else if s.Goal.Name() != "" {
		blocks = append(blocks, sentence("this bound is on "+s.Objective()))
	}
	return s.view(title, blocks...)
}

func (s subject) pairName(pair fwpr.Pair) string {
	return "(" + strings.Join(s.names(pair.H, pair.K), ", ") + ")"
}

// upperName says what the upper bound is, and so how far to trust a gap.
func upperName(u fwpr.UpperBound) string {
	if u.Source == fwpr.Proved {
		return "proved optimum"
	}
	return string(u.Source) + " upper bound"
}

func (s subject) knowsUpper() bool { return s.upper.Source != "" }

// boundFacts gives a bound and, if an upper bound is known, the gap.
func (s subject) boundFacts(bound float64) page.Facts {
	facts := page.Facts{fact("lower bound", precise(bound))}
	if s.knowsUpper() {
		gap := gapCell(s.upper.Value, bound).Text
		if s.upper.Source == fwpr.Heuristic {
			gap += " (unproved)"
		}
		facts.Add(upperName(s.upper), precise(s.upper.Value))
		facts.Add("gap", gap)
	}
	return facts
}

// upperLevel is the line of the upper bound. It has no points if none is known.
func (s subject) upperLevel() chart.Series {
	if !s.knowsUpper() {
		return chart.Series{}
	}
	return level(upperName(s.upper), s.upper.Value)
}

// resultFacts gives the goal, a portfolio's value for it unless that is NaN, a bound on that, and their gap. The
// formats have a place for the names of the value and of the bound.
func (s subject) resultFacts(valueFormat, boundFormat string, value, bound float64) page.Facts {
	facts, side, gap := s.goalFacts(), "lower bound", value-bound
	if s.Goal.Name() != "" {
		side, gap = "upper bound", -gap
	}
	if !math.IsNaN(value) {
		facts.Add(fmt.Sprintf(valueFormat, s.quantity()), precise(value))
	}
	facts.Add(fmt.Sprintf(boundFormat, side), preciseCell(bound).Text)
	if gap <= largest {
		facts.Add("gap", against(max(0, gap), value).Text)
	}
	return facts
}
