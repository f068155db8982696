package viz

import (
	"cmp"
	"errors"
	"iter"
	"time"

	"github.com/perspective/perspective/fwpr"
)

// liveInterval is the least time between two pictures of a live run.
const liveInterval = 250 * time.Millisecond

// Live follows a run as it goes, and returns it. It calls show with the run so
// far at the start and then up to four times a second, and with [Run] at the
// end. In GoNB, show replaces one output:
//
//	id := gonbui.UniqueId()
//	trace, err := viz.Live(p, p.Iterate(ctx, opts), func(v viz.View) {
//		gonbui.UpdateHTML(id, fwpr.Must(v.HTML()))
//	})
//
// GoNB does not save such an output with the notebook, so show the trace once
// more to keep it. The trace's Options are zero, since the iterations do not
// carry them. After an error, the trace holds the iterations before it.
func Live(p *fwpr.Problem, iterations iter.Seq2[fwpr.Iteration, error], show func(View)) (fwpr.Trace, error) {
	if iterations == nil || show == nil {
		return fwpr.Trace{}, errors.New("viz: a live view needs both the iterations and a function that shows it")
	}
	s, err := newSubject(p)
	if err != nil {
		return fwpr.Trace{}, err
	}
	t := fwpr.Trace{Problem: p.Clone()}
	var shown time.Time
	for it, err := range iterations {
		if err := cmp.Or(err, s.checkTrace(fwpr.Trace{Iterations: []fwpr.Iteration{it}})); err != nil {
			return t, err
		}
		t.Stamp, t.Iterations = it.Stamp, append(t.Iterations, it)
		if it.Stop == "" && time.Since(shown) >= liveInterval {
			// Images alone do not flicker as one replaces another.
			show(newView(s.heading("Frank-Wolfe run"), s.runFacts(t), s.progress(t)).Static())
			shown = time.Now()
		}
	}
	final := Run(t)
	if final.err == nil {
		show(final)
	}
	return t, final.err
}
