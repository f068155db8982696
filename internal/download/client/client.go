// Package client makes package download use net/http in place of curl.
package client

import (
	"context"
	"errors"
	"io"
	"net/http"

	"github.com/perspective/perspective/internal/download"
)

func init() { download.Get = get }

func get(ctx context.Context, url string, w io.Writer) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return errors.New(response.Status)
	}
	_, err = io.Copy(w, response.Body)
	return err
}
