package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/fwpr"
)

func verifyCommand(c *console) *cobra.Command {
	var in reader
	var asJSON, plane bool
	cmd := &cobra.Command{
		Use:   "verify INSTANCE FILE",
		Short: "Check a certificate, a portfolio or a decomposition",
		Long: `Check a stored result against the instance, which needs the flags that it had
then. FILE is told by its contents:

  solve --certificate  checks the proof, and prints the bound that is proved, and
                       the portfolio's value, gap and largest violation
  solve --json         checks the weights "x" alone, and proves no bound
  bound --json         checks that the "decomposition", or each of the "parts",
                       is feasible, and computes its bound afresh

The exit status is 1 if a check fails, or if a certificate or a decomposition
claims more than it proves.`,
		Args: cobra.ExactArgs(2),
	}
	cmd.Flags().BoolVar(&plane, "plane", false, "take the decomposition as one on the budget plane")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	in.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := in.read(cmd.Context(), c, args[0])
		if err != nil {
			return err
		}
		stored, err := readResult(args[1])
		if err != nil {
			return err
		}
		ctx, cancel := c.follow(cmd.Context(), 0)
		defer cancel()
		if !stored.isBound() {
			if err := onlyWith(cmd, false, "a result of bound", "plane"); err != nil {
				return err
			}
			v, err := stored.judge(ctx, p)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", args[1], args[0], err)
			}
			if stored.proof == nil {
				c.note("%s is no certificate, so only its weights are checked: solve --certificate writes a proof", args[1])
			}
			return v.print(c, p, asJSON)
		}
		o, err := stored.verify(ctx, p, plane)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", args[1], args[0], err)
		}
		if left := p.Relaxes(); left != "" {
			c.note("%s", left)
		}
		if asJSON {
			return printJSON(c, newBoundResult(p, "verify", o))
		}
		return c.print(p.String(), o.text()+gapLine(p, o.relaxation.Bound))
	}
	return cmd
}

// verify computes the result's bound afresh, and checks every bound that it claims.
func (s storedResult) verify(ctx context.Context, p *fwpr.Problem, plane bool) (outcome, error) {
	if s.Decomposition == nil {
		return s.verifyParts(ctx, p, plane)
	}
	s.Decomposition.Plane = s.Decomposition.Plane || plane
	r, err := p.Relax(ctx, *s.Decomposition)
	if err != nil {
		return outcome{}, err
	}
	verdict := fmt.Sprintf("%v\nvalid: the decomposition is feasible, and its bound is %.10g", r.Decomposition, r.Bound)
	if r.Repair.Penalty > 0 {
		verdict += fmt.Sprintf(", after %.2g for rounding", r.Repair.Penalty)
	}
	return outcome{relaxation: r, status: "valid", text: func() string { return verdict }}, checkClaim(p, "the file", s.Bound, r)
}

func (s storedResult) verifyParts(ctx context.Context, p *fwpr.Problem, plane bool) (outcome, error) {
	parts := make([]fwpr.CountPart, len(s.Parts))
	for i, stored := range s.Parts {
		parts[i] = fwpr.CountPart{MinAssets: stored.MinAssets, MaxAssets: stored.MaxAssets, Infeasible: stored.Infeasible}
		if d := stored.Decomposition; d != nil {
			d.Plane = d.Plane || plane
			parts[i].Relaxation.Decomposition = *d
		} else if !stored.Infeasible {
			return outcome{}, fmt.Errorf(`part %d has no key "decomposition"`, i)
		}
	}
	fresh, err := p.RelaxByCount(ctx, parts)
	for i, part := range fresh.Parts {
		if !part.Infeasible {
			err = cmp.Or(err, checkClaim(p, fmt.Sprintf("part %d", i), s.Parts[i].Bound, part.Relaxation))
		}
	}
	least := fresh.Least().Relaxation
	return outcome{relaxation: least, status: "valid", byCount: fresh, text: func() string {
		return fmt.Sprintf("%v\nvalid: the parts cover all counts, each is feasible or proved empty, and the bound is %.10g", fresh, least.Bound)
	}}, cmp.Or(err, checkClaim(p, "the file", s.Bound, least))
}

// A claim may exceed the fresh bound by claimTolerance of it, for its printed digits
// and another solver's accuracy, or by claimFloor of the median variance, which no outlier sets.
const claimTolerance, claimFloor = 1e-6, 1e-12

// checkClaim refuses a claimed bound above that of a relaxation.
func checkClaim(p *fwpr.Problem, who string, claimed *float64, r fwpr.Relaxation) error {
	variances := make([]float64, p.N())
	for i, row := range p.Excess().Covariance {
		variances[i] = row[i]
	}
	slices.Sort(variances)
	scale := variances[len(variances)/2]
	if claimed == nil || *claimed <= r.Bound+max(claimTolerance*math.Abs(r.Bound), claimFloor*scale) {
		return nil
	}
	return fmt.Errorf("%s claims the bound %.10g, more than the %.10g that its decomposition gives", who, *claimed, r.Bound)
}
