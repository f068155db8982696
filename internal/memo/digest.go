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
)

// maxDepth is how deep a value may nest. A deeper one is taken to be cyclic.
const maxDepth = 64

// digest is a hash of values, unexported fields included. As in encoding/gob, an
// empty slice or map equals a nil one, and −0 equals 0.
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

func (d *digest) add(values ...any) { d.value(reflect.ValueOf(values), 0) }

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

// flag adds b, and returns it.
func (d *digest) flag(b bool) bool {
	if b {
		d.number(1)
	} else {
		d.number(0)
	}
	return b
}

func (d *digest) value(v reflect.Value, depth int) {
	if d.opaque = d.opaque || depth > maxDepth; d.opaque {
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
	case kind == reflect.Pointer:
		if d.flag(!v.IsNil()) {
			d.value(v.Elem(), depth+1)
		}
	case kind == reflect.Interface:
		if d.flag(!v.IsNil()) {
			d.text(v.Elem().Type().String())
			d.value(v.Elem(), depth+1)
		}
	default: // a function, a channel or an unsafe pointer
		d.opaque = d.flag(!v.IsNil())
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
		if d.opaque = entry.opaque; d.opaque {
			return
		}
	}
	slices.Sort(sums)
	d.add(sums)
}
