package lab

import (
	"cmp"
	"fmt"
	"html"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/perspective/perspective/viz"
)

// Widget is what [Explore] needs of GoNB's slider, *widgets.SliderBuilder.
type Widget[W any] interface {
	// WithHtmlId names the slider's element, and AppendTo the one that holds it.
	WithHtmlId(id string) W
	AppendTo(id string) W
	// WithAddress names the channel on which the browser sends its position.
	WithAddress(address string) W
	// Done shows the slider, and returns once a browser has answered.
	Done() W
	// Value returns the latest position.
	Value() int
}

// kernel holds the functions of GoNB.
type kernel struct {
	display func(html string)
	update  func(id, html string)
	flush   func()
	// slider puts a slider from 0 to last into the element id-place, and returns the
	// function that reads it. id is also its address. Without a browser it never returns.
	slider func(id string, last, position int) func() int
}

// Connect hands the package the functions of GoNB: gonbui.DisplayHTML,
// gonbui.UpdateHTML, gonbui.Sync and widgets.Slider. Views that were shown before
// it appear now.
//
// It returns a value so that it can stand in "var _ = Connect(…)". GoNB computes
// variables in the order of their names, which puts that one before all those in
// lower case.
func Connect[W Widget[W]](
	display func(html string), update func(id, html string), flush func(), slider func(first, last, position int) W,
) struct{} {
	o := &current.out
	o.mu.Lock()
	o.kernel = &kernel{display, update, flush, func(id string, last, position int) func() int {
		return slider(0, last, position).WithHtmlId(id).WithAddress(id).AppendTo(id + "-place").Done().Value
	}}
	o.mu.Unlock()
	if o.pending != nil {
		o.show()
	}
	return struct{}{}
}

// Show displays views, one under another. After an interrupt it marks them as cut
// short, and withholds their verdicts.
func Show(views ...viz.View) {
	for _, v := range views {
		if interrupted() {
			note("Cut short: the cell was interrupted, so the figures below may be unfinished.")
			v = v.Unjudged(afterInterrupt)
		}
		current.out.show(Must(v.HTML()))
	}
}

// note displays a remark of this package.
func note(text string) {
	current.out.show(`<p style="opacity:.7;font-size:13px;margin:4px 0">` + html.EscapeString(text) + `</p>`)
}

// output is the area under a cell. A lasting output is saved with the notebook. A
// live one is replaced as work goes on, and is erased at its end.
type output struct {
	mu sync.Mutex
	// kernel is nil until Connect, and lasting outputs wait in pending.
	kernel  *kernel
	pending []string
	work    work
	// quiet is how long work goes on before it shows progress.
	quiet time.Duration
}

// show erases the line of progress until work begins again, displays any lasting outputs, and
// waits until the kernel has them: the cell may end at any moment after.
func (o *output) show(fragments ...string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.pending = append(o.pending, fragments...)
	if o.kernel == nil {
		return
	}
	o.work.line.erase(o.kernel)
	for _, fragment := range o.pending {
		o.kernel.display(fragment)
	}
	o.kernel.flush()
	o.pending, o.work = nil, work{task: o.work.task}
}

// live is an output that is replaced in place. Its zero value is not yet shown.
type live struct{ id string }

// draw replaces the output. With no kernel it does nothing.
func (l *live) draw(k *kernel, fragment string) {
	if k != nil {
		l.id = cmp.Or(l.id, newID())
		k.update(l.id, fragment)
	}
}

// erase empties the output. The next draw starts a new one, at the end of the cell.
func (l *live) erase(k *kernel) {
	if l.id != "" {
		k.update(l.id, "")
		l.id = ""
	}
}

// newID returns a name that no other output or element of the notebook has.
func newID() string { return fmt.Sprintf("lab-%x", rand.Uint64()) }
