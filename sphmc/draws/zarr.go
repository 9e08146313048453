package draws

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"path"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

const (
	zarrFormat  = "spheremc draws"
	zarrVersion = 1
	chunkValues = 1 << 19 // 4 MiB of numbers
)

// rootAttributes mark a folder as an export, and say what belongs to it.
type rootAttributes struct {
	Format  string   `json:"format"`
	Version int      `json:"format_version"`
	Arrays  []string `json:"arrays"`
	Run     string   `json:"run,omitempty"` // a record
}

// groupAttributes are only numbers and strings, so that netCDF can hold them too.
type groupAttributes struct {
	Library      string  `json:"inference_library"`
	Sampler      string  `json:"sampler"`
	Warmup       int     `json:"tuning_steps"`
	Draws        int     `json:"sampled_draws"`
	Thinning     int     `json:"thinning"`
	SamplingTime float64 `json:"sampling_time"`
	Divergences  int     `json:"divergences"`
	Reliable     int     `json:"reliable"`
	Warnings     string  `json:"warnings"`
}

type arrayAttributes struct {
	Dimensions []string `json:"_ARRAY_DIMENSIONS"`
	LongName   string   `json:"long_name,omitempty"`
	Comment    string   `json:"comment,omitempty"`
}

type arrayMetadata struct {
	Format int    `json:"zarr_format"`
	Shape  []int  `json:"shape"`
	Chunks []int  `json:"chunks"`
	Type   kind   `json:"dtype"`
	Order  string `json:"order"`

	// These are always null. xarray would read any fill value as missing.
	FillValue  *struct{} `json:"fill_value"`
	Compressor *struct{} `json:"compressor"`
	Filters    *struct{} `json:"filters"`
}

// A zarrWriter writes the keys of a store. After a failure it does nothing.
type zarrWriter struct {
	*table
	dir      string
	metadata map[string]json.RawMessage
	arrays   []string
	err      error
}

func writeZarr(path string, t *table) error {
	return replaceFolder(path, func(dir string) error {
		z := &zarrWriter{table: t, dir: dir, metadata: map[string]json.RawMessage{}}
		z.posterior()
		z.sampleStats()
		z.pointwise()
		z.describe(".zgroup", encode(zarrGroup))
		version := zarrVersion
		if len(t.Variables) > 0 {
			version = modelVersion
		}
		z.describe(".zattrs", encode(rootAttributes{zarrFormat, version, z.arrays, z.record()}))
		z.put(".zmetadata", encode(consolidated{1, z.metadata}))
		return z.err
	})
}

var zarrGroup = map[string]int{"zarr_format": 2}

type consolidated struct {
	Format   int                        `json:"zarr_consolidated_format"`
	Metadata map[string]json.RawMessage `json:"metadata"`
}

func (z *zarrWriter) posterior() {
	const group, axis = "posterior", "x_dim_0"
	if z.group(group); len(z.Variables) > 0 {
		z.variables(group)
		return
	}
	reserved := []string{"chain", "draw"}
	if z.dim > 0 {
		reserved = append(reserved, "x", axis)
		z.coordinate(group, axis, z.dim, func(i int) int { return i })
		attributes := arrayAttributes{Dimensions: []string{"chain", "draw", axis}}
		if z.aligned != nil {
			reserved = append(reserved, alignedX)
			attributes.Comment = "x or -x, whichever points along one reference that all chains share"
			z.variable(group+"/"+alignedX, attributes, float, []int{z.dim}, z.aligned)
			attributes.Comment = "each draw has a random sign, so the mean, ESS and R-hat of x say nothing; use " + alignedX
		}
		z.variable(group+"/x", attributes, float, []int{z.dim}, z.x)
	}
	// Folders whose names differ only in case are one folder on macOS and Windows.
	for i, name := range z.names(folderName, strings.ToLower, reserved...) {
		z.scalar(group, name, z.quantities[i])
	}
}

func (z *zarrWriter) sampleStats() {
	const group = "sample_stats"
	z.group(group)
	for _, s := range z.statistics {
		z.scalar(group, s.name, s.column)
	}
}

func (z *zarrWriter) pointwise() {
	const group, axis = "log_likelihood", "y_dim_0"
	if z.data == 0 {
		return
	}
	z.group(group)
	z.coordinate(group, axis, z.data, func(i int) int { return i })
	z.variable(group+"/y", arrayAttributes{Dimensions: []string{"chain", "draw", axis}}, float, []int{z.data}, z.logLikelihood)
}

