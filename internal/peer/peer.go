// Package peer runs the general semidefinite solvers CSDP and SDPA, and the
// mixed-integer solver SCIP, on exported problems, to check our answers and to compare speeds.
package peer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

// Installed reports whether a program is on the PATH.
func Installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// Solver is a program that reads SDPA's sparse format.
type Solver struct {
	// name is the program's, and flags come before the file.
	name, flags string
	// settings is the format of its parameter file, and objective the pattern that comes before its result.
	settings, objective string
}

// The solvers.
var (
	CSDP = Solver{"csdp", "", "axtol=%[1]g\natytol=%[1]g\nobjtol=%[1]g\n", "Dual objective value:"}
	SDPA = Solver{
		"sdpa", fmt.Sprintf("-o out.txt -p param.sdpa -numThreads %d -ds", runtime.GOMAXPROCS(0)),
		"200\n%[1]g\n1e3\n2\n-1e12\n1e12\n0.1\n0.2\n0.9\n%[1]g\nNOPRINT\nNOPRINT\nNOPRINT\n%%+10.16e\n",
		"objValPrimal *=",
	}
)

// Solve returns the optimum of the file, to the given relative tolerance. It
// works in the file's folder, and leaves files there.
func (s Solver) Solve(ctx context.Context, path string, tolerance float64) (float64, error) {
	dir, file := filepath.Split(path)
	if err := os.WriteFile(dir+"param."+s.name, fmt.Appendf(nil, s.settings, tolerance), 0o600); err != nil {
		return 0, err
	}
	cmd := exec.CommandContext(ctx, s.name, append(strings.Fields(s.flags), file)...)
	cmd.Dir = dir
	// A solver that stops just short of its tolerance exits with a fault, yet
	// prints a value, which the caller can judge.
	out, exit := cmd.CombinedOutput()
	value, found := numberAfter(s.objective, out)
	if !found {
		return 0, noOptimum(s.name, exit, out)
	}
	return value, nil
}

// numberAfter returns the number that follows a pattern in a text.
func numberAfter(pattern string, text []byte) (value float64, found bool) {
	match := regexp.MustCompile(pattern + ` *([^\s,]+)`).FindSubmatch(text)
	if match == nil {
		return 0, false
	}
	value, err := strconv.ParseFloat(string(match[1]), 64)
	return value, err == nil
}

func noOptimum(program string, exit error, out []byte) error {
	return errors.Join(exit, fmt.Errorf("%s gave no optimum; its output ends: %s", program, out[max(0, len(out)-600):]))
}
