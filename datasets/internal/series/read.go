package series

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

// reading is the state of one pass over a table.
type reading struct {
	*Pivot
	*Layout
	stem    string
	numbers grid.Numbers
	// targets has the history of each of the layout's columns, and byTicker that of each security of a long table.
	targets  []*history
	byTicker map[string]*history
	// place is that of the next row in a table without dates, and step is −1 if the newest comes first.
	place, step int
	// skipped are the lines that hold no observation. Ended is set below a summary. A row whose label is another word
	// is one too if no observation follows; otherwise stray is the error for it.
	skipped []int
	ended   bool
	stray   error
}

// read adds the values of a table.
func (p *Pivot) read(l *Layout, stem string) (err error) {
	r := &reading{Pivot: p, Layout: l, stem: stem, byTicker: map[string]*history{}, step: 1}
	if l.Ticker < 0 && (l.Len > text.MaxRows || l.Len*len(l.Columns) > text.MaxCells) {
		return l.TooLarge()
	}
	for _, c := range l.Columns {
		if l.Ticker < 0 {
			h := r.historyOf(c, cmp.Or(c.Asset, fmt.Sprint("\n", c.At)))
			h.observed, r.targets = slices.Grow(h.observed, l.Len), append(r.targets, h)
		}
	}
	if twice := lo.FindDuplicates(r.targets); len(twice) > 0 {
		return l.ErrorAt(l.Header.Line,
			"the name %q is a duplicate: give each asset one column, or name the fields in a second row", twice[0].name)
	}
	r.settleOrder()
	r.numbers, err = l.Numbers(l.Rows, l.numeric, p.Mark)
	for row := range l.Rows {
		if err != nil {
			break
		} else if l.FieldColumn < 0 || row.Cell(l.FieldColumn) == l.Columns[0].Title {
			err = r.readRow(row)
		}
	}
	if stem == "" && r.skipped != nil { // lines mean nothing without their files
		p.Dropped = append(p.Dropped, text.Drop{Cause: "a note, a header or a summary", Lines: r.skipped})
	}
	return err
}

// historyOf returns the history that has some key in the table's file, and may be new.
func (r *reading) historyOf(c Column, key string) *history {
	key = filepath.Clean(r.Sheet.Name) + "\n" + key
	if r.byKey[key] == nil {
		r.byKey[key] = &history{Column: c, name: c.Asset, stem: r.stem, key: key}
		r.columns = append(r.columns, r.byKey[key])
	}
	return r.byKey[key]
}

// settleOrder says which end of a table without dates is the oldest. Labels that fall put the newest first.
func (r *reading) settleOrder() {
	labels := lo.Compact(text.Map(r.Layout.Sample, r.label))
	counts := whole(text.Filter(labels, text.HasDigit))
	switch order := r.Pivot.RowOrder; {
	case r.Dated || order == option.OldestFirst:
	case order == option.NewestFirst, isMonotone(counts) && counts[0] > counts[1]:
		r.step = -1
	case len(labels) > 0 && !isMonotone(counts):
		r.doubt = r.Sheet.ErrorAt(r.Layout.Sample[0].Line, "%q is not recognised as a date, so the order of the rows "+
			"is in doubt: write dates as 2018-04-11, or set --row-order", labels[0])
	}
}

func (r *reading) readRow(row grid.Row) error {
	var timing *Timing
	stamp, before := -1, r.count
	for k := range r.Columns {
		c := &r.Columns[k]
		if c.Timing != timing {
			timing, stamp = c.Timing, r.stampOf(c.Timing, row)
		}
		if stamp >= 0 {
			if err := r.observe(k, stamp, row); err != nil {
				return err
			}
		} else if text.IsNumber(row.Cell(c.At)) {
			return r.undated(row, timing.label(row))
		}
	}
	if r.count == before {
		r.skipped = append(r.skipped, row.Line)
		return nil
	}
	r.place, r.ended = r.place+r.step, false
	return cmp.Or(r.stray, r.CheckWidth(row))
}

