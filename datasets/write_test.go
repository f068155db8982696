package datasets

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/perspective/perspective/fwpr"
)

// The fixtures are version 1 of both formats: every release must read them.
func TestFixtures(t *testing.T) {
	want := smallProblem()
	want.Name, want.Assets, want.MinReturn = "v1", []string{"=A1", "Société", "C"}, math.Inf(-1)
	want.Upper = fwpr.UpperBound{Value: 42.5, Source: fwpr.Heuristic, Fingerprint: want.Fingerprint()}
	stem := filepath.Join(t.TempDir(), "v1")
	fwpr.Must(0, WriteMV(stem, want))
	fwpr.Must(0, WriteJSON(stem+".json", want))
	for _, ext := range []string{".mat", ".txt", ".bds", ".rho", ".json"} {
		fixture := filepath.Join("testdata", "v1"+ext)
		if p, err := Open(fixture); !reflect.DeepEqual(p, want) {
			t.Errorf("%s: %+v, %v", fixture, p, err)
		}
		if p, err := Open(stem + ext); !reflect.DeepEqual(p, want) {
			t.Errorf("written again, %s: %+v, %v", ext, p, err)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "p.1")
	rapid.Check(t, func(t *rapid.T) {
		p := fwpr.Must(Generate(rapid.IntRange(1, 12).Draw(t, "n"), rapid.SampledFrom(Families()).Draw(t, "family"), rapid.Uint64().Draw(t, "seed")))
		p.Name = "p.1"
		// Faults that package fwpr accepts must come back as they were.
		p.Covariance[0][p.N()-1] *= 1 + rapid.SampledFrom([]float64{0, 1e-7}).Draw(t, "asymmetry")
		scale(p, rapid.SampledFrom([]float64{1, -1, 1e3, 0}).Draw(t, "mean"), math.Pow(10, rapid.SampledFrom([]float64{0, -7.3, 11.1, 1}).Draw(t, "scale")))
		if rapid.Bool().Draw(t, "named") {
			p.Assets = rapid.SliceOfNDistinct(rapid.String(), p.N(), p.N(), rapid.ID).Draw(t, "names")
		}
		if rapid.Bool().Draw(t, "no ρ") {
			p.MinReturn = math.Inf(-1)
		}
		fwpr.Must(0, WriteMV(stem, p))
		if got, err := Open(stem); !reflect.DeepEqual(got, p) {
			t.Fatalf("four files: %+v, %v", got, err)
		}
		p.MaxAssets = 3
		fwpr.Must(0, WriteJSON(stem+".json", p))
		if got, err := Open(stem + ".json"); !reflect.DeepEqual(got, p) {
			t.Fatalf("JSON: %+v, %v", got, err)
		}
	})
}

func TestWritersRefuse(t *testing.T) {
	folder := t.TempDir()
	stem, limited, faulty := filepath.Join(folder, "p"), smallProblem(), smallProblem()
	limited.MaxAssets, faulty.MinWeight = 2, nil
	for want, err := range map[string]error{
		"--max-assets": WriteMV(stem, limited),
		"0 values":     WriteJSON(stem, faulty),
		"no assets":    WriteMV(stem, nil),
		"the stem":     WriteMV(folder+string(filepath.Separator), smallProblem()),
	} {
		if err == nil {
			t.Fatalf("no error about %q", want)
		}
		contains(t, err.Error(), want)
	}
	if left := fwpr.Must(os.ReadDir(folder)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
