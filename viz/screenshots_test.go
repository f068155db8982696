package viz_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

var (
	screenshots = flag.String("screenshots", "", "write screenshots of every view into this folder")
	picture     = flag.String("picture", "", "write the manual's picture to this file")
)

//go:generate go test -run TestPicture -picture ../docs/images/run.png

// TestPicture makes the manual's picture.
func TestPicture(t *testing.T) {
	if *picture == "" {
		t.Skip("give -picture FILE")
	}
	r := small()
	plane := fwpr.Must(r.p.FrankWolfe(context.Background(), fwpr.Options{Plane: true, MaxIterations: 8}))
	last := r.plain.Last().Step.Relaxation
	problem := viz.Problem(r.p)
	err := viz.Stack(
		viz.Beside(viz.Runs(r.plain, r.stable, plane).Chart(0), viz.Relaxation(r.p, last).Chart(0)),
		viz.Beside(problem.Chart(0), problem.Chart(1)),
	).Save(*picture)
	if err != nil {
		t.Fatal(err)
	}
}

// TestScreenshots is for looking at the views after a change: as images and
// interactive, on a light page, on a dark one and on a phone.
func TestScreenshots(t *testing.T) {
	if *screenshots == "" {
		t.Skip("give -screenshots FOLDER")
	}
	if err := os.MkdirAll(*screenshots, 0o755); err != nil {
		t.Fatal(err)
	}
	browser, echarts := startChromium(t), readFile(t, echartsFile)
	shoot := func(t *testing.T, name string, v viz.View) {
		html := fwpr.Must(v.Page())
		for look, s := range map[string]site{
			"image-light": {html, "", false}, "image-dark": {html, "", true}, "live-light": {html, echarts, false},
			"live-dark":   {html, echarts, true},
			"image-phone": {html, "", false}, "live-phone": {html, echarts, false},
		} {
			t.Run(name+"-"+look, func(t *testing.T) {
				b := open(browser, t, s)
				if s.echarts != "" {
					b.awaitInteractive()
				}
				if strings.HasSuffix(look, "phone") {
					b.resize(390)
				}
				var png []byte
				b.run(chromedp.Screenshot("body", &png, chromedp.ByQuery))
				if err := os.WriteFile(filepath.Join(*screenshots, name+"-"+look+".png"), png, 0o644); err != nil {
					t.Fatal(err)
				}
			})
		}
	}
	t.Run("general", func(t *testing.T) {
		shoot(t, "general", viz.Stack(stack(generalViews("some text")), viz.Ladder(tiny().rungs(), small().rungs())))
	})
	for _, size := range sizes {
		t.Run(size.name, func(t *testing.T) {
			views := size.results().views()
			for i := 0; i < len(views); i += 4 {
				shoot(t, fmt.Sprintf("%s-%s", size.name, views[i].name), stack(views[i:min(i+4, len(views))]))
			}
		})
	}
	t.Run("searches", func(t *testing.T) {
		p := small().p
		shoot(t, "searches",
			viz.Stack(viz.Closing(p, search(2, 0)), viz.Closing(p, search(6, 0)), viz.Closing(p, search(3, 900))))
	})
	t.Run("constraints", func(t *testing.T) {
		r := market()
		shoot(t, "constraints", viz.Stack(viz.FrontierPage(r.p, r.frontier), viz.ByCount(small().p, small().byCount),
			viz.Decomposition(r.p, r.best.Relaxation.Decomposition)))
	})
	t.Run("names", func(t *testing.T) {
		r := small().renamed("Berkshire Hathaway Class B", "日本電信電話", "Nestlé", hostile)
		shoot(t, "names", stack(r.views()[:3]))
	})
	t.Run("pages", func(t *testing.T) {
		for _, page := range small().pages() {
			shoot(t, page.name, page.build())
		}
	})
}

func stack(views []namedView) viz.View {
	var built []viz.View
	for _, v := range views {
		built = append(built, v.build())
	}
	return viz.Stack(built...)
}
