// Package web lets package datasets download published instances with net/http. Without it,
// datasets runs curl, so that a notebook cell need not link an HTTP client. Import it for
// that effect alone:
//
//	import _ "github.com/perspective/perspective/datasets/web"
package web

import (
	"context"
	"errors"
	"io"
	"net/http"

	"github.com/perspective/perspective/datasets/internal/fetch"
)

func init() { fetch.Get = get }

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
