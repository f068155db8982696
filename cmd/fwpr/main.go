// Command fwpr bounds and solves mean-variance problems in which each weight is
// zero or lies between a minimum and a maximum.
//
//	fwpr bound INSTANCE              a lower bound
//	fwpr verify INSTANCE RESULT      check a stored result
//	fwpr solve INSTANCE              the optimal portfolio, proved
//	fwpr frontier INSTANCE           the efficient frontier
//	fwpr experiment PLAN… --out FILE many instances, resumably
//	fwpr tables FILE…                the tables of stored experiments
//	fwpr export INSTANCE             the instance or a model, for other programs
//
// Results go to standard output, progress and notes to standard error. The exit
// status is 0 with a result, 1 after an error and 2 for wrong usage.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	_ "github.com/perspective/perspective/datasets/web"
	_ "github.com/perspective/perspective/datasets/xlsx"
	"github.com/perspective/perspective/fwpr"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for the result so far; a second one ends the program.
	context.AfterFunc(ctx, stop)
	// A reader that leaves early, as head does, must not keep the outputs from being replaced.
	signal.Ignore(syscall.SIGPIPE)
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// usageError is a fault in the command line itself.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// run executes a command line and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := newConsole(stdout, stderr)
	root := &cobra.Command{
		Use:   "fwpr",
		Short: "Bound and solve portfolio problems with minimum weights",
		Long: `Bound and solve quadratic problems, such as portfolio selection, in which each
variable is either zero or between a minimum and a maximum.
` + instanceKinds,
		Example: `  fwpr solve prices.csv --min-weight 0.05 --max-assets 10
  fwpr bound gen:25-o-b --html run.html`,
		Version:           version(debug.ReadBuildInfo()),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{HiddenDefaultCmd: true},
		RunE: func(*cobra.Command, []string) error {
			return usagef("name a command: bound, verify, solve, frontier, experiment, tables or export")
		},
	}
	// Cobra calls this once it has parsed the command line and found its flags.
	parsed := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateRequiredFlags()
		parsed = err == nil
		return err
	}
	root.AddCommand(boundCommand(c), verifyCommand(c), solveCommand(c), frontierCommand(c),
		experimentCommand(c), tablesCommand(c), exportCommand(c))
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	c.clearProgress()
	switch {
	case err == nil:
		return 0
	case !parsed || errors.As(err, new(usageError)):
		c.note("%v\nUsage: %s\nSee \"%s --help\".", err, cmd.UseLine(), cmd.CommandPath())
		return 2
	case stopStatus(err) != "":
		c.note("%s", describeStop(err))
	case errors.Is(err, fwpr.ErrTooLarge):
		c.note("%s", strings.Replace(err.Error(), "MaxPairs", "--max-pairs", 1))
	default:
		c.note("%v", err)
	}
	return 1
}
