package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
)

var (
	noiseField = table.Field{Optional: true, Names: []string{
		"noise", "sd", "sigma", "σ", "std", "stdev", "std dev", "standard deviation", "se", "standard error", "error", "uncertainty", "noise sd", "noise std",
		"variance", "var", "noise variance", "noise var", "error variance", "sigma2", "σ2",
	}}
	lineFields = []table.Field{
		{Names: []string{"position", "x", "t", "location", "distance", "depth", "pos"}},
		{Names: []string{"value", "pressure", "p", "y", "head", "observation"}},
		noiseField,
	}
	planeFields = []table.Field{
		{Names: []string{"x", "easting", "east"}},
		{Names: []string{"y", "northing", "north"}},
		{Names: []string{"value", "pressure", "p", "head", "h", "observation"}},
		noiseField,
	}
)

// These headers say that a column of noise is not a standard deviation.
var (
	varianceName = regexp.MustCompile(`(?i:varian|varia?nz|squared|(^|[^\pL])(noise|error|err|obs)?var($|[^\pL])|(sigma|σ|\bsd?) ?(\^|\*\*)?2($|\D))|²|\^2`)
	weightName   = regexp.MustCompile(`(?i)precision|weight|inverse|relative|percent|%`)
)

// read returns the file's observations. Their noise is 0 if none is given and it is to be inferred.
func (f *levelSetFlags) read(cmd *cobra.Command, path string) (*table.Data, []pde.Observation2D, error) {
	t, err := table.Open(path, cmd.InOrStdin(), f.table)
	if err != nil {
		return nil, nil, err
	}
	fields := lineFields
	if f.domain.plane {
		fields = planeFields
	}
	data, err := f.choose(t, fields)
	if err = f.checkDimensions(t, data, err); err != nil {
		return nil, nil, err
	}
	last := len(fields) - 1
	for axis, ends := range [][2]float64{f.domain.values, f.domain.y}[:last-1] {
		column := *data
		column.Columns = data.Columns[axis:]
		if err := checkInside(&column, ends); err != nil && f.domain.plane {
			return nil, nil, fmt.Errorf("in %q, %w", column.Columns[0].Name, err)
		} else if err != nil {
			return nil, nil, err
		}
	}
	noise := slices.Repeat([]float64{f.noise}, len(data.Lines))
	if f.noise == 0 && (!f.inferNoise || data.Columns[last].Values != nil) {
		if err := readNoise(data, noise); err != nil {
			return nil, nil, err
		}
	}
	observations := make([]pde.Observation2D, len(noise))
	for i, sd := range noise {
		observations[i] = pde.Observation2D{X: data.Columns[0].Values[i], Y: data.Columns[last-2].Values[i], Value: data.Columns[last-1].Values[i], Noise: sd}
	}
	if f.domain.plane {
		data.Notes = append(data.Notes, repeats(data)...)
	}
	return data, observations, nil
}

// choose reads the columns of the fields, of which the last is the noise.
func (f *levelSetFlags) choose(t *table.Table, fields []table.Field) (*table.Data, error) {
	data, err := t.Columns(fields, f.columns)
	if last := len(fields) - 1; f.noise > 0 { // a column of noise is then not needed, and its gaps must not cost rows
		if fewer, fewerErr := t.Columns(fields[:last], f.columns[:min(last, len(f.columns))]); fewerErr == nil {
			if err == nil && data.Columns[last].Values != nil {
				fewer.Notes = append(fewer.Notes, fmt.Sprintf("--noise takes the place of %q", data.Columns[last].Name))
			}
			return fewer, nil
		}
	}
	return data, err
}

// checkDimensions adds to what choose returned that the file seems to have
// another number of dimensions than the domain, if it does.
func (f *levelSetFlags) checkDimensions(t *table.Table, data *table.Data, err error) error {
	const forPlane = "give --domain X0,X1,Y0,Y1"
	switch {
	case f.domain.plane && err != nil:
		if _, lineErr := f.choose(t, lineFields); lineErr == nil {
			return fmt.Errorf("%w; or, if the positions lie along a line, give --domain LO,HI", err)
		}
	case f.domain.plane:
	case err != nil:
		if _, planeErr := f.choose(t, planeFields); planeErr == nil {
			return fmt.Errorf("%w; or, if the file is of a map, %s", err, forPlane)
		}
	case len(f.columns) == 0 && strings.EqualFold(data.Columns[0].Name+data.Columns[1].Name, "xy"):
		data.Notes = append(data.Notes, fmt.Sprintf("%q is read as the pressure along a line; if it is a coordinate, %s", data.Columns[1].Name, forPlane))
	}
	return err
}

// readNoise takes the rows' noise from the last column.
func readNoise(data *table.Data, sd []float64) error {
	noise := data.Columns[len(data.Columns)-1]
	variance, reading := varianceName.MatchString(noise.Name), "a standard deviation, not a variance"
	switch {
	case noise.Values == nil:
		return errors.New("there is no column of noise; add one, give its standard deviation as --noise, or use --infer-noise")
	case weightName.MatchString(noise.Name):
		return fmt.Errorf("the noise %q seems to be neither a standard deviation in the unit of the values nor a variance; convert or rename it", noise.Name)
	case variance:
		reading = "a variance, because of its name"
	}
	data.Notes = append(data.Notes, fmt.Sprintf("the noise in %q is read as %s", noise.Name, reading))
	for i, v := range noise.Values {
		if v <= 0 {
			return fmt.Errorf("%s: the noise is %v, and must be positive", data.Where(i), v)
		}
		if sd[i] = v; variance {
			sd[i] = math.Sqrt(v)
		}
	}
	return nil
}

// repeats notes the rows whose position an earlier one has.
func repeats(data *table.Data) (notes []string) {
	seen, first, count := map[[2]float64]bool{}, 0, 0
	for i := range data.Lines {
		at := [2]float64{data.Columns[0].Values[i], data.Columns[1].Values[i]}
		if seen[at] {
			if count++; count == 1 {
				first = i
			}
		}
		seen[at] = true
	}
	if count > 0 {
		notes = append(notes, fmt.Sprintf("%s repeats the position of an earlier row (%d do in all); each counts as a reading with its own error, so remove any that is a copy", data.Where(first), count))
	}
	return notes
}
