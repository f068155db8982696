package download

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"
)

func TestCurl(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("curl is not on the PATH")
	}
	ctx, interrupt := context.WithCancel(t.Context())
	mux := http.NewServeMux()
	mux.Handle("/moved", http.RedirectHandler("/[1-2]", http.StatusFound))
	mux.HandleFunc("/[1-2]", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "data") })
	mux.HandleFunc("/short", func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "99") })
	mux.HandleFunc("/silent", func(_ http.ResponseWriter, r *http.Request) { interrupt(); <-r.Context().Done() })
	server := httptest.NewServer(mux)
	defer server.Close()
	t.Setenv("no_proxy", "*")

	for _, path := range []string{"/moved", "/[1-2]"} {
		var got strings.Builder
		if err := curl(ctx, server.URL+path, &got); err != nil || got.String() != "data" {
			t.Errorf("%s: got %q, %v", path, &got, err)
		}
	}
	for _, c := range [][2]string{{"/absent", "404"}, {"/short", "(18)"}, {"/silent", ""}} {
		if err := curl(ctx, server.URL+c[0], io.Discard); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v", c[0], err)
		}
	}
	t.Setenv("PATH", t.TempDir())
	err := curl(t.Context(), server.URL, io.Discard)
	if !errors.Is(err, exec.ErrNotFound) || !strings.Contains(err.Error(), "datasets/web") {
		t.Errorf("without curl: got %v", err)
	}
}
