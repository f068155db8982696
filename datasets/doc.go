// Package datasets generates, reads and writes mean-variance instances.
//
// [Open] takes any name and tells the format itself:
//
//	datasets.Open("gen:25-o-b")               // generated: size, family, seed
//	datasets.Open("mv/size200/pard200_a")     // a four-file set, by its stem
//	datasets.Open("MV.zip/size200/pard200_a") // the same, in an archive
//	datasets.Open("problem.json")             // what WriteJSON wrote
//
// OR-Library files, and tables of prices, returns or covariances, do not hold the
// constraints. [Read] takes them as [Options], and returns a [Report] of what it
// read, dropped and assumed:
//
//	p, report, err := datasets.Read("prices.csv", datasets.Options{
//		MinWeight: datasets.Is(0.05), MaxWeight: datasets.Is(0.4), MaxAssets: 8,
//	})
//
// The options also set a goal, a budget and short positions, and read today's holdings or a benchmark's from a list of
// weights, percentages or amounts of money.
//
// Prices are read as they are downloaded: a wide or a long table, a table of open,
// high, low and close, or a folder with a file for each security. Report.Layout says
// how the table was read, and Report.Columns what became of each column.
//
// A factor model, Q = B·F·Bᵀ + diag(d), may have far more assets than a full covariance. Options.Factors estimates one
// from prices, and a table of [Exposures] with Options.SpecificRisk and Options.FactorCovariance gives your own.
//
// [Load] also gives the table of returns, and the rows that Options.Holdout keeps out
// of the estimate. Package returns tests a portfolio on them.
//
// A file as a spreadsheet saves it gives the same problem as a clean one. Where a
// file can be read in two ways that give different problems, the error names the
// place and the option that settles it. So it does for data that looks wrong, such as
// an index among the assets or a price that halves; Options.AsIs accepts that. Print
// the report: its notes say what was assumed.
//
// To read Excel workbooks, import the package below this one:
//
//	import _ "github.com/perspective/perspective/datasets/xlsx"
//
// [List] names the instances in a folder or an archive. [WriteMV] and [WriteJSON]
// write a problem. [Published] gives the tables of the report that the method and
// the generator's recipe come from: F. Milizia, "Approccio Frank-Wolfe per la
// risoluzione di un problema con variabili semicontinue", Università di Pisa, 2017.
//
// The formats and limits are set out in docs/formats.md.
package datasets
