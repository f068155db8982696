package main

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
)

// portfolioResult is the JSON of a solution, in solve and in each point of frontier.
type portfolioResult struct {
	Status fwpr.Status `json:"status"`
	// Objective and Bound are on the variance, whatever the goal. The first is null without a
	// portfolio, and the second if the problem is infeasible.
	Objective *float64       `json:"objective"`
	Bound     *float64       `json:"bound"`
	Goal      *goalResult    `json:"goal,omitempty"`
	X         []float64      `json:"x"`
	Holdings  []fwpr.Holding `json:"holdings"`
	Nodes     int            `json:"nodes"`
	// A portfolio has the first two or, against a benchmark, the last two.
	Return        *float64      `json:"return,omitempty"`
	Volatility    *float64      `json:"volatility,omitempty"`
	ExcessReturn  *float64      `json:"excess_return,omitempty"`
	TrackingError *float64      `json:"tracking_error,omitempty"`
	Limits        []limitResult `json:"limits,omitempty"`
	Counts        []limitResult `json:"counts,omitempty"`
	// A portfolio has Trades and Turnover if the problem has current weights.
	Trades    []fwpr.Trade `json:"trades,omitzero"`
	Turnover  *float64     `json:"turnover,omitempty"`
	Violation *float64     `json:"violation,omitempty"`
}

// goalResult is the JSON of a goal. Value is null without a portfolio, and Bound if none is proved.
type goalResult struct {
	Name  fwpr.GoalName `json:"name"`
	Value *float64      `json:"value"`
	Bound *float64      `json:"bound"`
}

// when returns v, or nil unless it is known.
func when(known bool, v float64) *float64 {
	if !known {
		return nil
	}
	return &v
}

func newPortfolioResult(p *fwpr.Problem, s fwpr.Solution) portfolioResult {
	r := portfolioResult{Status: s.Status, X: []float64{}, Holdings: []fwpr.Holding{}, Nodes: s.Nodes}
	r.Bound = when(s.Status != fwpr.Infeasible, s.Bound)
	if g := s.Goal; g.Name != "" {
		r.Goal = &goalResult{g.Name, when(s.X != nil, g.Value), when(g.Bounded, g.Bound)}
	}
	if s.X == nil {
		return r
	}
	r.Objective, r.X, r.Holdings, r.Violation = &s.Objective, s.X, s.Holdings, &s.Violation
	r.Limits, r.Counts = standings(p, s.X), countStandings(p, s.X)
	if len(p.Trading.Current) > 0 {
		r.Trades, r.Turnover = append([]fwpr.Trade{}, s.Trades...), when(true, fwpr.Turnover(s.Trades))
	}
	if mean, risk := s.Return(p), s.Volatility(); benchmarkName(p) == "" {
		r.Return, r.Volatility = &mean, &risk
	} else {
		r.ExcessReturn, r.TrackingError = &mean, &risk
	}
	return r
}

// benchmarkName returns what return and risk are relative to, or nothing.
func benchmarkName(p *fwpr.Problem) string {
	if p.Benchmark == "" && len(p.BenchmarkWeights) > 0 {
		return "the benchmark's weights"
	}
	return p.Benchmark
}

// measureNames returns what μᵀx and the root of the objective are called.
func measureNames(p *fwpr.Problem) (mean, risk string) {
	if benchmarkName(p) != "" {
		return "excess return", "tracking error"
	}
	return "return", "volatility"
}

// limitResult is how a portfolio stands to a limit or a count. An open side is left out.
type limitResult struct {
	Name  string   `json:"name"`
	Value float64  `json:"value"`
	Min   *float64 `json:"min,omitempty"`
	Max   *float64 `json:"max,omitempty"`
	// Binding is "min", "max" or, for an equation, "both". It is empty if the limit is slack.
	Binding string `json:"binding,omitempty"`
}

// bindingTolerance is the distance from a side, relative to the sizes of the limit's terms at
// the portfolio, within which the limit binds.
const bindingTolerance = 1e-7

