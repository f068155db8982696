package peer

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"
)

var scipStatus = regexp.MustCompile(`SCIP Status *:.*\[(.*)\]`)

// TimeLimitError says that SCIP reached its time limit.
type TimeLimitError struct {
	// Bound is the lower bound that it had then. It writes none as −1e20.
	Bound float64
}

func (e TimeLimitError) Error() string {
	return fmt.Sprintf("scip reached its time limit with the bound %g", e.Bound)
}

// SCIP returns the optimum of a file in CPLEX LP format, to the given relative gap,
// or +Inf if SCIP finds it infeasible. To reach the time limit is a [TimeLimitError].
// It divides out the factor that the file states for its objective.
func SCIP(ctx context.Context, path string, gap float64, limit time.Duration) (float64, error) {
	model, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	dir, file := filepath.Split(path)
	cmd := exec.CommandContext(ctx, "scip", "-c", fmt.Sprint("set limits gap ", gap),
		"-c", fmt.Sprint("set limits time ", limit.Seconds()), "-c", "read "+file, "-c", "optimize", "-c", "quit")
	// The threads of its linear algebra only slow it down.
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	out, exit := cmd.CombinedOutput()
	stated, _ := numberAfter(`(?m)^\\ The objective is multiplied by`, model)
	factor := cmp.Or(stated, 1)
	primal, hasPrimal := numberAfter("Primal Bound *:", out)
	dual, hasDual := numberAfter("Dual Bound *:", out)
	if !hasDual { // it was stopped in its presolve
		dual = math.Inf(-1)
	}
	if status := scipStatus.FindSubmatch(out); exit == nil && status != nil && hasPrimal {
		switch string(status[1]) {
		case "infeasible":
			return math.Inf(1), nil
		case "optimal solution found", "gap limit reached":
			return primal / factor, nil
		case "time limit reached":
			return 0, TimeLimitError{dual / factor}
		}
	}
	return 0, noOptimum("scip", exit, out)
}
