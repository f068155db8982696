package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// reading reads each format at its usual size and at ten times the bytes. Reading is
// linear if the two rates are alike.
func reading() {
	table("file", "size, MB", "time, s", "MB/s", "memory, MB")
	var plain datasets.Options
	days, universes := []int{5000, 50_000}, []int{10_000, 100_000}
	for _, format := range []struct {
		label string
		sizes []int
		opts  datasets.Options
		write writer
	}{
		{"20 prices over %d days", days, plain, func(folder string, days int) string {
			return writeWide(folder, 20, days, ",", ".")
		}},
		{"the same with decimal commas, %d days", days, plain, func(folder string, days int) string {
			return writeWide(folder, 20, days, ";", ",")
		}},
		{"a long table of %d rows", []int{500_000, 5_000_000}, plain, writeLong},
		{"%d files of 5000 days", []int{50, 500}, plain, writeSecurities},
		{"a four-file set, n = %d", []int{400, 1265}, plain, writeGenerated("p", "n", datasets.WriteMV)},
		{"JSON, n = %d", []int{400, 1265}, plain, writeGenerated("p.json", "n", datasets.WriteJSON)},
		{"OR-Library, n = %d", []int{225, 700}, plain, writeORLibrary},
		{"20 factors from 60 prices of %d assets", universes, datasets.Options{Factors: 20, AsIs: true},
			func(folder string, n int) string { return writeWide(folder, n, 60, ",", ".") }},
		{"20 exposures of %d assets", universes, datasets.Options{Kind: datasets.Exposures}, writeExposures},
		{"JSON with 20 factors, n = %d", universes, plain, writeGenerated("p.json", "k20", datasets.WriteJSON)},
	} {
		format.opts.MinWeight = datasets.Is(0.01)
		for _, size := range some(format.sizes...) {
			folder := fwpr.Must(os.MkdirTemp(scratch, ""))
			path := format.write(folder, size)
			var megabytes float64
			for _, file := range fwpr.Must(os.ReadDir(folder)) {
				megabytes += float64(fwpr.Must(file.Info()).Size()) / 1e6
			}
			c := measure(func() {
				p, _, err := datasets.Read(path, format.opts)
				fwpr.Must(p, err)
			})
			row(fmt.Sprintf(format.label, size), figure(megabytes),
				figure(c.seconds), figure(megabytes/c.seconds), figure(c.megabytes))
			fwpr.Must(0, os.RemoveAll(folder))
		}
	}
}

// A writer fills a folder, and returns what to read.
type writer func(folder string, size int) string

func writeFile(folder, name string, write func(io.Writer)) string {
	var text bytes.Buffer
	write(&text)
	path := filepath.Join(folder, name)
	return fwpr.Must(path, os.WriteFile(path, text.Bytes(), 0o600))
}

func date(day int) string {
	return time.Date(1890, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// prices returns a random walk for a security.
func prices(security, days int) []string {
	random, walk := rand.New(rand.NewPCG(uint64(security), 0)), make([]string, days)
	for day, price := 0, 100.0; day < days; day++ {
		price *= 1 + 0.01*random.NormFloat64()
		walk[day] = strconv.FormatFloat(price, 'f', 4, 64)
	}
	return walk
}

func writeWide(folder string, assets, days int, separator, mark string) string {
	return writeFile(folder, "prices.csv", func(w io.Writer) {
		columns := make([][]string, assets)
		fmt.Fprint(w, "date")
		for j := range columns {
			columns[j] = prices(j, days)
			fmt.Fprintf(w, "%sS%d", separator, j)
		}
		for day := range days {
			fmt.Fprint(w, "\n", date(day))
			for _, column := range columns {
				fmt.Fprint(w, separator, strings.Replace(column[day], ".", mark, 1))
			}
		}
	})
}

func writeLong(folder string, rows int) string {
	const days = 10_000
	return writeFile(folder, "long.csv", func(w io.Writer) {
		fmt.Fprintln(w, "date,open,high,low,close,volume,ticker")
		for j := range rows / days {
			for day, price := range prices(j, days) {
				fmt.Fprintf(w, "%s,%[2]s,%[2]s,%[2]s,%[2]s,1234567,S%d\n", date(day), price, j)
			}
		}
	})
}

func writeSecurities(folder string, files int) string {
	for j := range files {
		writeFile(folder, fmt.Sprintf("S%d.csv", j), func(w io.Writer) {
			fmt.Fprintln(w, "Date,Open,High,Low,Close,Adj Close,Volume")
			for day, price := range prices(j, 5000) {
				fmt.Fprintf(w, "%s,%[2]s,%[2]s,%[2]s,%[2]s,%[2]s,1234567\n", date(day), price)
			}
		})
	}
	return folder
}

// writeGenerated writes an instance of a family.
func writeGenerated(name string, family datasets.Family, write func(string, *fwpr.Problem) error) writer {
	return func(folder string, n int) string {
		path := filepath.Join(folder, name)
		return fwpr.Must(path, write(path, fwpr.Must(datasets.Generate(n, family, 1))))
	}
}

func writeExposures(folder string, n int) string {
	return writeFile(folder, "exposures.csv", func(w io.Writer) {
		fmt.Fprintln(w, "asset,specific risk,A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P,Q,R,S,T")
		for i := range n {
			fmt.Fprintf(w, "S%d,%s\n", i, strings.Join(prices(i, 21), ","))
		}
	})
}

func writeORLibrary(folder string, n int) string {
	return writeFile(folder, "port.txt", func(w io.Writer) {
		fmt.Fprintf(w, "%d\n%s", n, strings.Repeat(" .001309 .043208\n", n))
		for i := range n {
			fmt.Fprintf(w, " %d %[1]d 1.000000\n", i+1)
			for j := i + 1; j < n; j++ {
				fmt.Fprintf(w, " %d %d .%06d\n", i+1, j+1, 400000+i*j%1000)
			}
		}
	})
}
