package lab

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/viz"
)

// picturesPerPeriod is the most pictures of a run in a quiet period.
const picturesPerPeriod = 4

// Watch runs Frank-Wolfe, redraws the run as it goes, and returns it. After an
// interrupt it shows and returns the run so far.
func Watch(p *fwpr.Problem, opts fwpr.Options) fwpr.Trace {
	run := working("Frank-Wolfe", func(ctx context.Context) (fwpr.Trace, error) {
		var picture live
		drawn := time.Now() // so that a run that is all stored ends before a picture is drawn
		defer picture.erase(current.out.kernel)
		run := fwpr.Trace{Problem: p, Options: opts}
		run.Options.Start, run.Options.Resume = nil, nil // As in FrankWolfe, the first iteration holds the start.
		for it, err := range p.Iterate(ctx, opts) {
			if err != nil {
				return run, err
			}
			run.Stamp, run.Iterations = it.Stamp, append(run.Iterations, it)
			if time.Since(drawn) >= current.out.quiet/picturesPerPeriod { // Images alone do not flicker.
				picture.draw(current.out.kernel, Must(viz.Run(run).Static().HTML()))
				drawn = time.Now()
			}
		}
		run.Problem = p.Clone()
		return run, nil
	})
	Show(viz.Run(run))
	return run
}

// Compare runs the report's method and each variant on p, shows the runs together,
// and returns them, the report's first. All get the same number of iterations: the most
// that any variant asks for. After an interrupt it shows and returns those that had begun.
//
// Up to 50 assets it also shows their gaps to the best bound, if that is proved.
func Compare(p *fwpr.Problem, variants ...fwpr.Variant) []fwpr.Trace {
	var runs []fwpr.Trace
	var plane bool
	for k, v := range withTheReports(variants) {
		name := fmt.Sprint("variant ", k)
		if v.Name != "" {
			name = fmt.Sprintf("the variant %q", v.Name)
		}
		run := working(cmp.Or(v.Name, name), func(ctx context.Context) (fwpr.Trace, error) {
			run, err := v.Run(ctx, p)
			if err != nil && k > 0 {
				err = fmt.Errorf("%s: %w", name, err)
			}
			return run, err
		})
		runs, plane = append(runs, run), plane || run.Last().Step.Relaxation.Decomposition.Plane
		if interrupted() {
			break
		}
	}
	Show(viz.Runs(runs...))
	if p.N() <= quickBestAssets && !interrupted() {
		best := working("the best bound", func(ctx context.Context) (fwpr.Best, error) {
			return p.Best(ctx, fwpr.BestOptions{Plane: plane})
		})
		if best.Status == fwpr.Optimal && best.Bound() != 0 {
			Show(viz.Gaps(best.Bound(), runs...).Labelled("Gap to the best bound", "iteration", "gap (%)"))
		}
	}
	return runs
}

// quickBestAssets is the size up to which the best bound takes less time than a run.
const quickBestAssets = 50

// withTheReports returns the report's method and then the variants, each with the most iterations that any asks for.
func withTheReports(variants []fwpr.Variant) []fwpr.Variant {
	var most int
	for _, v := range variants {
		most = max(most, v.Options.MaxIterations)
	}
	variants = append([]fwpr.Variant{{Name: "the report's method"}}, variants...)
	for k, v := range variants {
		if v.Options.MaxIterations >= 0 { // Any other is an error, which the run reports.
			variants[k].Options.MaxIterations = most
		}
	}
	return variants
}

// CompareOver is [Compare] over many instances, named as for [experiment.Plan]. It
// solves each for its optimum, shows performance profiles of gap and time with a
// table, and returns the rows. After an interrupt it shows and returns those that
// were finished.
//
// Several instances run at once, so a variant with a memory needs [fwpr.Variant.Begin].
// [experiment.Run] has a results file, and the other settings.
func CompareOver(instances []string, variants ...fwpr.Variant) []experiment.Row {
	variants = withTheReports(variants)
	plan := Must(experiment.Plan(instances, experiment.PlanOptions{}))
	task := func(done int) string { return fmt.Sprintf("%d of %d instances", done, len(plan)) }
	methods := []experiment.Method{experiment.FrankWolfe, experiment.Solve}
	outer := current.out.name(task(0))
	rows, err := experiment.Run(Context(), plan, experiment.Options{
		Settings: experiment.Settings{Methods: methods, FrankWolfe: variants[0].Options},
		Variants: variants[1:],
		Progress: func(p experiment.Progress) { current.out.name(task(p.Done)) },
	})
	current.out.name(outer)
	if !interrupted() || len(rows) == 0 {
		stopOn(err)
	} else if err != nil {
		current.cut.Store(true)
		note("Interrupted after " + task(len(rows)) + ".")
	}
	for _, row := range rows {
		if row.Error != "" {
			note(row.Instance + " failed: " + row.Error)
		}
	}
	table := experiment.Compare(rows)
	Show(viz.Beside(viz.Dots(experiment.Gains(rows)), viz.Dots(experiment.Closed(rows))), viz.Beside(
		viz.Profile("Performance profile of the gap", experiment.Costs[viz.Series](rows, experiment.GapCost)...),
		viz.Profile("Performance profile of the time", experiment.Costs[viz.Series](rows, experiment.TimeCost)...),
	), viz.TextTable(table.Title, table.Columns, table.Rows, table.Note))
	return rows
}
