package lab

import (
	"context"
	"errors"
	"fmt"
	"html"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/perspective/perspective/viz"
)

// Tests shorten these times.
var (
	// browserWait is how long a slider waits for a browser to answer. GoNB itself
	// gives up after 3 s.
	browserWait = 5 * time.Second
	// idleLimit ends an explorer that nobody moves, so that later cells can run.
	idleLimit = 2 * time.Minute
	// pollInterval is the time between two readings of the sliders.
	pollInterval = 20 * time.Millisecond
)

// maxPositions is the most positions that a slider may have.
const maxPositions = 100_000

// GoNB's sliders open ws://HOST/api/kernels/…, whatever the page's own address is.
const cannotConnect = "The sliders could not connect. They need a page that Jupyter serves over plain HTTP, " +
	"and do not work under HTTPS, JupyterHub or an editor. To see other values, change Start and run the cell again."

// Parameter is a number that [Explore] puts on a slider.
type Parameter struct {
	Name string
	// The slider goes from From to To by Step. It opens at the position nearest to
	// Start.
	From, To, Step, Start float64
}

func (p Parameter) check() error {
	steps := (p.To - p.From) / p.Step
	validStep := p.Step > 0 && !math.IsInf(p.Step, 0)
	if validStep && steps >= 0 && steps <= maxPositions && !math.IsNaN(p.Start) {
		return nil
	}
	return fmt.Errorf("the parameter %q goes from %v to %v by %v, starting at %v: "+
		"it needs finite numbers, From ≤ To, Step > 0 and at most %d steps",
		p.Name, p.From, p.To, p.Step, p.Start, maxPositions)
}

// last returns the slider's last position. Rounding does not cost it To.
func (p Parameter) last() int { return int((p.To-p.From)/p.Step + 1e-9) }

func (p Parameter) first() int {
	return int(math.Round(min(max((p.Start-p.From)/p.Step, 0), float64(p.last()))))
}

func (p Parameter) at(position int) float64 { return min(p.From+float64(position)*p.Step, p.To) }

// Explore shows a slider for each parameter, and the view that draw makes of their
// values, given in the same order. Moving a slider calls draw again, in the running
// cell, with nothing to compile. If draw returns a view with an error, the error is
// shown in its place.
//
// The kernel is busy until the reader presses Done, interrupts it, or moves nothing
// for two minutes. The last view then stays. Where no browser is attached, or the
// sliders cannot connect, Explore says so, shows the first view and returns.
func Explore(draw func(values []float64) viz.View, parameters ...Parameter) {
	if draw == nil || len(parameters) == 0 {
		stopOn(errors.New("an explorer needs a function that draws, and at least one parameter"))
	}
	e := explorer{draw: draw, parameters: parameters}
	for _, p := range parameters {
		stopOn(p.check())
	}
	e.move(func(i int) int { return parameters[i].first() })
	// The browser reaches GoNB's widgets by the kernel's id, which only a server gives it.
	k, remark := current.out.kernel, "The sliders show while this cell runs in a browser."
	if k != nil && os.Getenv("GONB_JUPYTER_KERNEL_ID") != "" {
		if connected := e.follow(Context(), k); !connected {
			remark = cannotConnect
		}
	}
	note(e.caption + ". " + remark)
	Show(e.view)
}

// explorer is the state of Explore: the parameters' values, and their view and caption.
type explorer struct {
	draw       func(values []float64) viz.View
	parameters []Parameter
	values     []float64
	view       viz.View
	caption    string
}

// move draws the view at the sliders' positions, if that is a change, and reports whether it is.
func (e *explorer) move(position func(slider int) int) bool {
	var values []float64
	var parts []string
	for i, p := range e.parameters {
		v := p.at(min(max(position(i), 0), p.last()))
		values, parts = append(values, v), append(parts, fmt.Sprintf("%s = %.6g", p.Name, v))
	}
	if slices.Equal(values, e.values) {
		return false
	}
	e.values, e.view, e.caption = values, e.draw(slices.Clone(values)), strings.Join(parts, ", ")
	return true
}

// follow shows the sliders, and redraws the view until the reader is done. It returns
// false if no browser answers.
func (e *explorer) follow(ctx context.Context, k *kernel) bool {
	var controls, picture live
	defer picture.erase(k)
	defer controls.erase(k)
	redraw := func() {
		current.out.show()
		fragment, err := e.view.Static().HTML() // Images alone do not flicker as one replaces another.
		if err != nil {
			fragment = "<pre>" + html.EscapeString(err.Error()) + "</pre>"
		}
		picture.draw(k,
			`<p class="lab-caption" style="margin:4px 0"><b>`+html.EscapeString(e.caption)+"</b></p>"+fragment)
	}
	id := newID()
	controls.draw(k, e.controls(id))
	redraw()

	// The button Done is read through one more slider, which is hidden.
	var sliders []func() int
	for i, p := range append(slices.Clip(e.parameters), Parameter{To: 1, Step: 1}) {
		answer := make(chan func() int, 1)
		go func() { answer <- k.slider(sliderID(id, i), p.last(), p.first()) }()
		select {
		case read := <-answer:
			sliders = append(sliders, read)
		case <-time.After(browserWait):
			return false
		case <-ctx.Done():
			return true
		}
	}
	done := sliders[len(e.parameters)]
	for moved := time.Now(); ctx.Err() == nil && done() == 0 && time.Since(moved) < idleLimit; {
		if changed := e.move(func(i int) int { return sliders[i]() }); changed {
			redraw()
			moved = time.Now()
		}
		time.Sleep(pollInterval)
	}
	return true
}

func sliderID(id string, i int) string { return fmt.Sprintf("%s-%d", id, i) }

// resend sends a slider's position once more after it is released. GoNB delivers a
// burst of positions in any order, so the last to arrive may be an old one.
const resend = "const s=event.target;setTimeout(()=>gonb_comm.send(s.id,s.value),150)"

// controls returns a labelled place for each slider, and the button Done.
func (e *explorer) controls(id string) string {
	var b strings.Builder
	b.WriteString(`<style>.lab-controls input{display:block;width:100%;margin:0;accent-color:#0072b2}</style>` +
		`<div class="lab-controls" style="display:grid;grid-template-columns:max-content minmax(0,480px);` +
		`gap:8px 14px;align-items:center;margin:4px 0">`)
	for i, p := range e.parameters {
		fmt.Fprintf(&b, `<label for="%s" style="margin:0;font-weight:normal">%s, %.6g to %.6g</label>`+
			`<div id="%[1]s-place" onchange="%[5]s"></div>`,
			sliderID(id, i), html.EscapeString(p.Name), p.From, p.at(p.last()), resend)
	}
	fmt.Fprintf(&b, `<button type="button" onclick="const s=document.getElementById('%s');`+
		`s.value=1;s.dispatchEvent(new Event('input'))">Done</button>`+
		`<span style="opacity:.7">Other cells wait until you press it.</span></div>`+
		`<div id="%[1]s-place" hidden></div>`, sliderID(id, len(e.parameters)))
	return b.String()
}
