package download_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/perspective/perspective/datasets"
	_ "github.com/perspective/perspective/datasets/web" // TestCurl tests curl.
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/download"
	"github.com/perspective/perspective/internal/reference"
)

func override[T any](t *testing.T, variable *T, value T) {
	old := *variable
	*variable = value
	t.Cleanup(func() { *variable = old })
}

// useMirror gives the test an empty cache and a local server, whose requests it counts.
func useMirror(t *testing.T, handler http.HandlerFunc) (cache string, requests *atomic.Int64) {
	cache, requests = t.TempDir(), new(atomic.Int64)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		handler(w, r)
	}))
	t.Cleanup(server.Close)
	t.Setenv("PERSPECTIVE_CACHE", cache)
	t.Setenv("PERSPECTIVE_MIRROR", server.URL+"/")
	override(t, download.Log, io.Discard)
	return cache, requests
}

// publishStandIn lists a generated problem as orl200-05-a, and returns it with a server of its files.
func publishStandIn(t *testing.T) (*fwpr.Problem, http.HandlerFunc) {
	p, folder := fwpr.Must(datasets.Open("gen:8-p-a")), t.TempDir()
	err := errors.Join(os.MkdirAll(filepath.Join(folder, "mv/size200"), 0o700),
		datasets.WriteMV(filepath.Join(folder, "mv/size200/orl200-05-a"), p),
		os.WriteFile(filepath.Join(folder, "mv", download.BoundsFile), []byte("orl200_05_a 7e9 1\n"), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	list := "path,repository,commit,path_there,sha256\n"
	set := "mv/size200/orl200-05-a"
	for _, name := range []string{"mv/" + download.BoundsFile, set + ".bds", set + ".mat", set + ".rho", set + ".txt"} {
		sum := sha256.Sum256(fwpr.Must(os.ReadFile(filepath.Join(folder, name))))
		list += fmt.Sprintf("%s,owner/repository,abc,a%%20b/%[1]s,%x\n", name, sum)
	}
	override(t, download.Sources, list)
	return p, http.FileServer(http.Dir(folder)).ServeHTTP
}

// openPublished is Read without the report.
func openPublished(name string, opts datasets.Options) (*fwpr.Problem, error) {
	p, _, err := datasets.Read(name, opts)
	return p, err
}

func TestAFileIsDownloadedOnce(t *testing.T) {
	want, files := publishStandIn(t)
	cache, requests := useMirror(t, files)
	var log bytes.Buffer
	*download.Log = &log
	override(t, download.Tick, 0)
	open := func(name string, total int64) {
		t.Helper()
		p := fwpr.Must(openPublished(name, datasets.Options{}))
		if p.Fingerprint() != want.Fingerprint() || p.Name != "orl200-05-a" || p.Upper.Value != 7e9 {
			t.Errorf("%s is %v, with the upper bound %v", name, p, p.Upper)
		}
		if requests.Load() != total {
			t.Errorf("%s: %d requests so far, want %d", name, requests.Load(), total)
		}
	}
	open("pub:orl200-05-a", 5)
	open("pub:ORL200_05_a", 5)
	if err := os.Truncate(filepath.Join(cache, "mv/size200/orl200-05-a.mat"), 9); err != nil {
		t.Fatal(err)
	}
	open("pub:orl200-05-a", 6)
	t.Setenv("PERSPECTIVE_MIRROR", "off")
	open("pub:orl200-05-a", 6)
	for _, text := range []string{"downloading orl200-05-a.mat (2 of 5)\n", "(2 of 5): 0 kB", "published SHA-256"} {
		if !strings.Contains(log.String(), text) {
			t.Errorf("the log lacks %q:\n%s", text, &log)
		}
	}
}

func TestConcurrentDownloads(t *testing.T) {
	want, files := publishStandIn(t)
	useMirror(t, files)
	var group sync.WaitGroup
	for range 8 {
		group.Add(1)
		go func() {
			defer group.Done()
			p, err := openPublished("pub:orl200-05-a", datasets.Options{})
			if err != nil || p.Fingerprint() != want.Fingerprint() {
				t.Errorf("got %v, %v", p, err)
			}
		}()
	}
	group.Wait()
}

func TestAFailedDownloadLeavesNothingAndSaysWhereToPutTheFile(t *testing.T) {
	publishStandIn(t)
	for want, handler := range map[string]http.HandlerFunc{
		"404":     http.NotFound,
		"SHA-256": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>Sign in") },
		"EOF":     func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "99") },
		"nothing": func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
		"too large": func(w http.ResponseWriter, r *http.Request) {
			for r.Context().Err() == nil {
				_, _ = w.Write(make([]byte, 1<<16))
			}
		},
		`"off"`: nil,
	} {
		t.Run(want, func(t *testing.T) {
			cache, _ := useMirror(t, handler)
			switch want {
			case "nothing":
				override(t, download.StallLimit, 10*time.Millisecond)
			case `"off"`:
				t.Setenv("PERSPECTIVE_MIRROR", "off")
			}
			_, err := datasets.Download(t.Context(), "pub:orl200-05-a")
			cause, advice, _ := strings.Cut(fmt.Sprint(err), "\n")
			place := "/owner/repository/abc/a%20b/mv/BestUBLB.txt\n    as " + filepath.Join(cache, "mv", download.BoundsFile)
			if !strings.Contains(cause, want) || !strings.Contains(advice, place) {
				t.Errorf("got %v", err)
			}
			if left := fwpr.Must(os.ReadDir(filepath.Join(cache, "mv/size200"))); len(left) > 0 {
				t.Errorf("%v is left in the cache", left)
			}
		})
	}
}

