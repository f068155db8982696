package certificate

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

const (
	maxFileSize = 512 << 20
	maxDepth    = 8 // The format nests 7 deep.
	// Once decoded, a file may take maxExpansion times its size plus smallSize, up to maxDecodedSize.
	maxExpansion, smallSize, maxDecodedSize = 16, 1 << 20, 1 << 30
	numberSize, objectSize                  = 8, 160 // the most memory that an element of a list takes
)

// elementSize is for the lists of numbers and names. Any other is taken to hold objects.
var elementSize = map[string]int{
	"x": numberSize, "assets": numberSize, "diagonal": numberSize, "plane": numberSize, "weights": numberSize,
	"coefficients": numberSize, "rows": numberSize, "multipliers": numberSize, "ranges": 2 * numberSize,
}

// Read decodes a certificate. It refuses unknown keys, trailing data, another version, a file
// over 512 MB, and one that would take far more memory than a proof of its size.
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
	if err = screen(data); err == nil {
		err = decoder.Decode(&c)
	}
	switch {
	case c.Version != Version && (err == nil || c.Version != 0):
		return nil, versionError(c.Version)
	case err != nil:
		return nil, fmt.Errorf("not a certificate: %w", err)
	case len(bytes.Trim(data[decoder.InputOffset():], " \t\r\n")) > 0:
		return nil, errors.New("not a certificate: data follows its object")
	}
	return &c, nil
}

func versionError(version int) error {
	return fmt.Errorf("the certificate has version %d, and this checker reads version %d", version, Version)
}

// screen refuses what the decoder would not: lists that take too much memory, and keys
// that match only if case is ignored. It leaves the syntax to the decoder.
func screen(data []byte) error {
	room := min(maxExpansion*int64(len(data))+smallSize, maxDecodedSize)
	var key []byte
	var size [maxDepth + 1]int // of an element of each open list; 0 for an object
	for i, depth := 0, 0; i < len(data); i++ {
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
			if bytes.ContainsFunc(key, func(c rune) bool { return c != '_' && (c < 'a' || c > 'z') }) {
				return fmt.Errorf("unknown key %.40q", key)
			}
		case '{', '[':
			if depth++; depth > maxDepth {
				return errors.New("it nests too deeply")
			}
			if size[depth] = 0; data[i] == '[' && size[depth-1] > 0 {
				size[depth] = numberSize
			} else if data[i] == '[' {
				size[depth] = cmp.Or(elementSize[string(key)], objectSize)
			}
			fallthrough
		case ',':
			if room -= int64(size[depth]); room < 0 {
				return errors.New("its lists would take too much memory")
			}
		case '}', ']':
			depth = max(depth-1, 0)
		}
	}
	return nil
}

// GobEncode writes JSON, since gob would drop a bound or a least return of 0.
func (c *Certificate) GobEncode() ([]byte, error) { return json.Marshal(c) }

// GobDecode reads what GobEncode wrote.
func (c *Certificate) GobDecode(data []byte) error { return json.Unmarshal(data, c) }
