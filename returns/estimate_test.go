package returns_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/returns"
)

// randomTable has a common factor, and the same bits on every processor.
func randomTable(rows, assets int) (t returns.Table) {
	r := rand.New(rand.NewPCG(uint64(rows), uint64(assets)))
	for range rows {
		market, row := r.IntN(2001)-1000, make([]float64, assets)
		for i := range row {
			row[i] = float64(market+r.IntN(4001)-2000) / 99991
		}
		t.Rows, t.BenchmarkReturns = append(t.Rows, row), append(t.BenchmarkReturns, float64(market)/70001)
	}
	return t
}

// A fingerprint rests on every bit of an estimate. The hashes are those that gonum's kernels for amd64 give.
func TestEstimatesHaveTheSameBitsEverywhere(t *testing.T) {
	for e, want := range map[returns.Estimator]string{
		{}:                               "1a1d16bf7d4edce0",
		{Shrink: true}:                   "60ea07dde8b88450",
		{MeanSquare: true}:               "48ab13f5b827bbad",
		{MeanSquare: true, Shrink: true}: "906c1d7f219a4f6a",
	} {
		hash := sha256.New()
		for _, assets := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 33, 70, 131} {
			for _, rows := range []int{2, 7, 60, 601} {
				m := fwpr.Must(randomTable(rows, assets).Estimate(e))
				for _, row := range append(m.Covariance, m.Mean, []float64{m.Shrinkage}) {
					fwpr.Must(0, binary.Write(hash, binary.LittleEndian, row))
				}
			}
		}
		if got := fmt.Sprintf("%x", hash.Sum(nil)[:8]); got != want {
			t.Errorf("%+v gives %s, want %s", e, got, want)
		}
	}
}

// BenchmarkEstimate has the size of five years of weekly prices on NASDAQ.
func BenchmarkEstimate(b *testing.B) {
	table := randomTable(264, 2196)
	for b.Loop() {
		fwpr.Must(table.Estimate(returns.Estimator{Shrink: true}))
	}
}
