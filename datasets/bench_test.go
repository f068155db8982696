package datasets

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func benchmarkRead(b *testing.B, path string) {
	b.SetBytes(fwpr.Must(os.Stat(path)).Size())
	b.ReportAllocs()
	for b.Loop() {
		mustRead(b, path, buyIn)
	}
}

// Each format is read at its usual size and at ten times the bytes. Reading is
// linear if the two rates in MB/s are alike.
func BenchmarkRead(b *testing.B) {
	for _, days := range []int{5000, 50_000} {
		rows := randomPrices(1, days, 20)
		b.Run(fmt.Sprintf("prices/days=%d", days), func(b *testing.B) { benchmarkRead(b, save(b, "t.csv", join(rows, ","))) })
		b.Run(fmt.Sprintf("decimal-commas/days=%d", days), func(b *testing.B) {
			benchmarkRead(b, save(b, "t.csv", join(edit(rows, false, regroup(".", ",")), ";")))
		})
	}
	for _, n := range []int{400, 1265} {
		p, stem := fwpr.Must(Generate(n, "n", 1)), filepath.Join(b.TempDir(), "p")
		fwpr.Must(0, WriteMV(stem, p))
		fwpr.Must(0, WriteJSON(stem+".json", p))
		b.Run(fmt.Sprintf("four-file/n=%d", n), func(b *testing.B) { benchmarkRead(b, stem+".mat") })
		b.Run(fmt.Sprintf("json/n=%d", n), func(b *testing.B) { benchmarkRead(b, stem+".json") })
	}
	for _, n := range []int{225, 700} {
		var text strings.Builder
		fmt.Fprintf(&text, "%d\n%s", n, strings.Repeat(" .001309 .043208\n", n))
		for i := range n {
			fmt.Fprintf(&text, " %d %[1]d 1.000000\n", i+1)
			for j := i + 1; j < n; j++ {
				fmt.Fprintf(&text, " %d %d .%06d\n", i+1, j+1, 400000+i*j%1000)
			}
		}
		b.Run(fmt.Sprintf("or-library/n=%d", n), func(b *testing.B) { benchmarkRead(b, save(b, "port.txt", text.String())) })
	}
}
