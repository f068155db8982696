// Package page turns charts, tables and text into HTML.
//
// The HTML is built to degrade. Images and text carry the content, and survive
// a notebook's sanitiser. The style sheet only polishes, and the script only
// adds to what is there. Nothing has an id, so no two outputs can clash, and
// data reaches the script packed in base64, so no name can become code.
package page

import (
	"bytes"
	"compress/zlib"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"regexp"
	"strings"
)

// ScriptURL is the pinned ECharts, and scriptHash the digest that the browser
// requires of it.
const (
	ScriptURL  = "https://cdn.jsdelivr.net/npm/echarts@5.6.0/dist/echarts.min.js"
	scriptHash = "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"
)

var (
	//go:embed style.css
	styleSheet string
	//go:embed chart.js
	chartScript string
	//go:embed sketch.js
	sketchScript string
	//go:embed page.js
	pageScript string
)

// Block is a part of a page.
type Block interface{ write(*writer) }

// writer gathers HTML and the first error.
type writer struct {
	strings.Builder
	err error
	// still leaves out all that only the script would use.
	still bool
	// These say what the script has to do.
	charted, sliding, tabled bool
}

func (w *writer) printf(format string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, s := range texts {
		escaped[i] = html.EscapeString(strings.ToValidUTF8(s, "\uFFFD"))
	}
	fmt.Fprintf(w, format, escaped...)
}

func (w *writer) fail(err error) { w.err = errors.Join(w.err, err) }

// pack returns data compressed and in base64.
func pack(data []byte) string {
	var out bytes.Buffer
	z := zlib.NewWriter(&out)
	_, _ = z.Write(data) // a Buffer cannot fail
	_ = z.Close()
	return base64.StdEncoding.EncodeToString(out.Bytes())
}

// attach writes an attribute that holds a value for the script.
func attach[T any](w *writer, name string, value T) {
	data, err := json.Marshal(value)
	w.fail(err)
	w.printf(` %s="%s"`, name, pack(data))
	w.charted = true
}

// unneeded matches the indentation, the empty lines and the comment lines of source code.
var unneeded = regexp.MustCompile(`(?m)^\s*(//.*\n)?`)

func trimmed(source string) string { return unneeded.ReplaceAllString(source, "") }

// script writes the parts of the script that the blocks need.
func (w *writer) script() {
	if w.still || !w.charted && !w.tabled {
		return
	}
	w.printf("<script>(() => {\nconst scriptURL = '%s', scriptHash = '%s';\n", ScriptURL, scriptHash)
	if w.charted {
		w.WriteString(trimmed(chartScript))
	}
	if w.sliding {
		w.WriteString(trimmed(sketchScript))
	}
	w.WriteString(trimmed(pageScript) + "})()</script>")
}

// Fragment returns a group as HTML to embed. If still is set, it has no script.
func Fragment(g Group, still bool) (string, error) {
	w := &writer{still: still}
	// The last two classes keep MathJax away from names with dollar signs.
	w.WriteString(`<div class="pv tex2jax_ignore mathjax_ignore">`)
	g.write(w)
	w.WriteString("<style>" + strings.ReplaceAll(styleSheet, "\n", "") + "</style>")
	w.script()
	return w.String() + "</div>", w.err
}

// Document returns a fragment as a whole page.
func Document(title, fragment string) string {
	var w writer
	w.printf(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>%s</title><link rel="icon" href="data:,"><style>
:root{color-scheme:light dark}
body{max-width:884px;margin:28px auto;padding:0 14px;
font:14px/1.45 system-ui,Helvetica,Arial,sans-serif;color:#24292f;background:#fff}
body:has(.pv-tight){max-width:1100px}
@media (prefers-color-scheme:dark){body{color:#e1e6eb;background:#14171b}}
</style></head><body>
`, title)
	return w.String() + fragment + "\n</body></html>\n"
}
