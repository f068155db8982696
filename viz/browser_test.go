package viz_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// notebook returns a page that holds each view as an output of its own.
func notebook(head string, views ...viz.View) string {
	html := `<!DOCTYPE html><link rel="icon" href="data:,">` + head + `<body>`
	for _, v := range views {
		html += "<section>" + fwpr.Must(v.HTML()) + "</section>"
	}
	return html
}

// Expressions for the page: its i-th ECharts instance, and whether all images show.
func instance(i int) string {
	return fmt.Sprintf(`perspectiveViews.echarts.getInstanceByDom(
		document.querySelectorAll(".pv-chart > [role=img]")[%d])`, i)
}

const imagesShow = `[...document.querySelectorAll(".pv-chart")].every((c) => {
	const image = c.querySelector("img");
	return image?.naturalWidth > 0 && image.clientHeight > 100 && image.alt.length > 10;
})`

// point returns where data coordinates of the i-th chart are in the window.
func (b *tab) point(i int, x, y float64) (float64, float64) {
	at := eval[[2]float64](b, fmt.Sprintf(`(() => {
		const chart = %s;
		chart.getDom().scrollIntoView();
		const [x, y] = chart.convertToPixel("grid", [%g, %g]), frame = chart.getDom().getBoundingClientRect();
		return [frame.x + x, frame.y + y];
	})()`, instance(i), x, y))
	return at[0], at[1]
}

// awaitTip hovers over a point of the i-th chart until its tooltip has the text.
func (b *tab) awaitTip(i int, x, y float64, text string) {
	b.t.Helper()
	x, y = b.point(i, x, y)
	b.run(chromedp.MouseEvent(input.MouseMoved, x, y))
	b.await(fmt.Sprintf(`%s.getDom().innerText.includes(%q)`, instance(i), text))
}

