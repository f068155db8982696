package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// reading reads each layout at its usual size and at ten times that.
func reading() {
	table("file", "size, MB", "time, s", "memory, MB")
	// write fills a folder, and returns what to read.
	each := func(label string, write func(folder string, size int) string, usual int) {
		for _, size := range some(usual, 10*usual) {
			folder := fwpr.Must(os.MkdirTemp(scratch, ""))
			path := write(folder, size)
			var megabytes float64
			for _, file := range fwpr.Must(os.ReadDir(folder)) {
				megabytes += float64(fwpr.Must(file.Info()).Size()) / 1e6
			}
			c := measure(func() { fwpr.Must(datasets.Load(path, datasets.Options{MinWeight: datasets.Is(0.01)})) })
			row(fmt.Sprintf(label, size), figure(megabytes), figure(c.seconds), figure(c.megabytes))
		}
	}
	each("20 prices over %d days", writeWide, 5000)
	each("a long table of %d rows", writeLong, 500_000)
	each("%d files of 5000 days", writeSecurities, 50)
}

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

func writeWide(folder string, days int) string {
	return writeFile(folder, "prices.csv", func(w io.Writer) {
		columns := make([][]string, 20)
		fmt.Fprint(w, "date")
		for j := range columns {
			columns[j] = prices(j, days)
			fmt.Fprint(w, ",S", j)
		}
		for day := range days {
			fmt.Fprint(w, "\n", date(day))
			for _, column := range columns {
				fmt.Fprint(w, ",", column[day])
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
