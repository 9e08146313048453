package draws

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spheremc/spheremc/internal/runjson"
	"github.com/spheremc/spheremc/sphmc"
)

func decode[T rootAttributes | groupAttributes | arrayAttributes | arrayMetadata](store fs.FS, key string) (document T, err error) {
	data, err := fs.ReadFile(store, key)
	if err == nil {
		err = json.Unmarshal(data, &document)
	}
	if err != nil {
		err = fmt.Errorf("%w: %s: %w", errDamaged, key, err)
	}
	return document, err
}

func readZarr(dir string) (*export, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, errors.Unwrap(err)
	}
	store := os.DirFS(dir)
	root, err := decode[rootAttributes](store, ".zattrs")
	switch {
	case err != nil || root.Format != zarrFormat:
		return nil, errors.New("it is not an export of spheremc")
	case root.Version > modelVersion:
		return nil, fmt.Errorf("it has format version %d, and this release reads up to %d; update spheremc", root.Version, modelVersion)
	}
	run, err := decode[groupAttributes](store, "posterior/.zattrs")
	if err != nil {
		return nil, err
	}
	e := &export{run: &run, statistics: map[string][][]float64{}}
	if root.Run != "" {
		if err := json.Unmarshal([]byte(root.Run), &e.record); err != nil {
			return nil, fmt.Errorf("%w: the attribute run: %w", errDamaged, err)
		}
	}
	for _, key := range root.Arrays {
		if err := e.readArray(store, key); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func (e *export) readArray(store fs.FS, key string) error {
	attributes, err := decode[arrayAttributes](store, key+"/.zattrs")
	group, name := path.Split(key)
	axes := len(attributes.Dimensions)
	ofModel := e.record != nil && len(e.record.Variables) > 0 && group == "posterior/"
	if err != nil || axes < 2 || axes > 2 && !ofModel && key != "posterior/x" && key != "log_likelihood/y" {
		return err // the rest follow from these
	}
	meta, err := decode[arrayMetadata](store, key+"/.zarray")
	if err != nil {
		return err
	}
	values, err := meta.read(store, key, axes)
	if err != nil {
		return fmt.Errorf("%w: %s: %w", errDamaged, key, err)
	}
	if e.chains == 0 {
		e.chains, e.rows = meta.Shape[0], meta.Shape[1]
	}
	switch {
	case meta.Shape[0] != e.chains || meta.Shape[1] != e.rows:
		return fmt.Errorf("%w: %s has %d × %d draws, and other arrays %d × %d", errDamaged, key, meta.Shape[0], meta.Shape[1], e.chains, e.rows)
	case ofModel:
		e.quantities = append(e.quantities, entriesOf(values, meta.Shape[2:])...)
	case axes == 2 && group == "posterior/":
		e.quantities = append(e.quantities, sphmc.Quantity{Name: attributes.LongName, Draws: values})
	case axes == 2:
		e.statistics[name] = values
	case group == "posterior/":
		e.x = inRows(values, meta.Shape[2])
	default:
		e.logLikelihood = inRows(values, meta.Shape[2])
	}
	return nil
}

func inRows(chains [][]float64, width int) (rows [][][]float64) {
	for _, values := range chains {
		rows = append(rows, slices.Collect(slices.Chunk(values, width)))
	}
	return rows
}

// read returns the values of each chain. Memory grows only with the chunks that
// exist, whatever the shape claims.
func (m arrayMetadata) read(store fs.FS, key string, axes int) (chains [][]float64, err error) {
	size := map[kind]int{float: 8, integer: 8, boolean: 1}[m.Type]
	if axes > 4 || len(m.Shape) != axes || len(m.Chunks) != axes || slices.Min(slices.Concat(m.Shape, m.Chunks)) < 1 ||
		slices.Max(slices.Concat(m.Shape, m.Chunks)) > math.MaxInt32/8 || widthOf(m.Shape[2:]) > math.MaxInt32/8 || m.Chunks[0] != 1 || !slices.Equal(m.Shape[2:], m.Chunks[2:]) ||
		size == 0 || m.Order != "C" || m.Compressor != nil || m.Filters != nil {
		return nil, errors.New("it is not laid out as spheremc writes it")
	}
	width := widthOf(m.Shape[2:])
	for c := range m.Shape[0] {
		var values []float64
		for from := 0; from < m.Shape[1]; from += m.Chunks[1] {
			name := fmt.Sprintf("%d.%d%s", c, from/m.Chunks[1], strings.Repeat(".0", axes-2))
			chunk, err := fs.ReadFile(store, key+"/"+name)
			if err != nil {
				return nil, err
			}
			if want := int64(m.Chunks[1]) * int64(width*size); int64(len(chunk)) != want {
				return nil, fmt.Errorf("its chunk %s has %d bytes, not %d", name, len(chunk), want)
			}
			for i := range min(m.Chunks[1], m.Shape[1]-from) * width {
				values = append(values, m.Type.value(chunk[i*size:]))
			}
		}
		chains = append(chains, values)
	}
	return chains, nil
}

func (k kind) value(b []byte) float64 {
	switch k {
	case boolean:
		return float64(b[0])
	case integer:
		return float64(binary.LittleEndian.Uint64(b))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b))
}

func (a *groupAttributes) restore(res *sphmc.Result) {
	res.Sampler, res.Warmup, res.Divergences, res.Reliable = a.Sampler, a.Warmup, a.Divergences, a.Reliable == 1
	res.SamplingTime = time.Duration(a.SamplingTime*float64(time.Second) + 0.5)
	if a.Warnings != "" {
		res.Doubts = runjson.Restore(nil, strings.Split(a.Warnings, "\n"))
	}
}
