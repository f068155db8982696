package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Value is a number with a name.
type Value struct {
	Name  string
	Value float64
}

// Named returns a Value, more briefly than a literal does.
func Named(name string, value float64) Value { return Value{name, value} }

// Series is numbers with a name: a curve, a set of bars or a row of a table.
type Series struct {
	Name string
	Y    []float64
}

// Of returns a Series, more briefly than a literal does.
func Of(name string, y ...float64) Series { return Series{name, y} }

// Mark is a labelled point of a [Plot].
type Mark struct {
	Name string
	X, Y float64
}

// Plot is the frame of [Curves].
type Plot struct {
	Title, XLabel, YLabel string
	// X holds the points that all the curves share.
	X []float64
	// On a logarithmic axis, values of 0 or less are drawn on a line a decade below the others.
	LogX, LogY bool
	// Wide makes the chart fill the page, where otherwise two fit across.
	Wide  bool
	Marks []Mark
	// XLines and YLines are reference lines, at these values of x and of y.
	XLines, YLines []Value
}

// Curves shows named curves over one x, such as the bounds along a sweep. A
// curve with fewer values than Plot.X ends early. Without Plot.X, x is 0, 1, 2, ….
func Curves(plot Plot, curves ...Series) View {
	var n int
	for _, s := range curves {
		n = max(n, len(s.Y))
		if len(plot.X) > 0 && n > len(plot.X) {
			return failed(checkSeries([]Series{s}, len(plot.X), "point"))
		}
	}
	if n == 0 {
		return failure("there are no curves to show: give at least one that has values")
	}
	for i := len(plot.X); i < n; i++ {
		plot.X = append(plot.X, float64(i))
	}
	if err := cmp.Or(checkNumbers("plot", plot), checkNumbers("curves", curves)); err != nil {
		return failed(err)
	}
	c := newChart(plot.Title, plot.XLabel, plot.YLabel)
	c.X.Log, c.Y.Log = plot.LogX, plot.LogY
	c.X.Whole = !slices.ContainsFunc(plot.X, func(x float64) bool { return x != math.Round(x) })
	if plot.Wide {
		c.Width = chart.Whole
	}
	for k, s := range curves {
		series := chart.Style(k, s.Name)
		if len(s.Y) > chart.MostMarkers {
			series = dashed(k, s.Name)
		}
		for i, y := range s.Y {
			series.At(plot.X[i], y)
		}
		c.Add(series)
	}
	for k, v := range slices.Concat(plot.YLines, plot.XLines) {
		reference := level(v.Name, v.Value)
		if k >= len(plot.YLines) {
			reference.Kind = chart.Upright
		}
		reference.Dash, reference.Color = dashed(k+1, "").Dash, [...]chart.Color{chart.Ink, chart.Grey}[k/3%2]
		c.Add(reference)
	}
	marks := dots("", chart.Ink)
	marks.Hollow, marks.Size = true, 9
	for _, m := range plot.Marks {
		marks.Labelled(m.X, m.Y, m.Name)
		c.Y.Room = 0.08
	}
	c.Add(marks)
	if plot.LogX {
		floorLogAxis(&c, chart.Upright, "0 or less")
	}
	if plot.LogY {
		floorLogAxis(&c, chart.Level, "0 or less")
	}
	return newView("", page.Charts{c})
}

func checkSeries(series []Series, want int, per string) (err error) {
	for _, s := range series {
		err = cmp.Or(err, checkLength(fmt.Sprintf("the series %q", s.Name), s.Y, want, per))
	}
	return err
}

// checkPresent is checkSeries for values among which NaN means missing.
func checkPresent(series []Series, want int, per string) error {
	for _, s := range series {
		if i := slices.IndexFunc(s.Y, func(v float64) bool { return math.Abs(v) > largest }); i >= 0 {
			return checkNumbers(fmt.Sprintf("value %d of the series %q", i, s.Name), s.Y[i])
		}
	}
	return checkSeries(series, want, per)
}

