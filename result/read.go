package result

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"

	strict "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// Stored is a file of results, none of which is confirmed yet. It has a Certificate, a Decomposition or Parts, the
// points of a frontier, or only weights.
type Stored struct {
	fwpr.Stamp
	Certificate   *certificate.Certificate `json:"-"`
	Decomposition *fwpr.Decomposition      `json:"decomposition"`
	Parts         []Part                   `json:"parts"`
	X             []float64                `json:"x"`
	Points        []storedPoint            `json:"points"`

	// These keys are as in [Bound].
	Bound      *float64         `json:"bound"`
	Status     fwpr.Status      `json:"status"`
	Method     string           `json:"method"`
	Variant    string           `json:"variant"`
	Iterations int              `json:"iterations"`
	Settings   Settings         `json:"settings"`
	Ceiling    *float64         `json:"ceiling"`
	Upper      *fwpr.UpperBound `json:"upper"`
	Gap        *float64         `json:"gap"`
	// Rest has all other keys.
	Rest members `json:",inline"`
}

// members are those of a JSON object.
type members map[string]jsontext.Value

// storedPoint is a point of a frontier. The command stores its weights in X, and the library in Solution.
type storedPoint struct {
	MinReturn float64   `json:"min_return"`
	X         []float64 `json:"x"`
	Solution  Stored    `json:"solution"`
	Rest      members   `json:",inline"`
}

// IsBound reports whether the file has one decomposition, or one for each part.
func (s *Stored) IsBound() bool { return s.Decomposition != nil || s.Parts != nil }

// maxFileSize is that of the largest file. Package certificate allows half of it.
const maxFileSize = 1 << 30

// Read reads a certificate, or the JSON of a bound, a solution or a frontier, and tells them apart by their contents.
// It also reads what a Windows shell saves: UTF-16, or a byte-order mark.
func Read(path string) (*Stored, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Size() > maxFileSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", path, maxFileSize>>20)
	}
	s, err := decode(transform.NewReader(io.LimitReader(f, maxFileSize), unicode.BOMOverride(transform.Nop)))
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case s.Decomposition != nil && s.Parts != nil:
		return nil, fmt.Errorf(`%s has both the keys "decomposition" and "parts": keep one`, path)
	}
	return s, nil
}

func decode(r io.Reader) (*Stored, error) {
	// A certificate has "parts" as a bound by count has, so the keys of the first part decide.
	var outline struct {
		Parts               [1]map[string]json.RawMessage
		Relaxation, Options *struct{}
	}
	var head bytes.Buffer
	_ = json.NewDecoder(io.TeeReader(r, &head)).Decode(&outline) // a fault shows again below
	r = io.MultiReader(&head, r)
	if outline.Relaxation != nil || outline.Options != nil {
		return nil, errors.New("a whole Best, ByCount or Trace of the library cannot be checked: " +
			"store its Relaxation, or what result.NewBound makes of it")
	}
	if part := outline.Parts[0]; part != nil && part["min_assets"] == nil && part["max_assets"] == nil {
		c, err := certificate.Read(r)
		if err != nil {
			return nil, err
		}
		return &Stored{Stamp: fwpr.Stamp{Fingerprint: c.Fingerprint}, Certificate: c, X: c.X}, nil
	}
	var s Stored
	err := strict.UnmarshalRead(r, &s, strict.RejectUnknownMembers(true), strict.WithUnmarshalers(unmarshalers))
	return &s, explainJSON(err)
}

// unmarshalers refuse a null, which would read as 0, and hold a decomposition to the decoder's own rules.
var unmarshalers = strict.JoinUnmarshalers(
	strict.UnmarshalFromFunc(refuseNull[float64]),
	strict.UnmarshalFromFunc(refuseNull[int]),
	strict.UnmarshalFromFunc(func(d *jsontext.Decoder, into *fwpr.Decomposition) error {
		type fields fwpr.Decomposition
		return strict.UnmarshalDecode(d, (*fields)(into))
	}))

func refuseNull[T int | float64](d *jsontext.Decoder, _ *T) error {
	if d.PeekKind() == 'n' {
		return errors.New("null is no number")
	}
	return strict.SkipFunc
}

// explainJSON words the decoder's error without Go's types.
func explainJSON(err error) error {
	var syntax *jsontext.SyntacticError
	var value *strict.SemanticError
	switch {
	case errors.Is(err, jsontext.ErrDuplicateName) && errors.As(err, &syntax):
		return fmt.Errorf("the key %s is repeated", syntax.JSONPointer)
	case errors.As(err, &syntax):
		return fmt.Errorf("this is not JSON: at byte %d: %w", syntax.ByteOffset, syntax.Err)
	case !errors.As(err, &value):
		return err
	case value.GoType == reflect.TypeFor[int]():
		return fmt.Errorf("%s must be a whole number, written without a point or quotes", value.JSONPointer)
	}
	where := cmp.Or(value.JSONPointer, "the whole file")
	return fmt.Errorf("%s: %w", where, cmp.Or(value.Err, errors.New("it is the wrong kind of JSON value")))
}
