package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/perspective/perspective/fwpr"
)

func verifyCommand(c *console) *cobra.Command {
	var in reader
	var asJSON, plane bool
	cmd := &cobra.Command{
		Use:   "verify INSTANCE RESULT.json",
		Short: "Check a decomposition and compute its bound afresh",
		Long: `Check that a decomposition is feasible for the instance, and compute its bound
afresh. RESULT.json needs only the key "decomposition", as bound --json writes it.`,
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
		stored.Decomposition.Plane = stored.Decomposition.Plane || plane
		ctx, cancel := c.follow(cmd.Context(), 0)
		defer cancel()
		r, err := p.Relax(ctx, *stored.Decomposition)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", args[1], args[0], err)
		}
		if stored.Bound != nil && *stored.Bound > r.Bound+1e-6*math.Abs(r.Bound)+r.Repair.Penalty {
			c.note("%s claims the bound %.10g, more than its decomposition gives", args[1], *stored.Bound)
		}
		if asJSON {
			return printJSON(c, newBoundResult(p, "verify", outcome{relaxation: r, status: "valid"}))
		}
		verdict := fmt.Sprintf("valid: the decomposition is feasible, and its bound is %.10g", r.Bound)
		if r.Repair.Penalty > 0 {
			verdict += fmt.Sprintf(", after %.2g for rounding", r.Repair.Penalty)
		}
		return c.print(p.String(), r.Decomposition.String(), verdict+gapLine(p, r.Bound))
	}
	return cmd
}

// storedResult is what is read of a result.
type storedResult struct {
	Version       fwpr.Version        `json:"version"`
	Bound         *float64            `json:"bound"`
	Decomposition *fwpr.Decomposition `json:"decomposition"`
}

// readResult also reads what a Windows shell saves: UTF-16, or a byte-order mark.
func readResult(path string) (storedResult, error) {
	var stored storedResult
	f, err := os.Open(path)
	if err != nil {
		return stored, err
	}
	defer f.Close()
	const limit = 1 << 30
	text, err := io.ReadAll(transform.NewReader(io.LimitReader(f, limit), unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return stored, err
	}
	if err := json.Unmarshal(text, &stored); err != nil {
		if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
			return stored, fmt.Errorf("%s is not JSON: at byte %d: %w", path, syntax.Offset, err)
		}
		return stored, fmt.Errorf("%s: %w", path, err)
	}
	if stored.Decomposition == nil {
		return stored, fmt.Errorf(`%s has no key "decomposition": make it with bound --json`, path)
	}
	return stored, nil
}
