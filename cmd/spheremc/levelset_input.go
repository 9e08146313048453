package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
)

var observationFields = []table.Field{
	{Names: []string{"position", "x", "t", "location", "distance", "depth", "pos"}},
	{Names: []string{"value", "pressure", "p", "y", "head", "observation"}},
	{Optional: true, Names: []string{
		"noise", "sd", "sigma", "σ", "std", "stdev", "std dev", "standard deviation", "se", "standard error", "error", "uncertainty", "noise sd", "noise std",
		"variance", "var", "noise variance", "noise var", "error variance", "sigma2", "σ2",
	}},
}

// These headers say that a column of noise is not a standard deviation.
var (
	varianceName = regexp.MustCompile(`(?i:varian|varia?nz|squared|(^|[^\pL])(noise|error|err|obs)?var($|[^\pL])|(sigma|σ|\bsd?) ?(\^|\*\*)?2($|\D))|²|\^2`)
	weightName   = regexp.MustCompile(`(?i)precision|weight|inverse|relative|percent|%`)
)

// read returns the file's observations, with noise as a standard deviation. It is
// 0 if none is given and it is to be inferred.
func (f *levelSetFlags) read(cmd *cobra.Command, path string) (*table.Data, []pde.Observation, error) {
	t, err := table.Open(path, cmd.InOrStdin(), f.table)
	if err != nil {
		return nil, nil, err
	}
	data, err := t.Columns(observationFields, f.columns)
	if f.noise > 0 { // a column of noise is then not needed, and its gaps must not cost rows
		if two, twoErr := t.Columns(observationFields[:2], f.columns[:min(2, len(f.columns))]); twoErr == nil {
			if err == nil && data.Columns[2].Values != nil {
				two.Notes = append(two.Notes, fmt.Sprintf("--noise takes the place of %q", data.Columns[2].Name))
			}
			data, err = two, nil
		}
	}
	if err != nil {
		return nil, nil, err
	}
	if err := checkInside(data, f.domain.values); err != nil {
		return nil, nil, err
	}
	observations := make([]pde.Observation, len(data.Lines))
	for i := range observations {
		observations[i] = pde.Observation{Position: data.Columns[0].Values[i], Value: data.Columns[1].Values[i], Noise: f.noise}
	}
	if f.noise > 0 || f.inferNoise && data.Columns[2].Values == nil {
		return data, observations, nil
	}
	return data, observations, readNoise(data, observations)
}

// readNoise takes the observations' noise from the third column.
func readNoise(data *table.Data, observations []pde.Observation) error {
	noise := data.Columns[2]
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
		if observations[i].Noise = v; variance {
			observations[i].Noise = math.Sqrt(v)
		}
	}
	return nil
}
