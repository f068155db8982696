package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/regression"
)

// generalLimit is how long a proof with short positions, or of a subset, may take.
const generalLimit = 30 * time.Second

func shorts() {
	proofTable("against the reference", "published, s")
	for _, r := range references("shorts-values.csv") {
		instance := r.Text["instance"] + " " + r.Text["arguments"]
		s := solve(open(instance), generalLimit)
		value, _ := s.value()
		s.row(code(instance), change(value, r.Value["known"]), r.Text["published_seconds"])
	}
}

// leapsScript prints the seconds that R's leaps takes. A ridge is more rows of data.
const leapsScript = `d <- as.matrix(read.csv(%q)); n <- ncol(d) - 1
x <- rbind(d[, 1:n], sqrt(%g) * diag(n)); y <- c(d[, n + 1], rep(0, n))
cat(system.time(leaps::regsubsets(x, y, nvmax = %d, intercept = FALSE, really.big = TRUE))[["elapsed"]])`

func subsets() {
	path := data("regression/diabetes.csv")
	observed := readMatrix(path)
	rows, columns := observed.Dims()
	x, y := observed.Slice(0, rows, 0, columns-1), observed.ColView(columns-1)
	table("ridge", "features", "status", "against the reference", "ours, s", "leaps, s")
	for _, r := range references("regression-values.csv") {
		opts := regression.Options{MaxFeatures: int(r.Value["max_assets"]), Ridge: r.Value["ridge"]}
		var fit regression.Fit
		c := within(generalLimit, func(ctx context.Context) {
			model := fwpr.Must(regression.BestSubset(x, y, opts))
			fit = fwpr.Must(model.Solve(ctx, fwpr.SolveOptions{}))
		})
		script := fmt.Sprintf(leapsScript, path, opts.Ridge, opts.MaxFeatures)
		leaps, err := exec.CommandContext(ctx, "Rscript", "-e", script).Output()
		if err != nil {
			leaps = []byte("needs Rscript and leaps")
		}
		row(r.Text["ridge"], r.Text["max_assets"], string(fit.Solution.Status),
			change(fit.Loss, r.Value["optimum"]), figure(c.seconds), string(leaps))
	}
}

// readMatrix reads the numbers below the header of a CSV file.
func readMatrix(path string) *mat.Dense {
	records := fwpr.Must(csv.NewReader(bytes.NewReader(fwpr.Must(os.ReadFile(path)))).ReadAll())[1:]
	m := mat.NewDense(len(records), len(records[0]), nil)
	m.Apply(func(i, j int, _ float64) float64 { return fwpr.Must(strconv.ParseFloat(records[i][j], 64)) }, m)
	return m
}
