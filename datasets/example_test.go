package datasets_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

func ExampleOpen() {
	p := fwpr.Must(datasets.Open("gen:25-o-b"))
	fmt.Println(p.Name, p.N())
	// Output: gen:25-o-b 25
}

func ExampleRead() {
	p, report, err := datasets.Read("../notebooks/data/prices.csv", datasets.Options{
		MinWeight: datasets.Is(0.05), MaxWeight: datasets.Is(0.4), MinReturn: datasets.Is(0.1), PeriodsPerYear: 252,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p)
	fmt.Println(report)
	// Output:
	// prices: 12 assets, minimum weight 0.05, maximum 0.4, return at least 0.1
	// ../notebooks/data/prices.csv: prices table, 12 assets, 494 rows used (2023-01-05 to 2024-11-29)
	//   dropped 6 rows: an asset has no value (2023-01-02, 2023-01-03, 2023-01-04, 2023-07-12, 2024-02-08, 2024-07-16)
	//   note: returns, variances and targets are annualised, at 252 periods a year
}

func ExampleList() {
	folder := fwpr.Must(os.MkdirTemp("", "instances"))
	defer os.RemoveAll(folder)
	p := fwpr.Must(datasets.Generate(10, "z", 1))
	fmt.Println(datasets.WriteMV(filepath.Join(folder, "first"), p), datasets.WriteJSON(filepath.Join(folder, "second.json"), p))

	for _, name := range fwpr.Must(datasets.List(folder)) {
		fmt.Println(filepath.Base(name), fwpr.Must(datasets.Open(name)).Fingerprint() == p.Fingerprint())
	}
	// Output:
	// <nil> <nil>
	// first true
	// second.json true
}

func ExamplePublished() {
	for _, row := range datasets.Published() {
		if row.File == "pard200_a" {
			fmt.Printf("%s (table %d): gap %.2f%% after %d iterations\n", row.Instance, row.Table, row.Gap, row.Iterations)
		}
	}
	// Output: 200-p-a (table 7): gap 1.26% after 2 iterations
}

func ExamplePublishedStem() {
	fmt.Println(datasets.PublishedStem(200, "z", "a"))
	fmt.Println(datasets.PublishedStem(400, "n", "c"))
	// Output:
	// orl200-005-a true
	// orl400_05_c true
}
