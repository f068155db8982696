// Package option holds the options that the stages of reading share.
package option

import (
	"github.com/perspective/perspective/datasets/internal/text"
)

// MaxAssets is the most assets in an instance.
const MaxAssets = 5000

// TooMany is the refusal of more than MaxAssets assets.
func TooMany(f text.File) error {
	return f.Errorf("it has more assets than the limit of %d", MaxAssets)
}

// Set is the part of datasets.Options that says how to read a table. The fields
// have the same meanings.
type Set struct {
	Kind                     string
	Percent, AllAssets       bool
	Field, Benchmark         string
	DateColumn, TickerColumn string
	Exclude                  []string
	Mark                     text.Mark
	DateOrder, RowOrder      string
	From, To                 string
	Holdout                  int
	// OwnMeans is set if a file gives the means, and Test if the held-out returns are wanted.
	OwnMeans, Test bool
}

// The values of Set.Kind.
const (
	Prices     = "prices"
	Returns    = "returns"
	LogReturns = "log-returns"
	Cumulative = "cumulative-returns"
	Covariance = "covariance"
)

// The values of Set.RowOrder.
const (
	OldestFirst = "oldest-first"
	NewestFirst = "newest-first"
)

// Excluded is the reason for leaving out what Set.Exclude names.
const Excluded = "for being named in --exclude"
