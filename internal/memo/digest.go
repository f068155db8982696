package memo

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// maxDepth is how deep a value may nest. A deeper one is taken to be cyclic.
const maxDepth = 64

var errOpaque = errors.New("it holds a function or a channel, or refers to itself")

// digest is a hash of values, unexported fields included. As in encoding/gob, an
// empty slice or map equals a nil one, and −0 equals 0.
//
// The libraries for this would return stale results or none: hashstructure skips
// unexported fields, and deephash's sums hold only within one program.
type digest struct {
	hash hash.Hash
	// pending is what the hash has yet to take, which is much quicker in batches.
	pending []byte
	// err is errOpaque if a value holds something that cannot be read.
	err error
}

// sumOf returns the hash of the values, unless one of them cannot be read.
func sumOf(values ...any) (string, error) { return sumAt(0, reflect.ValueOf(values)) }

// sumAt is sumOf, for values that are nested to some depth.
func sumAt(depth int, values ...reflect.Value) (string, error) {
	d := digest{hash: sha256.New()}
	for _, v := range values {
		d.value(v, depth)
	}
	d.hash.Write(d.pending)
	return hex.EncodeToString(d.hash.Sum(nil)), d.err
}

func (d *digest) number(n uint64) {
	const batch = 4096
	if len(d.pending) > batch {
		d.hash.Write(d.pending)
		d.pending = d.pending[:0]
	}
	d.pending = binary.LittleEndian.AppendUint64(d.pending, n)
}

func (d *digest) float(x float64) { d.number(math.Float64bits(x + 0)) }

func (d *digest) text(s string) {
	d.number(uint64(len(s)))
	d.pending = append(d.pending, s...)
}

func (d *digest) value(v reflect.Value, depth int) {
	switch kind := v.Kind(); {
	case d.err != nil || depth > maxDepth:
		d.err = errOpaque
	case v.CanFloat():
		d.float(v.Float())
	case v.CanInt():
		d.number(uint64(v.Int()))
	case v.CanUint():
		d.number(v.Uint())
	case v.CanComplex():
		d.float(real(v.Complex()))
		d.float(imag(v.Complex()))
	case kind == reflect.Bool:
		d.text(strconv.FormatBool(v.Bool()))
	case kind == reflect.String:
		d.text(v.String())
	case kind == reflect.Slice || kind == reflect.Array:
		d.number(uint64(v.Len()))
		for i := range v.Len() {
			d.value(v.Index(i), depth+1)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.text(v.Type().Field(i).Name) // A cell may edit a type and keep its name.
			d.value(v.Field(i), depth+1)
		}
	case kind == reflect.Map: // in an order that does not depend on that of its iteration
		var sums []string
		for key, value := range v.Seq2() {
			sum, err := sumAt(depth+1, key, value)
			if err != nil {
				d.err = err
				return
			}
			sums = append(sums, sum)
		}
		slices.Sort(sums)
		d.text(strings.Join(sums, ""))
	case v.IsNil():
		d.text("")
	case kind == reflect.Pointer || kind == reflect.Interface:
		d.text(v.Elem().Type().String())
		d.value(v.Elem(), depth+1)
	default: // a function, a channel or an unsafe pointer
		d.err = errOpaque
	}
}
