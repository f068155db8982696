package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/named"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/returns"
)

// setGroups applies the options that may need the file of groups. They replace a limit or a count of the instance that
// has the same name, and hold together with one another.
func (r *reader) setGroups(p *fwpr.Problem) (err error) {
	if r.Groups != "" {
		r.groups, err = r.list(r.Groups, p).Groups()
		if err != nil {
			return err
		} else if len(r.Limits)+len(r.Counts) == 0 && !r.hasCaps() {
			r.Notef("--groups limits nothing by itself: set --limit or --max-group")
		}
	}
	return cmp.Or(r.setLimits(p), r.setCaps(p), r.setCounts(p))
}

func (r *reader) setLimits(p *fwpr.Problem) error {
	own := text.Map(p.Limits, func(l fwpr.Limit) named.Target {
		return named.Target{Name: l.Name, Coefficients: l.Coefficients}
	})
	var limits []fwpr.Limit
	for _, l := range r.Limits {
		t, err := r.target("--limit", l.Name, p, own)
		if err != nil {
			return err
		} else if t.IsGroup && max(or(l.Min, 0), or(l.Max, 0)) > greatestWeight(p) {
			return fmt.Errorf("--limit gives %q a weight above 1: write 0.3 or 30%%, not 30", l.Name)
		}
		low, high := l.ends()
		limits = append(limits, fwpr.Limit{Name: t.Name, Coefficients: t.Coefficients, Min: low, Max: high})
		p.Limits = slices.DeleteFunc(p.Limits, func(l fwpr.Limit) bool { return grid.Same(t.Name, l.Name) })
	}
	for _, l := range limits {
		addLimit(p, l)
	}
	return nil
}

// setCaps applies Options.MaxGroup and Options.MaxActive. They never loosen a limit of the instance.
func (r *reader) setCaps(p *fwpr.Problem) error {
	if !r.hasCaps() {
		return nil
	} else if r.MaxActive != nil && len(p.BenchmarkWeights) == 0 {
		return errors.New("--max-active needs the benchmark's weights: name a file of them with --benchmark-weights")
	}
	each, err := r.groups.Each(r.GroupBy)
	for _, t := range each {
		l := fwpr.Limit{Name: t.Name, Coefficients: t.Coefficients, Min: -unbounded, Max: or(r.MaxGroup, unbounded)}
		if r.MaxActive != nil {
			neutral := returns.Dot(l.Coefficients, p.BenchmarkWeights)
			l.Max = min(l.Max, neutral+*r.MaxActive)
			if neutral > *r.MaxActive || p.MaxShort > 0 {
				l.Min = neutral - *r.MaxActive
			}
		}
		addLimit(p, l)
	}
	return err
}

// addLimit appends a limit, or narrows the one that has its name and coefficients.
func addLimit(p *fwpr.Problem, limit fwpr.Limit) {
	for k, l := range p.Limits {
		if strings.EqualFold(l.Name, limit.Name) && slices.Equal(l.Coefficients, limit.Coefficients) {
			p.Limits[k].Min, p.Limits[k].Max = max(l.Min, limit.Min), min(l.Max, limit.Max)
			return
		}
	}
	p.Limits = append(p.Limits, limit)
}

func (r *reader) setCounts(p *fwpr.Problem) error {
	var counts []fwpr.Count
	for _, c := range r.Counts {
		count, err := r.counted(c.Name, p)
		if err != nil {
			return err
		} else if count.Side == fwpr.Short && c.Min > 0 && p.MaxShort == 0 {
			return errors.New("--count asks for short positions: allow them with --max-short")
		}
		count.Min, count.Max = c.Min, or(c.Max, max(c.Min, len(count.Assets)))
		counts = append(counts, count)
	}
	for _, c := range counts {
		p.Counts = slices.DeleteFunc(p.Counts, isNamed(c.Name))
	}
	p.Counts = append(p.Counts, counts...)
	return nil
}

func isNamed(name string) func(fwpr.Count) bool {
	return func(c fwpr.Count) bool { return grid.Same(c.Name, name) }
}

// counted returns the count that a name stands for, without its range.
func (r *reader) counted(name string, p *fwpr.Problem) (fwpr.Count, error) {
	own := text.Map(p.Counts, func(c fwpr.Count) named.Target { return named.Target{Name: c.Name, IsGroup: true} })
	t, err := r.target("--count", name, p, own)
	switch side := fwpr.Side(strings.ToLower(name)); {
	case err != nil && (side == fwpr.Long || side == fwpr.Short):
		return fwpr.Count{Name: string(side), Assets: lo.Range(p.N()), Side: side}, nil
	case err != nil || !t.IsGroup:
		return fwpr.Count{},
			cmp.Or(err, fmt.Errorf("--count names %q, which is a column of numbers, not a group: use --limit", name))
	case t.Coefficients == nil:
		return p.Counts[slices.IndexFunc(p.Counts, isNamed(t.Name))], nil
	}
	members := text.Which(p.N(), func(i int) bool { return t.Coefficients[i] == 1 })
	return fwpr.Count{Name: t.Name, Assets: append([]int{}, members...)}, nil
}

// assetMark before a limit's name says that it is an asset's.
const assetMark = "asset:"

// target finds what an option names: in the file of groups, which may be nil; or else among the instance's own limits
// or counts; or else among the assets.
func (r *reader) target(flag, name string, p *fwpr.Problem, own []named.Target) (t named.Target, err error) {
	bare := strings.TrimPrefix(name, assetMark)
	asset, unit := grid.Index(namesOf(p)).Find(bare), make([]float64, p.N())
	choices := "name a file of the assets' groups with --groups"
	if r.groups != nil {
		t, err = r.groups.Find(name)
		choices = r.groups.Name + " has " + text.QuoteFew(r.groups.Choices)
	}
	switch at := slices.IndexFunc(own, func(t named.Target) bool { return grid.Same(t.Name, name) }); {
	case t.Name != "" && asset >= 0:
		r.Notef("%q is an asset too, and %s holds for the group: for the asset, write %q",
			name, flag, assetMark+name)
	case t.Name != "":
	case at >= 0:
		t = own[at]
	case asset >= 0:
		unit[asset] = 1
		t = named.Target{Name: strings.TrimSuffix(name, bare) + p.Asset(asset), Coefficients: unit, IsGroup: true}
	default:
		err = fmt.Errorf("%s: %s names %q, but no group, column or asset has that name: %s",
			r.Source, flag, name, choices)
	}
	return t, err
}
