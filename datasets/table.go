package datasets

import (
	"fmt"

	"github.com/perspective/perspective/fwpr"
)

func (r *reader) readTable(name string, _ []byte) (*fwpr.Problem, error) {
	return nil, fmt.Errorf("%s: tables cannot be read yet", name)
}

func (r *reader) isTable(string, []byte) bool { return false }

func (r *reader) readBounds(*fwpr.Problem) error {
	return fmt.Errorf("%s: tables cannot be read yet", r.opts.Bounds)
}
