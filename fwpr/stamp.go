package fwpr

import (
	"encoding/json"
	"fmt"
)

// Version is the version of a stored value's format. It is written to JSON as
// the current version, and reading a later one is an error.
type Version int

const currentVersion Version = 1

// MarshalJSON writes the current version.
func (Version) MarshalJSON() ([]byte, error) { return json.Marshal(int(currentVersion)) }

// UnmarshalJSON accepts the versions that this release can read.
func (v *Version) UnmarshalJSON(data []byte) error {
	if err := json.Unmarshal(data, (*int)(v)); err != nil {
		return fmt.Errorf("reading the format version: %w", err)
	}
	return v.check()
}

func (v Version) check() error {
	if v < 0 || v > currentVersion {
		return fmt.Errorf("the format version is %d, and this release reads version %d: update it", v, currentVersion)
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
