package viz_test

import (
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/perspective/perspective/viz"
)

const (
	echartsFile   = "testdata/browser/node_modules/echarts/dist/echarts.min.js"
	requireJSFile = "testdata/browser/node_modules/requirejs/require.js"

	// No server is behind these addresses: a tab answers for them itself.
	pageURL      = "http://localhost/page.html"
	requireJSURL = "http://localhost/require.js"
)

// startChromium returns a browser, or skips the test if it cannot be had.
func startChromium(t *testing.T) context.Context {
	t.Helper()
	absent := t.Skipf
	if os.Getenv("PERSPECTIVE_BROWSER") == "1" {
		absent = t.Fatalf
	}
	path, err := exec.LookPath("chromium")
	if err != nil {
		path, err = exec.LookPath("chromium-browser")
	}
	if err != nil {
		absent("the browser tests need chromium on PATH")
	}
	for _, file := range []string{echartsFile, requireJSFile} {
		if _, err := os.Stat(file); err != nil {
			absent("the browser tests need %s: run npm install --no-package-lock --prefix viz/testdata/browser",
				filepath.Base(file))
		}
	}
	flags := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.WindowSize(930, 900),
		// No name resolves, so not even the browser's own requests leave.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	for _, name := range []string{
		"headless", "hide-scrollbars", "disable-gpu", "disable-quic", "disable-dev-shm-usage", "no-first-run",
		"no-proxy-server",
		"disable-background-networking", "disable-component-update", "disable-sync",
	} {
		flags = append(flags, chromedp.Flag(name, true))
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), flags...)
	t.Cleanup(stop)
	// A newer Chromium sends events that chromedp cannot decode, and does not need to.
	browser, stop := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {}))
	t.Cleanup(stop)
	if err := chromedp.Run(browser); err != nil {
		t.Fatalf("starting %s: %v", path, err)
	}
	return browser
}

// site is what a tab is served.
type site struct {
	html string
	// echarts answers viz.ScriptURL. If it is empty, the request is blocked.
	echarts string
	dark    bool
}

// tab is an open page, with all that it asked for and complained of.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu               sync.Mutex
	requests, errors []string
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// open shows a site. The test fails if the page logs an error or throws.
func open(browser context.Context, t *testing.T, s site) *tab {
	t.Helper()
	ctx, stop := chromedp.NewContext(browser)
	t.Cleanup(stop)
	ctx, stop = context.WithTimeout(ctx, 2*time.Minute)
	t.Cleanup(stop)
	b := &tab{t: t, ctx: ctx}
	t.Cleanup(func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		for _, e := range b.errors {
			t.Errorf("in the console: %s", e)
		}
	})
	files := map[string]string{pageURL: s.html, requireJSURL: readFile(t, requireJSFile), viz.ScriptURL: s.echarts}
	chromedp.ListenTarget(ctx, func(event any) {
		b.mu.Lock()
		defer b.mu.Unlock()
		switch e := event.(type) {
		case *fetch.EventRequestPaused:
			b.requests = append(b.requests, e.Request.URL)
			go answer(cdp.WithExecutor(ctx, chromedp.FromContext(ctx).Target), e, files[e.Request.URL])
		case *runtime.EventExceptionThrown:
			b.errors = append(b.errors, e.ExceptionDetails.Error())
		case *runtime.EventConsoleAPICalled:
			if e.Type == runtime.APITypeError || e.Type == runtime.APITypeWarning {
				b.errors = append(b.errors, fmt.Sprintf("%s %s", e.Args[0].Value, e.Args[0].Description))
			}
		}
	})
	scheme := &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "light"}
	if s.dark {
		scheme.Value = "dark"
	}
	b.run(fetch.Enable(), emulation.SetEmulatedMedia().WithFeatures([]*emulation.MediaFeature{scheme}),
		chromedp.Navigate(pageURL))
	return b
}

// answer serves a request, or blocks it if body is empty. An error here means
// that the tab has closed.
func answer(ctx context.Context, e *fetch.EventRequestPaused, body string) {
	if body == "" {
		_ = fetch.FailRequest(e.RequestID, network.ErrorReasonBlockedByClient).Do(ctx)
		return
	}
	kind := "text/javascript"
	if e.Request.URL == pageURL {
		kind = "text/html"
	}
	_ = fetch.FulfillRequest(e.RequestID,
		200).WithBody(base64.StdEncoding.EncodeToString([]byte(body))).WithResponseHeaders([]*fetch.HeaderEntry{
		{Name: "Content-Type", Value: kind + "; charset=utf-8"}, {Name: "Access-Control-Allow-Origin", Value: "*"},
	}).Do(ctx)
}

func (b *tab) run(actions ...chromedp.Action) {
	b.t.Helper()
	if err := chromedp.Run(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

// await waits until a JavaScript expression is true.
func (b *tab) await(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); eval[bool](b,
		"!("+condition+")"); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("never true: %s", condition)
		}
	}
}

func (b *tab) awaitInteractive() {
	b.t.Helper()
	b.await(`!document.querySelector(".pv-chart img") &&
		[...document.querySelectorAll(".pv-chart")].every((c) => c.querySelector("canvas"))`)
}

// resize sets the window's width, and waits until the page has been drawn again.
func (b *tab) resize(width int64) {
	b.t.Helper()
	b.run(chromedp.EmulateViewport(width, 900),
		chromedp.Evaluate(`window.drawn = 0; (function count() { if (++drawn < 3) requestAnimationFrame(count) })()`,
			nil))
	b.await("drawn >= 3")
}

func eval[T any](b *tab, expression string) T {
	b.t.Helper()
	var result T
	b.run(chromedp.Evaluate(expression, &result))
	return result
}

func (b *tab) asked(url string) (times int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, r := range b.requests {
		if r == url {
			times++
		}
	}
	return times
}
