package certificate

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	maxFileSize = 512 << 20
	maxDepth    = 8  // The format nests 7 deep.
	maxKeys     = 32 // An object of the format has at most 10.
	// Once decoded, a file may take maxExpansion times its size plus smallSize, up to maxDecodedSize.
	maxExpansion, smallSize, maxDecodedSize = 16, 1 << 20, 1 << 30
	numberSize, objectSize                  = 8, 160 // the most memory that an element of a list takes
)

// elementSize is for the lists of numbers and names. Any other is taken to hold objects.
var elementSize = map[string]int{
	"x": numberSize, "assets": numberSize, "diagonal": numberSize, "plane": numberSize, "weights": numberSize,
	"centre": numberSize, "scales": numberSize, "factor_shift": numberSize,
	"coefficients": numberSize, "rows": numberSize, "multipliers": numberSize, "ranges": 2 * numberSize,
}

// lists are the keys that may be null, which is how Go writes an empty list.
var lists = []string{"assets", "diagonal", "plane", "coefficients"}

// Read decodes a certificate. It refuses unknown and repeated keys, nulls, trailing data, an unknown version, a
// file over 512 MB, and one that would take far more memory than a proof of its size.
func Read(r io.Reader) (*Certificate, error) { return read(r, maxFileSize) }

func read(r io.Reader, limit int) (*Certificate, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err != nil {
		return nil, fmt.Errorf("read the certificate: %w", err)
	}
	if len(data) > limit {
		return nil, fmt.Errorf("the certificate is larger than %d MB", limit>>20)
	}
	var c Certificate
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err = screen(data)
	if err == nil {
		err = decoder.Decode(&c)
	}
	switch {
	case !index(c.Version-1, Version) && (err == nil || c.Version != 0):
		return nil, versionError(c.Version)
	case err != nil:
		return nil, fmt.Errorf("not a certificate: %w", err)
	case len(bytes.Trim(data[decoder.InputOffset():], " \t\r\n")) > 0:
		return nil, errors.New("not a certificate: data follows the end of its JSON object")
	}
	return &c, nil
}

func versionError(version int) error {
	return fmt.Errorf("the certificate has version %d, and this checker reads versions 1 to %d", version, Version)
}

// level is an object or a list that is open.
type level struct {
	keys []string // of an object
	size int      // of an element of a list, and 0 for an object
}

// screen refuses what the decoder would not, and leaves the syntax to it. A library for strict JSON would do a part
// of that, but bound no memory, and the checker's readers would have to trust it too.
func screen(data []byte) error {
	room := min(maxExpansion*int64(len(data))+smallSize, maxDecodedSize)
	var key []byte
	open := make([]level, 1, maxDepth+1)
	for i := 0; i < len(data); i++ {
		inner := &open[len(open)-1]
		switch data[i] {
		case '"':
			start := i + 1
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
			key = data[start:min(i, len(data))]
		case ':':
			if err := inner.add(string(key)); err != nil {
				return err
			}
		case 'n':
			emptyList := inner.size == 0 && slices.Contains(lists, string(key))
			if bytes.HasPrefix(data[i:], []byte("null")) && !emptyList {
				return fmt.Errorf("it has a null at byte %d: give a value, or leave the key out", i)
			}
		case '{', '[':
			if len(open) > maxDepth {
				return errors.New("it nests too deeply")
			}
			var next level
			if data[i] == '[' && inner.size > 0 {
				next.size = numberSize
			} else if data[i] == '[' {
				next.size = cmp.Or(elementSize[string(key)], objectSize)
			}
			open, room = append(open, next), room-int64(next.size)
		case ',':
			room -= int64(inner.size)
		case '}', ']':
			open = open[:max(len(open)-1, 1)]
		}
		if room < 0 {
			return errors.New("its lists would take too much memory")
		}
	}
	return nil
}

// add refuses a key that the decoder would take for another: one that is repeated, or not in lower case.
func (l *level) add(key string) error {
	foreign := func(c rune) bool { return c != '_' && (c < 'a' || c > 'z') }
	if strings.ContainsFunc(key, foreign) || len(l.keys) == maxKeys {
		return fmt.Errorf("unknown key %.40q", key)
	}
	if slices.Contains(l.keys, key) {
		return fmt.Errorf("the key %.40q is repeated", key)
	}
	l.keys = append(l.keys, key)
	return nil
}

// GobEncode writes JSON, since gob would drop a bound or a least return of 0.
func (c *Certificate) GobEncode() ([]byte, error) { return json.Marshal(c) }

// GobDecode reads what GobEncode wrote.
func (c *Certificate) GobDecode(data []byte) error { return json.Unmarshal(data, c) }
