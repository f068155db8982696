package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
	"github.com/perspective/perspective/regression"
)

// generalLimit is how long a proof with short positions, or of a subset, may take.
const generalLimit = 30 * time.Second

func (b *bench) shorts() {
	if !b.hasData() {
		return
	}
	b.table("instance", "arguments", "status", "against the reference", "time, s", "published, s")
	for _, row := range some(b, fwpr.Must(reference.ReadTable(data("shorts-values.csv")))...) {
		instance, arguments := row.Text["instance"], row.Text["arguments"]
		s, c := b.solve(b.stated(data("."), instance+" "+arguments), generalLimit)
		value := s.Objective
		if s.Goal.Name != "" {
			value = s.Goal.Value
		}
		known := change(value, row.Value["known"])
		b.row(code(instance), code(arguments), string(s.Status), known, c.time(), row.Text["published_seconds"])
	}
}

// leapsScript prints the seconds that R's leaps takes. A ridge is more rows of data.
const leapsScript = `d <- as.matrix(read.csv(%q)); n <- ncol(d) - 1
x <- rbind(d[, 1:n], sqrt(%g) * diag(n)); y <- c(d[, n + 1], rep(0, n))
cat(system.time(leaps::regsubsets(x, y, nvmax = %d, intercept = FALSE, really.big = TRUE))[["elapsed"]])`

func (b *bench) subsets() {
	if !b.hasData() {
		return
	}
	path := data("regression/diabetes.csv")
	table := readMatrix(path)
	rows, columns := table.Dims()
	x, y := table.Slice(0, rows, 0, columns-1), table.ColView(columns-1)
	b.table("ridge", "features", "status", "against the reference", "ours, s", "leaps, s")
	for _, row := range some(b, fwpr.Must(reference.ReadTable(data("regression-values.csv")))...) {
		opts := regression.Options{MaxFeatures: int(row.Value["max_assets"]), Ridge: row.Value["ridge"]}
		var fit regression.Fit
		c := b.within(generalLimit, func(ctx context.Context) {
			model := fwpr.Must(regression.BestSubset(x, y, opts))
			fit = fwpr.Must(model.Solve(ctx, fwpr.SolveOptions{}))
		})
		script := fmt.Sprintf(leapsScript, path, opts.Ridge, opts.MaxFeatures)
		leaps, err := exec.CommandContext(b.ctx, "Rscript", "-e", script).Output()
		if err != nil {
			leaps = []byte("needs Rscript and leaps")
		}
		b.row(row.Text["ridge"], row.Text["max_assets"], string(fit.Solution.Status),
			change(fit.Loss, row.Value["optimum"]), c.time(), string(leaps))
	}
}

// readMatrix reads the numbers below the header of a CSV file.
func readMatrix(path string) *mat.Dense {
	file := fwpr.Must(os.Open(path))
	defer file.Close()
	records := fwpr.Must(csv.NewReader(file).ReadAll())[1:]
	m := mat.NewDense(len(records), len(records[0]), nil)
	m.Apply(func(i, j int, _ float64) float64 { return fwpr.Must(strconv.ParseFloat(records[i][j], 64)) }, m)
	return m
}
