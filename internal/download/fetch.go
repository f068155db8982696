package download

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
)

// Get writes the file at a URL to w. It runs curl, unless package client has replaced it: linking net/http would
// add a fifth to the time of every notebook cell.
var Get = curl

func curl(ctx context.Context, url string, w io.Writer) error {
	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, "curl", "--disable", "--fail", "--silent", "--show-error", "--location",
		"--globoff", "--url", url)
	cmd.Stdout, cmd.Stderr = w, &complaint
	err := cmd.Run()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return fmt.Errorf("%w: install it, or import datasets/web", err)
	case err != nil && complaint.Len() > 0:
		return errors.New(strings.TrimSpace(complaint.String()))
	}
	return err
}
