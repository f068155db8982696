package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/result"
)

func verifyCommand(c *console) *cobra.Command {
	var checks result.Checks
	cmd := &cobra.Command{
		Use:   "verify INSTANCE FILE",
		Short: "Check a certificate, a portfolio or a decomposition",
		Long: `Check a stored result against the instance. Give the same flags as when the result
was made. The exit status is 0 only if every claim in FILE is confirmed.

FILE may be:
  from solve --certificate  the proof and its portfolio are checked
  from bound --json         the bound is computed again from its decomposition; a
                            ceiling, or a claim that the bound is best, is confirmed
                            by running the method again
  {"x": [weights]}          the weights are checked against the constraints

The output of solve --json or frontier --json has no proof of its bounds. Check its
weights with --weights-only.`,
		Example: `  fwpr solve gen:12-m-b --certificate proof.json
  fwpr verify gen:12-m-b proof.json`,
		Args: cobra.ExactArgs(2),
	}
	f := cmd.Flags()
	f.BoolVar(&checks.WeightsOnly, "weights-only", false, "check only that the weights meet the constraints")
	f.BoolVar(&checks.BoundOnly, "bound-only", false, "check only the bound, and not its status, ceiling or gap")
	f.BoolVar(&checks.Plane, "plane", false, "check on the budget plane, as if the file had \"plane\": true")
	f.BoolVar(&c.asJSON, "json", false, "print the result as JSON")
	c.in.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return c.runOn(cmd.Context(), args[0], func(ctx context.Context, instance datasets.Instance) error {
			stored, err := result.Read(args[1])
			if err != nil {
				return err
			}
			isBound := stored.IsBound() && !checks.WeightsOnly
			if err := onlyWith(cmd, isBound, "a result of bound", "plane", "bound-only"); err != nil {
				return err
			}
			p := instance.Problem
			verdict, err := stored.Verify(ctx, p, checks)
			if err = cmp.Or(ctx.Err(), err); err != nil {
				return fmt.Errorf("%s on %s: %w", args[1], args[0], err)
			}
			if !isBound {
				verdict.Notes = c.notes
				return printResult(c, verdict, p.String()+"\n"+verdict.String())
			}
			c.remark(verdict.Outcome.Notes...)
			text := verdict.String()
			if !checks.BoundOnly {
				text += "\nall other claims in the file, such as its status, are confirmed"
			}
			return printBound(c, p, *verdict.Outcome, text)
		})
	}
	return cmd
}
