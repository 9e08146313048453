// Package identity names a call by all that can decide its result: the compiled
// library and the values of the arguments. What a function among them has captured
// cannot be read, so then the name also covers the source that can feed the call,
// and the files which that source reads. A call that can be fed by anything else,
// such as the clock, has no name.
//
// Two things are taken on trust: the lists in library.go, and that a function which
// is handed to the library changes nothing but scratch space.
package identity

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
)

var (
	mutex sync.Mutex
	calls = map[string]int{} // so far, of those that their source does not tell apart
)

// Key names the call into package notebook that is under way, or says why it has
// no name. The model's functions, if it is not nil, follow from its other fields.
func Key(model any, arguments ...any) (key string, err error) {
	mutex.Lock()
	defer mutex.Unlock()
	defer func() { // source that cannot be followed must cost the store, and not the fit
		if r := recover(); r != nil {
			key, err = "", fmt.Errorf("its source could not be followed (%v)", r)
		}
	}()
	p := running()
	d := digestOf(model, arguments)
	if d.write(p.version); d.hidden {
		f := p.feed(stack())
		if f.write(d); f.err != nil {
			return "", f.err
		}
		if name := string(d.Sum(nil)); f.repeats {
			calls[name]++
			d.write(calls[name])
		}
	}
	return fmt.Sprintf("%.16x", d.Sum(nil)), nil
}

// Values is [Key] without the source and the library's version.
func Values(model any, arguments ...any) (string, error) {
	return fmt.Sprintf("%.16x", digestOf(model, arguments).Sum(nil)), nil
}

func digestOf(model any, arguments []any) *digest {
	d := &digest{Hash: sha256.New(), visited: map[visit]int{}}
	d.value(reflect.ValueOf(model))
	d.hidden = false
	d.value(reflect.ValueOf(arguments))
	return d
}

type digest struct {
	hash.Hash
	visited map[visit]int
	hidden  bool // a value holds more than can be read, or has the user's methods
	buffer  [8]byte
}

type visit struct {
	address uintptr
	of      reflect.Type
}

func (d *digest) write(values ...any) { fmt.Fprintf(d, "%#v", values) }

// value writes all that can be read from v.
func (d *digest) value(v reflect.Value) {
	if !v.IsValid() {
		d.write(nil)
		return
	}
	t := v.Type()
	d.hidden = d.hidden || t.PkgPath() != "" && !library.MatchString(t.PkgPath())
	switch kind := v.Kind(); {
	case t.PkgPath() == "sync" || t.PkgPath() == "sync/atomic":
		d.hidden = true
	case kind == reflect.Func || kind == reflect.Chan || kind == reflect.UnsafePointer:
		d.write(v.IsNil())
		d.hidden = d.hidden || !v.IsNil()
	case v.CanFloat(): // the bulk of any data
		d.word(math.Float64bits(v.Float()))
	case v.CanInt():
		d.word(uint64(v.Int()))
	case kind == reflect.Slice || kind == reflect.Array:
		d.word(uint64(v.Len()))
		for i := range v.Len() {
			d.value(v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(v.Field(i))
		}
	case kind == reflect.Interface:
		if !v.IsNil() {
			d.write(v.Elem().Type().String())
		}
		d.value(v.Elem())
	case kind == reflect.Pointer:
		at := visit{v.Pointer(), t}
		if d.word(uint64(d.visited[at])); d.visited[at] == 0 {
			d.visited[at] = len(d.visited) + 1
			d.value(v.Elem())
		}
	case kind == reflect.Map:
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		d.word(uint64(len(keys)))
		for _, key := range keys {
			d.value(key)
			d.value(v.MapIndex(key))
		}
	default:
		d.write(fmt.Sprint(v))
	}
}

func (d *digest) word(w uint64) { d.Write(binary.LittleEndian.AppendUint64(d.buffer[:0], w)) }
