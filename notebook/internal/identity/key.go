// Package identity tells whether a run that was stored is the run that is asked for.
//
// A [Key] covers all that can be read: numbers, names, and the source code of the
// user's functions. What a closure has captured cannot be read, so a [Witness]
// also holds each function to its values at chosen arguments.
package identity

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// Key names a run whose arguments have passed [sphmc.Check]. The model is
// whatever else its result depends on.
func Key(model reflect.Value, target sphmc.Target, kernel sphmc.Kernel, settings sphmc.Settings) string {
	sum := sha256.New()
	d := digest{w: bufio.NewWriter(sum), visited: map[visit]bool{}, sources: sources{}}
	if target.Map != nil {
		rows, columns := target.Map.Dims()
		d.word(uint64(rows))
		for i := range rows {
			for j := range columns {
				d.float(target.Map.At(i, j))
			}
		}
	}
	target.Map, settings.Progress = nil, nil
	for _, v := range []reflect.Value{model, reflect.ValueOf(target), reflect.ValueOf(kernel), reflect.ValueOf(settings)} {
		d.value(v)
	}
	d.randomCode(target, kernel)
	_ = d.w.Flush() // a hash cannot fail
	return hex.EncodeToString(sum.Sum(nil)[:16])
}

type digest struct {
	w       *bufio.Writer
	visited map[visit]bool
	sources sources
}

type visit struct {
	address uintptr
	of      reflect.Type
}

func (d digest) word(v uint64) {
	_, _ = d.w.Write(binary.LittleEndian.AppendUint64(d.w.AvailableBuffer(), v))
}

func (d digest) float(values ...float64) {
	for _, v := range values {
		d.word(math.Float64bits(v))
	}
}

func (d digest) text(s string) {
	d.word(uint64(len(s)))
	_, _ = d.w.WriteString(s)
}

// value adds all that can be reached from v.
func (d digest) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanFloat():
		d.float(v.Float())
	case v.CanInt():
		d.word(uint64(v.Int()))
	case v.CanUint():
		d.word(v.Uint())
	case kind == reflect.Slice || kind == reflect.Array:
		d.word(uint64(v.Len()))
		for i := range v.Len() {
			d.value(v.Index(i))
		}
	case kind == reflect.Struct:
		d.fields(v)
	case kind == reflect.Interface:
		d.value(v.Elem())
	case kind == reflect.Pointer && !v.IsNil():
		if at := (visit{v.Pointer(), v.Type()}); !d.visited[at] {
			d.visited[at] = true
			d.value(v.Elem())
		}
	case kind == reflect.Func && !v.IsNil():
		d.text("func " + d.sources.of(v.Pointer()))
	case kind == reflect.Map:
		d.entries(v)
	case kind == reflect.Bool || kind == reflect.String || v.CanComplex():
		d.text(fmt.Sprint(v))
	default:
		d.text("nil")
	}
}

// fields leaves out those at their zero value, so that a field which a later
// release adds does not rename every run.
func (d digest) fields(v reflect.Value) {
	t := v.Type()
	if d.text(t.Name()); strings.HasPrefix(t.PkgPath(), "sync") {
		return
	}
	for i := range v.NumField() {
		if field := v.Field(i); !field.IsZero() {
			d.text(t.Field(i).Name)
			d.value(field)
		}
	}
	d.text("end")
}

func (d digest) entries(v reflect.Value) {
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	for _, key := range keys {
		d.value(key)
		d.value(v.MapIndex(key))
	}
}

// randomCode adds what the user's start and kernel make of a fixed stream.
func (d digest) randomCode(target sphmc.Target, kernel sphmc.Kernel) {
	defer func() { _ = recover() }() // the run will report it
	const starts, steps = 8, 256
	rng := rand.New(rand.NewPCG(0, 0))
	for i := 0; i < starts && target.Start != nil; i++ {
		d.float(target.Start(rng)...)
	}
	var ambient sphmc.AmbientKernel
	switch k := kernel.(type) {
	case sphmc.Reprojected:
		ambient = k.Ambient
	case sphmc.Naive:
		ambient = k.Ambient
	case *sphmc.Reprojected:
		ambient = k.Ambient
	case *sphmc.Naive:
		ambient = k.Ambient
	default:
		return
	}
	x := direction(target.Prior.Dim(), rng)
	for range steps {
		ambient.Step(x, func(x []float64) float64 { return 3 * x[0] / floats.Norm(x, 2) }, rng)
		d.float(x[0], x[len(x)-1])
	}
}

// direction returns a uniform draw from the sphere.
func direction(dim int, rng *rand.Rand) []float64 {
	x := make([]float64, dim)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}
