package fwpr

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/samber/lo"

	"github.com/perspective/perspective/internal/plural"
)

// Iteration holds every object of one Frank-Wolfe iteration. Iteration 0 is the
// start, and has only its Step.Relaxation.
type Iteration struct {
	Stamp
	Number    int           `json:"number"`
	Set       IndexSet      `json:"set,omitzero"`
	Gradient  Supergradient `json:"gradient,omitzero"`
	Direction Direction     `json:"direction,omitzero"`
	Step      Step          `json:"step"`
	// Ceiling is a value that the bound of no decomposition exceeds, among those with
	// this one's Plane and nonnegative term. It is the least that the run has proved so
	// far, or 0 if it has proved none. PairCeiling is the same for the decompositions
	// whose blocks are on this iteration's pairs, and is never higher.
	Ceiling     float64 `json:"ceiling,omitempty"`
	PairCeiling float64 `json:"pair_ceiling,omitempty"`
	// NextStabilize is the t of the next iteration.
	NextStabilize float64 `json:"next_stabilize,omitempty"`
	// DirectionTime and SearchTime are the time in steps 3 and 4. Elapsed is the
	// run's time up to the end of this iteration.
	DirectionTime time.Duration `json:"direction_ns"`
	SearchTime    time.Duration `json:"search_ns"`
	Elapsed       time.Duration `json:"elapsed_ns"`
	// Stop is set on a run's last iteration: Converged, Stalled, IterationLimit,
	// TimeLimit or Interrupted.
	Stop Status `json:"stop,omitempty"`
}

// Bound returns the bound at the end of the iteration.
func (it Iteration) Bound() float64 { return it.Step.Relaxation.Bound }

// String gives the iteration in one line.
func (it Iteration) String() string {
	if it.Number == 0 {
		return fmt.Sprintf("start: bound %.7g", it.Bound())
	}
	return fmt.Sprintf("iteration %d: bound %.7g, %s, step %.3g",
		it.Number, it.Bound(), plural.Count(len(it.Set.Members), "index"), it.Step.Alpha)
}

// Trace is a run of the Frank-Wolfe method.
type Trace struct {
	Stamp
	// Name is that of the run's [Variant], or says which steps had rules if it
	// had none. It may be set afterwards; views label the run with it.
	Name string `json:"name,omitempty"`
	// Problem is a copy of the problem, and the only place that holds Q.
	Problem *Problem `json:"problem"`
	Options Options  `json:"options"`
	// Iterations begins with the start, so iteration k is Iterations[k] unless
	// the run was resumed, and begins from Iterations[k−1].Step.Relaxation.
	Iterations []Iteration `json:"iterations"`
}

// Last returns the last iteration, which has the reason for stopping.
func (t Trace) Last() Iteration { return lo.LastOrEmpty(t.Iterations) }

// Highest returns the latest iteration that has the best bound. That is the last
// one unless a step lowered the bound, which the report's line search never does.
func (t Trace) Highest() Iteration {
	return lo.MaxBy(t.Iterations, func(it, highest Iteration) bool { return it.Bound() >= highest.Bound() })
}

// Bound returns the run's best bound.
func (t Trace) Bound() float64 { return t.Highest().Bound() }

// Ceiling returns the run's last [Iteration.Ceiling], and whether it has one. The best
// bound with the run's Plane and nonnegative term lies between its bound and its ceiling.
func (t Trace) Ceiling() (float64, bool) { return t.Last().Ceiling, t.Last().Ceiling != 0 }

// Bounds returns the bound of each iteration, to plot.
func (t Trace) Bounds() []float64 { return mapped(t.Iterations, Iteration.Bound) }

