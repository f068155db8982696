package viz

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/internal/tabular"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// View is charts, figures and tables, or the error that prevented them. It is
// a value: it keeps no link to what it shows, and no method changes it. The
// zero View is empty.
type View struct {
	content page.Group
	static  bool // it has no scripts
	err     error
}

// newView returns a view of the blocks, if all their charts can be drawn. It leaves out those that are nil.
func newView(title string, blocks ...page.Block) View { return View{}.with(blocks...).Titled(title) }

// with returns a view of other blocks, which has no title, and is static or has an error if v does.
func (v View) with(blocks ...page.Block) View {
	v.content = page.Arranged(page.Plain, blocks...)
	for _, c := range page.AllCharts(v.content) {
		v.err = cmp.Or(v.err, c.Check())
	}
	return v
}

func failed(err error) View { return View{err: fmt.Errorf("viz: %w", err)} }

func failure(format string, args ...any) View { return failed(fmt.Errorf(format, args...)) }

// Err returns what was wrong with the view's input, if anything. HTML, Page and
// Save return the same error.
func (v View) Err() error { return v.err }

// Titled returns the view under another heading, or under none if title is empty.
func (v View) Titled(title string) View {
	v.content.Title = title
	return v
}

// Folded returns the view hidden behind its heading, until the reader opens it.
func (v View) Folded() View {
	fold := page.Arranged(page.Folded, v.Titled("").content)
	fold.Title = cmp.Or(v.content.Title, "More")
	return v.with(fold)
}

// Noted returns the view with some notes at its top, such as those of reading a file.
func (v View) Noted(notes ...string) View {
	var top page.Group
	for _, note := range notes {
		top.Blocks = append(top.Blocks, page.Note("Note: "+note))
	}
	if len(notes) > 0 {
		v.content.Blocks = append([]page.Block{top}, v.content.Blocks...)
	}
	return v
}

// Unjudged returns the view with each verdict in it shown as not judged, for the given reason.
func (v View) Unjudged(reason string) View {
	v.content = v.content.Edited(func(b page.Block) page.Block {
		if verdict, ok := b.(page.Verdict); ok && verdict.Outcome != page.NotJudged {
			return page.Verdict{Outcome: page.NotJudged, Text: verdict.Text + " (" + reason + ")"}
		}
		return b
	})
	return v
}

// endedBy returns the view of a result with this status. If it was cut short, the view says so,
// and so does each chart and table, which may be saved alone.
func (v View) endedBy(status fwpr.Status) View {
	if !status.CutShort() {
		return v
	}
	const mark = "Cut short: "
	v.content = v.content.Edited(func(b page.Block) page.Block {
		switch b := b.(type) {
		case page.Charts:
			b = slices.Clone(b)
			for i := range b {
				b[i].Title = mark + b[i].Title
			}
			return b
		case page.Table:
			b.Title = mark + b.Title
			return b
		}
		return b
	})
	return v.Noted(flagged("this result was cut short", status) + ". Its bounds are valid, but not final.")
}

// Static returns the view with images only. Its HTML is smaller, has no script
// and makes no request. A [Stack] or [Beside] is static if all its views are.
func (v View) Static() View {
	v.static = true
	return v
}

// Chart returns the view's i-th chart alone, counted from 0 in reading order.
func (v View) Chart(i int) View {
	charts := page.AllCharts(v.content)
	if i < 0 || i >= len(charts) {
		return v.lacking("chart", i, len(charts))
	}
	c := charts[i]
	if c.Heat != nil && !c.Bar { // It shared the bar of another.
		c.Width, c.Bar = c.Width+chart.BarWidth, true
	}
	return v.with(page.Charts{c})
}

// Table returns the view's i-th table alone, counted from 0 in reading order. It is
// unfolded, and lists every row.
func (v View) Table(i int) View {
	tables := v.content.Tables()
	if i < 0 || i >= len(tables) {
		return v.lacking("table", i, len(tables))
	}
	t := tables[i]
	title := t.Title
	t.Title, t.Folded, t.Listed = "", false, nil
	return v.with(t).Titled(title)
}

// lacking returns the view's own error, or else that of asking for part i of only n.
func (v View) lacking(part string, i, n int) View {
	return Stack(v, failure("there is no %s %d in a view of %s", part, i, plural.Count(n, part)))
}

// HTML returns the view as a self-contained fragment, to display in a notebook
// or embed in a page. The same view always gives the same bytes, and any number
// of fragments can share a page.
func (v View) HTML() (string, error) {
	if v.err != nil {
		return "", v.err
	}
	return page.Fragment(v.content, v.static)
}

// Page returns the view as a whole HTML document, which follows the reader's
// light or dark setting.
func (v View) Page() (string, error) {
	fragment, err := v.HTML()
	if err != nil {
		return "", err
	}
	return page.Document(cmp.Or(v.content.Title, "perspective"), fragment), nil
}

// Save writes the view to a file, atomically. The name's extension chooses what it gets:
//
//   - .html, .htm or none: [View.Page].
//   - .pdf, .svg or .png: the charts on one sheet. See [View.Chart] and [View.Sized].
//   - .tex: the tables, with the rules of booktabs and with numbers as they are shown.
//   - .csv: the one table, in full precision. See [View.Table].
func (v View) Save(path string) error {
	if v.err != nil {
		return v.err
	}
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".tex" || extension == ".csv" {
		var tables []tabular.Table
		for _, t := range v.content.Tables() {
			tables = append(tables, t.Table)
		}
		return tabular.Save(path, tables...)
	}
	file, err := v.render(extension)
	if err != nil {
		return fmt.Errorf("viz: saving %s: %w", path, err)
	}
	return atomicfile.WriteData(path, file)
}

func (v View) render(extension string) ([]byte, error) {
	switch extension {
	case ".html", ".htm", "":
		text, err := v.Page()
		return []byte(text), err
	case ".svg", ".png", ".pdf":
		return page.Rows(v.content).Render(extension)
	}
	return nil, fmt.Errorf("the extension %s is not one of .html, .svg, .png, .pdf, .tex and .csv", extension)
}
