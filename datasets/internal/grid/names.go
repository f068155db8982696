package grid

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Names finds an asset in a list: as it is written, in any case, or under another spelling if no other asset has that.
// So SPY finds "SPY.Close" and "SPY.US", and BRK-B finds BRK.B.
type Names struct {
	List []string
	// keys has each name's index by its spellings, or −1 where several names share one. A spelling is "=" and the name,
	// "~" and the folded name, or the ticker and its market, which "*" leaves open.
	keys map[string]int
}

// Index indexes a list of names.
func Index(list []string) Names {
	n := Names{list, map[string]int{}}
	for i, name := range list {
		ticker, market := spell(name)
		for _, key := range []string{"=" + name, "~" + Fold(name), ticker + market, ticker + "*"} {
			if other, twice := n.keys[key]; !twice {
				n.keys[key] = i
			} else if other >= 0 && list[other] != name {
				n.keys[key] = -1
			}
		}
	}
	n.keys["="], n.keys["~"] = -1, -1
	return n
}

// spell returns a name's ticker, without case and punctuation but with a blank after it, and its market.
func spell(name string) (ticker, market string) {
	ticker, market = heading.Security(name)
	return heading.Key(ticker) + " ", market
}

// Fold is the same for names that differ only in case, in spacing and in the width or form of letters.
func Fold(name string) string { return strings.ToLower(norm.NFKC.String(Name(name))) }

// Same reports whether two names differ at most in case and spacing.
func Same(a, b string) bool { return Fold(a) == Fold(b) }

func (n Names) first(keys ...string) int {
	for _, key := range keys {
		if i, ok := n.keys[key]; ok {
			return i
		}
	}
	return -1
}

// Written returns the index of a name that differs at most in case and spacing, or −1.
func (n Names) Written(name string) int { return n.first("="+name, "~"+Fold(name)) }

// Find returns the index of a name, or −1. The same ticker on another market is another asset.
func (n Names) Find(name string) int {
	if i := n.Written(name); i >= 0 || text.Fold(name) == "" || text.IsNumber(name) && !text.OnlyDigits(name) {
		return i
	}
	ticker, market := spell(name)
	if market == "" {
		return n.first(ticker, ticker+"*")
	}
	return n.first(ticker+market, ticker)
}

// Select marks the entries of a list that have one of some names. It also returns the names that no entry has.
func Select(list, names []string) (marked []bool, unknown []string) {
	index, marked := Index(list), make([]bool, len(list))
	for _, name := range names {
		if at := index.Find(name); at >= 0 {
			marked[at] = true
		} else {
			unknown = append(unknown, name)
		}
	}
	return marked, unknown
}
