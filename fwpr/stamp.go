package fwpr

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
)

// Version is the version of a stored value's format. Every version up to [LatestVersion] is read,
// and a later one is an error.
//
// Version 2 added a problem's limits and least number of holdings, a decomposition's nonnegative term,
// the bound by count, and runs with rules. Version 3 added counts, benchmark weights, trading and goals.
// Version 4 added the budget, short positions, and the linear term, the fixed costs and the constant.
type Version int

// LatestVersion is the version that this release writes.
const LatestVersion Version = 4

// MarshalJSON writes the version, and the latest for the zero value.
func (v Version) MarshalJSON() ([]byte, error) { return json.Marshal(int(cmp.Or(v, LatestVersion))) }

// UnmarshalJSON accepts the versions that this release can read. JSON does not
// tell 1.0 from 1, so neither does this.
func (v *Version) UnmarshalJSON(data []byte) error {
	number := float64(*v)
	if json.Unmarshal(data, &number) != nil || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		return fmt.Errorf("the format version is %.40s: it must be a whole number, such as 1", data)
	}
	*v = Version(number)
	return v.check()
}

func (v Version) check() error {
	if v < 0 || v > LatestVersion {
		return fmt.Errorf("the format version is %d, and this release reads versions up to %d: install a newer release",
			v, LatestVersion)
	}
	return nil
}

// Stamp ties a result to its format and its problem. A step refuses a value
// stamped for another problem, so a cached result cannot go stale unnoticed.
// A value built by hand leaves its stamp empty and is accepted by any problem.
type Stamp struct {
	Version Version `json:"version"`
	// Fingerprint is the [Problem.Fingerprint] of the problem.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// checkStamp checks that a value, named what, belongs to the instance.
func (in *instance) checkStamp(what string, s Stamp) error {
	if s.Fingerprint != "" && s.Fingerprint != in.stamp.Fingerprint {
		return fmt.Errorf("%w: %s has fingerprint %s and this problem has %s; "+
			"compute it again, or clear its fingerprint to use it here",
			ErrForeign, what, s.Fingerprint, in.stamp.Fingerprint)
	}
	return about(what, s.Version.check())
}