// stampOf returns the index of a row's time, or −1 if it has none.
func (r *reading) stampOf(t *Timing, row grid.Row) int {
	label := t.label(row)
	if t.Dated {
		return r.date(label, row.Line)
	}
	isNumbered := text.HasDigit(t.label(r.Layout.Sample[len(r.Layout.Sample)/2]))
	isText := !row.Has(text.HasDigit) && row.Has(grid.IsWord) || slices.Equal(row.Cells, r.Header.Cells)
	if isText || isSummary(row) || isNumbered && (!text.HasDigit(label) || r.ended && r.place != 0) {
		return -1
	} else if text.OnlyDigits(label) {
		label = fmt.Sprint("line ", row.Line)
	}
	return r.ordinal(r.place, label, row.Line)
}

// undated judges a row that has numbers and no time.
func (r *reading) undated(row grid.Row, label string) error {
	err := r.Sheet.ErrorAt(row.Line,
		"%.40q is not a date: write one like the others, or as 2018-04-11, or remove the row", label)
	r.skipped, r.ended = append(r.skipped, row.Line), r.ended || isSummary(row)
	switch {
	case r.ended || slices.Equal(row.Cells, r.Header.Cells):
	case label == "" || text.HasDigit(label):
		return err
	default:
		r.stray = cmp.Or(r.stray, err)
	}
	return nil
}

// observe adds the value in the layout's column k.
func (r *reading) observe(k, stamp int, row grid.Row) error {
	c, ticker := &r.Columns[k], row.Cell(r.Ticker)
	h := r.byTicker[ticker]
	switch {
	case r.count == text.MaxCells || len(r.stamps) > text.MaxRows:
		return r.TooLarge()
	case len(r.columns) > text.MaxColumns:
		return r.TooMany()
	case r.Ticker < 0:
		h = r.targets[k]
	case ticker == "":
		return r.Sheet.ErrorAt(row.Line, "the row has nothing in %s, which names the security",
			r.Describe(r.Ticker))
	case h == nil:
		h = r.historyOf(*c, grid.Fold(ticker))
		h.name, r.byTicker[ticker] = cmp.Or(h.name, grid.Name(ticker)), h
	}
	if alias := row.Cell(r.Alias); alias != "" && alias != h.alias && len(r.Columns) == 1 {
		h.alias = strings.Clone(alias)
	}
	v, err := r.value(c, row)
	if v.Percent {
		h.signed++
	} else if math.Abs(v.Value) > 0 {
		h.bare++
	}
	h.observed, h.fault = append(h.observed, observation{v.Value, stamp}), cmp.Or(h.fault, err)
	h.lastPlace = v.Place
	if c.Splits >= 0 {
		shares, old, _ := strings.Cut(strings.Replace(row.Cell(c.Splits), "/", ":", 1), ":") // 2, 2:1 or 2/1
		if ratio := text.Either(shares).Value / text.Either(cmp.Or(old, "1")).Value; ratio > 0 && ratio != 1 {
			h.splits = append(h.splits, observation{ratio, stamp})
		}
	}
	r.count++
	return nil
}

// value returns the number in a column, or NaN. CRSP has letters and numbers as codes for no return, and a sign on a
// price that is the midpoint of bid and ask.
func (r *reading) value(c *Column, row grid.Row) (text.Number, error) {
	v, err := r.numbers.Parse(row, c.At)
	isCode := v.Value <= -44 && math.Mod(v.Value, 11) == 0 || err != nil && len(row.Cell(c.At)) == 1
	if c.Field == heading.TotalReturn && isCode || c.Field == heading.SignedPrice && v.Value == 0 {
		return text.Number{Value: math.NaN()}, nil
	} else if c.Field == heading.SignedPrice {
		v.Value = math.Abs(v.Value)
	}
	if c.Divisor >= 0 && err == nil {
		factor, err := r.numbers.Parse(row, c.Divisor)
		v.Value /= cmp.Or(factor.Value, math.NaN())
		return v, err
	}
	return v, err
}
