package fwpr

import (
	"encoding/json"
	"fmt"
	"math"
)

// Version is the version of a stored value's format. A value is written with the
// first version that holds all of it, so that earlier releases read what they can
// and refuse the rest. Reading a version later than this release's is an error.
type Version int

const (
	firstVersion Version = 1
	// limitsVersion adds a problem's limits and least number of holdings, a
	// decomposition's nonnegative term, the bound by count, and runs with rules.
	limitsVersion Version = 2
	// goalsVersion adds a problem's counts, benchmark weights, trading and goal, and a solution for a goal.
	goalsVersion  Version = 3
	latestVersion         = goalsVersion
)

// MarshalJSON writes the version, and 1 for the zero value.
func (v Version) MarshalJSON() ([]byte, error) { return json.Marshal(int(max(v, firstVersion))) }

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
	if v < 0 || v > latestVersion {
		return fmt.Errorf("the format version is %d, and this release reads versions up to %d: update it", v, latestVersion)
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
	if err := s.Version.check(); err != nil {
		return fmt.Errorf("the %s: %w", what, err)
	}
	if s.Fingerprint != "" && s.Fingerprint != in.stamp.Fingerprint {
		return fmt.Errorf("%w: the %s has fingerprint %s and this problem has %s; compute it again, or clear its fingerprint to use it here",
			ErrForeign, what, s.Fingerprint, in.stamp.Fingerprint)
	}
	return nil
}