// Bars shows a group of bars for each name in groups, with one bar from each
// series. label names the values' axis. NaN is a missing value, which gets a ring. Each bar
// has its value above it, unless they are too thin for that.
func Bars(title, label string, groups []string, series ...Series) View {
	if len(series) == 0 || len(groups) == 0 {
		return failure("there are no bars to show: give at least one group and one series")
	}
	if err := checkPresent(series, len(groups), "group"); err != nil {
		return failed(err)
	}
	return newView("", page.Charts{barChart(title, label, slices.Clone(groups), series)})
}

func barChart(title, label string, groups []string, series []Series) chart.Chart {
	c := newChart(title, "", label)
	c.X.Names, c.Y.Zero, c.Y.Room = groups, true, 0.05
	if len(groups)*len(series) > 10 {
		c.Width = chart.Whole
	}
	labels, missing := captions(chart.Above), dots("no result", chart.Grey)
	missing.Hollow = true
	width := min(0.86/float64(len(series)), 0.12*float64(len(groups)))
	for j, s := range series {
		bars := boxes(s.Name, chart.Style(j, "").Color)
		bars.Fade = 0.45 * float64(j/7%2) // the colours repeat after seven
		for k, v := range s.Y {
			x := float64(k) + width*(float64(j)-float64(len(series)-1)/2)
			if math.IsNaN(v) {
				missing.Noted(x, 0, s.Name)
				continue
			}
			bars = through(bars, x-0.46*width, 0, x+0.46*width, v)
			digits := 3
			if math.Abs(v) < 1 {
				digits = 2
			}
			labels.Labelled(x, max(0, v), chart.Number(v, digits))
		}
		c.Add(bars)
	}
	c.Add(missing, labels)
	return c
}

// Table shows rows of numbers, each under its name. columns heads the numbers;
// it may have one more name in front, for the column of names. NaN is a missing
// value. Where scripts run, a click on a heading sorts the rows.
func Table(title string, columns []string, rows ...Series) View {
	if len(rows) == 0 {
		return failure("the table has no rows")
	}
	if len(columns) != len(rows[0].Y)+1 {
		columns = append([]string{""}, columns...)
	}
	t := newTable("", columns...)
	t.Listed = nil
	if err := checkPresent(rows, len(columns)-1, "column"); err != nil {
		return failed(err)
	}
	for _, row := range rows {
		t.Add(numberRow(row.Name, fullDigits, row.Y...)...)
	}
	return newView(title, t)
}

// Claim shows a statement, whether it holds, and the numbers that decide it. If one of those
// is NaN, which stands for a missing result, it is not judged. A claim that fails is not an
// error. For a test of a notebook, its HTML has the class pv-holds, pv-fails or pv-unjudged.
func Claim(text string, holds bool, numbers ...Value) View {
	if holds {
		return verdict(page.Holds, text, numbers)
	}
	return verdict(page.Fails, text, numbers)
}

// Finding is like [Claim] for a statement that is under test, where either
// answer is a result: it is shown as confirmed or not confirmed.
func Finding(text string, confirmed bool, numbers ...Value) View {
	if confirmed {
		return verdict(page.Confirmed, text, numbers)
	}
	return verdict(page.NotConfirmed, text, numbers)
}

// Overturned is like [Finding] for a statement that the numbers show to be false,
// which is more than not confirming it.
func Overturned(text string, numbers ...Value) View { return verdict(page.Overturned, text, numbers) }

func verdict(outcome page.Outcome, text string, numbers []Value) View {
	v := page.Verdict{Outcome: outcome, Text: text}
	for _, number := range numbers {
		if math.IsNaN(number.Value) {
			return newView("", v).Unjudged("a result is missing")
		}
		v.Facts.Add(number.Name, precise(number.Value))
	}
	if err := checkNumbers("numbers", numbers); err != nil {
		return failure("the statement %q: %w", text, err)
	}
	return newView("", v)
}
