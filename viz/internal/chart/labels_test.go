package chart

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestLabelsCoverNoLabelAndNoMarker(t *testing.T) {
	for seed := range uint64(20) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), Series{Kind: Points, Shape: Circle}
		for i := range 25 {
			s.Points = append(s.Points, Point{X: rng.NormFloat64(), Y: rng.Float64(), Label: strconv.Itoa(i)})
		}
		for _, width := range []int{narrowWidth, Whole} {
			l := Chart{Width: width, Series: []Series{s}}.layout()
			labels := l.Labels
			if len(labels) < 20 {
				t.Errorf("seed %d: only %d of 25 labels found room at %d pixels", seed, len(labels), width)
			}
			taken := l.marks()
			for _, label := range labels {
				for _, r := range taken {
					if label.overlaps(r) {
						t.Errorf("seed %d: the label %s covers %v", seed, label.Text, r)
					}
				}
				taken = append(taken, label.rect)
			}
		}
	}
}

func TestLabelOnTheRightGetsRoom(t *testing.T) {
	s := Series{Kind: Points, Side: Right, Points: []Point{{}, {X: 1, Y: 1, Label: "21.86269, gap 2.26%"}}}
	if over := (Chart{Width: narrowWidth, Series: []Series{s}}).layout().overhang(); over > 0 {
		t.Errorf("the label reaches %g pixels beyond the chart", over)
	}
}

// Bars of one height, side by side, are where labels collide.
func TestEveryBarHasALabelOrNoneHas(t *testing.T) {
	for bars, want := range map[int]int{3: 3, 12: 12, 28: 28, 60: 0} {
		s := Series{Kind: Points, Side: Above}
		for i := range bars {
			s.Labelled(float64(i), 1, "68.1")
		}
		l := Chart{Paper: Extent{320, 200}, Y: Axis{Zero: true}, Series: []Series{s}}.layout()
		labels := l.Labels
		if len(labels) != want {
			t.Errorf("%d of %d bars have a label, want %d", len(labels), bars, want)
		}
		for i, label := range labels {
			if i > 0 && label.overlaps(labels[i-1].rect) || label.y+label.halfHeight > l.Height {
				t.Errorf("of %d labels, number %d is at %v", bars, i, label.rect)
			}
		}
	}
}
