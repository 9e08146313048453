package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/sphmc"
)

// onPlane reports whether the flags ask for a density in two dimensions.
func (f *densityFlags) onPlane() bool {
	return f.columns != nil || f.lonLat || f.domain.plane || f.prob.plane
}

func (f *densityFlags) planeOptions(cmd *cobra.Command) (densityest.Options2D, error) {
	opts := densityest.Options2D{Dim: f.dim, Sphere: f.lonLat}
	if f.domain.given {
		opts.Domain = [4]float64{f.domain.values[0], f.domain.values[1], f.domain.y[0], f.domain.y[1]}
	}
	for _, name := range []string{"column", "counts", "weights", "group", "periodic", "quantiles", "rounding"} {
		if cmd.Flags().Changed(name) {
			return opts, fmt.Errorf("--%s is for a density of one column, and the other flags ask for one of two", name)
		}
	}
	switch {
	case f.columns != nil && len(f.columns) != 2 || slices.Contains(f.columns, ""):
		return opts, errors.New("--columns needs two names or numbers, as in --columns x,y; for one, give --column")
	case f.domain.given && !f.domain.plane:
		return opts, errors.New("--domain needs four numbers for two columns: A0,A1,B0,B1")
	case f.prob.given && !f.prob.plane:
		return opts, errors.New("--prob needs four numbers for two columns: A0,A1,B0,B1")
	}
	return opts, opts.Check()
}

func (f *densityFlags) runPlane(cmd *cobra.Command, path string, kernel sphmc.Kernel, settings sphmc.Settings) error {
	opts, err := f.planeOptions(cmd)
	if err != nil {
		return misuse{err}
	}
	data, err := f.readPoints(cmd, path, opts)
	if err != nil {
		return inFile(path, err)
	}
	model, err := densityest.New2D(data.Columns[0].Values, data.Columns[1].Values, opts)
	if err != nil {
		return inFile(path, err)
	}
	var box *[4]float64
	if f.prob.given {
		box = &[4]float64{f.prob.values[0], f.prob.values[1], f.prob.y[0], f.prob.y[1]}
		if _, err := model.Probability(box[0], box[1], box[2], box[3]); err != nil {
			return misuse{fmt.Errorf("--prob: %w", err)}
		}
	}
	if err := checkDensityRun(model.Target, kernel, settings); err != nil {
		return err
	}
	if err := f.prepareOutput(cmd, path); err != nil {
		return err
	}

	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	settings.Progress = meter.Update
	estimate, err := model.Estimate(cmd.Context(), kernel, settings)
	meter.Close()
	if estimate == nil {
		return f.finish(cmd, nil, err)
	}
	fit, askErr := findings.AskPoints(data, estimate, box)
	if askErr != nil {
		return errors.Join(err, askErr)
	}
	saveErr := f.finishDensity(cmd, estimate.Run, err)
	report := findings.Points(data, fit)
	printNotes(cmd, report.Notes[len(data.Notes):])
	return errors.Join(saveErr, f.deliver(cmd, report))
}

var (
	longitudeName = regexp.MustCompile(`(?i)(^|[^a-z])(lon|lng|long)($|[^a-z])|longitude`)
	latitudeName  = regexp.MustCompile(`(?i)(^|[^a-z])lat($|[^a-z])|latitude`)
)

func (f *densityFlags) readPoints(cmd *cobra.Command, path string, opts densityest.Options2D) (*table.Data, error) {
	t, err := table.Open(path, cmd.InOrStdin(), f.table)
	if err != nil {
		return nil, err
	}
	fields := []table.Field{{Names: []string{"x", "easting"}}, {Names: []string{"y", "northing"}}}
	if f.lonLat {
		fields = []table.Field{{Names: []string{"longitude", "lon", "long", "lng"}}, {Names: []string{"latitude", "lat"}}}
	}
	data, err := t.Columns(fields, f.columns)
	if err != nil {
		return nil, err
	}
	x, y := data.Columns[0], data.Columns[1]
	switch {
	case f.lonLat && latitudeName.MatchString(x.Name) && longitudeName.MatchString(y.Name):
		return nil, misuse{fmt.Errorf("--lonlat takes the longitude first, and --columns has %q before %q", x.Name, y.Name)}
	case f.lonLat && max(-slices.Min(x.Values), slices.Max(x.Values)) <= 2*math.Pi && max(-slices.Min(y.Values), slices.Max(y.Values)) <= math.Pi/2:
		data.Notes = append(data.Notes, "the coordinates are taken as degrees, though they could all be radians")
	case !f.lonLat && longitudeName.MatchString(x.Name+" "+y.Name) && latitudeName.MatchString(x.Name+" "+y.Name):
		data.Notes = append(data.Notes, "the columns are taken as a flat rectangle; for the globe, give --lonlat")
	}
	for i, a := range x.Values {
		b, d := y.Values[i], opts.Domain
		switch {
		case f.lonLat && (math.Abs(a) > 360 || math.Abs(b) > 90):
			return nil, fmt.Errorf("%s: the longitude %v and the latitude %v are not a place; --lonlat takes degrees, and the longitude first", data.Where(i), a, b)
		case f.domain.given && (a < d[0] || a > d[1] || b < d[2] || b > d[3]):
			return nil, fmt.Errorf("%s: (%v, %v) is outside the domain; give a --domain that holds all the data", data.Where(i), a, b)
		}
	}
	data.Notes = slices.DeleteFunc(data.Notes, func(note string) bool { return slices.Contains(data.Warnings, note) })
	printNotes(cmd, data.Notes)
	return data, nil
}

// An openExtent is an [openPair], or two of them for a box.
type openExtent struct {
	openPair
	y     [2]float64
	plane bool
}

func (e *openExtent) Set(s string) error {
	parts := strings.Split(s, ",")
	if e.plane = len(parts) == 4; !e.plane {
		return e.openPair.Set(s)
	}
	err := e.openPair.Set(strings.Join(parts[2:], ","))
	e.y = e.values
	return errors.Join(err, e.openPair.Set(strings.Join(parts[:2], ",")))
}
