package viz

import (
	"bytes"
	"cmp"
	"os"

	"github.com/perspective/perspective/viz/internal/page"
)

// ScriptURL is where the browser fetches ECharts, unless [Script] supplies it.
// The browser checks the file against a digest before it runs it.
const ScriptURL = page.ScriptURL

// Stack returns the views one under another. Its error is their first.
func Stack(views ...View) View {
	stack := View{content: page.Arranged(page.Stacked), static: true}
	for _, v := range views {
		stack.static, stack.err = stack.static && v.static, cmp.Or(stack.err, v.err)
		if len(v.content.Blocks) > 0 || v.content.Title != "" {
			stack.content.Blocks = append(stack.content.Blocks, v.content)
		}
	}
	return stack
}

// Beside returns the views side by side, as far as the page is wide enough: a
// notebook holds two charts across. Its error is their first.
func Beside(views ...View) View {
	beside := Stack(views...)
	beside.content.Arrangement = page.Columns
	// Charts alone make one row, which stays one in an untrusted notebook, where columns lose their styles.
	var row page.Charts
	for _, v := range views {
		for _, block := range v.content.Blocks {
			charts, ok := block.(page.Charts)
			if !ok || len(v.content.Blocks) > 1 || v.content.Title != "" {
				return beside
			}
			row = append(row, charts...)
		}
	}
	return beside.with(row)
}

// Script returns an invisible view that holds a copy of ECharts 5.6, read from
// the file dist/echarts.min.js of its distribution. Charts on the same page
// then turn interactive without a network. Show it once in a notebook, or
// [Stack] it with a page; it adds about 450 kB.
func Script(path string) View {
	source, err := os.ReadFile(path)
	if err != nil {
		return failure("reading ECharts: %w", err)
	}
	if !bytes.Contains(source, []byte("getInstanceByDom")) || !bytes.Contains(source, []byte("define.amd")) {
		return failure("%s is not ECharts: name its file dist/echarts.min.js", path)
	}
	return newView("", page.Library(source))
}
