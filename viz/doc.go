// Package viz shows the objects of package fwpr: each step, whole runs, best
// bounds and portfolios.
//
// Every function returns a [View], which carries any error with it, so that a
// notebook cell is one line, with Show from package lab:
//
//	Show(viz.Relaxation(p, rel))
//
// and a program checks one error:
//
//	err := viz.RunPage(trace).Save("run.html") // or .svg, .png, .pdf
//
// # Which view
//
//   - The steps: [Problem], [Decomposition], [Relaxation], [IndexSet],
//     [Supergradient], [Direction], [LineSearch].
//   - Runs: [Run], [Runs], [Gaps], [Membership], [Slider], [SliderAt].
//   - Bounds and portfolios: [Best], [ByCount], [Ladder], [Portfolio], [Rebalancing], [Closing], [Frontier], [Paths].
//   - Certificates: [ProofTree], [ProofAssets], [ProofCosts].
//   - Derivations: [Envelope], [Hull], [Split], [SplitNorm].
//   - Batches: [Dots], [Profile].
//   - Your own numbers: [Curves], [Bars], [Table], [TextTable], [Claim], [Finding],
//     [Overturned], joined by [Stack] and [Beside], and put away by [View.Folded].
//   - Whole pages: [RunPage], [RelaxationPage], [BestPage], [ByCountPage],
//     [SolutionPage], [FrontierPage], [ProofPage].
//
// No view solves a relaxation or any other step: it shows what it is given. Only a
// certificate is checked first, so that its views show what is proved. A
// result that is stamped for another problem is an error that wraps
// [fwpr.ErrForeign]. Where [fwpr.Problem.KnownUpper] has an upper bound, views
// show the gap to it and say whether it is proved, heuristic or published. A result
// that was cut short is marked so in each of its charts and tables.
//
// The views take factor models of any size. A chart then draws at most 2,500 assets, evenly
// spaced, and a page lists only some rows of a long table.
//
// # For a paper
//
// [View.Chart] and [View.Table] pick one part of a view. [View.Sized], [View.XRange],
// [View.YRange] and [View.Labelled] fit charts to a journal, and [View.Save] writes them:
//
//	err := viz.Run(trace).Chart(0).Sized(viz.OneColumn, 60*viz.Millimetre).Save("bound.pdf")
//	err = viz.Relaxation(p, rel).Table(0).Save("x.csv") // or .tex
//
// # Images first
//
// A chart is an image, which shows at once and survives an untrusted notebook.
// Where scripts run, the browser fetches ECharts from [ScriptURL] and an
// interactive chart takes the image's place: hover for values, drag to zoom,
// double-click to go back, and click the legend to hide a series. [Script] does
// the same without a network, and [View.Static] leaves scripts out.
package viz
