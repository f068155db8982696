// Package result holds results as the command fwpr prints and stores them, and verifies stored ones.
//
// [Solve], [Frontier] and [Bound] are the JSON of the commands with those names. [Describe], [DescribeFrontier] and
// [Outcome.Describe] give their text, and [Method] runs any of the command's bounds by name. To check a file:
//
//	stored, err := result.Read("proof.json")
//	verdict, err := stored.Verify(ctx, p, result.Checks{})
//
// Without an error, every claim in the file is confirmed.
package result
