// Package experiment runs the methods over many instances, keeps the results in a
// file that survives a crash, and lays them out as the report's tables.
//
//	plan, err := experiment.Plan([]string{"gen:25-o-a", "my/folder"}, experiment.PlanOptions{})
//	rows, err := experiment.Run(ctx, plan, experiment.Options{Out: "results.jsonl"})
//	fmt.Println(experiment.Results(rows))
//
// A batch also takes variants of Frank-Wolfe and [Custom] methods. [Compare] sets
// them against the report's method, [Gains] and [Closed] do so instance by
// instance, and [Costs] feeds a performance profile.
//
// The plan named [Report] repeats the experiments of F. Milizia, "Approccio
// Frank-Wolfe per la risoluzione di un problema con variabili semicontinue",
// Università di Pisa, 2017. [ByFamily] and [BesideReport] set its figures beside
// ours.
package experiment
