package series

import (
	"cmp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// isAsked reports whether a heading is the field that the options ask for.
func (l *Layout) isAsked(title string) bool {
	return l.Field != "" && heading.Key(title) == heading.Key(l.Field)
}

func (l *Layout) isField(title string) bool { return heading.IsField(title) || l.isAsked(title) }

func assetsOf(columns []Column) []string {
	return text.Map(columns, func(c Column) string { return c.Asset })
}

// findQuotes gives the columns of numbers their assets and fields, and keeps the one that stands for each asset.
func (l *Layout) findQuotes(columns []Column) (err error) {
	l.caption(columns)
	names := assetsOf(columns)
	hasField := func(c Column) bool { return c.Title != "" }
	isLong := l.Ticker >= 0
	if !isLong && !l.AllAssets && !slices.ContainsFunc(columns, hasField) {
		columns, err = l.splitHeadings(columns)
	}
	isOne := heading.IsOneSecurity(names) || slices.ContainsFunc(names, l.isAsked) ||
		len(names) == 1 && heading.FieldOf(names[0]) != heading.None && !heading.LikeTicker(names[0])
	areFields := isLong || isOne && !slices.ContainsFunc(columns, hasField)
	if isLong && l.FieldColumn >= 0 && len(columns) == 1 {
		columns = l.fieldsInRows(columns[0])
	} else {
		l.FieldColumn = -1
	}
	var securities [][]Column
	index := map[string]int{}
	for _, c := range columns {
		if l.AllAssets && !isLong {
			c.Asset, c.Title = strings.TrimSpace(c.Asset+" "+c.Title), ""
		} else if areFields {
			c.Asset, c.Title = "", cmp.Or(c.Title, c.Asset)
		}
		c.Field = heading.FieldOf(c.Title)
		at, seen := index[c.Asset]
		isSame := func(other Column) bool { return other.Title == c.Title }
		if seen && (isLong || !slices.ContainsFunc(securities[at], isSame)) {
			securities[at] = append(securities[at], c)
		} else {
			index[c.Asset], securities = len(securities), append(securities, []Column{c})
		}
	}
	l.Single = !isLong && l.Dated && len(securities) == 1
	for _, quotes := range securities {
		err = cmp.Or(err, l.choose(quotes))
	}
	return err
}

// caption names the columns from the rows of the header. The fields may have a row of their own, or stand beside the
// ticker that heads an asset's own dates.
func (l *Layout) caption(columns []Column) {
	over := func(row grid.Row) []string {
		return lo.Compact(text.Map(columns, func(c Column) string { return row.Cell(c.At) }))
	}
	var fields, names []grid.Row
	for k, row := range slices.Backward(l.Head) {
		cells := over(row)
		areTickers := lo.EveryBy(cells, heading.LikeTicker) && text.Distinct(cells) ||
			heading.IdentifierOf(row.Cells[0]) >= heading.Code && len(l.Head) > 1
		areUnits := k > 0 && row.Cells[0] == "" && text.Most(cells, text.IsCurrency)
		if text.Most(cells, heading.IsField) && !areTickers || slices.ContainsFunc(cells, l.isAsked) {
			fields = append(fields, row)
		} else if !areUnits && (len(row.Filled()) > 1 || row.Cells[0] == "") {
			names = append(names, row)
		}
	}
	names = text.Prefer(names, func(row grid.Row) bool { return heading.IdentifierOf(row.Filled()[0]) >= heading.Code })
	names = text.Prefer(names, func(row grid.Row) bool {
		return heading.IsTime(row.Filled()[0]) && text.Distinct(over(row))
	})
	slices.SortStableFunc(names, func(a, b grid.Row) int {
		return len(lo.Uniq(over(b))) - len(lo.Uniq(over(a)))
	})
	assets := lo.FirstOr(append(names, fields...), l.Header)
	ownDates := columns[0].Timing != lo.LastOrEmpty(columns).Timing
	for k := range columns {
		c := &columns[k]
		c.Asset = grid.Name(assets.Cell(c.At))
		if fields != nil && names != nil {
			c.Asset, c.Title = mergedCell(assets, c.At), mergedCell(fields[0], c.At)
		} else if ownDates && (c.Asset == "" || l.isField(c.Asset)) && l.unit(c.Timing.Columns[0]) == heading.NoUnit {
			c.Asset, c.Title = l.Heading(c.Timing.Columns[0]), c.Asset
		}
	}
}

// mergedCell returns the heading over column j, which may be written once for several columns.
func mergedCell(row grid.Row, j int) string {
	for j > 0 && row.Cell(j) == "" {
		j--
	}
	return grid.Name(row.Cell(j))
}

// splitHeadings reads headings such as "ALDR.Close" and "Close_ALDR", if some ticker then has several fields. Those
// must have a price or a volume among them, or a return beside the bare ticker, since funds have names such as "Alder
// Dividend".
func (l *Layout) splitHeadings(columns []Column) ([]Column, error) {
	best, met := columns, []Column(nil)
	for _, fieldFirst := range []bool{false, true} {
		split := text.Map(columns, func(c Column) Column {
			ticker, title := heading.Split(c.Asset, fieldFirst, l.isField)
			if ticker != "" && (!l.isField(c.Asset) || heading.LikeTicker(ticker) && !text.IsCurrency(ticker)) {
				c.Asset, c.Title = ticker, title
			}
			return c
		})
		uses := lo.CountValues(assetsOf(split))
		shared := text.Filter(split, func(c Column) bool {
			return uses[c.Asset] > 1 || l.isAsked(c.Title) || len(columns) == 1
		})
		if len(shared) > len(met) {
			best, met = split, shared
		}
	}
	fields := lo.Uniq(text.Map(met, func(c Column) heading.Field { return heading.FieldOf(c.Title) }))
	hasBare := slices.Contains(fields, heading.None)
	switch {
	case l.Field != "", hasBare && slices.ContainsFunc(fields, heading.Field.IsReturn):
	case !slices.ContainsFunc(fields, heading.Field.Usable) && len(fields) < 3 && (!hasBare || len(fields) == 1):
		return columns, nil // as in "Small Low" and "Small High"
	case !slices.ContainsFunc(fields, heading.Field.IsQuote) && len(columns) > 1:
		return best, l.ErrorAt(l.Header.Line, "%q may be an asset, or a field of %q: set --all-assets if each column "+
			"is an asset, or name the field to use with --field", l.Heading(met[0].At), met[0].Asset)
	}
	tickers := lo.CountValues(assetsOf(met))
	for k, c := range best { // a heading such as "ALDR_SMA20" is a field that is not known
		for _, word := range heading.Tokens(c.Asset) {
			if tickers[word] > 0 && tickers[c.Asset] == 0 && len(c.Asset) > len(word)+3 {
				best[k].Asset, best[k].Title = word, strings.Trim(strings.Replace(c.Asset, word, "", 1), heading.Joints)
			}
		}
	}
	return best, nil
}

// rank orders a security's quotes: the one asked for, then the best of the kind asked for, then the best. One that
// cannot stand for the security has 0.
func (l *Layout) rank(c Column) int {
	const ahead = 2 * int(heading.Adjusted) // of any field
	asked := heading.FieldOf(l.Field)
	if c.Title == "" && l.Ticker < 0 { // beside fields, the ticker alone heads its price
		c.Field = heading.Price
	}
	switch {
	case l.isAsked(c.Title), l.Field == "" && l.Kind == LogReturns && c.Field == heading.LogReturn:
		return 2 * ahead
	case asked > heading.Other && c.Field == asked && c.Title != "":
		return 1
	case l.Field != "" || !c.Field.Usable():
		return 0
	case l.Kind != "" && c.Field.IsReturn() != isLevel(l.Kind):
		return ahead + int(c.Field)
	}
	return int(c.Field)
}

// choose adds the column that stands for a security to the layout.
func (l *Layout) choose(quotes []Column) error {
	best := slices.MaxFunc(quotes, func(a, b Column) int { return l.rank(a) - l.rank(b) })
	isLone := len(quotes) == 1 && best.Field == heading.None && l.Field == ""
	if l.rank(best) == 0 && !isLone && (len(l.Exclude) == 0 || grid.Index(l.Exclude).Find(best.Asset) < 0) {
		l.Single = l.Single && len(quotes) > 1
		titles := text.Map(quotes, func(c Column) string { return cmp.Or(c.Title, l.Heading(c.At)) })
		return l.ErrorAt(l.Header.Line, "none of the columns %s is recognised as a closing price or a return, or "+
			"matches --field: name the one to use with --field, or set --all-assets if each is an asset",
			text.QuoteFew(titles))
	}
	for _, c := range quotes {
		isRaw := best.Field >= heading.Price && best.Field <= heading.Close
		switch {
		case c.At == best.At:
			continue
		case isRaw && c.Field == heading.Divisor:
			best.Divisor = c.At
		case isRaw && c.Field == heading.Splits:
			best.Splits = c.At
		case isRaw && c.Field == heading.None && c.Title != "":
			l.Notef("the column %q is not understood; if it is the price adjusted for splits and dividends, name "+
				"it with --field", c.Title)
		}
		l.Log.Columns = append(l.Log.Columns, text.Column{Name: c.Title, Role: text.Field, Asset: c.Asset})
		l.Notef("of each security's fields, %q is used; --field names another",
			cmp.Or(best.Title, "the ticker's own"))
		l.Quoted = true
	}
	l.Columns = append(l.Columns, best)
	return nil
}
