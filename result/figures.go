package result

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/perspective/perspective/fwpr"
)

// records are the keys that tell of a run, and claim nothing about the problem.
var records = []string{"instance", "benchmark", "nodes", "notes", "relaxes", "repair", "solver"}

// roundingFloor is the error that any figure may have, for one that is 0 but for rounding.
const roundingFloor = 1e-14

// confirmFigures holds each of some keys against the JSON of a fresh result. A number may be off by the floor of its
// key. A key that the fresh result lacks is an unproved claim, so none passes unread.
func confirmFigures[T Portfolio | fwpr.Relaxation](claims members, fresh T, floors map[string]float64) error {
	text, err := json.Marshal(fresh)
	if err != nil {
		return err
	}
	known := membersOf(text)
	var open error
	for _, key := range slices.Sorted(maps.Keys(claims)) {
		if slices.Contains(records, key) {
			continue
		}
		err := confirmValue("/"+key, claims[key], known[key], max(floors[key], roundingFloor))
		if err != nil && !errors.Is(err, ErrUnproved) {
			return err // a false figure comes before one that is only unproved
		}
		open = cmp.Or(open, err)
	}
	return open
}

// membersOf returns the members of an object, or the elements of a list by their indices.
func membersOf(value jsontext.Value) members {
	all := members{}
	var list []jsontext.Value
	if json.Unmarshal(value, &list) != nil {
		_ = json.Unmarshal(value, &all) // any other value has no members
	}
	for i, element := range list {
		all[strconv.Itoa(i)] = element
	}
	return all
}

// confirmValue holds the value at a JSON pointer against the fresh one. What it leaves out, it does not claim.
func confirmValue(at string, claimed, fresh jsontext.Value, floor float64) error {
	kind, claims, known := claimed.Kind(), membersOf(claimed), membersOf(fresh)
	var same bool
	switch {
	case len(fresh) == 0 || fresh.Kind() == 'n':
		if kind == 'n' || kind == 'f' || kind == '[' && len(claims) == 0 {
			return nil
		}
		return unproved(fmt.Sprintf("%.60s", at))
	case kind != fresh.Kind(), kind == '[' && len(claims) != len(known):
	case kind == '[' || kind == '{':
		for _, key := range slices.Sorted(maps.Keys(claims)) {
			if err := confirmValue(at+"/"+key, claims[key], known[key], floor); err != nil {
				return err
			}
		}
		return nil
	case kind == '0':
		var a, b float64
		same = cmp.Or(json.Unmarshal(claimed, &a), json.Unmarshal(fresh, &b)) == nil && near(a, b, floor)
	default:
		same = cmp.Or(claimed.Canonicalize(), fresh.Canonicalize()) == nil && slices.Equal(claimed, fresh)
	}
	if !same {
		return fmt.Errorf("the file claims that %s is %.60s, and it is %.60s", at, claimed, fresh)
	}
	return nil
}

func near(claimed, fresh, floor float64) bool {
	return math.Abs(claimed-fresh) <= max(claimTolerance*math.Abs(fresh), floor)
}