func TestAnInterruptedDownloadGoesOn(t *testing.T) {
	_, files := publishStandIn(t)
	ctx, interrupt := context.WithCancel(t.Context())
	_, requests := useMirror(t, func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".rho") && ctx.Err() == nil {
			interrupt()
			<-r.Context().Done()
		}
		files(w, r)
	})
	if _, err := datasets.Download(ctx, "pub:orl200-05-a"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := datasets.Download(t.Context(), "pub:orl200-05-a"); err != nil || requests.Load() != 6 {
		t.Errorf("got %v after %d requests, want 6", err, requests.Load())
	}
}

func TestEveryPublishedInstanceHasItsSources(t *testing.T) {
	if strings.Contains(*download.Sources, " ") {
		t.Error("a source has a space, which a URL must escape")
	}
	_, requests := useMirror(t, http.NotFound)
	for _, size := range []int{200, 300, 400} {
		for _, family := range []datasets.Family{"p", "z", "n"} {
			for _, letter := range "abcdefghij" {
				stem, _ := datasets.PublishedStem(size, family, string(letter))
				instance, files := download.Files(stem)
				if instance != fmt.Sprintf("mv/size%d/%s", size, stem) || len(files) != 5 {
					t.Errorf("%s is at %q, with %v", stem, instance, files)
				}
			}
		}
	}
	for _, name := range []string{"pub:", "pub:path", "pub:pard200_k", "pub:../port1"} {
		if _, err := datasets.Download(t.Context(), name); !errors.Is(err, fs.ErrNotExist) || requests.Load() > 0 {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestThePublishedFilesHaveTheirChecksums(t *testing.T) {
	useMirror(t, http.FileServer(http.Dir(filepath.Dir(reference.Path(t, "mv")))).ServeHTTP)
	least := 0.01
	for name, n := range map[string]int{"pard200_a": 200, "port1": 31, "indtrack1": 31, "Cov476": 476} {
		p, err := openPublished(datasets.PublishedPrefix+name, datasets.Options{MinWeight: &least})
		if err != nil || p.N() != n || p.Mean[0] == 0 {
			t.Errorf("%s: got %v, %v", name, p, err)
		}
	}
}
