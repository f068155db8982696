// Package peer runs the general semidefinite solvers CSDP and SDPA, and the
// mixed-integer solver SCIP, on exported problems, to check our answers and to compare speeds.
package peer

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
)

// Solver is a program that reads SDPA's sparse format.
type Solver struct {
	// Name is the program's name on the PATH.
	Name string
	// settings is the name and the format of its parameter file.
	settingsFile, settings string
	args                   []string
	objective              *regexp.Regexp
}

// The solvers.
var (
	CSDP = Solver{
		"csdp", "param.csdp", "axtol=%[1]g\natytol=%[1]g\nobjtol=%[1]g\n",
		nil, regexp.MustCompile(`Dual objective value: *(\S+)`),
	}
	SDPA = Solver{
		"sdpa", "param.sdpa",
		"200\n%[1]g\n1e3\n2\n-1e12\n1e12\n0.1\n0.2\n0.9\n%[1]g\nNOPRINT\nNOPRINT\nNOPRINT\n%%+10.16e\n",
		[]string{"-o", "out.txt", "-p", "param.sdpa", "-numThreads", strconv.Itoa(runtime.GOMAXPROCS(0)), "-ds"},
		regexp.MustCompile(`objValPrimal *= *(\S+)`),
	}
)

// Installed reports whether the solver is on the PATH.
func (s Solver) Installed() bool {
	_, err := exec.LookPath(s.Name)
	return err == nil
}

// Solve returns the optimum of the file, to the given relative tolerance. It
// works in the file's folder, and leaves files there.
func (s Solver) Solve(ctx context.Context, path string, tolerance float64) (float64, error) {
	dir, file := filepath.Split(path)
	settings := fmt.Appendf(nil, s.settings, tolerance)
	if err := os.WriteFile(filepath.Join(dir, s.settingsFile), settings, 0o600); err != nil {
		return 0, err
	}
	cmd := exec.CommandContext(ctx, s.Name, append(s.args[:len(s.args):len(s.args)], file)...)
	cmd.Dir = dir
	// A solver that stops just short of its tolerance exits with a fault, yet
	// prints a value, which the caller can judge.
	out, err := cmd.CombinedOutput()
	match := s.objective.FindSubmatch(out)
	if match == nil {
		if err == nil {
			err = fmt.Errorf("its output ends: %s", out[max(0, len(out)-300):])
		}
		return 0, fmt.Errorf("%s gave no objective: %w", s.Name, err)
	}
	return strconv.ParseFloat(string(match[1]), 64)
}
