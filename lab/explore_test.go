package lab

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/perspective/perspective/viz"
)

var parameters = []Parameter{
	{Name: "<k>", From: 1, To: 5, Step: 1, Start: 99},
	{Name: "α", To: 0.3, Step: 0.1, Start: 0.12},
}

func drawValues(values []float64) viz.View {
	if values[0] == 2 {
		return viz.Curves(viz.Plot{}) // an error
	}
	return viz.Claim(fmt.Sprint("drawn at ", values), true)
}

func TestExploreWithoutABrowser(t *testing.T) {
	set(t, &browserWait, time.Millisecond)
	remarks := map[string]string{"": "in a browser", "a server's, under HTTPS": "could not connect"}
	for kernelID, remark := range remarks {
		k := newKernel(t)
		t.Setenv("GONB_JUPYTER_KERNEL_ID", kernelID)
		Explore(drawValues, parameters...)
		k.wantShown(t, "&lt;k&gt; = 5, α = 0.1", "drawn at [5 0.1]", remark)
		if kernelID == "" && k.drawn != nil {
			t.Error("sliders were shown where no browser can reach them")
		}
	}
}

func TestExploreFollowsTheSliders(t *testing.T) {
	for name, end := range map[string]func(*fakeKernel){
		"done":      func(k *fakeKernel) { k.sliders[2].position.Store(1) },
		"interrupt": func(k *fakeKernel) { k.interrupt() },
	} {
		t.Run(name, func(t *testing.T) {
			k := newKernel(t)
			k.browser = true
			t.Setenv("GONB_JUPYTER_KERNEL_ID", "id")
			go func() {
				defer end(k)
				k.await(func() bool { return len(k.sliders) == 3 })
				for _, move := range []struct {
					slider, position int
					want             string
				}{{1, 3, "drawn at [5 0.3]"}, {0, 1, "no curves"}, {0, -7, "drawn at [1 0.3]"}} {
					k.sliders[move.slider].position.Store(int64(move.position))
					if !k.awaitDrawn(move.want) {
						t.Errorf("the explorer never showed %q", move.want)
					}
				}
			}()
			Explore(drawValues, parameters...)
			k.wantShown(t, "drawn at [1 0.3]", "in a browser")
			if !k.awaitDrawn("&lt;k&gt;, 1 to 5") {
				t.Error("the slider has no label")
			}
		})
	}
}

func TestExploreEndsWhenIdle(t *testing.T) {
	set(t, &idleLimit, 10*time.Millisecond)
	k := newKernel(t)
	k.browser = true
	t.Setenv("GONB_JUPYTER_KERNEL_ID", "id")
	var calls [][]float64
	Explore(func(values []float64) viz.View { calls = append(calls, values); return drawValues(values) }, parameters...)
	if len(calls) != 1 || !slices.Equal(calls[0], []float64{5, 0.1}) {
		t.Errorf("drew at %v", calls)
	}
	k.wantShown(t, "drawn at [5 0.1]")
}

func TestExploreRefusesBadParameters(t *testing.T) {
	newKernel(t)
	wantExit(t, "at least one parameter", func() { Explore(drawValues) })
	for _, p := range []Parameter{
		{To: 1}, {From: 1, Step: 1}, {From: 1, Step: -1}, {To: 1, Step: 1e-9}, {To: math.Inf(1), Step: 1},
		{To: 1, Step: math.Inf(1)}, {From: math.NaN(), Step: 1}, {To: 1, Step: 1, Start: math.NaN()},
	} {
		p.Name = "x"
		wantExit(t, `the parameter "x"`, func() { Explore(drawValues, p) })
	}
}
