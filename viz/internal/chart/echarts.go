package chart

import (
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/opts"
)

// Spec is a chart for the browser. Option goes to ECharts once the page's script
// has added what JSON cannot hold, the functions, and what Go cannot know, the
// page's theme. The other fields are what it needs for that.
type Spec struct {
	Title  string     `json:"title"`
	Alt    string     `json:"alt"`
	Width  float64    `json:"width"`
	Height float64    `json:"height"`
	Header float64    `json:"header"`
	Option option     `json:"option"`
	X      rulerSpec  `json:"x"`
	Y      rulerSpec  `json:"y"`
	Heat   [][]number `json:"heat,omitempty"`
	Scale  *scaleSpec `json:"scale,omitempty"`
	// Labels has, for each series, the labels that found room, by their point.
	Labels []map[int]labelSpec `json:"labels"`
	// Narrow is the chart laid out for a phone, without the data. The script
	// takes it where the chart has much less room than Width.
	Narrow *Spec `json:"narrow,omitempty"`
}

// labelSpec is a label, and the offset of its centre from its point, with y down.
type labelSpec struct {
	Text   string `json:"text"`
	Offset [2]int `json:"offset"`
	Turned bool   `json:"turned,omitempty"`
}

// narrowWidth is the room that a page leaves a chart on a phone.
const narrowWidth = 340

type option struct {
	Grid   opts.Grid    `json:"grid"`
	XAxis  opts.XAxis   `json:"xAxis"`
	YAxis  opts.YAxis   `json:"yAxis"`
	Series []seriesSpec `json:"series"`
}

type rulerSpec struct {
	Ticks []tick   `json:"ticks"`
	Names []string `json:"names,omitempty"`
	Log   bool     `json:"log,omitempty"`
}

type scaleSpec struct {
	Scale
	Light []string `json:"light"`
	Dark  []string `json:"dark"`
	Ticks []tick   `json:"ticks,omitempty"`
}

// seriesSpec stands in for go-echarts' own series, whose package would bring
// html/template and a gazetteer into every notebook cell.
type seriesSpec struct {
	Name       string         `json:"name,omitempty"`
	Kind       Kind           `json:"kind"`
	Symbol     Shape          `json:"symbol,omitempty"`
	SymbolSize float64        `json:"symbolSize"`
	Hollow     bool           `json:"hollow,omitempty"`
	Contrast   bool           `json:"contrast,omitempty"`
	ItemStyle  opts.ItemStyle `json:"itemStyle"`
	LineStyle  opts.LineStyle `json:"lineStyle"`
	X          []number       `json:"xs"`
	Y          []number       `json:"ys"`
	Notes      map[int]string `json:"notes,omitempty"`
}

// number is written with few digits, or as null if it is NaN.
type number struct {
	value  float64
	digits int
}

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(n.value) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, n.value, 'g', n.digits, 64), nil
}

// digits returns how many digits place a value well within a pixel.
func (r ruler) digits() int {
	return 6 + int(max(0, math.Log10(r.size()/r.span())))
}

// Spec returns the chart for the browser.
func (c Chart) Spec() Spec {
	l := c.layout()
	s := l.frame()
	for _, series := range c.Series {
		s.Option.Series = append(s.Option.Series, l.seriesSpec(series))
	}
	if c.Heat != nil {
		s.Heat, s.Scale = c.Heat.spec(), c.Heat.Scale.spec()
	}
	if c.Bar != nil {
		s.Scale = c.Bar.spec()
		s.Scale.Ticks = c.Bar.ticks()
	}
	if c, differs := c.Narrowed(narrowWidth); differs {
		narrow := c.layout().frame()
		narrow.X.Names, narrow.Y.Names, narrow.Title, narrow.Alt = nil, nil, "", ""
		s.Narrow = &narrow
	}
	return s
}

// frame returns the part of a spec that depends on the chart's width.
func (l layout) frame() Spec {
	c := l.Chart
	px := func(v float64) string { return strconv.Itoa(int(v)) }
	s := Spec{
		Title: c.Title, Alt: c.Description(), Width: l.width, Height: l.height, Header: l.header,
		X: l.x.spec(), Y: l.y.spec(),
		Option: option{
			Grid: opts.Grid{Left: px(l.left), Right: px(l.right), Top: px(l.top - l.header), Bottom: px(l.bottom)},
			XAxis: opts.XAxis{
				Name: c.X.Label, NameGap: int(l.bottom - l.foot - 20),
				Min: l.x.lo, Max: l.x.hi, Inverse: opts.Bool(c.X.Reversed),
				SplitLine: &opts.SplitLine{Show: opts.Bool(l.gridded(c.X))},
				AxisLine:  &opts.AxisLine{Show: opts.Bool(c.Heat == nil)},
				AxisLabel: &opts.AxisLabel{},
			},
			YAxis: opts.YAxis{
				Name: c.Y.Label, NameGap: int(l.left - 21),
				Min: l.y.lo, Max: l.y.hi, Inverse: opts.Bool(c.Y.Reversed),
				SplitLine: &opts.SplitLine{Show: opts.Bool(l.gridded(c.Y))},
				AxisLine:  &opts.AxisLine{Show: opts.Bool(false)},
				AxisLabel: &opts.AxisLabel{},
			},
			Series: []seriesSpec{},
		},
	}
	if l.x.slanted {
		s.Option.XAxis.AxisLabel.Rotate = math.Round(slant * 180 / math.Pi)
	}
	s.Labels = make([]map[int]labelSpec, len(c.Series))
	for _, label := range l.placeLabels() {
		if s.Labels[label.series] == nil {
			s.Labels[label.series] = map[int]labelSpec{}
		}
		x, y := l.place(c.Series[label.series].Points[label.point])
		offset := [2]int{int(math.Round(label.x - x)), int(math.Round(y - label.y))}
		s.Labels[label.series][label.point] = labelSpec{label.text, offset, label.turned}
	}
	return s
}

func (r ruler) spec() rulerSpec { return rulerSpec{append([]tick{}, r.ticks...), r.Names, r.Log} }

func (l layout) seriesSpec(s Series) seriesSpec {
	opacity := opts.Float(float32(1 - s.Fade))
	out := seriesSpec{
		Name: s.Name, Kind: s.Kind, Symbol: s.Shape, SymbolSize: s.markerSize(), Hollow: s.Hollow, Contrast: s.Contrast,
		ItemStyle: opts.ItemStyle{Color: s.Color.String(), Opacity: opacity},
		LineStyle: opts.LineStyle{Width: float32(s.lineWidth()), Type: string(s.Dash), Opacity: opacity},
		Notes:     map[int]string{},
	}
	across, up := l.x.digits(), l.y.digits()
	for i, p := range s.Points {
		out.X, out.Y = append(out.X, number{p.X, across}), append(out.Y, number{p.Y, up})
		if p.Note != "" {
			out.Notes[i] = p.Note
		}
	}
	return out
}

func (h Heat) spec() [][]number {
	digits := 5
	if len(h.Cells) > 30 {
		digits = 3
	}
	rows := make([][]number, len(h.Cells))
	for i, row := range h.Cells {
		for _, v := range row {
			rows[i] = append(rows[i], number{v, digits})
		}
	}
	return rows
}

func (s Scale) spec() *scaleSpec {
	out := &scaleSpec{Scale: s}
	dark := s.darkPalette()
	for i, c := range s.Palette() {
		out.Light, out.Dark = append(out.Light, c.String()), append(out.Dark, dark[i].String())
	}
	return out
}
