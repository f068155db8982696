package download

// The tests read instances through package datasets, and so stand outside this one.
var (
	Sources, Log     = &sources, &downloadLog
	Tick, StallLimit = &downloadTick, &stallLimit
	Files            = publishedFiles
)
