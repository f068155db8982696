package experiment_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
)

// Earlier versions stored the default as 1225, so that number needs a test of its own.
func TestMaxPairsMeansItsNumber(t *testing.T) {
	// The 33 assets have 528 pairs, and by default a part of ByCount takes 496 of them.
	settings := experiment.Settings{Methods: []experiment.Method{experiment.ByCount}, MaxPairs: 1225}
	row := fwpr.Must(experiment.Run(t.Context(), plan("gen:33-p-a"), experiment.Options{Settings: settings}))[0]
	if got := row.Results[experiment.ByCount].Status; got != fwpr.Optimal || row.Settings.MaxPairs != 1225 {
		t.Errorf("with room for all pairs the status is %q, and the row has MaxPairs %d", got, row.Settings.MaxPairs)
	}
}

func TestARowIsReusedForTheMaxPairsThatMadeIt(t *testing.T) {
	byDefault := string(fwpr.Must(os.ReadFile("testdata/results-v1.jsonl")))
	byFlag := strings.ReplaceAll(byDefault, `"index":{}`, `"index":{"max_pairs":1225}`)
	latest := strings.ReplaceAll(byDefault, `"version":1`, `"version":4`)
	var flag experiment.Settings
	flag.MaxPairs, flag.FrankWolfe.Index.MaxPairs = 1225, 1225
	for name, test := range map[string]struct {
		stored   string
		settings experiment.Settings
		reused   int
	}{
		"the former default":         {byDefault, experiment.Settings{}, 1},
		"the former flag":            {byFlag, flag, 1},
		"a number, and now the same": {latest, experiment.Settings{MaxPairs: 1225}, 1},
		"a number, and now none":     {latest, experiment.Settings{}, 0},
	} {
		out, reused := filepath.Join(t.TempDir(), "rows.jsonl"), -1
		write(t, out, test.stored)
		fwpr.Must(experiment.Run(t.Context(), plan("gen:12-o-a"), experiment.Options{
			Settings: test.settings, Out: out, Progress: func(p experiment.Progress) { reused = p.Reused },
		}))
		if first := fwpr.Must(experiment.Read(out))[0]; reused != test.reused || first.Settings.MaxPairs != 1225 {
			t.Errorf("%s: %d rows were reused, and the stored one has MaxPairs %d", name, reused, first.Settings.MaxPairs)
		}
	}
}