// standing places a value in a range, whose sides it meets within near.
func standing(name string, value, low, high, near float64) limitResult {
	r := limitResult{Name: name, Value: value, Min: when(!math.IsInf(low, -1), low), Max: when(!math.IsInf(high, 1), high)}
	switch {
	case low == high:
		r.Binding = "both"
	case value >= high-near:
		r.Binding = "max"
	case value <= low+near:
		r.Binding = "min"
	}
	return r
}

func standings(p *fwpr.Problem, x []float64) (results []limitResult) {
	for k, l := range p.Limits {
		var size float64
		for i, a := range l.Coefficients {
			size += math.Abs(a * x[i])
		}
		results = append(results, standing(cmp.Or(l.Name, fmt.Sprint("limit ", k)), l.Value(x), l.Min, l.Max, bindingTolerance*size))
	}
	return results
}

// countStandings is standings for the counts. A side that every portfolio meets is open.
func countStandings(p *fwpr.Problem, x []float64) (results []limitResult) {
	for k, c := range p.Counts {
		low, high := float64(c.Min), float64(c.Max)
		if c.Min == 0 {
			low = math.Inf(-1)
		}
		if c.Max >= len(c.Assets) {
			high = math.Inf(1)
		}
		results = append(results, standing(cmp.Or(c.Name, fmt.Sprint("count ", k)), float64(c.Value(x)), low, high, 0))
	}
	return results
}

// describePortfolio gives a solution, its return and risk, and how each limit and count stands.
func describePortfolio(p *fwpr.Problem, s fwpr.Solution) string {
	if s.X == nil {
		return s.String()
	}
	var out strings.Builder
	mean, risk := measureNames(p)
	fmt.Fprintf(&out, "%v\n%s %.6g, %s %.6g", s, mean, s.Return(p), risk, s.Volatility())
	if name := benchmarkName(p); name != "" {
		fmt.Fprintf(&out, ", against %s", name)
	}
	if costs := p.Trading.Cost*fwpr.Turnover(s.Trades) + p.Trading.Fee*float64(len(s.Trades)); costs > 0 {
		fmt.Fprintf(&out, "; the %s is net of costs of %.6g", mean, costs)
	} else if len(p.Trading.Current) > 0 && len(s.Trades) == 0 {
		out.WriteString("; no trades")
	}
	fmt.Fprintf(&out, "\nlargest violation of a constraint %.2g", s.Violation)
	rows := standings(p, s.X)
	for _, r := range countStandings(p, s.X) {
		r.Name = "holdings in " + r.Name
		rows = append(rows, r)
	}
	if len(rows) == 0 {
		return out.String()
	}
	side := func(v *float64) string {
		if v == nil {
			return "-"
		}
		return fmt.Sprintf("%.6g", *v)
	}
	words := map[string]string{"": "slack", "min": "at its min", "max": "at its max", "both": "fixed"}
	out.WriteString("\n")
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "  value\tmin\tmax\tstanding\tlimit")
	for _, r := range rows {
		fmt.Fprintf(table, "\n  %.6g\t%s\t%s\t%s\t%s", r.Value, side(r.Min), side(r.Max), words[r.Binding], strings.Join(strings.Fields(r.Name), " "))
	}
	_ = table.Flush() // a Builder cannot fail
	return out.String()
}

// inFull writes a number for a CSV file.
func inFull(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// portfolioSheet has a row for each trade, and then for each holding that is unchanged. Without current
// weights it has only the holdings. Either way --current reads it.
func portfolioSheet(p *fwpr.Problem, s fwpr.Solution) experiment.Table {
	t := experiment.Table{Columns: []string{"asset", "weight", "before", "change"}}
	add := func(name string, from, to float64) {
		t.Rows = append(t.Rows, []string{name, inFull(to), inFull(from), inFull(to - from)}[:len(t.Columns)])
	}
	current := p.Trading.Current
	if len(current) == 0 {
		t.Columns, current = t.Columns[:2], s.X
	}
	for _, trade := range s.Trades {
		add(trade.Name, trade.From, trade.To)
	}
	for _, h := range s.Holdings {
		if h.Weight == current[h.Asset] {
			add(h.Name, h.Weight, h.Weight)
		}
	}
	return t
}
