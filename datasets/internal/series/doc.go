// Package series reads prices and returns:
//
//	table → Layout → (date, asset, value) → returns.Table → checks
//
// [Propose] gives a table its [Layout], from the headings and from exact tests such as "counts 1, 2, 3". Whatever
// the layout, a [Pivot] then gathers the values, from one table or from many. [Pivot.Sample] joins them on their
// dates, cuts the window, tells prices from returns and converts them.
//
// The checks in checks.go come last. They never change the data: each passes, or adds a doubt to the log.
package series
