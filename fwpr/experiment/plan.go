package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets"
)

// The names of the built-in plans.
const (
	// Report has ten instances of each size and family in the report: six
	// families for n = 25 and 50, and three for n = 200, 300 and 400.
	Report = "report"
	// ReportRows has those 156 of them for which the report has a row.
	ReportRows = "report-rows"
)

// Instance is what one row is computed from: the arguments of [datasets.Read].
type Instance struct {
	Name    string
	Options datasets.Options
}

// PlanOptions say where a plan's instances come from.
type PlanOptions struct {
	// The built-in plans name Frangioni and Gentile's 90 instances as "pub:…", which
	// [Run] downloads. With Generated they have generated ones in their place.
	Generated bool
	// Data is a folder or archive of the published instances. The built-in plans then take
	// those that it has, and generated ones for the rest.
	Data string
	// Read applies to every instance.
	Read datasets.Options
}

// Plan lists the instances that the names stand for. A name is an instance, a
// folder or archive of them, [Report] or [ReportRows].
//
// A name that does not exist stays in the plan, and its row will say so.
func Plan(names []string, opts PlanOptions) ([]Instance, error) {
	published, err := opts.published()
	if err != nil {
		return nil, err
	}
	var plan []Instance
	for _, name := range names {
		found, err := expand(name, published)
		if err != nil {
			return nil, err
		}
		for _, name := range found {
			plan = append(plan, Instance{name, opts.Read})
		}
	}
	return plan, nil
}

// published returns the names of the published instances that are to be used, by their labels.
func (o PlanOptions) published() (map[string]string, error) {
	names := map[string]string{}
	if o.Data == "" {
		for _, id := range reportInstances() {
			if id.Instance != "" && !o.Generated {
				names[id.Label] = datasets.PublishedPrefix + id.Instance
			}
		}
		return names, nil
	}
	files, err := datasets.List(o.Data)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		if id := identify(filepath.Base(file)); id.Source == Published {
			names[id.Label] = file
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s has none of the published instances, such as pard200_a", o.Data)
	}
	return names, nil
}

// download brings a plan's published instances into the cache, so that a batch without a
// network fails once, and at its start. A name that does not exist is left to its row.
func download(ctx context.Context, plan []Instance) error {
	for _, instance := range plan {
		if !strings.HasPrefix(instance.Name, datasets.PublishedPrefix) {
			continue
		}
		_, err := datasets.Download(ctx, instance.Name)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("%w\nA built-in plan needs no network with --data or --generated", err)
		}
	}
	return nil
}

func expand(name string, published map[string]string) ([]string, error) {
	if name != Report && name != ReportRows {
		found, err := datasets.List(name)
		if errors.Is(err, fs.ErrNotExist) {
			return []string{name}, nil
		}
		return found, err
	}
	printed := lo.KeyBy(datasets.Published(), func(r reportRow) string { return r.Instance })
	var names []string
	for _, id := range reportInstances() {
		if name == Report || lo.HasKey(printed, id.Label) {
			names = append(names, cmp.Or(published[id.Label], "gen:"+id.Label))
		}
	}
	return names, nil
}

// Shard returns the i-th of n parts of a plan, for separate processes to run. The
// parts may be numbered from 1 to n or from 0 to n − 1.
func Shard(plan []Instance, i, n int) ([]Instance, error) {
	if n < 1 || i < 0 || i > n {
		return nil, fmt.Errorf("there is no shard %d of %d: number them from 1 to N", i, n)
	}
	return lo.Filter(plan, func(_ Instance, k int) bool { return (k+1)%n == i%n }), nil
}

// Source says where an instance came from.
type Source string

// The sources of an instance.
const (
	// Generated instances follow the report's recipe, and are not its files.
	Generated Source = "generated"
	// Published instances are the files of Frangioni and Gentile, by their names.
	Published Source = "published"
	// File is any other file.
	File Source = "file"
)

// Identity places an instance among the report's.
type Identity struct {
	// Instance is the problem's name, such as "pard200_a" or "gen:25-o-b".
	Instance string `json:"instance"`
	Source   Source `json:"source"`
	// Label is the name in the report's style, such as "200-p-a", and Family its
	// middle part. Both are empty for a File.
	Label  string          `json:"label,omitempty"`
	Family datasets.Family `json:"family,omitempty"`
}

func reportInstances() []Identity {
	var all []Identity
	for _, size := range []int{25, 50, 200, 300, 400} {
		for _, family := range datasets.Families() {
			for letter := 'a'; letter <= 'j'; letter++ {
				stem, published := datasets.PublishedStem(size, family, string(letter))
				if published || size <= 50 {
					all = append(all, Identity{stem, Published, fmt.Sprintf("%d-%s-%c", size, family, letter), family})
				}
			}
		}
	}
	return all
}

func identify(name string) Identity {
	if label, ok := strings.CutPrefix(name, "gen:"); ok && strings.Count(label, "-") == 2 {
		return Identity{name, Generated, label, datasets.Family(strings.Split(label, "-")[1])}
	}
	for _, id := range reportInstances() {
		if id.Instance == name && name != "" {
			return id
		}
	}
	return Identity{Instance: name, Source: File}
}
