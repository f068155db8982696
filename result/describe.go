package result

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
)

// Describe gives a solution, its return and risk, and how each limit and count stands.
func Describe(p *fwpr.Problem, s fwpr.Solution) string {
	if s.X == nil {
		return s.String()
	}
	r, text := newPortfolio(p, s), s.String()
	if !p.HasCosts() {
		text += "\n" + describeReturn(p, s)
		if r.Cash != nil {
			cash := math.Round(1e9**r.Cash)/1e9 + 0 // without its noise, and −0 + 0 is 0
			text += fmt.Sprintf("\nlong %.6g, short %.6g, cash %.6g", *r.Long, *r.Short, cash)
		}
	}
	text += fmt.Sprintf("\nlargest violation of a constraint: %.2g", s.Violation)

	number := func(v *float64) string {
		if v == nil {
			return "-"
		}
		return fmt.Sprintf("%.6g", *v)
	}
	t := tabular.Table{Columns: []string{"limit", "value", "min", "max", "binding"}}
	for k, c := range p.Counts {
		if l := &r.Counts[k]; l.Name == string(c.Side) {
			l.Name += " positions"
		} else {
			l.Name = "holdings in " + l.Name
		}
	}
	for _, l := range append(r.Limits, r.Counts...) {
		t.Rows = append(t.Rows, []string{l.Name, number(&l.Value), number(l.Min), number(l.Max), l.Binding.String()})
	}
	if t.Rows != nil {
		text += "\n" + t.String()
	}
	return text
}

// describeReturn gives a portfolio's return and risk, and the costs that it pays.
func describeReturn(p *fwpr.Problem, s fwpr.Solution) string {
	mean, risk := measureNames(p)
	text := fmt.Sprintf("%s %.6g, %s %.6g", mean, s.Return(p), risk, s.Volatility())
	if p.Factors != nil {
		text += " in the factor model"
	}
	if name := benchmarkName(p); name != "" {
		text += ", against " + name
	}
	trading := p.Trading.Cost*fwpr.Turnover(s.Trades) + p.Trading.Fee*float64(len(s.Trades))
	if costs := trading + p.BorrowCost*fwpr.Shorts(s.X); costs > 0 {
		text += fmt.Sprintf("; the %s is net of costs of %.6g", mean, costs)
	}
	if len(p.Trading.Current) > 0 && len(s.Trades) == 0 {
		text += "; no trades"
	}
	return text
}

func cell(v float64) tabular.Cell { return tabular.Number(fmt.Sprintf("%#.5g", v), v) }

// Sheet has a row for each trade, and then for each holding that is unchanged. Without current weights it has only
// the holdings, and without a portfolio no row. Its CSV is read back as current weights.
func Sheet(p *fwpr.Problem, s fwpr.Solution) tabular.Table {
	t := tabular.Table{Columns: []string{"asset", "weight", "before", "change"}}
	add := func(name string, from, to float64) {
		t.Add([]tabular.Cell{tabular.Text(name), cell(to), cell(from), cell(to - from)}[:len(t.Columns)]...)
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

// Explain says why a search that ran to its end has no optimal portfolio. It is empty for any other status.
func Explain(p *fwpr.Problem, s fwpr.Solution) string {
	switch {
	case s.Status == fwpr.Infeasible:
		return cmp.Or(s.Cause, searchedCause(p))
	case s.Status == fwpr.NotFound:
		return "the search found no portfolio, but rounding errors prevented a proof that there is none"
	case s.Status != fwpr.Feasible:
		return ""
	case s.Goal.Name == fwpr.BestSharpe && !s.Goal.Bounded:
		return "the portfolio is the best found, but the ratio has no bound: it is 0/0 at some weights, such as " +
			"the benchmark's own; exclude those with a --min-return just above the risk-free rate"
	}
	return "the portfolio is the best found and the bound is valid, but rounding errors prevented a proof; " +
		"unless the optimum is 0, try a wider --gap, tighter limits on the weights, or a covariance with more digits"
}

// searchedCause says what makes a problem infeasible that only a search shows to be so.
func searchedCause(p *fwpr.Problem) string {
	var conditions []string
	if p.Goal.MaxVolatility > 0 {
		_, risk := measureNames(p)
		conditions = append(conditions, fmt.Sprintf("a %s of at most %g", risk, p.Goal.MaxVolatility))
	}
	for _, c := range p.Counts {
		conditions = append(conditions, c.String())
	}
	if t := p.Trading; t.MaxTurnover != nil || t.MaxTrades != nil || t.MinTrade+t.Cost+t.Fee > 0 {
		conditions = append(conditions, "trading "+t.String())
	}
	if conditions == nil && !p.FullyInvested() {
		return "the search proved that no weights within their ranges meet the budget and the other constraints"
	} else if conditions == nil {
		return "the search proved that no choice of assets meets the minimum and maximum weights together with the " +
			"other constraints"
	}
	return "the search proved that no portfolio meets the constraints together with these conditions: " +
		strings.Join(conditions, "; ")
}
