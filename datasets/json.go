package datasets

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
)

// WriteJSON writes the whole problem as versioned JSON, which [Open] reads back
// exactly. The problem must be valid, though it may be infeasible.
func WriteJSON(path string, p *fwpr.Problem) error {
	if err := checkWritable(path, p); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(p) })
}

func isJSON(f text.File) bool { return strings.HasPrefix(text.Trim(f.Text), "{") }

// jsonKeys are the keys of a problem, as fwpr.Problem writes them.
var jsonKeys = []string{"version", "name", "assets", "covariance", "mean", "min_return", "min_weight", "max_weight", "max_assets", "upper"}

// maxKeys is the most keys that are looked at.
const maxKeys = 100

// member is a key of a JSON object, and its value as text.
type member struct {
	key, value string
	offset     int // of the value
}

// jsonMembers splits the object in f. On an error, it returns what came before.
func jsonMembers(f text.File) ([]member, error) {
	var members []member
	d := json.NewDecoder(strings.NewReader(f.Text))
	_, err := d.Token()
	for err == nil && d.More() && len(members) < maxKeys {
		var token json.Token
		var value json.RawMessage
		if token, err = d.Token(); err == nil {
			err = d.Decode(&value)
		}
		key, _ := token.(string)
		members = append(members, member{key, string(value), int(d.InputOffset()) - len(value)})
	}
	return members, err
}

func (r *reader) readJSON(f text.File) (*fwpr.Problem, error) {
	data := []byte(f.Text)
	if !json.Valid(data) {
		syntax := &json.SyntaxError{}
		err := json.Unmarshal(data, &struct{}{})
		if errors.As(err, &syntax) && strings.Contains(err.Error(), "unexpected end") {
			return nil, f.Errorf(f.LineAt(len(data)-1), "the JSON stops before its end: is the file cut short?")
		}
		return nil, f.Errorf(f.LineAt(int(syntax.Offset)-1), "this is not valid JSON: %w", err)
	}
	if err := r.checkMembers(f); err != nil {
		return nil, err
	}
	p := &fwpr.Problem{}
	if err := p.UnmarshalJSON(data); err != nil {
		if wrong := (*json.UnmarshalTypeError)(nil); errors.As(err, &wrong) {
			key := wrong.Field[strings.LastIndex(wrong.Field, ".")+1:]
			return nil, f.Errorf(f.LineAt(int(wrong.Offset)-1), "%q cannot hold this %.40s", key, wrong.Value)
		}
		return nil, f.Errorf(0, "%w", err)
	}
	if p.Name == "" {
		p.Name = baseName(f.Name)
	}
	if p.Mean == nil {
		return nil, f.Errorf(0, `there is no key "mean", for the mean returns μ`)
	}
	named := map[string]bool{}
	for _, name := range p.Assets {
		if named[name] && name != "" {
			return nil, f.Errorf(0, "the asset name %s is a duplicate", text.Quote(name))
		}
		named[name] = true
	}
	return p, nil
}

// checkMembers refuses what encoding/json would let pass: a misspelt or repeated
// key, which loses a constraint, and a null among numbers, which reads as 0.
func (r *reader) checkMembers(f text.File) error {
	members, err := jsonMembers(f)
	if err != nil {
		return f.Errorf(0, "%w", err)
	}
	find := func(key string) int { return slices.IndexFunc(members, func(m member) bool { return m.key == key }) }
	if at := find("version"); at >= 0 {
		if err := new(fwpr.Version).UnmarshalJSON([]byte(members[at].value)); err != nil {
			return f.Errorf(f.LineAt(members[at].offset), "%w", err)
		}
	}
	if len(members) == maxKeys {
		return f.Errorf(0, "this JSON is not a problem: it has %d keys or more", maxKeys)
	}
	if find("covariance") < 0 {
		return f.Errorf(0, `this JSON is not a problem: it has no key "covariance"`)
	}
	for i, m := range members {
		null, entries := strings.Index(m.value, "null"), strings.Count(m.value, ",")+1
		switch {
		case strings.HasPrefix(m.key, "_") || strings.HasPrefix(m.key, "$"):
		case !slices.Contains(jsonKeys, strings.ToLower(m.key)) && strings.HasPrefix(m.value, `"`):
			r.notef("%v", f.Errorf(f.LineAt(m.offset), "the key %s is unknown and was not read", text.Quote(m.key)))
		case !slices.Contains(jsonKeys, m.key):
			return f.Errorf(f.LineAt(m.offset), "the key %s is unknown: the keys are %s, and any that starts with _", text.Quote(m.key), strings.Join(jsonKeys, ", "))
		case find(m.key) < i:
			return f.Errorf(f.LineAt(m.offset), "the key %q is a duplicate", m.key)
		case m.key == "assets" || !strings.HasPrefix(m.value, "["):
		case null >= 0:
			return f.Errorf(f.LineAt(m.offset+null), "%q has a null among its numbers", m.key)
		case m.key != "covariance" && entries > MaxAssets:
			return tooMany(f, f.LineAt(m.offset), float64(entries))
		case strings.Count(m.value, "[")-1 > MaxAssets || entries > MaxAssets*MaxAssets:
			return f.Errorf(f.LineAt(m.offset), "the covariance has more assets than the limit of %d", MaxAssets)
		}
	}
	return nil
}
