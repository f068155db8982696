package chart

import (
	"math"
	"slices"
)

// labelHeight is the height of a point's label, and labelGap its distance from the
// edge of the point's marker. digitHeight is the least room of a number.
const (
	labelHeight = 10
	labelGap    = 4
	digitHeight = 8
)

// rect is a rectangle, by its centre and half its sides.
type rect struct{ x, y, halfWidth, halfHeight float64 }

func (r rect) overlaps(other rect) bool {
	return math.Abs(r.x-other.x) < r.halfWidth+other.halfWidth && math.Abs(r.y-other.y) < r.halfHeight+other.halfHeight
}

// placedLabel is the label of one point of one series. Its centre is Right of the point and Up from it.
type placedLabel struct {
	Series, Point int
	Text          string
	Turned        bool
	Right, Up     float64
	rect
}

// sides lists where a label may stand, the best first, as the signs of its offset.
var sides = map[Side][][2]float64{
	Right: {{1, 0}}, Inside: {{0, 0}}, Above: {{0, 1}},
	"": {{0, 1}, {1, 0}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}},
}

// labelReach returns the distance from a point to the near edge of its label.
func (s Series) labelReach() float64 {
	if s.Shape == "" {
		return labelGap + 1
	}
	return labelGap + s.markerSize()/2
}

// turnedLength returns the height that the labels Above need if they must turn upright, and
// otherwise 0. It reports whether they fit either way.
func (l layout) turnedLength(s Series) (length float64, fit bool) {
	if s.Side != Above {
		return 0, true
	}
	var xs []float64
	for _, point := range s.Points {
		xs, length = append(xs, l.X.pixel(point.X)), max(length, tickFont.width(point.Label)*fontSlack)
	}
	slices.Sort(xs)
	pitch := math.Inf(1)
	for i, x := range xs[1:] {
		pitch = min(pitch, x-xs[i])
	}
	if length+2 <= pitch || pitch < digitHeight {
		length = 0
	}
	return length, pitch >= digitHeight
}

// placeLabels gives each label the first of its sides that is free of earlier labels, and for one
// that may move also of markers, levels and ticks. A label without such a side is left out.
func (l *layout) placeLabels() {
	var taken []rect
	marks := l.marks()
	for k, s := range l.chart.Series {
		turned, fit := l.turnedLength(s)
		for i, point := range s.Points {
			x, y := l.place(point)
			if point.Label == "" || !fit || !l.shows(x, y) {
				continue
			}
			text := tickFont.shorten(point.Label, (l.Width-2*margin)/fontSlack)
			wide, high := tickFont.width(text)*fontSlack/2, labelHeight/2.0
			if turned > 0 {
				wide, high = digitHeight/2-1.5, wide-1
			}
			for _, side := range sides[s.Side] {
				reach := s.labelReach() / max(1, math.Hypot(side[0], side[1]))
				r := rect{x + side[0]*(reach+wide), y + side[1]*(reach+high), wide + 1, high + 1}
				r.x = max(r.halfWidth, min(r.x, l.Width-r.halfWidth))
				onTicks := r.y-r.halfHeight < l.Y.Pixels.Lo-labelGap || r.x-r.halfWidth < l.X.Pixels.Lo-labelGap
				inTheWay := s.Side == "" && (onTicks || slices.ContainsFunc(marks, r.overlaps))
				if !inTheWay && !slices.ContainsFunc(taken, r.overlaps) {
					label := placedLabel{k, i, text, turned > 0, snap(r.x - x), snap(r.y - y), r}
					l.Labels, taken = append(l.Labels, label), append(taken, r)
					break
				}
			}
		}
	}
}

// marks returns the room that the markers and the levels take.
func (l layout) marks() (marks []rect) {
	for _, s := range l.chart.Series {
		for _, point := range s.Points {
			if x, y := l.place(point); s.Kind == Level {
				marks = append(marks, rect{y: y, halfWidth: l.Width})
			} else if s.Shape != "" {
				marks = append(marks, rect{x, y, s.markerSize() / 2, s.markerSize() / 2})
			}
		}
	}
	return marks
}

// overhang returns how far the labels that stand to the right of their points would reach beyond the chart.
func (l layout) overhang() (most float64) {
	for _, s := range l.chart.Series {
		for _, point := range s.Points {
			if x, _ := l.place(point); s.Side == Right && x <= l.X.Pixels.Hi+1 {
				most = max(most, x+s.labelReach()+tickFont.width(point.Label)*fontSlack+1-l.Width)
			}
		}
	}
	return most
}
