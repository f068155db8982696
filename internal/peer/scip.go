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
	"strconv"
	"time"
)

// HasSCIP reports whether scip is on the PATH.
func HasSCIP() bool {
	_, err := exec.LookPath("scip")
	return err == nil
}

var (
	scipStatus = regexp.MustCompile(`SCIP Status *:.*\[(.*)\]`)
	scipBound  = regexp.MustCompile(`Primal Bound *: *(\S+)`)
	lpFactor   = regexp.MustCompile(`(?m)^\\ The objective is multiplied by ([^,]+),`)
	scipDual   = regexp.MustCompile(`Dual Bound *: *(\S+)`)
)

// TimeLimitError says that SCIP reached its time limit.
type TimeLimitError struct {
	// Bound is the lower bound that it had then, or −Inf if it had none.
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
	unscaled := func(text []byte) (float64, error) {
		value, err := strconv.ParseFloat(string(text), 64)
		if stated := lpFactor.FindSubmatch(model); stated != nil && err == nil {
			factor, err := strconv.ParseFloat(string(stated[1]), 64)
			return value / factor, err
		}
		return value, err
	}
	dir, file := filepath.Split(path)
	cmd := exec.CommandContext(ctx, "scip", "-c", fmt.Sprint("set limits gap ", gap),
		"-c", fmt.Sprint("set limits time ", limit.Seconds()), "-c", "read "+file, "-c", "optimize", "-c", "quit")
	// The threads of its linear algebra only slow it down.
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("running scip: %w", err)
	}
	if status, bound := scipStatus.FindSubmatch(out), scipBound.FindSubmatch(out); status != nil && bound != nil {
		switch string(status[1]) {
		case "infeasible":
			return math.Inf(1), nil
		case "optimal solution found", "gap limit reached":
			return unscaled(bound[1])
		case "time limit reached":
			stopped := TimeLimitError{math.Inf(-1)}
			if dual := scipDual.FindSubmatch(out); dual != nil {
				stopped.Bound, err = unscaled(dual[1])
			}
			return 0, cmp.Or(err, error(stopped))
		}
	}
	return 0, fmt.Errorf("scip gave no optimum; its output ends: %s", out[max(0, len(out)-600):])
}