func TestBrowser(t *testing.T) {
	t.Parallel()
	browser, echarts := startChromium(t), readFile(t, echartsFile)
	curves := viz.Curves(viz.Plot{Title: "first", X: []float64{1, 2, 3}}, viz.Of("a", 1, 4, 9), viz.Of("b", 2, 3, 4))

	t.Run("every view turns interactive", func(t *testing.T) {
		var views []viz.View
		for _, v := range append(small().views(), generalViews("text")...) {
			views = append(views, v.build())
		}
		b := open(browser, t, site{html: notebook("", append(views, viz.Hull(tiny().p))...), echarts: echarts})
		b.awaitInteractive()
		if n := b.asked(viz.ScriptURL); n != 1 {
			t.Errorf("ECharts was fetched %d times", n)
		}
	})

	t.Run("with RequireJS", func(t *testing.T) {
		b := open(browser, t,
			site{html: notebook(`<script src="`+requireJSURL+`"></script>`, curves), echarts: echarts})
		b.awaitInteractive()
		// A stray anonymous define would make this call throw.
		eval[bool](b, `define("mine", [], () => 7), require(["mine"], (v) => (window.mine = v)), true`)
		b.await(`window.mine === 7 && !window.echarts`)
	})

	t.Run("added after the page has loaded", func(t *testing.T) {
		b := open(browser, t, site{html: notebook(""), echarts: echarts})
		eval[bool](b, fmt.Sprintf(`document.body.append(document.createRange().createContextualFragment(%q)), true`,
			fwpr.Must(curves.HTML())))
		b.await(`document.querySelector(".pv-chart canvas")`)
	})

	for name, script := range map[string]string{"blocked": "", "tampered with": echarts + ";console.error('ran')"} {
		t.Run("images stay if the script is "+name, func(t *testing.T) {
			b := open(browser, t, site{html: notebook("", viz.Problem(small().p), curves), echarts: script})
			b.await(`perspectiveViews.loading === null`)
			b.await(`document.images.length === 5 && ` + imagesShow)
		})
	}

	t.Run("images show after a sanitiser", func(t *testing.T) {
		b := open(browser, t, site{html: notebook("")})
		eval[bool](b, fmt.Sprintf(`document.body.innerHTML = %q;
			document.querySelectorAll("body style, body script").forEach((n) => n.remove());
			document.querySelectorAll("body *").forEach((n) => ["style", "data-chart",
				"data-frames"].forEach((a) => n.removeAttribute(a)));
			true`, fwpr.Must(viz.Stack(viz.Run(small().plain), viz.Slider(small().plain)).HTML())))
		b.await(`document.images.length === 6 && document.body.innerText.includes("proved optimum") && ` + imagesShow)
	})

	t.Run("the user's file needs no network", func(t *testing.T) {
		b := open(browser, t, site{html: fwpr.Must(viz.Stack(curves, viz.Script(echartsFile)).Page())})
		b.awaitInteractive()
		if b.asked(viz.ScriptURL) > 0 {
			t.Error("the page still asked for ECharts")
		}
	})

	t.Run("two charts do not clash", func(t *testing.T) {
		b := open(browser, t, site{html: notebook("", curves, curves), echarts: echarts})
		b.awaitInteractive()
		b.run(chromedp.Click(".pv-head button", chromedp.ByQuery))
		shown := func(i int) string { return instance(i) + `.getOption().legend[0].selected.a !== false` }
		b.await(`!(` + shown(0) + `) && ` + shown(1))
		b.awaitTip(1, 2, 4, "y: 4")
	})

	t.Run("drag zooms and double click goes back", func(t *testing.T) {
		b := open(browser, t, site{html: notebook("", curves), echarts: echarts})
		b.awaitInteractive()
		x0, y0 := b.point(0, 1.5, 2)
		x1, y1 := b.point(0, 2.5, 6)
		b.run(chromedp.MouseEvent(input.MousePressed, x0, y0, chromedp.ButtonLeft),
			chromedp.MouseEvent(input.MouseMoved, x1, y1, chromedp.ButtonLeft),
			chromedp.MouseEvent(input.MouseReleased, x1, y1, chromedp.ButtonLeft))
		start := fmt.Sprintf(`((c) => c.convertFromPixel("grid", [+c.getOption().grid[0].left, 0])[0])(%s)`,
			instance(0))
		b.await(`Math.abs(` + start + ` - 1.5) < 0.02`)
		b.run(chromedp.MouseClickXY(x1, y1, chromedp.ClickCount(2)))
		b.await(start + ` < 1`)
	})

	t.Run("a heat map tells its entries", func(t *testing.T) {
		p := small().p
		b := open(browser, t, site{html: notebook("", viz.Problem(p).Chart(0)), echarts: echarts})
		b.awaitInteractive()
		b.awaitTip(0, 3, 20, strings.ReplaceAll(fmt.Sprintf("(3, 20)\n%g", p.Covariance[20][3]), "-", "−"))
	})

	t.Run("charts follow the theme", func(t *testing.T) {
		b := open(browser, t, site{html: notebook("", curves), echarts: echarts})
		b.awaitInteractive()
		color := instance(0) + `.getOption().xAxis[0].axisLabel.color`
		light := eval[string](b, color)
		eval[string](b, `document.body.style.color = "white"`)
		b.await(fmt.Sprintf(`%s !== %q`, color, light))
	})

	for name, script := range map[string]string{"with ECharts": echarts, "without a network": ""} {
		t.Run("the slider works "+name, func(t *testing.T) {
			run := small().plain
			b := open(browser, t, site{html: notebook("", viz.Slider(run), viz.Slider(run)), echarts: script})
			b.await(`document.querySelectorAll("input").length === 2`)
			if script != "" {
				b.awaitInteractive()
			}
			caption := func(i int) string {
				return fmt.Sprintf(`document.querySelectorAll(".pv-caption")[%d].textContent`, i)
			}
			other := eval[string](b, caption(1))
			const picture = `((c) => c.querySelector("canvas")?.toDataURL() ?? c.lastChild.outerHTML)(
				document.querySelectorAll(".pv-chart")[3])`
			b.run(chromedp.SendKeys("input", kb.Home, chromedp.ByQuery))
			b.await(caption(0) + `.startsWith("Iteration 0 ")`)
			first := eval[string](b, picture)
			b.run(chromedp.SendKeys("input", kb.ArrowRight, chromedp.ByQuery))
			b.await(fmt.Sprintf(`%s.startsWith("Iteration 1 ") && %s !== %q`, caption(0), picture, first))
			if got := eval[string](b, caption(1)); got != other {
				t.Errorf("the second slider moved to %q", got)
			}
		})
	}

	t.Run("a phone gets its own layout, and a wider window the first again", func(t *testing.T) {
		b := open(browser, t,
			site{html: fwpr.Must(viz.Supergradient(small().p, small().it.Gradient).Chart(0).Page()), echarts: echarts})
		b.awaitInteractive()
		ticks := instance(0) + `.getOption().xAxis[0].axisLabel.customValues.length`
		b.await(ticks + ` === 25`)
		b.resize(390)
		b.await(ticks + ` <= 13 && document.documentElement.scrollWidth <= 390`)
		b.resize(1200)
		b.await(ticks + ` === 25`)
	})

	t.Run("beside a file browser no image shrinks its labels", func(t *testing.T) {
		const head = `<style>section{width:470px}</style>`
		b := open(browser, t, site{html: notebook(head, stack(small().views()).Static())})
		// Each image that is shown has two pixels to a CSS pixel, and its labels are 11 of those high.
		eval[bool](b, `Promise.all([...document.images].map(async (shown) => {
			const drawn = new Image();
			drawn.src = getComputedStyle(shown).content.match(/data:[^"]+/)?.[0] ?? shown.src;
			await drawn.decode();
			return 11 * shown.clientWidth / (drawn.naturalWidth / 2);
		})).then((sizes) => (window.sizes = sizes)), true`)
		b.await(`window.sizes`)
		sizes := eval[[]float64](b, `sizes`)
		if len(sizes) < 40 || slices.Min(sizes) < 10.9 || slices.Max(sizes) > 11.1 {
			t.Errorf("the labels are %.1f pixels high", sizes)
		}
	})

	t.Run("no column is cut off at 1200 pixels", func(t *testing.T) {
		var tables []viz.View
		for _, columns := range []int{8, 12, 19, 45} {
			row := append(slices.Repeat([]string{"100.00"}, columns), strings.Repeat("a long message ", 20))
			tables = append(tables,
				viz.TextTable("", slices.Repeat([]string{"plane best"}, columns+1), [][]string{row, row}, ""))
		}
		for _, table := range tables {
			b := open(browser, t, site{html: fwpr.Must(table.Page())})
			b.resize(1200)
			if eval[bool](b, `[...document.querySelectorAll(".pv-table")].some((t) => t.scrollWidth > t.clientWidth)`) {
				t.Errorf("a table of %d columns scrolls", eval[int](b, `document.querySelectorAll("th").length`))
			}
		}
	})

	t.Run("tables sort", func(t *testing.T) {
		b := open(browser, t, site{html: notebook("",
			viz.Table("", []string{"v"}, viz.Of("a", 10), viz.Of("b", nan), viz.Of("c", -2), viz.Of("d", 9e-9)))})
		for _, want := range []string{"cdab", "adcb"} {
			b.run(chromedp.Click("th:last-child", chromedp.ByQuery))
			const names = `[...document.querySelectorAll("td:first-child")].map((c) => c.textContent).join("")`
			b.await(fmt.Sprintf(`%s === %q`, names, want))
		}
	})

	t.Run("names stay text", func(t *testing.T) {
		r := small().renamed(hostile)
		b := open(browser, t, site{echarts: echarts, html: notebook("",
			viz.Problem(r.p), viz.Portfolio(r.p, r.solution), viz.Slider(r.plain), stack(generalViews(hostile)[1:]))})
		b.awaitInteractive()
		b.awaitTip(0, 3, 20, hostile)
		b.awaitTip(3, 0, r.p.MaxWeight[0], hostile)
		b.await(fmt.Sprintf(`!document.querySelector(".injected") && document.querySelector("td").textContent === %q`,
			hostile))
	})
}
