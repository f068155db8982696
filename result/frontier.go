package result

import (
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
)

// Complete is the status of a frontier that has all its points.
const Complete fwpr.Status = "complete"

// Frontier is the JSON of frontier.
type Frontier struct {
	fwpr.Stamp
	Instance  string      `json:"instance"`
	Benchmark string      `json:"benchmark,omitempty"`
	Status    fwpr.Status `json:"status"`
	// BestRatio is the index of the point of best return to risk. It is null if no
	// portfolio has a positive return.
	BestRatio *int     `json:"best_ratio"`
	Points    []Point  `json:"points"`
	Notes     []string `json:"notes,omitempty"`
}

// Point is the JSON of one point of a frontier.
type Point struct {
	MinReturn float64 `json:"min_return"`
	// Continuous is the least variance with l = 0 and any number of holdings.
	Continuous float64 `json:"continuous"`
	Portfolio
}

// NewFrontier returns the JSON of a frontier that ended with the given status.
func NewFrontier(p *fwpr.Problem, f fwpr.Frontier, status fwpr.Status) Frontier {
	r := Frontier{Stamp: f.Stamp, Instance: p.Name, Benchmark: p.Benchmark, Status: status, Points: []Point{}}
	r.Version = fwpr.LatestVersion
	if at, ok := f.BestRatio(p); ok {
		r.BestRatio = &at
	}
	for _, point := range f.Points {
		r.Points = append(r.Points, Point{point.MinReturn, point.Continuous, newPortfolio(p, point.Solution)})
	}
	return r
}

// moreCells returns the cells that end the row of a portfolio.
type moreCells func(fwpr.Solution) []tabular.Cell

// frontierTable has a row for each point, with mark beside the best ratio.
func frontierTable(p *fwpr.Problem, f fwpr.Frontier, mark string, more moreCells) tabular.Table {
	mean, risk := measureNames(p)
	var t tabular.Table
	t.Columns = []string{"min return", mean, risk, "without buy-ins", "ratio", "held", "status", "best"}
	best, hasBest := f.BestRatio(p)
	for i, point := range f.Points {
		s := point.Solution
		var achieved, volatility, ratio, held, marked tabular.Cell
		var rest []tabular.Cell
		if s.X != nil {
			achieved, volatility = cell(s.Return(p)), cell(s.Volatility())
			held, rest = tabular.Count(len(s.Holdings)), more(s)
		}
		if value := finite(s.Ratio(p)); value != nil {
			ratio = cell(*value)
		}
		if hasBest && i == best {
			marked.Text = mark
		}
		continuous, status := cell(math.Sqrt(max(0, point.Continuous))), tabular.Text(s.Status)
		row := []tabular.Cell{cell(point.MinReturn), achieved, volatility, continuous, ratio, held, status, marked}
		t.Add(append(row, rest...)...)
	}
	return t
}

// DescribeFrontier gives the table of points, and the portfolio of best ratio.
func DescribeFrontier(p *fwpr.Problem, f fwpr.Frontier, status fwpr.Status) string {
	if len(f.Points) == 0 {
		return fmt.Sprintf("%s: no point was finished", status)
	}
	t := frontierTable(p, f, "*", func(fwpr.Solution) []tabular.Cell { return nil })
	mean, risk := measureNames(p)
	t.Title, t.Note = f.String(), fmt.Sprintf("no point has a portfolio with a positive %s, so none is marked", mean)
	if at, ok := f.BestRatio(p); ok {
		best := Describe(p, f.Points[at].Solution)
		t.Note = fmt.Sprintf("* has the best ratio of %s to %s among these points:\n%s", mean, risk, best)
	}
	t.Note = `"without buy-ins" is the least ` + risk + " with no minimum weights or counts\n" + t.Note
	return t.String()
}

// FrontierSheet is the table of points with each one's objective and bound, and a column for each asset that some
// point holds.
func FrontierSheet(p *fwpr.Problem, f fwpr.Frontier) tabular.Table {
	var held []int
	columns := []string{"objective", "bound"}
	for i := range p.N() {
		holds := func(point fwpr.FrontierPoint) bool { return point.Solution.X != nil && point.Solution.X[i] != 0 }
		if slices.ContainsFunc(f.Points, holds) {
			held, columns = append(held, i), append(columns, "weight "+p.Asset(i))
		}
	}
	t := frontierTable(p, f, "yes", func(s fwpr.Solution) []tabular.Cell {
		row := []tabular.Cell{cell(s.Objective), cell(s.Bound)}
		for _, i := range held {
			row = append(row, cell(s.X[i]))
		}
		return row
	})
	t.Columns = append(t.Columns, columns...)
	return t
}
