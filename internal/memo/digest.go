package memo

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash"
	"math"
	"reflect"
	"slices"
	"strconv"
)

// maxDepth is how deep a value may nest. A deeper one is taken to be cyclic.
const maxDepth = 64

// digest is a hash of values, unexported fields included. As in encoding/gob, an
// empty slice or map equals a nil one, and −0 equals 0.
//
// The libraries for this would return stale results or none: hashstructure skips
// unexported fields, and deephash's sums hold only within one program.
type digest struct {
	hash hash.Hash
	w    *bufio.Writer
	// opaque says that a value holds something that cannot be read.
	opaque bool
}

func newDigest() *digest {
	h := sha256.New()
	return &digest{hash: h, w: bufio.NewWriter(h)}
}

// sumOf returns the hash of the values, unless one of them cannot be read.
func sumOf(values ...any) (string, error) {
	d := newDigest()
	d.value(reflect.ValueOf(values), 0)
	if d.opaque {
		return "", errOpaque
	}
	return d.sum(), nil
}

func (d *digest) sum() string {
	_ = d.w.Flush() // A hash takes every write.
	return hex.EncodeToString(d.hash.Sum(nil))
}

func (d *digest) number(n uint64) {
	_, _ = d.w.Write(binary.LittleEndian.AppendUint64(d.w.AvailableBuffer(), n))
}

func (d *digest) float(x float64) { d.number(math.Float64bits(x + 0)) }

func (d *digest) text(s string) {
	d.number(uint64(len(s)))
	_, _ = d.w.WriteString(s)
}

func (d *digest) flag(b bool) { d.text(strconv.FormatBool(b)) }

func (d *digest) value(v reflect.Value, depth int) {
	d.opaque = d.opaque || depth > maxDepth
	if d.opaque {
		return
	}
	switch kind := v.Kind(); {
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
		d.flag(v.Bool())
	case kind == reflect.String:
		d.text(v.String())
	case kind == reflect.Slice && v.Type().Elem().Kind() == reflect.Float64: // most of the data
		d.number(uint64(v.Len()))
		for i := range v.Len() {
			d.float(v.Index(i).Float())
		}
	case kind == reflect.Slice || kind == reflect.Array:
		d.number(uint64(v.Len()))
		for i := range v.Len() {
			d.value(v.Index(i), depth+1)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(v.Field(i), depth+1)
		}
	case kind == reflect.Map:
		d.entries(v, depth+1)
	case kind == reflect.Pointer || kind == reflect.Interface:
		d.flag(v.IsNil())
		if !v.IsNil() {
			d.text(v.Elem().Type().String())
			d.value(v.Elem(), depth+1)
		}
	default: // a function, a channel or an unsafe pointer
		d.opaque = !v.IsNil()
	}
}

// entries adds a map, in an order that does not depend on that of its iteration.
func (d *digest) entries(v reflect.Value, depth int) {
	var sums []string
	for key, value := range v.Seq2() {
		entry := newDigest()
		entry.value(key, depth)
		entry.value(value, depth)
		sums = append(sums, entry.sum())
		if entry.opaque {
			d.opaque = true
			return
		}
	}
	slices.Sort(sums)
	d.value(reflect.ValueOf(sums), 0)
}