// Summary holds the figures that §7 gives for a run.
type Summary struct {
	Iterations int `json:"iterations"`
	// First is the bound at the start, and Final the best of the run.
	First float64 `json:"first"`
	Final float64 `json:"final"`
	// DirectionTime and SearchTime are the total time in steps 3 and 4.
	DirectionTime time.Duration `json:"direction_ns"`
	SearchTime    time.Duration `json:"search_ns"`
	// MeanIndices and FinalIndices are the mean and the last size of I.
	MeanIndices  float64 `json:"mean_indices"`
	FinalIndices int     `json:"final_indices"`
	Stop         Status  `json:"stop"`
}

// Summary returns the run's figures.
func (t Trace) Summary() Summary {
	if len(t.Iterations) == 0 {
		return Summary{}
	}
	last := t.Last()
	s := Summary{
		Iterations: len(t.Iterations) - 1, First: t.Iterations[0].Bound(), Final: t.Bound(),
		FinalIndices: len(last.Set.Members), Stop: last.Stop,
	}
	for _, it := range t.Iterations[1:] {
		s.DirectionTime += it.DirectionTime
		s.SearchTime += it.SearchTime
		s.MeanIndices += float64(len(it.Set.Members))
	}
	s.MeanIndices /= float64(max(1, s.Iterations))
	return s
}

// String gives the bounds and the reason for stopping.
func (s Summary) String() string {
	return fmt.Sprintf("the bound went from %.7g to %.7g in %s (%s); mean |I| %.1f, final %d",
		s.First, s.Final, plural.Count(s.Iterations, "iteration"), s.Stop, s.MeanIndices, s.FinalIndices)
}

// String gives the iteration table and the summary. The table has the gap if the
// problem knows an upper bound.
func (t Trace) String() string {
	var upper UpperBound
	var known bool
	if t.Problem != nil {
		upper, known = t.Problem.KnownUpper()
	}
	var out strings.Builder
	if t.Name != "" {
		out.WriteString("method: " + t.Name + "\n")
	}
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(first, gap, rest string) {
		if known {
			first += gap
		}
		_, _ = fmt.Fprintln(table, first+rest) // a Builder cannot fail
	}
	row("iter\tbound\t", "gap %\t", "ceiling\t|I|\tFW gap\tstep\ttrials\tsearch\tseconds\t")
	for _, it := range t.Iterations {
		ceiling, rest := "\t", "\t\t\t\t\t"
		if it.Ceiling != 0 {
			ceiling = fmt.Sprintf("%#.6g\t", it.Ceiling)
		}
		if it.Number > 0 {
			rest = fmt.Sprintf("%d\t%.3g\t%.3g\t%d\t%s\t",
				len(it.Set.Members), it.Direction.Gap, it.Step.Alpha, len(it.Step.Trials), it.Step.Ending)
		}
		row(fmt.Sprintf("%d\t%#.8g\t", it.Number, it.Bound()), fmt.Sprintf("%.3f\t", 100*upper.Gap(it.Bound())),
			fmt.Sprintf("%s%s%.3f\t", ceiling, rest, it.Elapsed.Seconds()))
	}
	_ = table.Flush()
	out.WriteString(t.Summary().String())
	if last := t.Last(); last.Ceiling != 0 {
		best := "the best bound"
		if len(last.Step.Relaxation.Decomposition.Nonnegative) > 0 {
			best += " with this nonnegative term"
		}
		fmt.Fprintf(&out, "\n%s is at most %.7g (the ceiling)", best, last.Ceiling)
		if last.Stop == Converged {
			out.WriteString(", and this run has reached it")
		} else if !known || last.Ceiling < upper.Value { // otherwise the gap says more
			gap := UpperBound{Value: last.Ceiling}.Gap(t.Bound())
			fmt.Fprintf(&out, ", and this run is within %.3g%% of that", 100*max(0, gap))
		}
		if last.PairCeiling != 0 && last.PairCeiling < last.Ceiling {
			fmt.Fprintf(&out, "\nwith blocks only on the last iteration's pairs, the ceiling is %.7g", last.PairCeiling)
		}
	}
	if known {
		out.WriteString("\n" + upper.Describe(t.Bound()))
	}
	return out.String()
}