func (z *zarrWriter) group(name string) {
	z.describe(name+"/.zgroup", encode(zarrGroup))
	z.describe(name+"/.zattrs", encode(groupAttributes{
		Library: "spheremc", Sampler: z.Sampler, Warmup: z.Warmup, Draws: z.Draws, Thinning: z.stride,
		SamplingTime: z.SamplingTime.Seconds(), Divergences: z.Divergences,
		Reliable: int(indicator(z.Reliable)), Warnings: strings.Join(z.Warnings, "\n"),
	}))
	z.coordinate(name, "chain", len(z.Chains), func(i int) int { return i })
	z.coordinate(name, "draw", z.rows, z.draw)
}

func (z *zarrWriter) coordinate(group, name string, n int, label func(int) int) {
	key, perChunk := path.Join(group, name), evenChunk(n, 1)
	z.declare(key, arrayAttributes{Dimensions: []string{name}}, integer, []int{n}, []int{perChunk})
	for from := 0; from < n; from += perChunk {
		var chunk []byte
		for i := range perChunk {
			chunk = integer.append(chunk, float64(label(from+i)))
		}
		z.put(key+"/"+strconv.Itoa(from/perChunk), chunk)
	}
}

func (z *zarrWriter) scalar(group, name string, c column) {
	attributes := arrayAttributes{Dimensions: []string{"chain", "draw"}, LongName: c.name}
	z.variable(path.Join(group, name), attributes, c.kind, nil, func(chain, row, _ int) float64 { return c.at(chain, z.draw(row)) })
}

// variable writes an array over chains, draws and up to two inner axes. A
// chunk is a stretch of one chain.
func (z *zarrWriter) variable(key string, attributes arrayAttributes, k kind, inner []int, at func(chain, row, i int) float64) {
	width := widthOf(inner)
	perChunk := evenChunk(z.rows, width)
	z.declare(key, attributes, k, append([]int{len(z.Chains), z.rows}, inner...), append([]int{1, perChunk}, inner...))
	var chunk []byte
	for chain := range z.Chains {
		for from := 0; from < z.rows && z.err == nil; from += perChunk {
			chunk = chunk[:0]
			for row := from; row < from+perChunk; row++ {
				for i := range width {
					chunk = k.append(chunk, at(chain, min(row, z.rows-1), i)) // the last chunk is padded to full size
				}
			}
			z.put(key+"/"+strconv.Itoa(chain)+"."+strconv.Itoa(from/perChunk)+strings.Repeat(".0", len(inner)), chunk)
		}
	}
}

// evenChunk returns the rows per chunk that leave the least padding.
func evenChunk(rows, width int) int {
	chunks := (rows-1)/max(1, chunkValues/width) + 1
	return (rows-1)/chunks + 1
}

func (z *zarrWriter) declare(key string, attributes arrayAttributes, k kind, shape, chunks []int) {
	z.arrays = append(z.arrays, key)
	z.describe(key+"/.zarray", encode(arrayMetadata{Format: 2, Shape: shape, Chunks: chunks, Type: k, Order: "C"}))
	z.describe(key+"/.zattrs", encode(attributes))
}

func (z *zarrWriter) describe(key string, document []byte) {
	z.metadata[key] = document
	z.put(key, document)
}

func (z *zarrWriter) put(key string, data []byte) {
	if z.err == nil {
		z.err = createFile(z.dir, key, data)
	}
}

func (k kind) append(b []byte, v float64) []byte {
	switch k {
	case boolean:
		return append(b, byte(v))
	case integer:
		return binary.LittleEndian.AppendUint64(b, uint64(v))
	}
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
}

// encode returns JSON in ASCII, the only kind that zarr-python 2 reads.
func encode[T rootAttributes | groupAttributes | arrayAttributes | arrayMetadata | consolidated | map[string]int](document T) []byte {
	text, _ := json.MarshalIndent(document, "", " ") // none of these types can fail
	var ascii []byte
	for _, unit := range utf16.Encode([]rune(string(text))) {
		if unit > unicode.MaxASCII {
			ascii = fmt.Appendf(ascii, `\u%04x`, unit)
		} else {
			ascii = append(ascii, byte(unit))
		}
	}
	return ascii
}
