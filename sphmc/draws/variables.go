package draws

import (
	"encoding/binary"
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/variables"
	"github.com/spheremc/spheremc/sphmc"
)

// modelVersion is the format of an export that has a model's variables, which older releases cannot load.
const modelVersion = 2

// variables writes each as one array, with its labels as coordinates.
func (z *zarrWriter) variables(group string) {
	named := table{}
	reserved := []string{"chain", "draw"}
	for _, v := range z.Variables {
		named.quantities = append(named.quantities, column{name: v.Name})
		for axis := range v.Labels {
			reserved = append(reserved, axisName(folderName(v.Name), axis))
		}
	}
	rest := z.quantities
	for i, name := range named.names(folderName, strings.ToLower, reserved...) {
		v, entries := z.Variables[i], rest
		attributes, shape := arrayAttributes{Dimensions: []string{"chain", "draw"}, LongName: v.Name}, []int{}
		for axis, labels := range v.Labels {
			attributes.Dimensions, shape = append(attributes.Dimensions, axisName(name, axis)), append(shape, len(labels))
			z.labels(group, axisName(name, axis), labels)
		}
		z.variable(path.Join(group, name), attributes, float, shape, func(chain, row, i int) float64 { return entries[byColumn(shape, i)].at(chain, z.draw(row)) })
		rest = rest[variables.Variable(v).Len():]
	}
}

func axisName(variable string, axis int) string { return variable + "_dim_" + strconv.Itoa(axis) }

// byColumn returns the place among a variable's entries of Zarr's i-th, which go by rows.
func byColumn(shape []int, i int) int {
	if len(shape) < 2 {
		return i
	}
	return i%shape[1]*shape[0] + i/shape[1]
}

// labels writes an axis. One whose labels only count is numbered from 0, as in ArviZ.
func (z *zarrWriter) labels(group, name string, labels []string) {
	width, counting := 1, true
	for i, label := range labels {
		width, counting = max(width, len([]rune(label))), counting && label == strconv.Itoa(i+1)
	}
	if counting {
		z.coordinate(group, name, len(labels), func(i int) int { return i })
		return
	}
	key, chunk := path.Join(group, name), make([]byte, 4*width*len(labels))
	z.declare(key, arrayAttributes{Dimensions: []string{name}}, kind(fmt.Sprint("<U", width)), []int{len(labels)}, []int{len(labels)})
	for i, label := range labels {
		for j, r := range []rune(label) {
			binary.LittleEndian.PutUint32(chunk[4*(i*width+j):], uint32(r))
		}
	}
	z.put(key+"/0", chunk)
}

// entriesOf parts an array of a model's export into its quantities.
func entriesOf(values [][]float64, shape []int) []sphmc.Quantity {
	entries := make([]sphmc.Quantity, widthOf(shape))
	rows := inRows(values, len(entries))
	for i := range entries {
		entries[byColumn(shape, i)].Draws = component(rows, i)
	}
	return entries
}

func widthOf(shape []int) int {
	width := 1
	for _, n := range shape {
		width *= n
	}
	return width
}

// listsItsVariables reports whether a result's quantities are just the entries of its variables, if it has any.
func listsItsVariables(res *sphmc.Result) bool {
	entries := 0
	for _, v := range res.Variables {
		if entries += variables.Variable(v).Len(); len(v.Labels) > 2 || variables.Variable(v).Len() == 0 || v.Direction && len(v.Labels) == 0 {
			return false
		}
	}
	return len(res.Variables) == 0 || entries == len(res.Quantities)
}
