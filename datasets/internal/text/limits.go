package text

import "github.com/perspective/perspective/fwpr"

// The limits of a table. Its columns leave room for some that are no assets.
const (
	MaxRows    = 2_000_000
	MaxColumns = 250_000
	MaxCells   = 50_000_000
)

// TooMany is the refusal of too many assets.
func (f File) TooMany() error {
	return f.Errorf("it has more assets than the limit of %d for a full covariance, or of %d for a factor model: "+
		"--factors estimates one from prices or returns, and --kind exposures reads one",
		fwpr.MaxDenseAssets, fwpr.MaxFactorAssets)
}

// TooLarge is the refusal of a table beyond the limits.
func (f File) TooLarge() error {
	return f.Errorf("the table is beyond the limit of %d rows or %d cells", MaxRows, MaxCells)
}
