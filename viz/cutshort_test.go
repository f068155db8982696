package viz_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/internal/tabular"
	"github.com/perspective/perspective/viz"
)

// interrupted returns the run as it is if it is stopped before the direction of iteration 2.
func interrupted(run fwpr.Trace) fwpr.Trace {
	run.Iterations = slices.Clone(run.Iterations[:3])
	last := &run.Iterations[2]
	last.Stop, last.Direction.Gap = fwpr.Interrupted, 0
	last.Step = fwpr.Step{Relaxation: run.Iterations[1].Step.Relaxation}
	return run
}

func TestEachChartOfAnUnfinishedResultSaysSo(t *testing.T) {
	r := small()
	run := interrupted(r.plain)
	r.best.Status, r.byCount.Status, r.solution.Status = fwpr.TimeLimit, fwpr.Interrupted, fwpr.TimeLimit
	r.before.Solver.Status = fwpr.Interrupted
	r.frontier.Points = slices.Clone(r.frontier.Points)
	r.frontier.Points[1].Solution.Status = fwpr.TimeLimit
	for k, v := range []viz.View{
		viz.Run(run), viz.Best(r.p, r.best), viz.ByCount(r.p, r.byCount), viz.Portfolio(r.p, r.solution),
		viz.Relaxation(r.p, r.before), viz.Frontier(r.p, r.frontier),
	} {
		checkText(t, v, "this result was cut short")
		for _, c := range viz.AllCharts(v) {
			if !strings.HasPrefix(c.Title, "Cut short") {
				t.Errorf("view %d has the chart %q", k, c.Title)
			}
		}
	}
	for _, v := range []viz.View{viz.Runs(r.plain, run), viz.Gaps(r.best.Bound(), r.plain, run)} {
		c := viz.AllCharts(v)[0]
		if c.Series[0].Name != "plain Frank-Wolfe" || c.Series[1].Name != "plain Frank-Wolfe (interrupted)" {
			t.Errorf("%s has the series %q and %q", c.Title, c.Series[0].Name, c.Series[1].Name)
		}
	}
	checkText(t, viz.Runs(r.plain, run), "%†", "† marks")
	if rows := strings.Split(saved(t, viz.Run(run), "a.csv"), "\n"); !strings.Contains(rows[3], ",,,,,,") {
		t.Errorf("the iteration that found no direction is %s", rows[3])
	}
}

func TestNothingIsJudgedOnAMissingResult(t *testing.T) {
	verdicts := viz.Stack(viz.Claim("a", true), viz.Beside(viz.Finding("b", false), viz.Overturned("c").Folded()))
	for want, v := range map[int]viz.View{
		0: verdicts, 3: verdicts.Unjudged("stopped").Unjudged("again"), 1: viz.Claim("a", true, viz.Named("gap", nan)),
	} {
		html := markup(t, v)
		judged := strings.Count(html, "pv-holds") + strings.Count(html, "pv-finding")
		if n := strings.Count(html, "Not judged"); n != want || (judged == 0) != (want > 0) || strings.Contains(html,
			"again") {
			t.Errorf("want %d verdicts that are not judged in %s", want, html)
		}
	}
}

func TestMissingIsNotDrawnAsZero(t *testing.T) {
	table := experiment.Table{Title: "gain", Columns: []string{"instance", "mine"}}
	table.Add(tabular.Text("a"), tabular.Number("0.0003", 0.00031))
	table.Add(tabular.Text("b"), tabular.Cell{})
	table.Add(tabular.Text("c"), tabular.Number("-0.0100", -0.01).MarkedIf(true))
	series := viz.AllCharts(viz.Dots(table))[0].Series
	if mine, cut := series[1], series[2]; len(mine.Points) != 1 || mine.Points[0].Y != 0.00031 || !cut.Hollow {
		t.Errorf("the dots are %v", series)
	}
	bars := viz.AllCharts(viz.Bars("", "", []string{"a", "b"}, viz.Of("mine", 0, nan)))[0].Series
	if ring := bars[1]; ring.Name != "no result" || len(ring.Points) != 1 || ring.Points[0].X != 1 {
		t.Errorf("the bars are %v", bars)
	}
	checkText(t, viz.Stack(viz.Dots(experiment.Gains(nil)), viz.Profile("p")), "no results")
}

func TestAxesFitASmallEffect(t *testing.T) {
	if x := viz.AllCharts(viz.Profile("", viz.Of("a", 1.26), viz.Of("b", 1.27)))[0].X; x.Max > 1.01 ||
		x.Max <= 1.27/1.26 {
		t.Errorf("the profile's axis ends at %g", x.Max)
	}
	run := small().plain
	run.Problem = run.Problem.Clone()
	run.Problem.Upper.Value *= 100
	if y := viz.AllCharts(viz.Runs(run, run))[0].Y; y.Max > 1.1*run.Bound() || y.Max < run.Bound() {
		t.Errorf("the axis ends at %g, and the runs at %g", y.Max, run.Bound())
	}
}

func TestNotesStayText(t *testing.T) {
	html := markup(t, viz.Envelope(0.2, 0.2).Noted("3 rows were dropped", hostile))
	if !strings.Contains(html, "Note: 3 rows were dropped") || strings.Contains(html, `class="injected"`) {
		t.Errorf("got %s", html)
	}
}
