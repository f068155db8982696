package series

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

// indexName names the first series of an index-tracking set.
const indexName = "Index"

// TrackingStart matches the two counts that start an index-tracking set, and the first price.
var TrackingStart = regexp.MustCompile(`^\s*([1-9]\d*)\s+([2-9]|[1-9]\d+)\s*\n\s*[\d.]*[1-9]`)

// Tracking reads one of OR-Library's index-tracking sets: n and T, then T + 1 values of the index, then T + 1 prices of
// each stock in turn. The stocks are named by their indices, from 0. The pivot is nil if the file is no such set.
func Tracking(f text.File, opts option.Set) (*Pivot, error) {
	m := TrackingStart.FindStringSubmatch(f.Text)
	if m == nil || cmp.Or(opts.Kind, Prices) != Prices {
		return nil, nil
	}
	s, p := text.Scan(f, opts.Mark), NewPivot(f.Name, opts)
	stocks, _ := strconv.Atoi(m[1])
	periods, _ := strconv.Atoi(m[2])
	words, lines := s.Count()
	length, prices := periods+1, words-2
	switch isWhole := prices == (stocks+1)*length; {
	case !isWhole && (prices == stocks*periods || words <= 2*lines): // a matrix under its sizes, or a table
		return nil, nil
	case prices > text.MaxCells || prices/length > text.MaxColumns:
		return nil, f.TooLarge()
	case prices/length <= stocks || prices%length != 0:
		return nil, f.Errorf("it has %d prices, and its first numbers declare %d for the index and for each of %d "+
			"stocks: is it cut short?", prices, length, stocks)
	case !isWhole:
		p.Notef("the first line declares %d stocks, and the file holds %d, all of which were read",
			stocks, prices/length-1)
	}
	for i := range length {
		p.ordinal(i, fmt.Sprint("row ", i+1), 0)
	}
	for j := range prices / length {
		p.columns = append(p.columns, &history{name: strconv.Itoa(j - 1), observed: make([]observation, length)})
	}
	for k := -2; s.Next(); {
		for _, word := range s.Words {
			if k >= 0 {
				p.columns[k/length].observed[k%length] = observation{s.Number(word).Value, k % length}
			}
			k++
		}
	}
	p.columns[0].name, p.published, p.Kind = indexName, true, Prices
	if !strings.EqualFold(opts.Benchmark, indexName) {
		p.Exclude = append(slices.Clone(opts.Exclude), indexName)
		p.Notef("the first series is the index, and cannot be held; to track it, set --benchmark to Index")
	}
	return p, s.Err
}
