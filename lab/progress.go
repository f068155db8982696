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
	// task names the call of this package that is under way, if any.
	task string
	// last is the latest report from a step, and reported says that the task has had one.
	last     fwpr.Progress
	reported bool
	line     live
	ticking  bool
}

// report takes a step's progress.
func (o *output) report(p fwpr.Progress) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.work.last, o.work.reported = p, true
	o.startWork()
}

// reported says whether a step has been computed since the present task began.
func (o *output) reported() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.work.reported
}

// begin names the work until end is called. It then shows as progress even if no
// step reports.
func (o *output) begin(task string) (end func()) {
	o.mu.Lock()
	defer o.mu.Unlock()
	outer := o.work.task
	o.work.task, o.work.last, o.work.reported = task, fwpr.Progress{}, false
	o.startWork()
	return func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.work.task, o.work.last = outer, fwpr.Progress{}
	}
}

// startWork and the methods below need the lock.
func (o *output) startWork() {
	if o.work.since.IsZero() {
		o.work.since = time.Now()
	}
	if !o.work.ticking {
		o.work.ticking = true
		time.AfterFunc(progressInterval, o.tick)
	}
}

func (o *output) eraseProgress() {
	o.work.last = fwpr.Progress{}
	o.work.line.erase(o.kernel)
}

// tick redraws the line of progress, for as long as there is work.
func (o *output) tick() {
	o.mu.Lock()
	defer o.mu.Unlock()
	w := &o.work
	w.ticking = w.task != "" || w.last.Stage != ""
	if !w.ticking {
		o.eraseProgress()
		return
	}
	o.startWork()
	if elapsed := time.Since(w.since); elapsed >= o.quiet {
		w.line.draw(o.kernel, progressStyle+html.EscapeString(w.describe(elapsed))+"</p>")
	}
	time.AfterFunc(progressInterval, o.tick)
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
