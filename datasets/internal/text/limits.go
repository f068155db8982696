package text

// The limits of an instance and of a table. The columns are those of a spreadsheet.
const (
	MaxAssets  = 5000
	MaxRows    = 2_000_000
	MaxColumns = 16_384
	MaxCells   = 50_000_000
)

// TooMany is the refusal of more than MaxAssets assets.
func (f File) TooMany() error { return f.Errorf("it has more assets than the limit of %d", MaxAssets) }

// TooLarge is the refusal of a table beyond the limits.
func (f File) TooLarge() error {
	return f.Errorf("the table is beyond the limit of %d rows or %d cells", MaxRows, MaxCells)
}
