package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// storedResult is what is read of a file. It has a proof, a Decomposition, Parts, or else only X.
type storedResult struct {
	Version       fwpr.Version        `json:"version"`
	Fingerprint   string              `json:"fingerprint"`
	Bound         *float64            `json:"bound"`
	Decomposition *fwpr.Decomposition `json:"decomposition"`
	Parts         []partResult        `json:"parts"`
	X             []float64           `json:"x"`
	proof         *certificate.Certificate
}

// isBound reports whether the file is a result of bound.
func (s storedResult) isBound() bool { return s.Decomposition != nil || s.Parts != nil }

const (
	// A file's kind shows within headSize, which holds the weights of the largest problem several times over.
	headSize = 2 << 20
	// The greatest sizes of files. The second is that of certificate.Read, which has to read so far to know.
	maxResultSize, maxCertificateSize = 1 << 30, 512 << 20
)

// readResult reads a certificate, a bound or a portfolio, and tells them apart by their contents.
// It also reads what a Windows shell saves: UTF-16, or a byte-order mark.
func readResult(path string) (storedResult, error) {
	f, err := os.Open(path)
	if err != nil {
		return storedResult{}, err
	}
	defer f.Close()
	text := bufio.NewReaderSize(transform.NewReader(io.LimitReader(f, maxResultSize), unicode.BOMOverride(transform.Nop)), headSize)
	head, err := text.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return storedResult{}, err
	}
	isProof, limit := startsCertificate(head), int64(maxResultSize)
	if isProof {
		limit = maxCertificateSize
	}
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return storedResult{}, fmt.Errorf("%s is larger than the limit of %d MB", path, limit>>20)
	}
	// A fault before the head's end is the whole file's too.
	if syntax := (*json.SyntaxError)(nil); errors.As(json.Unmarshal(head, &struct{}{}), &syntax) && syntax.Offset < int64(len(head)) {
		return storedResult{}, explainJSON(path, syntax)
	}
	if !isProof {
		return decodeResult(path, text)
	}
	proof, err := certificate.Read(text)
	if err != nil {
		return storedResult{}, fmt.Errorf("%s: %w", path, err)
	}
	return storedResult{Fingerprint: proof.Fingerprint, X: proof.X, proof: proof}, nil
}

// startsCertificate reports whether some text starts a certificate. That has "parts" as a
// bound by count has, so the keys of the first part decide.
func startsCertificate(head []byte) bool {
	d := json.NewDecoder(bytes.NewReader(head))
	opens := func(want json.Delim) bool {
		token, _ := d.Token()
		return token == want
	}
	// find skips to the value of an object's first key among the given ones, and returns that key, or "".
	find := func(keys ...string) string {
		for d.More() {
			token, _ := d.Token()
			for _, key := range keys {
				if name, _ := token.(string); strings.EqualFold(name, key) {
					return key
				}
			}
			if d.Decode(new(json.RawMessage)) != nil {
				break
			}
		}
		return ""
	}
	if !opens('{') || find("parts", "decomposition") != "parts" || !opens('[') || !opens('{') {
		return false
	}
	key := find("min_assets", "max_assets", "decomposition", "decompositions", "points", "steps")
	return key != "min_assets" && key != "max_assets" && key != "decomposition"
}

// decodeResult reads the JSON of bound or of solve.
func decodeResult(path string, r io.Reader) (stored storedResult, err error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return stored, err
	}
	switch err := json.Unmarshal(text, &stored); {
	case err != nil:
		return stored, explainJSON(path, err)
	case stored.Decomposition != nil && stored.Parts != nil:
		return stored, fmt.Errorf(`%s has both the keys "decomposition" and "parts": keep one`, path)
	case !stored.isBound() && len(stored.X) == 0:
		return stored, fmt.Errorf(`%s has no key "decomposition", no "parts" and no weights "x": make it with bound --json, solve --certificate or solve --json`, path)
	}
	return stored, nil
}

func explainJSON(path string, err error) error {
	if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
		return fmt.Errorf("%s is not JSON: at byte %d: %w", path, syntax.Offset, err)
	}
	if kind := (*json.UnmarshalTypeError)(nil); errors.As(err, &kind) {
		if kind.Type.Kind() == reflect.Int {
			return fmt.Errorf("%s: %s must be a whole number, written without a point or quotes", path, kind.Field)
		}
		return fmt.Errorf("%s is not a result of bound or solve: %s cannot be a JSON %s", path, cmp.Or(kind.Field, "the whole file"), kind.Value)
	}
	return fmt.Errorf("%s: %w", path, err)
}
