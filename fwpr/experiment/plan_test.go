package experiment

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

func TestTheReportsPlanNamesThePublishedInstances(t *testing.T) {
	t.Setenv("PERSPECTIVE_CACHE", t.TempDir())
	t.Setenv("PERSPECTIVE_MIRROR", "off")
	for generated, want := range map[bool]int{false: 90, true: 0} {
		plan, published := fwpr.Must(Plan([]string{Report}, PlanOptions{Generated: generated})), 0
		for _, instance := range plan {
			published += strings.Count(instance.Name, datasets.PublishedPrefix)
		}
		if len(plan) != 210 || published != want {
			t.Errorf("%d of %d instances are published, want %d of 210", published, len(plan), want)
		}
		err := download(t.Context(), plan)
		if generated != (err == nil) || !generated && !strings.Contains(fmt.Sprint(err), "--generated") {
			t.Errorf("with %d published instances and no network: %v", want, err)
		}
	}
	if err := download(t.Context(), []Instance{{Name: "pub:unknown"}}); err != nil {
		t.Errorf("an unknown name ended the batch: %v", err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	if err := download(ctx, []Instance{{Name: "pub:port1"}}); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupt gave %v", err)
	}
}
