// Package lab holds what a GoNB notebook needs around the library: showing views,
// stopping on an error or an interrupt, keeping the results of steps from one cell to the
// next, and sliders.
//
// It does not import GoNB. A notebook's set-up cell imports it with a dot, and
// hands it the kernel's functions:
//
//	var _ = Connect(gonbui.DisplayHTML, gonbui.UpdateHTML, gonbui.Sync, widgets.Slider)
//	var ctx = Context()
//
// A cell is then a few lines:
//
//	var p = Solved(Must(datasets.Open("gen:25-o-b")))
//	%%
//	run := Watch(p, fwpr.Options{})
//	best := Must(p.Best(ctx, fwpr.BestOptions{}))
//	CheckOrder("Frank-Wolfe %v ≤ best %v.", run.Bound(), best.Bound())
//
// GoNB compiles each cell into a program of its own, so the state of this package
// is that of one cell. Where a function cannot go on, it ends that program with a
// message, as [Must] does; other programs should use packages fwpr and viz directly.
package lab
