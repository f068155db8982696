package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

func TestBestStopsAtAGapUnderItsCeiling(t *testing.T) {
	out, _ := call(t, 0, "bound gen:70-z-a --method best --gap 0.01 --json")
	got := decode[result.Bound](t, out)
	if got.Status != fwpr.GapLimit || got.Ceiling <= got.Bound || got.Ceiling > 1.01*got.Bound {
		t.Errorf("the bound is %g and its ceiling %g, with the status %s", got.Bound, got.Ceiling, got.Status)
	}
	call(t, 0, "verify gen:70-z-a", save(t, "result.json", out))

	lowered := strings.Replace(out, fmt.Sprint(got.Ceiling), fmt.Sprint(got.Bound), 1)
	_, log := call(t, 1, "verify gen:70-z-a", save(t, "lowered.json", lowered))
	contains(t, log, "but a decomposition has the bound")

	_, log = call(t, 2, "bound --gap 0.01")
	contains(t, log, "--gap goes only with --method best")
}

func TestOnlyAnUnconvergedFrankWolfeGetsAHint(t *testing.T) {
	for flags, want := range map[string]bool{
		"--max-iter 1": true, "--max-pairs 1": true,
		"": false, "--method first": false, "--method best": false, "--variant bundle --max-iter 1": false,
	} {
		if _, log := call(t, 0, "bound gen:12-o-b "+flags); strings.Contains(log, "--variant bundle") != want {
			t.Errorf("with %q the notes are %q", flags, log)
		}
	}
}
