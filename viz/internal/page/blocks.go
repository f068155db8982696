package page

import (
	"encoding/base64"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/perspective/perspective/viz/internal/chart"
)

// Note is a line of explanation, unless it is empty.
type Note string

func (n Note) write(w *writer) {
	if n != "" {
		w.printf(`<p style="margin:2px 0 8px;max-width:880px;font-size:13px;opacity:0.8">%s</p>`, string(n))
	}
}

// Fact is a labelled figure.
type Fact struct{ Label, Value string }

// Facts is a row of key figures.
type Facts []Fact

// Add appends a figure.
func (facts *Facts) Add(label, value string) { *facts = append(*facts, Fact{label, value}) }

func (facts Facts) write(w *writer) {
	w.WriteString(`<p style="margin:0 0 4px">`)
	for _, f := range facts {
		w.printf(`<span style="display:inline-block;margin:0 12px 6px 0">`+
			`<small style="display:block;font-size:12px;opacity:0.75">%s</small> <b>%s</b>&emsp;</span>`,
			f.Label, f.Value)
	}
	w.WriteString(`</p>`)
}

// Outcome is how a statement stands.
type Outcome struct {
	class, word string
	color       chart.Color
}

// The outcomes. A claim holds or fails, and a finding is confirmed, not confirmed or overturned.
var (
	Holds        = Outcome{"pv-holds", "✓ Holds", chart.Green}
	Fails        = Outcome{"pv-fails", "✗ Fails", chart.Red}
	Confirmed    = Outcome{"pv-finding", "✓ Confirmed", chart.Green}
	NotConfirmed = Outcome{"pv-finding", "○ Not confirmed", chart.MidBlue}
	Overturned   = Outcome{"pv-finding", "✗ Overturned", chart.Purple}
	NotJudged    = Outcome{"pv-unjudged", "– Not judged", chart.Grey}
)

// Verdict is a statement, how it stands, and the figures that decide that.
type Verdict struct {
	Outcome
	Text  string
	Facts Facts
}

func (v Verdict) write(w *writer) {
	w.printf(`<div class="%s" style="border-left:4px solid %s;padding:4px 12px 0;margin:6px 0">`+
		`<p style="margin:0 0 6px"><b style="color:%[2]s">%s:</b> %s</p>`, v.class, v.color.String(), v.word, v.Text)
	if len(v.Facts) > 0 {
		v.Facts.write(w)
	}
	w.WriteString(`</div>`)
}

// Charts is a row of charts, which wraps where the page is narrow.
type Charts []chart.Chart

func (charts Charts) write(w *writer) { charts.writeRow(w, !w.still) }

// A chart that is wider than chart.Half has a second image of that width, which the style sheet
// shows in a narrow place. Without the style sheet the first scrolls, rather than shrink below this share.
const leastPercent = 85

func (charts Charts) writeRow(w *writer, live bool) {
	type pair struct{ wide, narrow string }
	images := make([]pair, len(charts))
	var group errgroup.Group
	render := func(c chart.Chart, url *string) {
		group.Go(func() error {
			png, err := chart.Sheet{{c}}.Render(".png")
			*url = "data:image/png;base64," + base64.StdEncoding.EncodeToString(png)
			return err
		})
	}
	for i, c := range charts {
		render(c, &images[i].wide)
		if narrow, differs := c.Narrowed(chart.Half); differs {
			render(narrow, &images[i].narrow)
		}
	}
	w.fail(group.Wait())
	w.WriteString(`<div class="pv-charts">`)
	for i, c := range charts {
		w.WriteString(`<span class="pv-chart" ` +
			`style="display:inline-block;vertical-align:top;max-width:100%;overflow-x:auto"`)
		if live {
			attach(w, "data-chart", c)
		}
		width, _ := c.Size()
		// Where a sanitiser strips the styles, align still keeps the charts in a row.
		w.printf(`><img align="left" width="%s" alt="%s. %s" src="%s"`,
			strconv.Itoa(width), c.Title, c.Description(), images[i].wide)
		if narrow := images[i].narrow; narrow != "" {
			w.printf(` style="min-width:%spx;--narrow:url(%s)"`, strconv.Itoa(width*leastPercent/100), narrow)
		}
		w.WriteString(`></span>`)
	}
	w.WriteString(`<br clear="all"></div>`)
}

// Frame is one position of a slider.
type Frame struct {
	Caption string
	Charts  Charts
}

// Slider shows one of the iterations of a run, as frames, which have equally many charts. Only the
// frame Start has images.
type Slider struct {
	Frames []Frame
	Start  int
}

func (s Slider) write(w *writer) {
	w.printf(`<div class="pv-slider" data-start="%s"`, strconv.Itoa(s.Start))
	if !w.still {
		attach(w, "data-frames", s.Frames)
		w.sliding = true
	}
	w.printf(`><p class="pv-caption" style="margin:0 0 6px">%s</p>`, s.Frames[s.Start].Caption)
	s.Frames[s.Start].Charts.writeRow(w, false)
	w.WriteString(`</div>`)
}

// Library is the source of ECharts, which charts then use in place of ScriptURL.
type Library []byte

func (l Library) write(w *writer) {
	if !w.still {
		w.printf(`<span hidden data-library="%s"></span>`, pack(l))
		w.charted = true
	}
}
