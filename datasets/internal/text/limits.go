package text

import "github.com/perspective/perspective/fwpr"

// The limits of a table. Its columns leave room for some that are no assets.
const (
	MaxRows    = 2_000_000
	MaxColumns = 250_000
	MaxCells   = 50_000_000
)

// FailTooMany refuses too many assets.
func (f File) FailTooMany() {
	f.Failf("it has more assets than the limit of %d for a full covariance, or of %d for a factor model: "+
		"--factors estimates one from prices or returns, and --kind exposures reads one",
		fwpr.MaxDenseAssets, fwpr.MaxFactorAssets)
}

// FailTooLarge refuses a table beyond the limits.
func (f File) FailTooLarge() {
	f.Failf("the table is beyond the limit of %d rows or %d cells", MaxRows, MaxCells)
}
