package datasets

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
)

// WriteJSON writes the whole problem as versioned JSON, which [Open] reads back
// exactly. The problem must be valid, though it may be infeasible.
func WriteJSON(path string, p *fwpr.Problem) error {
	if err := check("writing "+path, p, false); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(p) })
}

func isJSON(f text.File) bool {
	return strings.HasPrefix(text.Trim(f.Text), "{") || strings.HasSuffix(f.Name, ".json") && isProblem(f)
}

func isProblem(f text.File) bool {
	return strings.Contains(f.Text, `"covariance"`) || strings.Contains(f.Text, `"exposures"`)
}

// problemKeys are the keys of a problem, as fwpr.Problem writes them.
var problemKeys = strings.Fields(`version name assets covariance factors mean min_return min_weight max_weight
	max_assets min_assets limits counts benchmark_weights trading goal benchmark upper linear fixed_cost constant
	budget cash_return max_short min_short_weight max_short_weight borrow_cost
	factors/names factors/exposures factors/covariance factors/specific_variance`)

// isUnknown reports whether a key is none of a problem or of its factors. The other objects check their own.
func isUnknown(key jsontext.Pointer) bool {
	return (key.Parent() == "" || key.Parent() == "/factors") && !slices.Contains(problemKeys, string(key[1:]))
}

// wantedKinds says how to write the values that are often mistyped.
var wantedKinds = map[reflect.Kind]string{
	reflect.Slice:   "a list, such as one with a number for each asset",
	reflect.Int:     "a whole number, without quotes",
	reflect.Float64: "a number, without quotes; 1e100 is no limit",
}

// readJSON reads a problem. It first refuses what encoding/json would let pass: a misspelt or repeated key, which loses
// a constraint, and a null among numbers, which reads as 0.
func readJSON(f text.File) (*fwpr.Problem, error) {
	data, d := []byte(f.Text), jsontext.NewDecoder(strings.NewReader(f.Text))
	var unknown error // a later version may explain it
	for depth := -1; depth != 0; depth = d.StackDepth() {
		token, err := d.ReadToken()
		end := int(d.InputOffset())
		within, length := d.StackIndex(d.StackDepth())
		switch kind := token.Kind(); {
		case err != nil:
			return nil, f.ErrorAt(f.LineAt(end), "this is not valid JSON, or is cut short: %w (JSON has no Infinity: "+
				"leave out the key of an open side, and write 1e100 for max_short or a weight)", err)
		case kind == 'n' && within == '[':
			return nil, f.ErrorAt(f.LineAt(end), "%s is a null: write a number", d.StackPointer())
		case within == '[' && length == MaxAssets+1 && jsontext.Pointer("/covariance").Contains(d.StackPointer()),
			within == '[' && length > fwpr.MaxFactorAssets:
			return nil, f.TooMany()
		case kind == '0' && strings.HasSuffix(strings.TrimRight(f.Text[:end], "0"), "."):
			// Python writes a count as 3.0, which encoding/json refuses.
			point := strings.LastIndex(f.Text[:end], ".")
			copy(data[point:end], strings.Repeat(" ", end-point))
		case kind != '"' || within != '{' || length%2 == 0: // no key
		case strings.IndexAny(token.String(), "_$") == 0:
			_ = d.SkipValue() // a fault shows again in the next token
		case token.String() != strings.ToLower(token.String()), isUnknown(d.StackPointer()):
			unknown = cmp.Or(unknown, f.ErrorAt(f.LineAt(end),
				"the key %q is unknown: correct it, or start it with _ to have it ignored", token.String()))
		}
	}
	p := &fwpr.Problem{}
	var mistyped *json.UnmarshalTypeError
	switch err := p.UnmarshalJSON(data); {
	case errors.As(err, &mistyped) && errors.Unwrap(err) == nil:
		key := strings.TrimPrefix(mistyped.Field, "problemFields.")
		return nil, f.Errorf("the key %q has the wrong kind of value (%s): it must be %s",
			key, mistyped.Value, cmp.Or(wantedKinds[mistyped.Type.Kind()], "as in docs/formats.md"))
	case err != nil:
		return nil, f.Errorf("%w", err)
	case p.N() == 0:
		return nil, f.Errorf(`this JSON is not a problem: it has no key "covariance", nor "factors" with "exposures"`)
	case len(p.Mean) == 0 && (p.Goal.Name() != "" || p.RequiredReturn() > -unbounded):
		return nil, cmp.Or(unknown, f.Errorf(`there is no key "mean", which a goal or min_return needs`))
	case !text.Distinct(lo.Compact(p.Assets)):
		return nil, f.Errorf(`a name in "assets" is a duplicate: give each asset its own`)
	}
	return p, unknown
}
