package lab

import (
	"cmp"
	"fmt"
	"html"
	"time"

	"github.com/perspective/perspective/fwpr"
)

// A cell may work in silence for quietPeriod. A line of progress then appears, and
// is redrawn at every progressInterval.
const (
	quietPeriod      = time.Second
	progressInterval = 250 * time.Millisecond
)

// progressStyle hides a line that is no longer redrawn. Nothing runs at the end of
// a cell, so that is how the last one goes if no view follows it.
const progressStyle = `<style>@keyframes lab-expire{to{visibility:hidden;height:0;margin:0}}</style>` +
	`<p style="font:13px monospace;opacity:.7;margin:4px 0;animation:lab-expire 0s 2s forwards">`

// work is what the cell is computing, for the line of progress.
type work struct {
	// since is when the work began after the last lasting output, or zero.
	since time.Time
	// task names the call of this package that is under way, if any, and last is the latest report from a step.
	task string
	last fwpr.Progress
	line live
}

// report takes a step's progress.
func (o *output) report(p fwpr.Progress) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.work.last = p
}

// name gives the work a name, under which it shows as progress even if no step reports. It returns the one before.
func (o *output) name(task string) (outer string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	outer, o.work.task, o.work.last = o.work.task, task, fwpr.Progress{}
	return outer
}

// follow keeps the line of progress up to date, for as long as the program lasts.
func (o *output) follow() {
	for now := range time.Tick(progressInterval) {
		o.mu.Lock()
		switch w := &o.work; {
		case w.task == "" && w.last.Stage == "":
			w.line.erase(o.kernel)
		case w.since.IsZero():
			w.since = now.Add(-progressInterval)
		case now.Sub(w.since) >= o.quiet:
			w.line.draw(o.kernel, progressStyle+html.EscapeString(w.describe(now.Sub(w.since)))+"</p>")
		}
		o.mu.Unlock()
	}
}

func (w *work) describe(elapsed time.Duration) string {
	text := fmt.Sprintf("%s, %.0f s", cmp.Or(w.task, "Working"), elapsed.Seconds())
	if w.last.Stage == "" {
		return text
	}
	unit := "solver iteration"
	if w.last.Stage == "branch" {
		unit = "node"
	}
	return fmt.Sprintf("%s: %s, %s %d, gap %.3g%%", text, w.last.Stage, unit, w.last.Count, 100*w.last.Gap)
}
